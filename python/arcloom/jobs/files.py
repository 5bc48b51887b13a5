"""Parsing files to files, which is all that `arcloom parse` does."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path
from typing import Unpack

from arcloom import formats
from arcloom.errors import MissingDependencyError
from arcloom.jobs.chunks import Chunk, chunks
from arcloom.jobs.grammar_bundle import fingerprint
from arcloom.jobs.reading import check_files, read_files
from arcloom.jobs.resuming import targets
from arcloom.jobs.worker import Job, Workers, in_order
from arcloom.jobs.writing import Rendered, render, write_all
from arcloom.model import Sentence
from arcloom.pipeline.parser import load_pipeline
from arcloom.pipeline.pipeline import Choices, Pipeline, check_choice
from arcloom.system import cache
from arcloom.system.output import open_output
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
    paths = [Path(file) for file in files]
    if output is not None and output_dir is not None:
        raise ValueError("give output or output_dir, not both")
    if jobs < 1 or (jobs > 1 and scheduler is not None):
        raise ValueError("jobs must be 1 or more, and cannot be given with a scheduler")
    check_choice("output format", output_format, formats.OUTPUT_FORMATS)
    check_files(paths)
    choices.setdefault("trace", output_format in _TRACED_FORMATS)
    choices["all_readings"] = choices.get("all_readings") or output_format == "readings"
    pipeline = load_pipeline(grammar, choices)
    job = Job(pipeline.stages.grammar, choices, output_format)
    writer = formats.writer(output_format)

    def sentences(group: Sequence[Path]) -> Iterator[Sentence]:
        return pipeline.prepare(read_files(group, input_format, encoding, skip_bad), keep)

    if output_dir is None:
        with _workers(job, jobs, scheduler) as workers, open_output(Path(output) if output else None) as stream:
            for parts in _parsed([sentences(paths)], pipeline, output_format, workers):
                write_all(parts, writer, stream, "Parsing")
        return
    settings = repr([sorted((key, value) for key, value in choices.items() if value), input_format, keep, encoding])
    stamp = cache.digest([__version__, fingerprint(job.grammar), settings])
    unfinished = [
        target for target in targets(paths, Path(output_dir), output_format, stamp) if not target.is_finished()
    ]
    with _workers(job, jobs, scheduler) as workers:
        results = _parsed((sentences([target.source]) for target in unfinished), pipeline, output_format, workers)
        for number, (target, parts) in enumerate(zip(unfinished, results, strict=False), 1):
            target.begin()
            with open_output(target.output) as stream:
                write_all(parts, writer, stream, f"Parsing file {number} of {len(unfinished)}")
            target.finish()


def _workers(job: Job, jobs: int, scheduler: object) -> AbstractContextManager[Workers | None]:
    if scheduler is not None:
        if not find_spec("distributed"):
            raise MissingDependencyError("running on a cluster needs Dask: pip install distributed")
        from arcloom.jobs.cluster import cluster

        return cluster(job, scheduler)
    if jobs > 1:
        from arcloom.jobs.processes import processes

        return processes(job, jobs)
    return nullcontext()


def _parsed(
    inputs: Iterable[Iterator[Sentence]], pipeline: Pipeline, output_format: str, workers: Workers | None
) -> Iterator[Iterator[Rendered]]:
    """The output for each input. Workers go on to the next inputs while one's output is being written."""
    if workers is None:
        for sentences in inputs:
            yield render(pipeline.finish(sentences), formats.writer(output_format))
        return

    def marked_chunks() -> Iterator[tuple[bool, Chunk | None]]:
        for sentences in inputs:
            yield False, None
            yield from ((True, chunk) for chunk in chunks(sentences, pipeline.reach))
            yield False, None

    # Each input's results stand between two marks, so that it is finished before a fault in the next is met.
    results = in_order(workers, marked_chunks())
    for _ in results:
        yield (rendered for _, rendered in takewhile(lambda result: result[0], results))
