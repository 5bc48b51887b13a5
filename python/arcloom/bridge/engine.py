"""The one module that imports pyswip.

pyswip finds and starts SWI-Prolog. Its queries are not used: they cannot overlap, cut text at NUL and return
compounds as text. Instead strings go in and one string comes out, through the C interface that it has loaded.

Prolog lives in one thread of its own, which takes calls in turn. So any thread may call, none leaves an engine behind
when it ends, and the caller is free to notice Ctrl-C and stop the goal.
"""

from __future__ import annotations

import atexit
import ctypes
import locale
import os
import queue
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from arcloom.bridge.locating import HOW_TO_INSTALL, find_swipl
from arcloom.errors import ArcloomError, MissingDependencyError
from arcloom.system.resources import PROLOG

_OLDEST_VERSION = 90000
_PATIENCE = 0.1  # Seconds.
_INTERRUPTIONS = 20


class PrologError(ArcloomError):
    """A goal failed or threw an exception. The message is Prolog's own."""


class _Library:
    """SWI-Prolog's C interface. Making one starts Prolog in the calling thread, unless the host program has."""

    def __init__(self) -> None:
        if not os.environ.get("LIBSWIPL_PATH"):
            find_swipl()
        ours = "pyswip" not in sys.modules
        host_exit, host_locale = sys.exit, locale.setlocale(locale.LC_ALL)
        try:
            from pyswip import core
        except Exception as error:  # pyswip raises plain Exception, among others.
            raise MissingDependencyError(f"SWI-Prolog could not be started ({error}): {HOW_TO_INSTALL}") from None
        finally:
            sys.exit = host_exit
            locale.setlocale(locale.LC_ALL, host_locale)
        if ours:
            atexit.unregister(core.cleanupProlog)
        if core.PL_VERSION < _OLDEST_VERSION:
            raise MissingDependencyError(f"this SWI-Prolog is older than version 9: {HOW_TO_INSTALL}")
        self.core = core
        self._get_text = ctypes.CFUNCTYPE(
            ctypes.c_int, ctypes.c_size_t, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_uint
        )(("PL_get_nchars", core._lib))
        self._mark_buffers = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(("PL_mark_string_buffers", core._lib))
        self._release_buffers = ctypes.CFUNCTYPE(None, ctypes.c_size_t)(
            ("PL_release_string_buffers_from_mark", core._lib)
        )
        self.attach()
        self.solve("system", "use_module", [str(PROLOG / "bridge.pl")], results=0)

    def attach(self) -> None:
        if self.core.PL_thread_self() == -1:
            self.core.PL_thread_attach_engine(None)

    def solve(self, module: str, name: str, arguments: Sequence[str], results: int) -> list[str]:
        """Call a predicate on strings, and return the text that it binds its further arguments to."""
        core = self.core
        frame, mark = core.PL_open_foreign_frame(), ctypes.c_size_t()
        # Outside a foreign predicate, Prolog keeps each text that it hands over until it is told otherwise.
        self._mark_buffers(ctypes.byref(mark))
        try:
            arity = len(arguments) + results
            first = core.PL_new_term_refs(arity)
            for offset, argument in enumerate(arguments):
                data = argument.encode("utf-8", "replace")
                if not core.PL_put_chars(first + offset, core.PL_STRING | core.REP_UTF8, len(data), data):
                    raise PrologError("the text is too large for Prolog's stacks")
            predicate = core.PL_predicate(name.encode(), arity, module.encode())
            if not core.PL_call_predicate(None, core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION, predicate, first):
                raise PrologError(f"Prolog could not run {module}:{name}")
            return [self._text(first + offset) for offset in range(len(arguments), arity)]
        finally:
            self._release_buffers(mark)
            core.PL_discard_foreign_frame(frame)

    def _text(self, reference: int) -> str:
        core = self.core
        size, address = ctypes.c_size_t(), ctypes.c_void_p()
        flags = core.CVT_ATOM | core.CVT_STRING | core.REP_UTF8
        if not self._get_text(reference, ctypes.byref(size), ctypes.byref(address), flags):
            raise PrologError("Prolog's answer is not text")
        # Prolog may write NUL in two bytes.
        return ctypes.string_at(address, size.value).replace(b"\xc0\x80", b"\0").decode("utf-8", "replace")


@dataclass(slots=True)
class _Request:
    """Not a Future, whose lock Ctrl-C can leave held."""

    arguments: list[str]
    answers: queue.SimpleQueue[list[str] | Exception] = field(default_factory=queue.SimpleQueue)
    abandoned: bool = False


class _Server:
    def __init__(self, library: _Library | None = None) -> None:
        self.library = library
        self._requests: queue.SimpleQueue[_Request] = queue.SimpleQueue()
        self._current: _Request | None = None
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
        except KeyboardInterrupt:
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
            self.library.solve("arcloom_bridge", "interrupt", [], results=0)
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
            self.library = self.library or _Library()
            self.library.attach()
            if request.abandoned:
                return []
            return self.library.solve("arcloom_bridge", "serve", request.arguments, results=2)
        except Exception as error:
            return error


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
