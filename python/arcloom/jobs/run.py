"""Sharing a run's input out among workers, and putting their results back in order.

Workers read their own parts of the input where they can. Output holds each sentence's number and offset, which depend
on all the text before it, so a part takes two tasks: a *survey* tokenises it and counts, and once the counts before it
have come, the same worker parses it. The first process only adds up counts. What workers cannot read, such as a pipe,
the first process reads and tokenises, and sends in chunks.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from importlib.util import find_spec
from itertools import chain, groupby, takewhile
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from arcloom.errors import ArcloomError, MissingDependencyError, warn
from arcloom.jobs.chunks import chunks
from arcloom.jobs.parts import Extent, Files, Part, Stretch, Survey, plan
from arcloom.jobs.worker import Answer, Consumer, Job, Worker, Workers
from arcloom.model import Sentence
from arcloom.model.document import documents
from arcloom.pipeline.batching import BATCH_WORDS, batched

T = TypeVar("T")

#: So many tasks for each worker are under way: enough to keep it busy, and few enough to keep memory flat.
_TASKS_A_WORKER = 3
_SMALL_RESULTS_A_WORKER = 100


class _Pending(NamedTuple, Generic[T]):
    wait: Callable[[], T]
    #: The input waits for this result before it goes on.
    flush: bool = False


class _Surveyed(NamedTuple):
    part: Part | Path
    survey: Survey | None = None
    worker: Hashable = None


@contextmanager
def running(job: Job, jobs: int = 1, scheduler: object = None) -> Iterator[Run]:
    """Load the grammar here, in `jobs` processes, or on a Dask cluster. Its errors are raised at once."""
    with _workers(job, jobs, scheduler) as workers:
        yield Run(job, workers)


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


class Run:
    def __init__(self, job: Job, workers: Workers | None) -> None:
        #: With workers, this one loads the grammar only if there is input that they cannot read.
        self.here = Worker(job)
        self.workers = workers
        self._last_warnings: list[str] = []
        self._reach = self._taken(workers.submit(Worker.load, "the grammar")()) if workers else self.here.load()

    def map(self, consumer: Consumer[T], files: Sequence[Path], words: int = BATCH_WORDS) -> Iterator[T]:
        """The consumer's results for consecutive groups of the files' sentences, in order.

        The consumer runs where the sentences were parsed, so it and its results must be able to be pickled. With no
        workers, a group has about so many `words`.
        """
        if not self.workers:
            sentences = self.here.finish(self.here.prepare(self.here.job.reader.read(files)))
            if self.here.job.whole_documents:
                return (consumer(iter(document.sentences)) for document in documents(sentences))
            return (consumer(iter(batch)) for batch in batched(sentences, words))
        return chain.from_iterable(self._in_order(self._parsing(self.workers, consumer, files)))

    def map_each(self, inputs: Iterable[tuple[Consumer[T], Path, bool]]) -> Iterator[Iterator[T]]:
        """`map` for each file alone. Workers go on to the next files while the results for one are being used.

        The flag says whether they should try to read the file themselves.
        """
        if not (workers := self.workers):
            yield from (self.map(consumer, [file], words=1) for consumer, file, _ in inputs)
            return
        mark = _Pending[list[T] | None](lambda: None)

        def marked() -> Iterator[_Pending[Any]]:
            for consumer, file, is_shared in inputs:
                yield mark
                yield from self._parsing(workers, consumer, [file], is_shared)
                yield mark

        # Each file's results stand between two marks, so that it is finished before a fault in the next is met.
        results = self._in_order(marked())
        for _ in results:
            yield chain.from_iterable(takewhile(lambda result: result is not None, results))

    def do_all(self, tasks: Iterable[tuple[Callable[[Worker], T], str]]) -> Iterator[T]:
        """The results of tasks, each given with its place. Many are under way, so results must be small."""
        workers = self.workers
        assert workers
        started = (_Pending(partial(self._awaited, workers.submit(task, place))) for task, place in tasks)
        return self._in_order(started, _SMALL_RESULTS_A_WORKER)

    def _parsing(
        self, workers: Workers, consumer: Consumer[T], files: Sequence[Path], is_shared: bool = True
    ) -> Iterator[_Pending[list[T]]]:
        reader = self.here.job.reader
        parts = plan(files, reader, workers.capacity(), self._reach) if is_shared else files
        number = 0  # Of the next sentence in the run.
        uncut: set[Path] = set()

        def survey(part: Part | Path) -> _Pending[_Surveyed]:
            if isinstance(part, Path) or (isinstance(part, Stretch) and part.source.path in uncut):
                return _Pending(lambda: _Surveyed(part))
            wait = workers.submit(partial(Worker.survey, part=part), part.place)
            return _Pending(lambda: _Surveyed(part, self._taken(answer := wait()), answer.worker))

        def parse(surveyed: _Surveyed, before: Extent) -> _Pending[list[T]]:
            nonlocal number
            part = surveyed.part
            assert surveyed.survey and not isinstance(part, Path)
            task = partial(Worker.parse_part, consumer=consumer, part=part, before=before, number=number)
            number += surveyed.survey.extent.sentences
            return _Pending(partial(self._parsed_part, task, part, workers.submit(task, part.place, surveyed.worker)))

        def send(paths: list[Path], done: int = 0) -> Iterator[_Pending[list[T]]]:
            def renumbered() -> Iterator[Sentence]:
                nonlocal number
                first = number - done
                for sentence in self.here.prepare(reader.read(paths)):
                    sentence.number += first
                    number = sentence.number + 1
                    yield sentence

            for chunk in chunks(renumbered(), self._reach, done=done):
                wait = workers.submit(partial(Worker.parse_chunk, consumer=consumer, chunk=chunk), chunk.place)
                yield _Pending(partial(self._awaited, wait), chunk.flush)

        for group in _by_file(self._in_order(map(survey, parts))):
            current = next(group)
            part, before = current.part, Extent()
            if isinstance(part, Path):
                yield from send([part])
            elif isinstance(part, Files):
                yield from [parse(current, before)] if current.survey else send([each.path for each in part.sources])
            else:
                # A stretch is parsed only once the next has confirmed the seam between them.
                for following in chain(group, [_Surveyed(part, Survey(Extent()))]):
                    if not (current.survey and following.survey and current.survey.meets(following.survey)):
                        uncut.add(part.source.path)
                        yield from send([part.source.path], before.sentences)
                        break
                    yield parse(current, before)
                    before, current = before.plus(current.survey.extent), following

    def _parsed_part(
        self, task: Callable[[Worker], list[T] | None], part: Part, wait: Callable[[], Answer[list[T] | None]]
    ) -> list[T]:
        """The worker that surveyed the part may have died, and left it to one that cannot reach the file."""
        results = self._awaited(wait)
        if results is None and (results := task(self.here)) is None:
            raise ArcloomError(f"{part.place}: the file changed while it was being parsed")
        return results

    def _in_order(self, started: Iterator[_Pending[T]], ahead: int = _TASKS_A_WORKER) -> Iterator[T]:
        assert self.workers
        under_way: deque[_Pending[T]] = deque()

        def collect(leaving: int) -> Iterator[T]:
            while len(under_way) > leaving:
                yield under_way.popleft().wait()

        while True:
            try:
                under_way.append(next(started))
            except StopIteration:
                break
            except ArcloomError:
                yield from collect(0)  # What came before the bad input is still written.
                raise
            yield from collect(0 if under_way[-1].flush else ahead * self.workers.capacity())
        yield from collect(0)

    def _awaited(self, wait: Callable[[], Answer[T]]) -> T:
        return self._taken(wait())

    def _taken(self, answer: Answer[T]) -> T:
        # Neighbours share sentences, and so their warnings.
        for message in answer.warnings:
            if message not in self._last_warnings:
                warn(message)
        self._last_warnings = answer.warnings or self._last_warnings
        if isinstance(answer.outcome, Exception):
            raise answer.outcome
        return answer.outcome


def _by_file(parts: Iterable[_Surveyed]) -> Iterator[Iterator[_Surveyed]]:
    """The stretches of each file together, and every other part alone."""
    count = 0

    def key(surveyed: _Surveyed) -> int:
        nonlocal count
        count += not (isinstance(surveyed.part, Stretch) and surveyed.part.start)
        return count

    return (group for _, group in groupby(parts, key))
