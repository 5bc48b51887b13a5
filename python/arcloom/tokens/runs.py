"""Cutting a stream of text into runs of visible characters, each with the space before it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

#: A longer run is cut, which bounds the work and the memory that one can take.
LONGEST_RUN = 1000
_BLOCK = 16_384
#: White space, control characters, the zero-width space, direction marks and the byte-order mark.
_SPACE = r"\s\x00-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff"
_LINE_END = re.compile(r"\r\n|[\n\r\x85\u2028]")
_VISIBLE = re.compile(f"[^{_SPACE}]")
_RUN = rf"[^{_SPACE}]{{1,{LONGEST_RUN}}}"
_GAP = r"(?:[ \u00a0\u202f\u2009\u2007]|[ ]?\r?\n)"
_DIGIT_GROUPS = rf"(?:(?<=\d)(?<!\w{{4}}){_GAP}(?=\d{{3}}(?!\d)){_RUN}){{0,8}}"
#: The most spaces in a listed word.
MOST_SPACES = 3


def run_pattern(spaced_numbers: bool, words: Iterable[str]) -> re.Pattern[str]:
    """A run goes on across the spaces in any of the words and, with `spaced_numbers`, in `10 000`."""
    run = _RUN + (_DIGIT_GROUPS if spaced_numbers else "")
    if spaced := sorted((word for word in words if " " in word), key=len, reverse=True):
        choices = "|".join(_GAP.join(map(re.escape, word.split())) for word in spaced)
        run = rf"\W?(?i:{choices})(?![\w-])(?:{_RUN})?|{run}"
    return re.compile(f"([{_SPACE}]*+)({run}|\\Z)")


def runs(texts: Iterable[str], pattern: re.Pattern[str]) -> Iterator[list[tuple[str, str]]]:
    """Lists of (space, run), wherever the texts were cut. The very last run is empty, and no other is."""
    held: list[str] = []
    for text in texts:
        for start in range(0, len(text), _BLOCK):
            held.append(text[start : start + _BLOCK])
            if _VISIBLE.search(held[-1]):
                found = _all_runs("".join(held), pattern)
                # More text could lengthen the last run, or join it to those before.
                settled = max(len(found) - MOST_SPACES - 2, 0)
                held = [space + run for space, run in found[settled:]]
                yield found[:settled]
    yield _all_runs("".join(held), pattern)


def _all_runs(text: str, pattern: re.Pattern[str]) -> list[tuple[str, str]]:
    found: list[tuple[str, str]] = pattern.findall(text)
    return found[:-1] if len(found) > 1 and not found[-2][1] else found


def ends_paragraph(space: str) -> bool:
    return "\u2029" in space or len(_LINE_END.findall(space)) > 1
