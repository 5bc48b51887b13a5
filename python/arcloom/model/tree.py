"""Reading one dependency tree out of a sentence's relations."""

from __future__ import annotations

from collections.abc import Sequence

from arcloom.model.nodes import Word
from arcloom.model.relations import FALLBACK, Relation

_UNATTACHED = -1


def dependency_tree(words: Sequence[Word], relations: Sequence[Relation]) -> list[Relation]:
    """One link for each word, in word order, which together form a tree with one root.

    Basic links are taken in order, then packed ones, shortest first. A link is passed over if its word has a head
    already or it would close a cycle. The words left over get fallback links.
    """
    heads = [_UNATTACHED] * (len(words) + 1)
    links: dict[int, Relation] = {}
    root, index = 0, words[0].sentence_index
    for relation in in_order_of_choice(relations, words):
        match relation.args:  # The first case is only a short cut.
            case first, last if (
                type(first) is Word
                and type(last) is Word
                and first.sentence_index == index == last.sentence_index
                and relation.name != "root"
            ):
                head, dependent = first.id, last.id
            case _:
                head, dependent = link_ends(relation, words)
        if not dependent or heads[dependent] != _UNATTACHED or (root and not head):
            continue
        ancestor = head
        while ancestor > 0 and ancestor != dependent:
            ancestor = heads[ancestor]
        if ancestor != dependent:
            heads[dependent], links[dependent] = head, relation
            root = root if head else dependent
    if len(links) < len(words):
        root = root or _largest_subtree(heads)
        for word in words:
            if word.id not in links:
                name, args = ("root", (word,)) if word.id == root else ("dep", (words[root - 1], word))
                links[word.id] = Relation(name, args, rule=FALLBACK)
    return [links[word.id] for word in words]


def in_order_of_choice(relations: Sequence[Relation], words: Sequence[Word]) -> list[Relation]:
    """The basic links, then the packed ones, shortest first."""
    ordered = [relation for relation in relations if relation.layer == "basic"]
    if len(ordered) < len(relations):
        packed = [relation for relation in relations if relation.layer == "packed"]
        ordered += sorted(packed, key=lambda relation: _length(relation, words))
    return ordered


def link_ends(relation: Relation, words: Sequence[Word]) -> tuple[int, int]:
    """The ids of a link's head and dependent; both 0 for a relation that is no link between these words."""
    args = relation.args
    if len(args) != (1 if relation.name == "root" else 2):
        return 0, 0
    head, dependent = args[0].head, args[-1].head
    if (
        head is None
        or dependent is None
        or not head.sentence_index == dependent.sentence_index == words[0].sentence_index
    ):
        return 0, 0
    return (head.id if len(args) == 2 else 0), dependent.id


def _length(relation: Relation, words: Sequence[Word]) -> int:
    head, dependent = link_ends(relation, words)
    return abs(head - dependent)


def _largest_subtree(heads: list[int]) -> int:
    sizes = [0] * len(heads)
    for top in range(1, len(heads)):
        while heads[top] > 0:
            top = heads[top]
        sizes[top] += 1
    return sizes.index(max(sizes))
