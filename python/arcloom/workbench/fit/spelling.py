"""Writing numbers, tags and statements as a grammar file has them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import accumulate

from arcloom.notation.statements import STRING

WIDTH = 120
#: Where a line may be cut, best first: before a score or one of its terms, and at any space.
_BREAKS = (re.compile(rf"{STRING}|( )(?=[+-] |score )"), re.compile(rf"{STRING}|(?<!\*)( )(?![;*])"))
_BARE_TAG = re.compile(r"(<|@[<>]?)?\w[\w<>/:-]*|@[/<>]?")


def written(value: float) -> str:
    """A number as a rule file has it."""
    return f"{value + 0.0:.4f}".rstrip("0").rstrip(".")


def quoted(text: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", text) + '"'


def item(text: str) -> str:
    """A tag or a word as a declaration or a dependency rule can hold it."""
    return text if re.fullmatch(r"<?[^\W\d][\w-]*>?(/\w+)?|\d+", text) else quoted(text)


def tag_text(tag: str) -> str:
    """A tag as a constraints file can hold it."""
    return tag if _BARE_TAG.fullmatch(tag) else f"t{quoted(tag)}"


def statement(opening: str, items: Iterable[str]) -> str:
    return "\n".join(refilled([" ".join([opening, *items, ";"])]))


def refilled(lines: list[str]) -> list[str]:
    """What no longer fits on a line moves to the start of the next. Lines with comments stay as they are."""
    lines, place = lines.copy(), 0
    while place < len(lines):
        line, following = lines[place], lines[place + 1] if place + 1 < len(lines) else ""
        if len(line) > WIDTH and "//" not in line and (cut := _last_break(line)):
            indent = following[: len(following) - len(following.lstrip())] or line[: len(line) - len(line.lstrip())]
            joins = bool(following) and "//" not in following
            moved = (indent or "    ") + line[cut + 1 :] + (f" {following.lstrip()}" if joins else "")
            lines[place : place + 1 + joins] = [line[:cut], moved]
        place += 1
    return lines


def _last_break(line: str) -> int:
    depths = list(accumulate((letter == "(") - (letter == ")") for letter in line))
    for breaks in _BREAKS:
        places = [found.start() for found in breaks.finditer(line) if found[1] and WIDTH // 2 < found.start() <= WIDTH]
        if places:
            return max(places, key=lambda place: (-depths[place], place))
    return 0
