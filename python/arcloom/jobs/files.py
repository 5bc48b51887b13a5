"""Parsing files to files, which is all that `arcloom parse` does."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from arcloom import formats
from arcloom.errors import Report
from arcloom.grammar import MANIFEST, Grammar, read_grammar
from arcloom.jobs.folders import parse_each
from arcloom.jobs.grammar_bundle import data_files, fingerprint
from arcloom.jobs.reading import Reader
from arcloom.jobs.resuming import unfinished_targets, writing_to
from arcloom.jobs.run import running
from arcloom.jobs.worker import Job
from arcloom.jobs.writing import Rendering, checked_for, write_all
from arcloom.pipeline.entry_level import KEEP_LEVELS
from arcloom.pipeline.pipeline import Choices, Pipeline, check_choice
from arcloom.pipeline.stages import Stages
from arcloom.system import cache
from arcloom.system.output import file_identity, open_output, refuse_overwriting
from arcloom.version import __version__

#: The formats that hold what each relation was made from.
_TRACED_FORMATS = ("xml", "jsonl", "html")


def parse_files(
    files: Iterable[str | os.PathLike[str]],
    *,
    grammar: str | os.PathLike[str] = "en",
    output: str | os.PathLike[str] | None = None,
    output_dir: str | os.PathLike[str] | None = None,
    input_format: str | None = None,
    output_format: str = "relations",
    plain: bool = False,
    keep: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    jobs: int = 1,
    scheduler: object = None,
    **choices: Unpack[Choices],
) -> None:
    """Do what `arcloom parse` does with the options of these names. `scheduler` is an address or a Dask client."""
    if isinstance(files, str | os.PathLike):
        files = [files]
    if output is not None and output_dir is not None:
        raise ValueError("give output or output_dir, not both")
    if jobs < 1 or (jobs > 1 and scheduler is not None):
        raise ValueError("jobs must be 1 or more, and cannot be given with a scheduler")
    check_choice("output format", output_format, formats.OUTPUT_FORMATS)
    formats.writer(output_format, plain)  # Only some formats can be plain.
    if keep is not None:
        check_choice("value of keep", keep, KEEP_LEVELS)
    reader = Reader(input_format, encoding, skip_bad)
    paths = reader.present([Path(file) for file in files])
    choices.setdefault("trace", output_format in _TRACED_FORMATS)
    choices["all_readings"] = choices.get("all_readings") or output_format == "readings"
    source, rendering = _read_grammar(grammar, choices), Rendering(output_format, plain)
    job = Job(source, choices, reader, keep, notes_rejected=output_format == "html")
    if output_dir is None:
        path = Path(output) if output else None
        if file_identity(path, standard=1):
            refuse_overwriting(path, [*source.files, *data_files(source), source.folder / MANIFEST])
        job = replace(job, reader=checked_for(path, output_format, paths, reader))
        with running(job, jobs, scheduler) as run, open_output(path) as stream:
            parts = run.map(rendering.for_inputs(paths, encoding), paths, words=1)
            write_all(parts, rendering.writer, stream, "Parsing")
        return
    settings = [sorted((key, value) for key, value in choices.items() if value), reader, keep, rendering]
    stamp = cache.digest([__version__, fingerprint(source), repr(settings)])
    targets = unfinished_targets(paths, Path(output_dir), output_format, stamp)
    with writing_to(Path(output_dir), targets) as token, running(job, jobs, scheduler) as run:
        parse_each(run, targets, rendering, token)


def _read_grammar(name: str | os.PathLike[str], choices: Choices) -> Grammar:
    """Its stages are loaded where they run, unless it has errors: then all of them are wanted at once."""
    report = Report()
    grammar = read_grammar(name if isinstance(name, str) else Path(name), report)
    if report.errors:
        Pipeline(Stages(grammar), choices, report)
    return grammar
