"""A treebank sentence's tree, in the shape that deriving needs."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from arcloom.model import FALLBACK, Sentence, Word

#: The head of the root.
NO_HEAD = -1


@dataclass(frozen=True, slots=True)
class GoldTree:
    """Words go by their place from 0. The label of a word that the treebank leaves unattached is empty."""

    words: list[Word]
    heads: list[int]
    labels: list[str]

    @classmethod
    def of(cls, sentence: Sentence) -> GoldTree:
        links = sentence.tree()
        heads = [head.id - 1 if len(link.args) == 2 and (head := link.args[0].head) else NO_HEAD for link in links]
        return cls(sentence.words, heads, ["" if link.rule is FALLBACK else link.label for link in links])

    def children(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.words]
        for dependent, head in enumerate(self.heads):
            if head != NO_HEAD:
                found[head].append(dependent)
        return found


def among(label: str, relations: Collection[str]) -> bool:
    """Whether a label is one of the relations. A relation without a subtype covers its subtypes."""
    return label in relations or label.partition(":")[0] in relations


def is_tree(sentence: Sentence) -> bool:
    """Whether every word has a category, and the links join all the words under one root."""
    words = sentence.words
    return bool(words) and all(word.category for word in words) and all(GoldTree.of(sentence).labels)
