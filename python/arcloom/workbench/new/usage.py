"""What a treebank shows of each function tag."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from arcloom.model import Word, split_label
from arcloom.training.functions import Function
from arcloom.training.gold import NO_HEAD, GoldTree
from arcloom.training.settings import Training

#: The relation of punctuation in Universal Dependencies.
PUNCT = "punct"
#: A category is one that a tag's heads have if this share of them do.
_HEAD_SHARE = 0.015


class Tagged(NamedTuple):
    tree: GoldTree
    tags: list[str]


@dataclass(slots=True)
class Usage:
    function: Function
    count: int = 0
    #: The summed length of the links, and how many join neighbours, or stay inside a clause.
    length: int = 0
    adjacent: int = 0
    inside_clause: int = 0
    #: How many of the words have dependents themselves.
    governing: int = 0
    categories: Counter[str] = field(default_factory=Counter)
    head_categories: Counter[str] = field(default_factory=Counter)
    #: The function tags of the heads, and of the words that the links pass.
    head_tags: Counter[str] = field(default_factory=Counter)
    passed_tags: Counter[str] = field(default_factory=Counter)
    #: Pairs of forms for an example: the dependent's, and the head's with its category.
    pairs: Counter[tuple[str, str, str]] = field(default_factory=Counter)

    @property
    def relation(self) -> str:
        return split_label(self.function.label)[0]

    @property
    def usual_heads(self) -> list[str]:
        """Their categories, commonest first."""
        return [
            name for name, count in self.head_categories.most_common() if name and count >= _HEAD_SHARE * self.count
        ]

    def title(self) -> str:
        """Words for the name of a rule: `conj-after-verb`."""
        function = self.function
        order = {"<": "after", ">": "before"}.get(function.side, "")
        return "-".join(re.findall(r"\w+", f"{function.label} {order} {function.head.lower() or 'head' * bool(order)}"))

    def note(self, word: Word, head: Word) -> None:
        form, head_form = word.form.lower(), head.form.lower()
        if form != head_form and (form + head_form).isalpha():
            self.pairs[form, head_form, head.category] += 1


class Names(Counter[str]):
    def new(self, title: str) -> str:
        """A rule's name, which no other rule has."""
        title = "-".join(re.findall(r"\w+", title.lower())) or "other"
        self[title] += 1
        return title if self[title] == 1 else f"{title}-{self[title]}"


def tag_usage(
    trees: Sequence[GoldTree], training: Training, inventory: Collection[str]
) -> tuple[list[Tagged], dict[str, Usage]]:
    """The sentences with their function tags, and each tag's usage, the commonest tag first."""
    sentences = [Tagged(tree, training.functions.tags(tree, inventory)) for tree in trees]
    usages: dict[str, Usage] = {}
    for tree, tags in sentences:
        clauses, governors = _clause_numbers(training.clauses.boundaries(tree)), set(tree.heads)
        for place, (function, head) in enumerate(zip(training.functions.functions(tree), tree.heads, strict=True)):
            while function and str(function) != tags[place]:
                function = function.coarser()
            if not function:
                continue
            usage = usages.setdefault(tags[place], Usage(function))
            usage.count += 1
            usage.governing += place in governors
            usage.categories[tree.words[place].category] += 1
            if head != NO_HEAD:
                usage.length += abs(head - place)
                usage.adjacent += abs(head - place) == 1
                usage.inside_clause += clauses[head] == clauses[place]
                usage.head_categories[tree.words[head].category] += 1
                usage.head_tags[tags[head]] += 1
                usage.passed_tags.update(dict.fromkeys(filter(None, tags[min(place, head) + 1 : max(place, head)]), 1))
                usage.note(tree.words[place], tree.words[head])
    return sentences, dict(sorted(usages.items(), key=lambda pair: (-pair[1].count, pair[0])))


def _clause_numbers(boundaries: Sequence[str]) -> list[int]:
    numbers, open_clauses = [], [0]
    for place, boundary in enumerate(boundaries):
        if boundary == "@<":
            open_clauses.append(place)
        elif boundary == "@>":
            open_clauses.pop()
        elif boundary == "@/":
            open_clauses[-1] = place
        numbers.append(open_clauses[-1])
    return numbers
