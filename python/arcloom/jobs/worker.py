"""What a worker does. A task is a function that can be pickled, and that takes the worker."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Generic, Protocol, TypeAlias, TypeVar

from arcloom.errors import ArcloomError, Report, collecting_warnings, warn
from arcloom.grammar import Grammar
from arcloom.jobs.chunks import Chunk
from arcloom.jobs.parts import Contents, Extent, Part, Survey, read_part
from arcloom.jobs.reading import Reader, annotated
from arcloom.model import Sentence, TextPiece, numbered
from arcloom.pipeline.pipeline import Choices, Pipeline
from arcloom.pipeline.stages import Stages

T = TypeVar("T")
#: What a run does with consecutive sentences once they are parsed.
Consumer: TypeAlias = Callable[[Iterator[Sentence]], T]

_MOST_KEPT = 8


@dataclass(frozen=True, slots=True)
class Job:
    """All that a worker needs to know besides its tasks. With no grammar, annotated input is taken as it stands."""

    grammar: Grammar | None
    choices: Choices
    reader: Reader
    keep: str | None = None
    #: A consumer gets no document in pieces.
    whole_documents: bool = False
    #: Note on each word the readings that it lost, for pictures.
    notes_rejected: bool = False


@dataclass(frozen=True, slots=True)
class Answer(Generic[T]):
    outcome: T | Exception
    warnings: list[str]
    worker: Hashable


class Worker:
    """Loads its job's grammar once, when it is first needed."""

    def __init__(self, job: Job, name: Hashable = None) -> None:
        self.job, self.name = job, name
        self._pipeline: Pipeline | None = None
        self._lock = threading.Lock()
        self._loading_warnings: list[str] = []
        #: The parts that were surveyed here, and that will most likely be parsed here.
        self._kept: dict[Part, Contents] = {}

    def do(self, task: Callable[[Worker], T]) -> Answer[T]:
        with collecting_warnings() as warnings:
            try:
                return Answer(task(self), warnings, self.name)
            except (ArcloomError, OSError) as error:
                return Answer(error, warnings, self.name)

    @property
    def pipeline(self) -> Pipeline | None:
        with self._lock:
            if self.job.grammar and not self._pipeline:
                self._pipeline = Pipeline(Stages(self.job.grammar), self.job.choices, Report())
            return self._pipeline

    def warm_up(self) -> None:
        """Load the grammar without waiting for a task. If that fails, a task will meet the fault and report it."""
        with collecting_warnings() as self._loading_warnings, suppress(Exception):
            self.reach()

    def load(self) -> int:
        """The first task of a run, which gives the grammar's errors and warnings once, and returns its reach."""
        for message in self._loading_warnings:
            warn(message)
        return self.reach()

    def reach(self) -> int:
        pipeline = self.pipeline
        return sys.maxsize if self.job.whole_documents else pipeline.reach if pipeline else 0

    def prepare(self, items: Iterable[Sentence | TextPiece]) -> Iterator[Sentence]:
        pipeline = self.pipeline
        return pipeline.prepare(items, self.job.keep) if pipeline else numbered(annotated(items, "give one with -g"))

    def finish(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        if not (pipeline := self.pipeline):
            return iter(sentences)
        if self.job.notes_rejected:
            from arcloom.workbench.explain.rejected import finish_noting_rejected

            return finish_noting_rejected(pipeline, sentences)
        return pipeline.finish(sentences)

    def parse_chunk(self, consumer: Consumer[T], chunk: Chunk) -> list[T]:
        return self._parse(consumer, chunk.sentences(), chunk.own)

    def survey(self, part: Part) -> Survey | None:
        """Read and tokenise a part. None leaves it to the first process, which also reports any fault in it."""
        if not (contents := self._read(part)):
            return None
        with self._lock:
            self._kept[part] = contents
            if len(self._kept) > _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
        return contents.survey

    def parse_part(self, consumer: Consumer[T], part: Part, before: Extent, number: int) -> list[T] | None:
        with self._lock:
            contents = self._kept.pop(part, None)
        if not (contents := contents or self._read(part)):
            return None
        contents.move(part, before, number)
        for message in contents.warnings:
            warn(message)
        return self._parse(consumer, contents.sentences, contents.own)

    def _read(self, part: Part) -> Contents | None:
        reach = self.reach()
        try:
            return read_part(part, self.job.reader, self.prepare, reach)
        except (ArcloomError, OSError):
            return None

    def _parse(self, consumer: Consumer[T], sentences: list[Sentence], own: slice) -> list[T]:
        """One result, or none for no sentences. Each sentence is let go once it is parsed, which spares the cache."""
        if own.start == own.stop:
            return []
        sentences.reverse()
        taken = (sentences.pop() for _ in range(len(sentences)))
        return [consumer(islice(self.finish(taken), own.start, own.stop))]


class Workers(Protocol):
    def capacity(self) -> int:
        """How many tasks can run at once."""

    def submit(self, task: Callable[[Worker], T], place: str, near: Hashable = None) -> Callable[[], Answer[T]]:
        """Start a task, on the worker named `near` if that is free, and return the function that waits for its answer.

        A task whose worker dies is done again. `place` names its input in the error if that goes on happening.
        """
