"""Workers as processes on this machine. A thread of the first process looks after each."""

from __future__ import annotations

import multiprocessing
import os
import queue
import signal
import threading
import traceback
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from arcloom.errors import ArcloomError
from arcloom.jobs.worker import Answer, Job, Worker
from arcloom.system.tuning import tune_process

T = TypeVar("T")

_TRIES = 3
_PATIENCE = 0.5  # Seconds.
# A forked process would share its parent's running Prolog.
_SPAWN = multiprocessing.get_context("spawn")


def _serve(connection: Connection, name: int) -> None:
    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to deal with.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        worker = Worker(connection.recv(), name)
        worker.warm_up()
        while True:
            task = connection.recv()
            try:
                connection.send(worker.do(task))
            except Exception as error:
                error.add_note(f"In a worker process:\n{traceback.format_exc()}")
                connection.send(Answer(error, [], name))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@dataclass(slots=True, eq=False)
class _Request:
    task: Callable[[Worker], Any]
    place: str
    near: Hashable
    answers: queue.SimpleQueue[Answer[Any]] = field(default_factory=queue.SimpleQueue)

    def wait(self) -> Answer[Any]:
        while True:
            # A signal that comes just before a wait does not end it, so no wait is long.
            with suppress(queue.Empty):
                return self.answers.get(timeout=_PATIENCE)


class Processes:
    """When a worker dies, a new one does its task again."""

    def __init__(self, job: Job, count: int) -> None:
        self._job = job
        self._changed = threading.Condition()
        self._waiting: list[_Request] = []
        self._idle: set[int] = set()
        self._is_closed = False
        self._processes: dict[int, tuple[BaseProcess, Connection]] = {}
        self._threads = [threading.Thread(target=self._attend, args=(name,), daemon=True) for name in range(count)]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def capacity(self) -> int:
        return len(self._threads)

    def submit(self, task: Callable[[Worker], T], place: str, near: Hashable = None) -> Callable[[], Answer[T]]:
        request = _Request(task, place, near)
        with self._changed:
            self._waiting.append(request)
            self._changed.notify_all()
        return request.wait

    def _attend(self, name: int) -> None:
        with suppress(Exception):  # The first task meets the fault again, and reports it.
            self._connection(name)
        while request := self._next(name):
            try:
                answer = self._answer(name, request)
            except Exception as error:
                answer = Answer(error, [], name)
            request.answers.put(answer)

    def _next(self, name: int) -> _Request | None:
        """The first task that is meant for no other worker, or else the first whose own worker is busy."""
        with self._changed:
            self._idle.add(name)
            while not self._is_closed:
                own = (request for request in self._waiting if request.near in (None, name))
                others = (request for request in self._waiting if request.near not in self._idle)
                if request := next(own, None) or next(others, None):
                    self._waiting.remove(request)
                    self._idle.remove(name)
                    self._changed.notify_all()
                    return request
                self._changed.wait()
        return None

    def _answer(self, name: int, request: _Request) -> Answer[Any]:
        for deaths in range(_TRIES):
            try:
                connection = self._connection(name)
                connection.send(request.task)
                answer: Answer[Any] = connection.recv()
            except (EOFError, OSError):
                if name not in self._processes:
                    raise
                self._bury(name)
            else:
                answer.warnings[:0] = ["a worker process died; its work was done again"] if deaths else []
                return answer
        raise ArcloomError(
            f"{request.place}: a worker process died {_TRIES} times on the text from here; is memory short?"
        )

    def _connection(self, name: int) -> Connection:
        if name not in self._processes:
            with self._changed:
                if self._is_closed:
                    raise EOFError
                _block_ctrl_c()
                ours, theirs = _SPAWN.Pipe()
                with theirs:
                    process = _SPAWN.Process(target=_serve, args=(theirs, name))
                    process.start()
                self._processes[name] = process, ours
            ours.send(self._job)
        return self._processes[name][1]

    def _bury(self, name: int) -> None:
        with self._changed:
            process, connection = self._processes.pop(name)
            process.kill()
            process.join()
            connection.close()

    def close(self) -> None:
        """Workers hold nothing that must be saved, so none is waited for."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
            for process, _ in self._processes.values():
                process.kill()
        for thread in filter(threading.Thread.is_alive, self._threads):
            thread.join()
        for name in list(self._processes):
            self._bury(name)


def _block_ctrl_c() -> None:
    """A process inherits this from the thread that starts it, so Ctrl-C cannot break into its imports."""
    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # Starting that would undo the block.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


@contextmanager
def processes(job: Job, count: int) -> Iterator[Processes]:
    workers = Processes(job, count)
    try:
        workers.start()
        yield workers
    finally:
        workers.close()
