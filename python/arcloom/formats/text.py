"""Running text, which is passed to the tokeniser exactly as it was saved."""

from __future__ import annotations

import re
from collections.abc import Iterator

from arcloom.formats.base import ErrorHandler
from arcloom.model import TextPiece

_UP_TO_FLUSH = re.compile(r"[^\0]++\0?|\0")


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[TextPiece]:
    """NUL asks for an answer at once, as it does in the analysers' streams."""
    parts = (part for piece in pieces for part in _UP_TO_FLUSH.findall(piece))
    for number, part in enumerate(parts):
        yield TextPiece(part, not number, source, flush=part[-1] == "\0")
