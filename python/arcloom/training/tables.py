"""Lexical tables counted from a treebank's links, for dependency rules to consult."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from arcloom.model import Word
from arcloom.notation.node_tests import attribute_of
from arcloom.training.gold import NO_HEAD, GoldTree, among
from arcloom.training.silver import LINK_WEIGHT, is_name

VALUES = ("count", "share", "log-odds")
#: The key of a word that lacks the attribute or the child.
ABSENT = "-"
#: Stands for a name in silver text, whose rows are counted but not written.
_NAME = "\0"

Row = tuple[str, ...]
Counts = defaultdict[Row, float]


class Key(NamedTuple):
    """A column: `relation`, `direction`, or an attribute of `head` or `dependent`, or of a child of theirs."""

    source: str
    child: str = ""
    attribute: str = ""

    def __str__(self) -> str:
        return ".".join(filter(None, self))

    def of_link(self, tree: GoldTree, children: list[list[int]], dependent: int) -> str:
        head = tree.heads[dependent]
        if self.source == "relation":
            return tree.labels[dependent]
        if self.source == "direction":
            return "<" if head < dependent else ">"
        return self.of_word(tree, children, head if self.source == "head" else dependent)

    def of_word(self, tree: GoldTree, children: list[list[int]], place: int) -> str:
        if self.child:
            wanted = self.child.split("|")
            place = next((child for child in children[place] if among(tree.labels[child], wanted)), NO_HEAD)
        return ABSENT if place == NO_HEAD else attribute_of(tree.words[place], self.attribute) or ABSENT


@dataclass(frozen=True, slots=True)
class TableScheme:
    name: str
    keys: tuple[Key, ...]
    #: Which links count. An empty list allows all.
    relations: tuple[str, ...] = ()
    heads: tuple[str, ...] = ()
    dependents: tuple[str, ...] = ()
    value: str = "count"
    #: A share is of the links that agree on these keys; without them, of the words that could have been the head.
    given: tuple[Key, ...] = ()
    minimum: int = 2
    smoothing: float = 5.0

    def text(self, trees: Sequence[GoldTree], silver: Sequence[GoldTree] = ()) -> str:
        """The table as tab-separated values."""
        lines = ["\t".join([*map(str, self.keys), self.value])]
        for row, value in sorted(self._values(trees, silver)):
            # Such a row would be read back as a comment, or as other rows.
            if not row[0].startswith("//") and all(key.isprintable() and key == key.strip() for key in row):
                lines.append("\t".join([*row, value]))
        return "\n".join(lines) + "\n"

    def _values(self, trees: Sequence[GoldTree], silver: Sequence[GoldTree]) -> Iterator[tuple[Row, str]]:
        conditions = self.given or tuple(key for key in self.keys if key.source == "head")
        inside = [self.keys.index(key) for key in conditions]
        outside = [column for column in range(len(self.keys)) if column not in inside]
        counts, totals = self._count(trees, silver, conditions)
        overall: Counts = defaultdict(float)
        for row, count in counts.items():
            overall[tuple(row[column] for column in outside)] += count
        everything = sum(totals.values())
        for row, count in counts.items():
            if count < self.minimum or _NAME in row:
                continue
            total = totals[tuple(row[column] for column in inside)]
            if self.value == "count":
                yield row, f"{count:.0f}"
            elif self.value == "share":
                yield row, f"{count / total:.3f}"
            else:
                usual = (overall[tuple(row[column] for column in outside)] + 0.5) / (everything + 1)
                share = (count + self.smoothing * usual) / (total + self.smoothing)
                yield row, f"{_logit(share) - _logit(usual):z.2f}"

    def _count(
        self, trees: Sequence[GoldTree], silver: Sequence[GoldTree], conditions: Sequence[Key]
    ) -> tuple[Counts, Counts]:
        """How often each row occurs, and what that is a share of."""
        counts: Counts = defaultdict(float)
        totals: Counts = defaultdict(float)
        of_words = self.value != "count" and not self.given
        for number, tree in enumerate([*trees, *silver]):
            children = tree.children()
            weight = 1.0 if number < len(trees) else LINK_WEIGHT
            if weight < 1:
                tree = replace(tree, words=[_nameless(word) if is_name(word) else word for word in tree.words])
            for head, word in enumerate(tree.words):
                if self.heads and word.category not in self.heads:
                    continue
                links = [dependent for dependent in children[head] if self._takes(tree, dependent)]
                rows = [tuple(key.of_link(tree, children, link) for key in self.keys) for link in links]
                # A word with two such dependents counts once, so that a share of words never passes 1.
                for row in dict.fromkeys(rows) if of_words else rows:
                    counts[row] += weight
                if of_words:
                    totals[tuple(key.of_word(tree, children, head) for key in conditions)] += weight
                else:
                    for link in links:
                        totals[tuple(key.of_link(tree, children, link) for key in conditions)] += weight
        return counts, totals

    def _takes(self, tree: GoldTree, dependent: int) -> bool:
        label = tree.labels[dependent]
        return (among(label, self.relations) if self.relations else bool(label)) and (
            not self.dependents or tree.words[dependent].category in self.dependents
        )


def _nameless(word: Word) -> Word:
    return Word(word.id, _NAME, readings=[word.readings[0]._replace(lemma=_NAME)])


def _logit(share: float) -> float:
    return math.log(share / (1 - share))
