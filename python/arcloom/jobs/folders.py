"""Parsing each input file into a file of its own."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from arcloom.jobs.parts import part_size
from arcloom.jobs.reading import Reader
from arcloom.jobs.resuming import Target
from arcloom.jobs.run import Run
from arcloom.jobs.worker import Worker
from arcloom.jobs.writing import Rendered, Rendering, write_all
from arcloom.pipeline.batching import batched
from arcloom.system import progress
from arcloom.system.output import open_output

#: A file is shared among the workers if it is more than this part of one worker's share of the run.
_LARGEST_SHARE = 0.25


def parse_each(run: Run, targets: Sequence[Target], rendering: Rendering, token: Path) -> None:
    """Workers write the files that they can. The first process writes the largest, and any that they cannot reach."""
    left = [(target, True) for target in targets]
    if run.workers:
        total, workers = sum(target.source.size for target in targets), run.workers.capacity()
        size = part_size(total, workers)
        largest = max(2 * size, _LARGEST_SHARE * total / workers)
        small = [target for target in targets if target.source.size <= largest]
        unreached = _written_by_workers(run, list(_groups(small, size)), rendering, token)
        left = [*unreached, *((target, True) for target in targets if target.source.size > largest)]
    reader = run.here.job.reader
    results = run.map_each((_for(target, rendering, reader), target.source.path, shared) for target, shared in left)
    for number, ((target, _), parts) in enumerate(zip(left, results, strict=False), 1):
        _write(target, parts, rendering, reader, f"Parsing file {number} of {len(left)}")


def _groups(targets: Iterable[Target], size: int) -> Iterator[list[Target]]:
    group: list[Target] = []
    held = 0
    for target in targets:
        group.append(target)
        held += target.source.size
        if held >= size:
            yield group
            group, held = [], 0
    if group:
        yield group


def _written_by_workers(
    run: Run, groups: list[list[Target]], rendering: Rendering, token: Path
) -> list[tuple[Target, bool]]:
    """Returns the targets that are left, each with whether workers may at least be able to read its input."""
    tasks = ((partial(_write_group, group, rendering, token), str(group[0].source.path)) for group in groups)
    left = []
    with progress.working("Parsing", "files", sum(map(len, groups))) as task:
        for group, (is_readable, is_written) in zip(groups, run.do_all(tasks), strict=True):
            if is_written:
                task.advance(len(group))
            else:
                left += [(target, is_readable) for target in group]
    return left


def _write_group(group: list[Target], rendering: Rendering, token: Path, worker: Worker) -> tuple[bool, bool]:
    """Whether the worker can read the inputs, and whether it has written the outputs."""
    is_readable = all(target.source.is_here() and os.access(target.source.real_path, os.R_OK) for target in group)
    if not (is_readable and os.access(token, os.W_OK)):
        return is_readable, False
    reader = worker.job.reader
    for target in group:
        sentences = worker.finish(worker.prepare(reader.read_one(target.source.path, Path(target.source.real_path))))
        _write(target, map(_for(target, rendering, reader), batched(sentences, 1)), rendering, reader, "Parsing")
    return True, True


def _for(target: Target, rendering: Rendering, reader: Reader) -> Rendering:
    return rendering.for_file(target.stem, Path(target.source.real_path), reader.encoding)


def _write(target: Target, parts: Iterable[Rendered], rendering: Rendering, reader: Reader, description: str) -> None:
    target.begin()
    with open_output(target.output) as stream:
        sentences = write_all(parts, rendering.writer, stream, description)
    if target.source.path not in reader.passed_over:
        target.finish()
    elif not sentences:
        target.output.unlink()
