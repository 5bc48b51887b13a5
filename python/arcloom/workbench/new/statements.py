"""Writing the statements of a grammar file."""

from __future__ import annotations

import re
from collections.abc import Iterable

from arcloom.notation.statements import STRING

_WIDTH = 120


def quoted(text: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", text) + '"'


def item(text: str) -> str:
    """A tag or a word as any grammar file can hold it."""
    return text if re.fullmatch(r"<?[^\W\d][\w-]*>?(/\w+)?|\d+", text) else quoted(text)


def wrapped(text: str) -> str:
    """A statement cut into lines, between its items."""
    lines = [""]
    for piece in re.findall(rf"(?:{STRING}|\S)+", text):
        if lines[-1].strip() and len(lines[-1]) + len(piece) >= _WIDTH:
            lines.append("   ")
        lines[-1] += f" {piece}" if lines[-1] else piece
    return "\n".join(lines)


def statement(opening: str, items: Iterable[str]) -> str:
    return wrapped(" ".join([opening, *items, ";"]))
