"""Showing long work on a terminal. Library code may report its work freely: only the command line shows it."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.live import Live

T = TypeVar("T")

#: Work that ends sooner than this many seconds shows nothing, and does not pay for importing the display.
_DELAY = 0.8
_REFRESH = 0.1


@dataclass(slots=True, eq=False)
class Task:
    description: str
    unit: str = ""
    total: int | None = None
    done: int = 0

    def advance(self, amount: int = 1) -> None:
        self.done += amount

    def __str__(self) -> str:
        count = f"{self.done:,}" if self.total is None else f"{self.done:,} of {self.total:,}"
        return f"{self.description}: {count} {self.unit}".rstrip() if self.done or self.total else self.description


_tasks: list[Task] = []


@contextmanager
def working(description: str, unit: str = "", total: int | None = None) -> Iterator[Task]:
    """Report a piece of work for as long as the block runs. Write nothing to the terminal inside it."""
    task = Task(description, unit, total)
    _tasks.append(task)
    try:
        yield task
    finally:
        _tasks.remove(task)
        if not _tasks and _display:
            _display.clear()


def track(items: Iterable[T], description: str, unit: str = "", total: int | None = None) -> Iterator[T]:
    with working(description, unit, total) as task:
        for item in items:
            yield item
            task.done += 1


class _Display(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stopped = threading.Event()
        self._lock = threading.Lock()
        self._live: Live | None = None
        self._waited = 0.0

    def run(self) -> None:
        while not self.stopped.wait(_REFRESH):
            with self._lock:
                self._waited = self._waited + _REFRESH if _tasks else self._waited
                if self._waited >= _DELAY and (tasks := list(_tasks)):
                    self._draw(" · ".join(map(str, tasks)))

    def _draw(self, text: str) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        if not self._live:
            self._spinner = Spinner("dots")
            quiet = {"auto_refresh": False, "redirect_stdout": False, "redirect_stderr": False}
            self._live = Live(self._spinner, console=Console(stderr=True), transient=True, **quiet)  # type: ignore[arg-type]
            self._live.start()
        self._spinner.text = Text(text)
        self._live.refresh()

    def clear(self) -> None:
        with self._lock:
            if self._live:
                self._live.stop()
                self._live, self._waited = None, _DELAY / 2


_display: _Display | None = None


def clear() -> None:
    """Take the display off the terminal, to make way for a message. It comes back if the work goes on."""
    if _display:
        _display.clear()


@contextmanager
def showing() -> Iterator[None]:
    """Show the work that is reported inside the block, if standard error is a terminal."""
    global _display
    if sys.stderr and sys.stderr.isatty():
        _display = _Display()
        _display.start()
    try:
        yield
    finally:
        if _display:
            _display.stopped.set()
            _display.join()
            _display.clear()
            _display = None
