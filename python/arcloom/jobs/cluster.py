"""Workers on a Dask cluster. The scheduler gives a dead worker's tasks to the others."""

from __future__ import annotations

import pickle
import tempfile
import time
import uuid
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from distributed import Client, KilledWorker, WorkerPlugin, get_worker

from arcloom.errors import ArcloomError
from arcloom.jobs.grammar_bundle import data_files, unpack
from arcloom.jobs.worker import Answer, Job, Worker
from arcloom.version import __version__

T = TypeVar("T")

_RECOUNT = 2.0  # Seconds between counts of the workers, which come and go.


class _GrammarPlugin(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to every worker, also to one that joins or restarts later."""

    def __init__(self, job: Job) -> None:
        self.job, self.files, self.version = job, data_files(job.grammar) if job.grammar else {}, __version__

    def setup(self, worker: Any) -> None:
        if self.version != __version__:
            raise ArcloomError(f"worker {worker.address} has Arcloom {__version__}, and the client {self.version}")
        self.folder = tempfile.TemporaryDirectory(prefix="arcloom-", dir=worker.local_directory)
        grammar = self.job.grammar and unpack(self.job.grammar, self.files, Path(self.folder.name))
        self.worker = Worker(replace(self.job, grammar=grammar), worker.address)

    def teardown(self, worker: Any) -> None:
        if hasattr(self, "folder"):
            self.folder.cleanup()


def _do(plugin_name: str, task: bytes) -> Answer[Any]:
    answer: Answer[Any] = get_worker().plugins[plugin_name].worker.do(pickle.loads(task))
    return answer


class Cluster:
    def __init__(self, client: Any, plugin_name: str) -> None:
        self._client, self._plugin_name = client, plugin_name
        self._threads = self._submitted = 0
        self._counted = 0.0

    def capacity(self) -> int:
        if not self._threads or time.monotonic() > self._counted + _RECOUNT:
            self._threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()
        return max(1, self._threads)

    def submit(self, task: Callable[[Worker], T], place: str, near: Hashable = None) -> Callable[[], Answer[T]]:
        self._submitted += 1
        future = self._client.submit(
            _do,
            self._plugin_name,
            pickle.dumps(task),  # Dask would search through the objects for tasks of its own.
            pure=False,
            priority=-self._submitted,  # Earlier tasks go first, since output waits for them.
            **({"workers": [near], "allow_other_workers": True} if near else {}),
        )

        def wait() -> Answer[T]:
            try:
                result: Answer[T] = future.result()
            except KilledWorker:
                raise ArcloomError(f"{place}: workers died again and again on the text from here") from None
            except CancelledError:
                raise ArcloomError("the Dask scheduler went away, or cancelled the work") from None
            return result

        return wait


@contextmanager
def cluster(job: Job, scheduler: object) -> Iterator[Cluster]:
    """`scheduler` is an address, or a client that the caller goes on owning."""
    with ExitStack() as stack:
        try:
            client: Any = scheduler
            if not isinstance(scheduler, Client):
                client = stack.enter_context(Client(scheduler, set_as_default=False))
        except (OSError, ValueError) as error:
            raise ArcloomError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
        name = f"arcloom-{uuid.uuid4().hex}"
        try:
            client.register_plugin(_GrammarPlugin(job), name=name)
        except ImportError as error:
            raise ArcloomError(f"every Dask worker needs Arcloom installed: {error}") from None
        try:
            yield Cluster(client, name)
        finally:
            with suppress(Exception):  # The scheduler may be gone, and its own error is the one to show.
                client.unregister_worker_plugin(name)
