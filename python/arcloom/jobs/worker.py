"""What a worker does, and how its results are put back in order."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

from arcloom import formats
from arcloom.errors import ArcloomError, Report, collecting_warnings, warn
from arcloom.grammar import Grammar
from arcloom.jobs.chunks import Chunk
from arcloom.jobs.writing import Rendered
from arcloom.pipeline.pipeline import Choices, Pipeline
from arcloom.pipeline.stages import Stages
from arcloom.system.output import encode

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Job:
    """All that a worker needs to know besides the sentences."""

    grammar: Grammar
    choices: Choices
    output_format: str


class Result(NamedTuple):
    rendered: Rendered
    warnings: list[str]


class Worker:
    """Loads its job's grammar once, when the first chunk comes."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._pipeline: Pipeline | None = None
        self._lock = threading.Lock()

    def parse(self, chunk: Chunk) -> Result:
        with self._lock:
            self._pipeline = self._pipeline or Pipeline(Stages(self._job.grammar), self._job.choices, Report())
        writer = formats.writer(self._job.output_format)
        with collecting_warnings() as warnings:
            own = list(self._pipeline.finish(chunk.sentences()))[chunk.own]
            data = encode("".join(map(writer.render, own)))
        return Result(Rendered(data, len(own), sum(len(sentence.words) for sentence in own), chunk.flush), warnings)


class Workers(Protocol):
    def capacity(self) -> int:
        """How many chunks can be parsed at once."""

    def submit(self, chunk: Chunk) -> Callable[[], Result]:
        """Start on a chunk, and return the function that waits for its result."""


def in_order(workers: Workers, labelled: Iterable[tuple[T, Chunk | None]]) -> Iterator[tuple[T, Rendered]]:
    """Each chunk's result with its label. Few are under way at a time, so memory stays flat.

    A label with no chunk gets an empty result at its place in the order.
    """
    under_way: deque[tuple[T, Callable[[], Result] | None]] = deque()
    last_warnings: list[str] = []

    def collect(leaving: int) -> Iterator[tuple[T, Rendered]]:
        nonlocal last_warnings
        while len(under_way) > leaving:
            label, wait = under_way.popleft()
            rendered, warnings = wait() if wait else (Rendered(b"", 0, 0, False), [])
            # Neighbouring chunks share sentences, and so their warnings.
            for message in warnings:
                if message not in last_warnings:
                    warn(message)
            last_warnings = warnings
            yield label, rendered

    source = iter(labelled)
    while True:
        try:
            label, chunk = next(source)
        except StopIteration:
            break
        except ArcloomError:
            yield from collect(0)  # What came before the bad input is still written.
            raise
        under_way.append((label, workers.submit(chunk) if chunk else None))
        yield from collect(0 if chunk and chunk.flush else 4 * workers.capacity())
    yield from collect(0)
