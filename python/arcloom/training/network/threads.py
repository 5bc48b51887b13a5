"""Keeping numpy's matrix products on one thread. Ours are too small to share out, and stall on a busy machine."""

from __future__ import annotations

import threading
from contextlib import ExitStack

from threadpoolctl import ThreadpoolController


class _OneThread:
    """The limit is the whole process's, so the first caller in sets it and the last one out restores it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._callers = 0
        self._limit = ExitStack()
        self._controller: ThreadpoolController | None = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._callers:
                self._controller = self._controller or ThreadpoolController()
                self._limit.enter_context(self._controller.limit(limits=1, user_api="blas"))
            self._callers += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                self._limit.close()


ONE_THREAD = _OneThread()
