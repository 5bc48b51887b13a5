"""Where words, arcs and phrases go. A long sentence wraps into rows, and an arc between rows is cut in two."""

from __future__ import annotations

import math
import unicodedata
from bisect import bisect
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from arcloom.formats.drawing.links import Link, sentence_number
from arcloom.model import Phrase, Sentence, Word

ROW_WIDTH = 1120
MARGIN = 14
FORM_SIZE = 15
LABEL_SIZE = 11
_WORD_GAP = 16
_PORT_GAP = 6
_LABEL_ROOM = 22
_SLACK = 0.2
_LONGEST_MENTION = 14
_DRAWN_BELOW = ("enhanced", "extra", "across", "gold")


@dataclass(slots=True)
class Stroke:
    """The part of a link in one row, between two columns. Columns -1 and `len(words)` are the row's edges."""

    link: Link
    label: str
    left: int
    right: int
    #: The column of the arrowhead, if it is in this row.
    tip: int | None
    level: int = 1
    left_x: float = 0.0
    right_x: float = 0.0

    @property
    def is_below(self) -> bool:
        return self.link.kind in _DRAWN_BELOW


class Bar(NamedTuple):
    """The part of a phrase in one row."""

    phrase: Phrase
    left: int
    right: int
    level: int


@dataclass(slots=True)
class Row:
    words: list[Word]
    strokes: list[Stroke] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)
    centres: list[float] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)
    width: float = 0.0


def text_width(text: str, size: float) -> float:
    """A generous guess, as the reader's font is not known."""
    return size * sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in "fijlrt.,:;'!|()I- ":
        return 0.38
    if character in "mwMW@%<>#→←…" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.0 if unicodedata.combining(character) else 0.72 if character.isupper() else 0.62


def lay_out(sentence: Sentence, links: list[Link], tags: Mapping[Word, Sequence[str]], wraps: bool) -> list[Row]:
    """The fewest rows of about equal length that fit the page, or one row. `tags` are the lines under each word."""
    if not sentence.words:
        return []
    limit = ROW_WIDTH if wraps else math.inf
    widths = {word: _word_width(word, tags[word]) for word in sentence.words}
    ends = list(accumulate(width + _WORD_GAP for width in widths.values()))
    costs, least = _cut_costs(sentence.words, links), ends[-1]
    count = int(least // limit) + 1
    while True:
        rows = _wrap(sentence.words, ends, costs, count)
        places = {word: (number, column) for number, row in enumerate(rows) for column, word in enumerate(row.words)}
        for link in links:
            _add_strokes(link, sentence, rows, places)
        for row in rows:
            _stack(row)
            _spread(row, widths)
        # A word or label wider than the page never fits, so stop while rows still hold a few words.
        if all(row.width <= limit for row in rows) or least / count < ROW_WIDTH / 3:
            _add_bars(sentence, rows, places)
            return rows
        count += 1 + count // 4


def _word_width(word: Word, tags: Sequence[str]) -> float:
    return max(text_width(word.form, FORM_SIZE), 20, *(text_width(tag, LABEL_SIZE) for tag in tags))


def _cut_costs(words: list[Word], links: list[Link]) -> list[int]:
    """How many arcs a row's end after each word would cut."""
    places = {word: place for place, word in enumerate(words)}
    changes = [0] * len(words)
    for link in links:
        if link.head in places and link.dependent in places:
            first, last = sorted((places[link.head], places[link.dependent]))
            changes[first] += 1
            changes[last] -= 1
    return list(accumulate(changes))


def _wrap(words: list[Word], ends: list[float], costs: list[int], count: int) -> list[Row]:
    """Near each even division, end the row where the fewest arcs are cut."""
    cuts = {0, len(words)}
    share = ends[-1] / count
    for even in (share * number for number in range(1, count)):
        near = range(bisect(ends, even - share * _SLACK), min(bisect(ends, even + share * _SLACK) + 1, len(words)))
        cuts.add(1 + min((costs[place], abs(ends[place] - even), place) for place in near)[2])
    return [Row(words[start:end]) for start, end in pairwise(sorted(cuts))]


def _add_strokes(link: Link, sentence: Sentence, rows: list[Row], places: dict[Word, tuple[int, int]]) -> None:
    head, dependent = link.head or link.dependent, link.dependent
    if head in places and dependent in places and places[head][0] == places[dependent][0]:
        (number, start), (_, end) = places[head], places[dependent]
        rows[number].strokes.append(Stroke(link, link.label, min(start, end), max(start, end), end))
        return
    for near, far in ((head, dependent), (dependent, head)):
        if near not in places:
            continue
        number, column = places[near]
        mention = far.form if len(far.form) <= _LONGEST_MENTION else far.form[: _LONGEST_MENTION - 1] + "…"
        if far not in places:
            mention += f" (sentence {sentence_number(far, sentence)})"
        label = f"{link.label} → {mention}" if near is head else f"{mention} → {link.label}"
        is_earlier = far not in places or places[far][0] < number
        left, right = (-1, column) if is_earlier else (column, len(rows[number].words))
        rows[number].strokes.append(Stroke(link, label, left, right, None if near is head else column))


def _stack(row: Row) -> None:
    """Put each stroke one level beyond the shorter ones that it overlaps."""
    for is_below in (False, True):
        # Even slots are the words themselves, and odd slots the gaps between them.
        heights = [0] * (2 * len(row.words) + 3)
        strokes = [stroke for stroke in row.strokes if stroke.is_below == is_below]
        for stroke in sorted(strokes, key=lambda s: (s.left == s.right, s.right - s.left)):
            is_pin = stroke.left == stroke.right
            start, end = 2 * stroke.left + (1 if is_pin else 3), 2 * stroke.right + (4 if is_pin else 2)
            stroke.level = max(heights[start:end]) + 1
            heights[start:end] = [stroke.level] * (end - start)


def _spread(row: Row, widths: Mapping[Word, float]) -> None:
    """Space the words so that each label fits on its stroke, and each stroke has its own foot on a word."""
    feet: dict[tuple[int, bool], list[tuple[int, int, Stroke]]] = defaultdict(list)
    ending: dict[int, list[Stroke]] = defaultdict(list)
    for stroke in row.strokes:
        ending[stroke.right].append(stroke)
        if stroke.left == stroke.right:
            feet[stroke.left, stroke.is_below].append((0, 0, stroke))
        else:
            feet[stroke.right, stroke.is_below].append((-1, stroke.level, stroke))
            feet[stroke.left, stroke.is_below].append((1, -stroke.level, stroke))
    edge = float(MARGIN)
    for column, word in enumerate(row.words):
        sides = [sorted(feet[column, is_below], key=lambda foot: foot[:2]) for is_below in (False, True)]
        fan = _PORT_GAP * max(map(len, sides))
        width = max(widths[word], fan)
        centre = max([edge + width / 2, *(_least_end(stroke) + fan / 2 for stroke in ending[column])])
        for side in sides:
            for place, (direction, _, stroke) in enumerate(side):
                x = centre + _PORT_GAP * (place - (len(side) - 1) / 2)
                if direction <= 0:
                    stroke.right_x = x
                if direction >= 0:
                    stroke.left_x = x
        row.centres.append(centre)
        row.widths.append(width)
        edge = centre + width / 2 + _WORD_GAP
    leaving = ending[len(row.words)]
    pins = [s.left_x + text_width(s.label, LABEL_SIZE) / 2 + MARGIN for s in row.strokes if s.left == s.right]
    row.width = max([edge, *map(_least_end, leaving), *pins])
    for stroke in leaving:
        stroke.right_x = row.width


def _least_end(stroke: Stroke) -> float:
    width = text_width(stroke.label, LABEL_SIZE)
    return MARGIN + width / 2 if stroke.left == stroke.right else stroke.left_x + width + _LABEL_ROOM


def _add_bars(sentence: Sentence, rows: list[Row], places: dict[Word, tuple[int, int]]) -> None:
    spans: dict[Word | Phrase, tuple[Word, Word]] = {word: (word, word) for word in sentence.words}
    heights = [[0] * len(row.words) for row in rows]
    for phrase in reversed(sentence.phrases[1:]):
        first, last = spans[phrase] = spans[phrase.children[0]][0], spans[phrase.children[-1]][1]
        (first_row, first_column), (last_row, last_column) = places[first], places[last]
        for number in range(first_row, last_row + 1):
            left = first_column if number == first_row else 0
            right = last_column if number == last_row else len(rows[number].words) - 1
            level = max(heights[number][left : right + 1]) + 1
            heights[number][left : right + 1] = [level] * (right + 1 - left)
            rows[number].bars.append(Bar(phrase, left, right, level))
