"""A chain of programs that is started once, and answers each request up to a flush."""

from __future__ import annotations

import contextlib
import os
import re
import subprocess
import tempfile
import threading
import time
import weakref
from collections.abc import Sequence
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO

#: CG-3 and `hfst-tokenise` answer a NUL with this line.
_FLUSH = re.compile(rb"\0|^<STREAMCMD:FLUSH>\r?\n", re.MULTILINE)
#: How long a program may take to be seen to have ended, once the chain's output is closed.
_EXIT_SECONDS = 2


class Died(Exception):
    """A program could not start, or ended. The message names it."""


class Stalled(Exception):
    """Nothing came for too long."""


class Chain:
    """Threads do the writing and the reading, so that a full pipe blocks nobody and every wait has a limit."""

    def __init__(self, commands: Sequence[Sequence[str]], folder: Path) -> None:
        self.owner = os.getpid()
        self._commands = commands
        self._children: list[tuple[subprocess.Popen[bytes], IO[bytes]]] = []
        self._requests: SimpleQueue[bytes] = SimpleQueue()
        self._output: SimpleQueue[bytes] = SimpleQueue()
        self.stop = weakref.finalize(self, _stop, self.owner, self._children, self._requests)
        for command in commands:
            self._start(command, folder)
        first, last = self._children[0][0], self._children[-1][0]
        threading.Thread(target=_write, args=(self._requests, first.stdin), daemon=True).start()
        threading.Thread(target=_read, args=(last.stdout, self._output), daemon=True).start()

    def _start(self, command: Sequence[str], folder: Path) -> None:
        source = self._children[-1][0].stdout if self._children else None
        complaints = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the program)
        try:
            child = subprocess.Popen(
                command, 0, stdin=source or subprocess.PIPE, stdout=subprocess.PIPE, stderr=complaints, cwd=folder
            )
        except (OSError, ValueError) as error:
            complaints.close()
            self.stop()
            raise Died(cause_of_failed_start(command, error)) from None
        finally:
            if source:
                source.close()
        self._children.append((child, complaints))

    def ask(self, requests: Sequence[str], timeout: float) -> list[str]:
        """An answer for each request. After an exception the chain is stopped, as its answers would be out of step."""
        self._requests.put("".join(f"{request}\n\0" for request in requests).encode(errors="replace"))
        answers: list[str] = []
        held = b""
        try:
            while len(answers) < len(requests):
                try:
                    data = self._output.get(timeout=timeout)
                except Empty:
                    raise self._death(0) or Stalled from None
                if not data:
                    raise self._death(_EXIT_SECONDS) or Died(f"'{self._commands[-1][0]}' closed its output")
                *whole, held = _FLUSH.split(held + data)
                answers += (answer.decode(errors="replace") for answer in whole)
            if len(answers) > len(requests):
                raise self._death(_EXIT_SECONDS) or Died("it answered one NUL with several")
        except BaseException:
            self.stop()
            raise
        return answers

    def _death(self, patience: float) -> Died | None:
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline and not any((child.poll() or 0) > 0 for child, _ in self._children):
            time.sleep(0.02)
        ended = [place for place, (child, _) in enumerate(self._children) if child.poll() is not None]
        if not ended:
            return None
        # The neighbours of a program that fails end too: quietly after it, and by a signal before it.
        statuses = [child.returncode or 0 for child, _ in self._children]
        place = max(ended, key=lambda place: (statuses[place] > 0, statuses[place] not in (0, -13)))
        complaints = self._children[place][1]
        complaints.seek(max(complaints.seek(0, os.SEEK_END) - 2000, 0))
        return Died(cause_of_end(self._commands[place], statuses[place], complaints.read()))


def cause_of_failed_start(command: Sequence[str], error: Exception) -> str:
    return f"'{command[0]}' is not installed" if isinstance(error, FileNotFoundError) else f"'{command[0]}': {error}"


def cause_of_end(command: Sequence[str], status: int, complaints: bytes) -> str:
    said = " ".join(complaints.decode(errors="replace").split())[-300:]
    how = f"was stopped by signal {-status}" if status < 0 else f"ended with status {status}"
    return f"'{command[0]}' {how}: {said}" if said else f"'{command[0]}' {how}"


def _write(requests: SimpleQueue[bytes], pipe: IO[bytes]) -> None:
    with contextlib.suppress(OSError), pipe:
        while data := memoryview(requests.get()):
            while data:
                data = data[pipe.write(data) :]


def _read(pipe: IO[bytes], output: SimpleQueue[bytes]) -> None:
    with contextlib.suppress(OSError), pipe:
        while data := pipe.read(65536):
            output.put(data)
    output.put(b"")


def _stop(owner: int, children: list[tuple[subprocess.Popen[bytes], IO[bytes]]], requests: SimpleQueue[bytes]) -> None:
    if owner != os.getpid():  # A forked process must leave its parent's programs running.
        return
    requests.put(b"")
    for child, complaints in children:
        child.kill()
        child.wait()
        complaints.close()
