"""Running text, which is passed to the tokeniser exactly as it was saved."""

from __future__ import annotations

from collections.abc import Iterator

from arcloom.formats.base import ErrorHandler
from arcloom.model import TextPiece


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[TextPiece]:
    for number, piece in enumerate(filter(None, pieces)):
        yield TextPiece(piece, not number, source)
