"""SWI-Prolog's C interface, as pyswip has loaded it, in a process that may use Prolog for itself too.

pyswip's queries are not used: they cannot overlap, cut text at NUL and return compounds as text. Instead strings go in
and strings come out.
"""

from __future__ import annotations

import atexit
import ctypes
import locale
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from arcloom.bridge.locating import HOW_TO_INSTALL, c_interface
from arcloom.errors import ArcloomError, MissingDependencyError
from arcloom.system.resources import PROLOG

# Nothing of the user's is loaded, and signals and the terminal stay Python's.
_ARGUMENTS = ("arcloom", "-q", "-f", "none", "--no-packs", "--no-signals", "--no-tty")


class PrologError(ArcloomError):
    """A goal failed or threw an exception. The message is Prolog's own."""


class Library:
    """Making one starts Prolog in the calling thread, unless the host program has started it."""

    def __init__(self) -> None:
        self.core = core = c_interface()
        self._get_text = ctypes.CFUNCTYPE(
            ctypes.c_int, ctypes.c_size_t, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_uint
        )(("PL_get_nchars", core._lib))
        self._mark_buffers = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(("PL_mark_string_buffers", core._lib))
        self._release_buffers = ctypes.CFUNCTYPE(None, ctypes.c_size_t)(
            ("PL_release_string_buffers_from_mark", core._lib)
        )
        #: Whether Arcloom started Prolog.
        self.is_own = not core.PL_is_initialised(None, None)
        if self.is_own:
            self._start()
        self.attach()
        self.solve("arcloom_start", "use_module", [str(PROLOG / "bridge.pl")])
        if self.is_own:
            sys.meta_path.insert(0, _HostImport(self))

    def _start(self) -> None:
        home = [f"--home={self.core.SWI_HOME_DIR}"] if self.core.SWI_HOME_DIR else []
        words = [os.fsencode(word) for word in (*_ARGUMENTS, *home)]
        self._arguments = (ctypes.c_char_p * (len(words) + 1))(*words)  # Prolog keeps the pointer.
        host_locale = locale.setlocale(locale.LC_ALL)
        try:
            if not self.core.PL_initialise(len(words), self._arguments):
                raise MissingDependencyError(f"SWI-Prolog could not be started: {HOW_TO_INSTALL}")
        finally:
            locale.setlocale(locale.LC_ALL, host_locale)

    def attach(self) -> None:
        """Give this thread a Prolog engine. Without one, a call into the library ends the process."""
        if self.core.PL_thread_self() == -1:
            self.core.PL_thread_attach_engine(None)

    def detach(self) -> None:
        self.core._lib.PL_thread_destroy_engine()

    def refuse_if_unfit(self) -> None:
        [lack] = self.solve("arcloom_bridge", "lack", [], results=1)
        if lack:
            raise MissingDependencyError(
                f"the SWI-Prolog in {self.core.SWI_HOME_DIR} was built without {lack}, and would give wrong results. "
                f"The usual build has them: {HOW_TO_INSTALL}"
            )

    def solve(self, module: str, name: str, arguments: Sequence[str], results: int = 0) -> list[str]:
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
            context = core.PL_new_module(core.PL_new_atom(module.encode()))
            if not core.PL_call_predicate(context, core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION, predicate, first):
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


class _HostImport:
    """Notices the host program's `import pyswip`, and gives it what it would have got by starting Prolog itself."""

    def __init__(self, library: Library) -> None:
        self._library = library

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name == "pyswip.prolog":
            self._library.attach()
            self._library.solve("arcloom_bridge", "start_for_host", [])
            # It would try to stop the thread that started Prolog, and complain that it cannot.
            atexit.unregister(import_module("pyswip.core").cleanupProlog)
            atexit.register(self._end)

    def _end(self) -> None:
        self._library.attach()
        self._library.solve("arcloom_bridge", "end_for_host", [])
