"""Cutting a stream of text into runs of visible characters, each with the space before it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from arcloom.text.spelling import ALPHABETIC, HIDDEN

#: A longer run is cut, which bounds the work and the memory that one can take.
LONGEST_RUN = 1000
_BLOCK = 16_384
#: White space, control characters, the zero-width space, direction marks and the byte-order mark.
_SPACE = rf"\s\x00-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060{HIDDEN}\u2066-\u2069\ufeff"
LINE_END = re.compile(r"\r\n|[\n\r\x85\u2028]")
#: The marks that mail puts before a quoted line count as space.
_QUOTING = r"(?:[ ]{0,3}>(?![=\d]))++"
_PIECE = rf"[^{_SPACE}]{{1,{LONGEST_RUN}}}+"
_ZERO_WIDTH = r"[\u200b\u200e\u200f\u2060\ufeff]"
_INSIDE = rf"{HIDDEN}++|(?<={ALPHABETIC}|[-'’\u0300-\u036f]){_ZERO_WIDTH}++(?={ALPHABETIC}|[-'’.,;:!?])"
_RUN = rf"{_PIECE}(?:(?! )(?:{_INSIDE}){_PIECE}){{0,30}}+"
_GAP = r"(?:[ \u00a0\u202f\u2009\u2007]|[ ]?\r?\n)"
_DIGIT_GROUPS = rf"(?:(?<=\d)(?<!\w{{4}}){_GAP}(?=\d{{3}}(?!\d)){_RUN}){{0,8}}"
#: The most spaces in a listed word.
MOST_SPACES = 3
#: A longer paragraph, in runs, is taken a part at a time.
_LONGEST_STRETCH = 2000


def run_pattern(spaced_numbers: bool, words: Iterable[str]) -> re.Pattern[str]:
    """A run goes on across the spaces in any of the words and, with `spaced_numbers`, in `10 000`."""
    run = _RUN + (_DIGIT_GROUPS if spaced_numbers else "")
    if spaced := sorted((word for word in words if " " in word), key=len, reverse=True):
        choices = "|".join(_GAP.join(map(re.escape, word.split())) for word in spaced)
        run = rf"\W?(?i:{choices})(?![\w-])(?:{_RUN})?|{run}"
    space = rf"[ ](?![>{_SPACE}])|(?:\A{_QUOTING})?+(?:[\r\n]{_QUOTING}|[{_SPACE}])*+"
    return re.compile(rf"((?>{space}))({run}|\Z)")


def runs(texts: Iterable[str], pattern: re.Pattern[str]) -> Iterator[list[tuple[str, str]]]:
    """Lists of (space, run), wherever the texts were cut. The very last run is empty, and no other is."""
    held: list[str] = []
    old = new = 0
    for text in texts:
        for start in range(0, len(text), _BLOCK):
            held.append(text[start : start + _BLOCK])
            new += len(held[-1])
            # What was held back is read again only with as much that is new, so endless space takes linear time.
            if new >= old:
                found = _all_runs("".join(held), pattern)
                # More text could lengthen the last run, or join it to those before.
                settled = max(len(found) - MOST_SPACES - 2, 0)
                held = [space + run for space, run in found[settled:]]
                old, new = sum(map(len, held)), 0
                yield found[:settled]
    yield _all_runs("".join(held), pattern)


def _all_runs(text: str, pattern: re.Pattern[str]) -> list[tuple[str, str]]:
    found: list[tuple[str, str]] = pattern.findall(text)
    return found[:-1] if len(found) > 1 and not found[-2][1] else found


def ends_paragraph(space: str) -> bool:
    return "\u2029" in space or len(LINE_END.findall(space)) > 1


class Stretch(NamedTuple):
    """A paragraph, or a part of a very long one."""

    runs: list[tuple[str, str]]
    opens_paragraph: bool
    #: The space after the paragraph, or None if it goes on.
    closing_space: str | None


def stretches(texts: Iterable[str], pattern: re.Pattern[str]) -> Iterator[Stretch]:
    """Only a text with no runs at all gives an empty stretch."""
    held: list[tuple[str, str]] = []
    opens = True
    for pair in chain.from_iterable(runs(texts, pattern)):
        if pair[0] == " " and pair[1]:
            if len(held) >= _LONGEST_STRETCH:
                yield Stretch(held, opens, None)
                held, opens = [], False
        elif not pair[1] or (held and ends_paragraph(pair[0])):
            yield Stretch(held, opens, pair[0])
            held, opens = [], True
        elif len(held) >= 2 * _LONGEST_STRETCH:
            yield Stretch(held, opens, None)
            held, opens = [], False
        held.append(pair)
