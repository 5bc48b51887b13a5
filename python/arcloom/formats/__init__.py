"""The registry of formats.

A format's module is imported when first used. It has `read(lines, source, on_error)`, or `WRITER`, or both.
"""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import BinaryIO, TextIO

from arcloom.errors import ArcloomError, InputError, did_you_mean
from arcloom.formats.base import ErrorHandler, Writer
from arcloom.formats.guessing import format_by_name, guess, naming_guess
from arcloom.model import Sentence, TextPiece, numbered
from arcloom.text.encodings import decode, split_lines

__all__ = ["INPUT_FORMATS", "OUTPUT_FORMATS", "TEXT_FORMATS", "Writer", "read", "writer"]

#: Their readers yield pieces of text for the tokeniser, and the others' yield sentences.
TEXT_FORMATS = ("text", "lines", "markdown")
INPUT_FORMATS = (
    *TEXT_FORMATS,
    *("tagged", "lattice", "cg", "apertium", "conllu", "iob", "penn", "brackets", "xml", "jsonl"),
)
OUTPUT_FORMATS = (
    *("relations", "conllu", "cg", "apertium", "brackets", "xml", "jsonl"),
    *("variables", "readings", "prolog", "html", "tree"),
)
_FOLDERS = {
    **dict.fromkeys(("apertium", "cg"), "streams."),
    **dict.fromkeys(("brackets", "iob", "penn", "tagged"), "bracketed."),
    **dict.fromkeys(("html", "tree"), "drawing."),
}
# These take text in pieces as it arrives, because their records need not end with a line.
_READ_IN_PIECES = (*TEXT_FORMATS, "cg", "apertium", "xml")


def read(
    source: Path | BinaryIO | TextIO,
    format: str | None = None,
    *,
    encoding: str | None = None,
    name: str | None = None,
    on_error: ErrorHandler = None,
) -> Iterator[Sentence | TextPiece]:
    """Stream the sentences, or for raw text its pieces. With `on_error`, bad sentences are reported and skipped."""
    if format is not None:
        _check_name(format, INPUT_FORMATS, "input")
    name = name or str(source if isinstance(source, Path) else getattr(source, "name", "<input>"))
    return _read(decode(source, encoding, name), format, name, on_error)


def writer(format: str, plain: bool = False) -> Writer:
    """The writer of an output format. A `plain` stream has the surviving readings and no syntax."""
    _check_name(format, OUTPUT_FORMATS, "output")
    if plain and format not in ("cg", "apertium"):
        raise ArcloomError("--plain is for the formats cg and apertium")
    found: Writer = _module(format).PLAIN_WRITER if plain else _module(format).WRITER
    return found


def _read(
    pieces: Iterator[str], format: str | None, name: str, on_error: ErrorHandler
) -> Iterator[Sentence | TextPiece]:
    if format is not None:
        yield from _read_as(format, pieces, name, on_error)
        return
    guessed, pieces = guess(pieces, name)
    if guessed in TEXT_FORMATS or format_by_name(name):
        yield from _read_as(guessed, pieces, name, on_error)
        return
    try:
        yield from _read_as(guessed, pieces, name, on_error and (lambda error: on_error(naming_guess(error, guessed))))
    except InputError as error:
        raise naming_guess(error, guessed) from None


def _read_as(format: str, pieces: Iterator[str], name: str, on_error: ErrorHandler) -> Iterator[Sentence | TextPiece]:
    reader = _module(format).read
    items = reader(pieces if format in _READ_IN_PIECES else split_lines(pieces, name), name, on_error)
    yield from items if format in TEXT_FORMATS else numbered(items)


def _module(format: str) -> ModuleType:
    return import_module(f"{__name__}.{_FOLDERS.get(format, '')}{format}")


def _check_name(format: str, known: tuple[str, ...], direction: str) -> None:
    if format not in known:
        raise ArcloomError(f"unknown {direction} format '{format}'; {did_you_mean(format, known)}")
