"""Calling Prolog.

Prolog lives in one thread of its own, which takes calls in turn. So any thread may call, none leaves an engine behind
when it ends, and the caller is free to notice Ctrl-C and stop the goal.
"""

from __future__ import annotations

import atexit
import os
import queue
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from arcloom.bridge.library import Library, PrologError

_PATIENCE = 0.1  # Seconds.
_INTERRUPTIONS = 20


@dataclass(slots=True)
class _Request:
    """Not a Future, whose lock Ctrl-C can leave held."""

    #: With none, the thread gives up its engine.
    arguments: list[str]
    answers: queue.SimpleQueue[list[str] | Exception] = field(default_factory=queue.SimpleQueue)
    abandoned: bool = False


class _Server:
    def __init__(self, library: Library | None = None) -> None:
        self.library = library
        self._requests: queue.SimpleQueue[_Request] = queue.SimpleQueue()
        self._current: _Request | None = None
        self._is_ready = False
        self._starting = threading.Lock()
        self._thread = threading.Thread(target=self._serve, name="arcloom-prolog", daemon=True)

    def ask(self, arguments: list[str]) -> list[str]:
        with self._starting:
            if self._thread.ident is None:
                self._thread.start()
        request, answer = _Request(arguments), None
        try:
            self._requests.put(request)
            while answer is None:
                # A signal that comes just before a wait does not end it, so no wait is long.
                with suppress(queue.Empty):
                    answer = request.answers.get(timeout=_PATIENCE)
        except BaseException:  # Ctrl-C, or whatever the host's signal handler raises.
            self._abandon(request)
            raise
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _abandon(self, request: _Request) -> None:
        """One signal may not do: the goal may have yet to start, or may catch it."""
        request.abandoned = True
        for _ in range(_INTERRUPTIONS):
            if self._current is not request or not self.library:
                return
            self.library.attach()
            self.library.solve("arcloom_bridge", "interrupt", [])
            with suppress(queue.Empty):
                request.answers.get(timeout=_PATIENCE)

    def _serve(self) -> None:
        while True:
            self._current = request = self._requests.get()
            answer = self._answer(request)
            self._current = None
            request.answers.put(answer)
            del request, answer

    def _answer(self, request: _Request) -> list[str] | Exception:
        try:
            self.library = self.library or Library()
            if not request.arguments:
                self.library.detach()
                self._is_ready = False
                return []
            if not self._is_ready:
                self._get_ready(self.library)
            if request.abandoned:
                return []
            return self.library.solve("arcloom_bridge", "serve", request.arguments, results=2)
        except Exception as error:
            return error

    def _get_ready(self, library: Library) -> None:
        library.attach()
        library.solve("arcloom_bridge", "start_thread", [])
        if not library.is_own:
            atexit.register(self._leave)
        library.refuse_if_unfit()
        self._is_ready = True

    def _leave(self) -> None:
        """The host's pyswip stops Prolog on leaving, and complains of any thread that still has an engine."""
        if self is _server:
            if busy := self._current:
                self._abandon(busy)
            request = _Request([])
            self._requests.put(request)
            with suppress(queue.Empty):
                request.answers.get(timeout=_INTERRUPTIONS * _PATIENCE)


_server = _Server()


def _restart_in_child() -> None:
    """A forked process has Prolog's database but not its thread."""
    global _server
    _server = _Server(_server.library)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_restart_in_child)


def call(module: str, predicate: str, text: str = "") -> str:
    """Run `module:predicate(+Text, -Answer)` once. `Text` is a string, and `Answer` must be a string or an atom.

    Calls from several threads run one after another, each whole, so facts that a call removes again are seen by no
    other. Raises PrologError if the goal fails or throws, and MissingDependencyError without SWI-Prolog.
    """
    status, answer = _server.ask([module, predicate, text])
    if status != "true":
        raise PrologError(answer)
    return answer


def use_module(path: Path) -> None:
    """Load a Prolog module file unless it is loaded. Nothing is imported anywhere."""
    call("arcloom_bridge", "load_module", str(path))
