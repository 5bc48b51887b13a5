"""Setting a recognised phrase's variables, and making the links that they stand for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from arcloom.model import Node, Phrase, Relation, Support, Word
from arcloom.phrases.program import Action, Maker

#: An action, with the index of the daughter that it is on.
Step = tuple[int, Action]


def set_unindexed(phrase: Phrase, steps: Sequence[Step]) -> dict[str, dict[Word, int]]:
    """Returns each variable's words, with the daughter that each came from."""
    origins: dict[str, dict[Word, int]] = {}
    for daughter, (target, _, source, _) in steps:
        for word in _words(phrase.children[daughter], source):
            origins.setdefault(target, {})[word] = daughter
    for name, words in origins.items():
        phrase.variables[name] = list(words)
    return origins


def set_indexed(
    phrase: Phrase, maker: Maker, steps: Sequence[Step], origins: dict[str, dict[Word, int]], *, trace: bool
) -> list[Relation]:
    """Returns the links that are new. One that is only copied upward under its own name is not."""
    relations = []
    for daughter, (target, index, source, _) in steps:
        node = phrase.children[daughter]
        if index:
            words = _words(node, source)
            entries = {head: words for head, origin in origins.get(index, {}).items() if origin != daughter and words}
        else:
            inner = node.variables.get(source) if isinstance(node, Phrase) else None
            entries = inner if isinstance(inner, dict) else {}
        if not entries:
            continue
        link = maker.links[target] if index or source != target else None
        if link is None or link.kept:
            variable = cast("dict[Word, list[Word]]", phrase.variables.setdefault(target, {}))
            for head, words in entries.items():
                variable[head] = list(dict.fromkeys(variable[head] + words) if head in variable else words)
        if link is None:
            continue
        for head, words in entries.items():
            for word in words:
                support = Support(((index or "index", head), (target, word), ("phrase", phrase))) if trace else None
                relations.append(Relation(link.name, (head, word), link.features, maker.rule, "basic", support))
    return relations


def _words(node: Node, source: str) -> list[Word]:
    if not source:
        return [node.head] if node.head else []
    words = node.variables.get(source) if isinstance(node, Phrase) else None
    return words if isinstance(words, list) else []


def mark_packed(links: list[Relation]) -> list[Relation]:
    """A sentence's links as a set, in which those that compete for a word are packed."""
    if len({link.args[1] for link in links}) == len(links):
        return links
    distinct: dict[tuple[object, ...], Relation] = {}
    for link in links:
        distinct.setdefault((link.name, link.args, frozenset(link.features.items())), link)
    first_links: dict[Node, Relation] = {}
    for link in distinct.values():
        first = first_links.setdefault(link.args[1], link)
        if first is not link:
            first.layer = link.layer = "packed"
    return list(distinct.values())
