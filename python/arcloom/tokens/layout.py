"""Which line breaks end a sentence: those around headings, list items and short lines, but not those of wrapping."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

from arcloom.text.spelling import clean
from arcloom.tokens.ends import Ends
from arcloom.tokens.runs import LINE_END, Stretch
from arcloom.tokens.vocabulary import Vocabulary
from arcloom.tokens.words import CLOSERS

_BULLETS = "•◦▪▫‣●○■□☐☑✓✔✗➢➤►▶·\uf0b7\uf0a7"
#: What marks an item, but could also come at the start of a wrapped line.
_MARKER = re.compile(r"[-*+–—→]|\(?(?:\d{1,3}|[^\W\d_]|[ivx]{2,4})\)|(?:\d{1,2}\.)+\d{0,2}|[a-zA-Z]\.|[IVX]+\.|\[\d+\]")
_HEADING = re.compile(r"#{1,6}")
_RULE = re.compile(r"[-=_*~]{3,}|--")
#: How many lines on either side show the width that the text was wrapped at.
_NEIGHBOURS = 2
#: A line is short if, with the next word, it fills less than this share of the width, and leaves this much room.
#: Proportional type makes the lines of a PDF differ by about a tenth.
_FILLED, _ROOM = 0.8, 8
#: Nobody wraps text so narrowly, unless a neighbouring line shows it.
_NARROW = 24
_FEW_WORDS = 4
#: In lines. No decision looks further, so that the parts of a large file can be cut into sentences on their own.
_LONGEST_ITEM = 8


class _Line(NamedTuple):
    #: The place of its first run in the stretch.
    at: int
    runs: list[str]
    width: int
    quote_depth: int


def line_starts(stretch: Stretch) -> list[int]:
    """The runs, other than the first, that start a line."""
    return [at for at, (space, _) in enumerate(stretch.runs) if space != " " and at and LINE_END.search(space)]


class Layout:
    def __init__(self, stretch: Stretch, starts: list[int], ends: Ends, vocabulary: Vocabulary) -> None:
        self._ends, self._vocabulary = ends, vocabulary
        self._lines = [_line(stretch, start, end) for start, end in pairwise([0, *starts, len(stretch.runs)])]
        self._starts_whole = stretch.opens_paragraph
        self._markers = [_marker(line) for line in self._lines]

    def breaks(self) -> list[int]:
        """The runs before which the layout ends a sentence."""
        return [self._lines[number + 1].at for number in range(len(self._lines) - 1) if self._ends_after(number)]

    def _ends_after(self, number: int) -> bool:
        line, following = self._lines[number : number + 2]
        if line.quote_depth != following.quote_depth and (number or self._starts_whole):
            return True
        if following.runs[0][0] in _BULLETS or any(map(_stands_alone, (line, following))):
            return True
        last, first = line.runs[-1], following.runs[0]
        if not first.strip(self._ends.stops + CLOSERS + ",;:") and first != '"':
            return False
        is_closed = self._is_stopped(line) or last[-1] in ":;"
        marker = self._markers[number + 1]
        in_list = marker and self._markers[max(number - _LONGEST_ITEM, 0) : number + _LONGEST_ITEM].count(marker) > 1
        if marker and (in_list or (is_closed and not self._ends.is_abbreviated(last))):
            return True
        if not (number or self._starts_whole) or self._ends.leads_on(last, self._vocabulary, by_category=False):
            return False
        nearby = self._lines[max(number - _NEIGHBOURS, 0) : number + _NEIGHBOURS + 1]
        if last[-1] not in ",-" and self._is_in_bare_list(number):
            return True
        # A long address on a line of its own says nothing of the width.
        width = max((other.width for other in nearby if len(other.runs) > 1), default=0)
        is_short = line.width + 1 + len(first) < min(_FILLED * width, width - _ROOM)
        is_wrapped = any(self._runs_on(*pair) for pair in pairwise(nearby))
        start = following.runs[bool(marker)].lstrip("\"'“‘«»”([")[:1]
        if start.islower():
            return is_short and is_closed and not self._ends.is_abbreviated(last)
        is_tiny = line.width <= _NARROW and not is_wrapped
        if last[-1] == ",":  # A greeting.
            return (is_short or is_tiny) and len(line.runs) <= _FEW_WORDS and not line.runs[0][0].islower()
        if is_short and (is_closed or line.width < width / 2):
            return True
        if self._ends.leads_on(last, self._vocabulary, by_category=not (is_short or is_tiny)):
            return False
        return is_short or is_tiny or (last[-1].isalnum() and self._opens(following, is_wrapped or last[0].isupper()))

    def _is_in_bare_list(self, number: int) -> bool:
        """Whether the lines around are only a few words each, and have no stops."""
        lines = self._lines[max(number - _NEIGHBOURS, 0) : number + _LONGEST_ITEM]
        return len(lines) > 2 and all(
            len(line.runs) <= _FEW_WORDS and line.width <= _NARROW and not self._is_stopped(line) for line in lines
        )

    def _opens(self, line: _Line, may_be_name: bool) -> bool:
        """Whether the line has a capital that only the start of a sentence explains."""
        first, second = [*line.runs, ""][:2]
        if not (second[:1].islower() and first[1:].islower()):
            return False
        return self._ends.is_opener(first) if may_be_name else self._ends.is_common(first, self._vocabulary)

    def _is_stopped(self, line: _Line) -> bool:
        last = "".join(line.runs[-2:]).rstrip(CLOSERS)
        return bool(last) and last[-1] in self._ends.stops

    def _runs_on(self, line: _Line, following: _Line) -> bool:
        return following.runs[0][0].islower() and not _marker(following) and not self._is_stopped(line)


def _line(stretch: Stretch, start: int, end: int) -> _Line:
    pairs = stretch.runs[start:end]
    indent = LINE_END.split(pairs[0][0])[-1]
    width = sum(len(space) + len(run) for space, run in pairs) - len(pairs[0][0])
    return _Line(start, [clean(run) for _, run in pairs], width, indent.count(">"))


def _marker(line: _Line) -> str:
    """The outline of the line's item marker, which the other items of its list share."""
    if len(line.runs) < 2 or not _MARKER.fullmatch(line.runs[0]):
        return ""
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", line.runs[0]))


def _stands_alone(line: _Line) -> bool:
    return bool((_HEADING if len(line.runs) > 1 else _RULE).fullmatch(line.runs[0]))
