"""The `tree` format: a sentence's dependency tree drawn for a terminal, a word a line, in the sentence's order."""

from __future__ import annotations

import unicodedata

from arcloom.formats.base import Writer
from arcloom.formats.drawing.links import anchor, label_of, tree_of, visible
from arcloom.model import FALLBACK, INPUT, Relation, Sentence

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
#: Indexed by the sum of the directions in which lines leave a cell.
_LINES = " │││─╯╮┤─╰╭├─┴┬┼"


class _Tree(Writer):
    def render(self, sentence: Sentence) -> str:
        if not sentence.words:
            return ""
        tree = tree_of(sentence)
        rows = [[visible(word.form), visible(word.category)] for word in sentence.words]
        if tree:
            heads = [anchor(link.args[0]).id - 1 if len(link.args) == 2 else None for link in tree]
            for row, branch, link in zip(rows, _branches(heads), tree, strict=True):
                row[0] = f"{branch} {row[0]}"
                row += [visible(label_of(link)), _maker(link)]
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
            for row in rows
        ]
        drawn = set(tree)
        lines += (
            f"{relation.layer}: {visible(str(relation))}  {_maker(relation)}".rstrip()
            for relation in sentence.relations
            if relation not in drawn
        )
        return "\n".join(lines) + "\n\n"


def _maker(relation: Relation) -> str:
    return "(fallback)" if relation.rule == FALLBACK else "" if relation.rule == INPUT else visible(relation.rule.name)


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _branches(heads: list[int | None]) -> list[str]:
    """The lines to the left of the words. Each head has one upright, further out than any that it spans or rules."""
    dependents: list[list[int]] = [[] for _ in heads]
    for word, head in enumerate(heads):
        if head is not None:
            dependents[head].append(word)
    root = heads.index(None)
    downwards = [root]
    for word in downwards:
        downwards += dependents[word]
    reach = [0] * len(heads)
    uprights: dict[int, int] = {}
    for head in reversed(downwards):
        if family := dependents[head]:
            top, bottom = min(head, family[0]), max(head, family[-1])
            uprights[head] = max(reach[top : bottom + 1]) + 1
            reach[top : bottom + 1] = [uprights[head]] * (bottom + 1 - top)
    width = 2 * max(reach) + 2
    cells = [[0] * width for _ in heads]
    crossings = []
    for word, head in enumerate(heads):
        start = 0 if head is None else width - 1 - 2 * uprights[head]
        for column in range(start, width):
            cells[word][column] = _RIGHT if column == start and head is not None else _LEFT | _RIGHT
    for head, level in uprights.items():
        column, joined = width - 1 - 2 * level, {head, *dependents[head]}
        top, bottom = min(joined), max(joined)
        for word in range(top, bottom + 1):
            if word not in joined and cells[word][column]:
                crossings.append((word, column))
            cells[word][column] |= (_UP if word > top else 0) | (_DOWN if word < bottom else 0)
    # Lines that only cross must not look joined.
    for word, column in crossings:
        cells[word][column] = _UP | _DOWN
    return ["".join(_LINES[cell] for cell in row) for row in cells]


WRITER = _Tree()
