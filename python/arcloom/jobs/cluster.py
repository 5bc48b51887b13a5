"""Workers on a Dask cluster. The scheduler gives a dead worker's chunks to the others."""

from __future__ import annotations

import tempfile
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, get_worker

from arcloom.errors import ArcloomError
from arcloom.jobs.chunks import Chunk
from arcloom.jobs.grammar_bundle import data_files, unpack
from arcloom.jobs.worker import Job, Result, Worker
from arcloom.version import __version__


class _GrammarPlugin(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to every worker, also to one that joins or restarts later."""

    def __init__(self, job: Job) -> None:
        self.job, self.files, self.version = job, data_files(job.grammar), __version__

    def setup(self, worker: Any) -> None:
        if self.version != __version__:
            raise ArcloomError(f"worker {worker.address} has Arcloom {__version__}, and the client {self.version}")
        self.folder = tempfile.TemporaryDirectory(prefix="arcloom-", dir=worker.local_directory)
        self.worker = Worker(replace(self.job, grammar=unpack(self.job.grammar, self.files, Path(self.folder.name))))

    def teardown(self, worker: Any) -> None:
        if hasattr(self, "folder"):
            self.folder.cleanup()


def _parse(plugin_name: str, chunk: Chunk) -> Result:
    result: Result = get_worker().plugins[plugin_name].worker.parse(chunk)
    return result


class Cluster:
    def __init__(self, client: Any, plugin_name: str) -> None:
        self._client, self._plugin_name = client, plugin_name
        self._threads = self._submitted = 0

    def capacity(self) -> int:
        return max(1, self._threads)

    def submit(self, chunk: Chunk) -> Callable[[], Result]:
        if self._submitted % 16 == 0:  # Workers come and go.
            self._threads = sum(self._client.nthreads().values())
        self._submitted += 1
        # Earlier chunks go first, since output waits for them.
        future = self._client.submit(_parse, self._plugin_name, chunk, pure=False, priority=-self._submitted)

        def wait() -> Result:
            try:
                result: Result = future.result()
            except KilledWorker:
                place = chunk.sentences()[chunk.own][0].place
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
