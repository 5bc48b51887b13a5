"""Workers as processes on this machine."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from arcloom.errors import ArcloomError, warn
from arcloom.jobs.chunks import Chunk
from arcloom.jobs.worker import Job, Result, Worker
from arcloom.system.tuning import tune_process

_TRIES = 3
_worker: Worker


def _start(job: Job) -> None:
    global _worker
    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to deal with.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _worker = Worker(job)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _parse(chunk: Chunk) -> Result:
    return _worker.parse(chunk)


class Processes:
    """When a worker dies, new ones parse every chunk whose result has not come."""

    def __init__(self, job: Job, count: int) -> None:
        self._job, self._count = job, count
        self._pool = self._new_pool()
        self._unanswered: dict[int, tuple[Chunk, Future[Result]]] = {}

    def _new_pool(self) -> ProcessPoolExecutor:
        # A forked process would share its parent's running Prolog.
        return ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _start, (self._job,))

    def capacity(self) -> int:
        return self._count

    def submit(self, chunk: Chunk) -> Callable[[], Result]:
        self._send(chunk)
        return lambda: self._result(chunk)

    def _send(self, chunk: Chunk) -> None:
        try:
            future = self._pool.submit(_parse, chunk)
        except BrokenProcessPool as error:
            future = Future()
            future.set_exception(error)
        self._unanswered[id(chunk)] = chunk, future

    def _result(self, chunk: Chunk) -> Result:
        for tries_left in reversed(range(_TRIES)):
            try:
                result = self._unanswered[id(chunk)][1].result()
            except BrokenProcessPool:
                if tries_left:
                    self._restart()
            else:
                del self._unanswered[id(chunk)]
                return result
        place = chunk.sentences()[chunk.own][0].place
        raise ArcloomError(f"{place}: a worker process died {_TRIES} times on the text from here; is memory short?")

    def _restart(self) -> None:
        warn("a worker process died; its work is being done again")
        self.close()
        self._pool = self._new_pool()
        for chunk, _ in list(self._unanswered.values()):
            self._send(chunk)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


@contextmanager
def processes(job: Job, count: int) -> Iterator[Processes]:
    workers = Processes(job, count)
    try:
        yield workers
    finally:
        workers.close()
