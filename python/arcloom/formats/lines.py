"""A sentence a line, with its words still to be split."""

from __future__ import annotations

from collections.abc import Iterator

from arcloom.formats import text
from arcloom.formats.base import ErrorHandler
from arcloom.model import TextPiece


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[TextPiece]:
    return (piece._replace(by_lines=True) for piece in text.read(pieces, source, on_error))
