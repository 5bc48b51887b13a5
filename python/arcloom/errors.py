"""The errors and warnings that Arcloom gives, and the diagnostics that point into a grammar file."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path


class ArcloomError(Exception):
    """A fault that the user can mend. The command line prints it and exits with status 1."""


class ArcloomWarning(UserWarning):
    """Something was worked around, such as an overlong sentence."""


class InputError(ArcloomError):
    """Input that cannot be read."""

    def __init__(self, cause: str, source: str = "<input>", line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause, self.source, self.line = cause, source, line

    def __str__(self) -> str:
        return f"{self.source}: {self.cause}" if self.line is None else f"{self.source}:{self.line}: {self.cause}"


class LimitError(ArcloomError):
    """A rule passed one of the stated limits while it ran."""


class MissingDependencyError(ArcloomError):
    """A program or package that this work needs is not installed. The message says how to get it."""


@dataclass(frozen=True, slots=True)
class Place:
    """A stretch of one line in a grammar file. Lines and columns count from 1."""

    file: str
    line: int = 0
    column: int = 1
    length: int = 1
    text: str = ""


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One error or warning about a grammar."""

    place: Place
    message: str
    hint: str = ""
    is_error: bool = True

    def __str__(self) -> str:
        place = self.place
        where = f"{place.file}:{place.line}:{place.column}" if place.line else place.file
        lines = [f"{where}: {'' if self.is_error else 'warning: '}{self.message}"]
        if place.text:
            shown = "".join(character if character.isprintable() else " " for character in place.text)
            length = max(1, min(place.length, len(shown) - place.column + 1))
            lines += [f"{place.line:5} | {shown}", f"{'':5} | {' ' * (place.column - 1)}{'^' * length}"]
        if self.hint:
            lines.append(self.hint)
        return "\n".join(lines)


class GrammarError(ArcloomError):
    """A grammar that cannot be used, with every error found in it."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class Report:
    """Collects diagnostics, so that one run shows them all."""

    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []

    def error(self, place: Place, message: str, hint: str = "") -> None:
        self.diagnostics.append(Diagnostic(place, message, hint))

    def warning(self, place: Place, message: str, hint: str = "") -> None:
        self.diagnostics.append(Diagnostic(place, message, hint, is_error=False))

    @property
    def errors(self) -> list[Diagnostic]:
        return [diagnostic for diagnostic in dict.fromkeys(self.diagnostics) if diagnostic.is_error]

    def raise_errors(self) -> None:
        if self.errors:
            raise GrammarError(self.errors)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A hint that names the closest known name, or all of them where they are few."""
    import difflib

    names = sorted(known)
    same_letters = [other for other in names if other.lower() == name.lower()]
    if close := same_letters or difflib.get_close_matches(name, names, n=1):
        return f"did you mean '{close[0]}'?"
    return f"choose from: {', '.join(names)}" if 0 < len(names) <= 20 else ""


_collected: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)


def warn(message: str) -> None:
    if (collected := _collected.get()) is None:
        warnings.warn(message, ArcloomWarning, stacklevel=2)
    else:
        collected.append(message)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Gather this thread's warnings in place of giving them."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


def shown(path: Path) -> str:
    """A path as messages give it: relative to the working folder when it lies inside."""
    try:
        return str(path.relative_to(Path.cwd()))
    except (ValueError, OSError):
        return str(path)
