"""Settings that suit Arcloom's work: for good in a process of its own, and only during that work in a host's."""

from __future__ import annotations

import atexit
import gc
import os
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any, TypeVar

T = TypeVar("T")

# Parses hold no cycles, so collections would find nothing. A grammar and its memos are about a million objects.
_RARE_COLLECTIONS = (1_500_000, 20, 20)


def tune_process() -> None:
    # Matrices here are small, and `--jobs` is the way to use more cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(*_RARE_COLLECTIONS)
    # Nor is there any point in the full collections that Python makes on leaving.
    atexit.register(gc.freeze)


class _Tuned:
    """The same settings for the length of a block: rare collections, and matrix products on one thread.

    They are the whole process's, so the first thread in makes them and the last one out undoes them.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._callers = 0
        self._undo = ExitStack()
        self._libraries: Any = None

    def __enter__(self) -> None:
        with self._lock:
            self._callers += 1
            if self._callers == 1:
                self._tune()

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._callers = max(0, self._callers - 1)
            if not self._callers:
                self._undo.close()

    def _tune(self) -> None:
        if 0 < (usual := gc.get_threshold())[0] < _RARE_COLLECTIONS[0]:
            gc.set_threshold(*_RARE_COLLECTIONS)
            self._undo.callback(_restore_collections, usual)
        if "numpy" in sys.modules:
            if not self._libraries:
                from threadpoolctl import ThreadpoolController

                self._libraries = ThreadpoolController().select(user_api="blas")
            for library in self._libraries.lib_controllers:
                if (threads := library.num_threads) != 1:
                    library.set_num_threads(1)
                    self._undo.callback(library.set_num_threads, threads)

    def forget_threads(self) -> None:
        """A forked process has none of the threads that were inside."""
        self._lock, self._callers = threading.Lock(), 0
        self._undo.close()


def _restore_collections(usual: tuple[int, int, int]) -> None:
    if gc.get_threshold()[0] == _RARE_COLLECTIONS[0]:  # Or else the host has chosen anew in the meantime.
        gc.set_threshold(*usual)


TUNED = _Tuned()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=TUNED.forget_threads)


def tuned_steps(batches: Iterable[list[T]]) -> Iterator[list[T]]:
    """Each batch is made under `TUNED`, and used under the caller's own settings."""
    remaining = iter(batches)
    while True:
        with TUNED:
            batch = next(remaining, None)
        if batch is None:
            return
        yield batch
