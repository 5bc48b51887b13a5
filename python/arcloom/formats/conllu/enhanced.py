"""The DEPS column: a sentence's links spelled out as Universal Dependencies' enhanced guidelines ask.

The grammar states what depends on the language: its `enhanced` links, among them `ref`, and which words may enter a
label. What follows from those in the same way in every language is added here, so that it does not crowd the parse.
In "the dog that barked at cats and birds":

    that   2:ref                 A relative pronoun hands its links to its antecedent.
    dog    0:root|4:nsubj
    cats   4:obl:at              A label takes its word's marker.
    birds  4:obl:at|6:conj:and   A conjunct has the links of the first conjunct.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from arcloom.model import Word
from arcloom.text.spelling import normalise

#: A head's id, and a label.
Arc: TypeAlias = tuple[int, str]

#: The feature by which a grammar lets a word enter its head's label.
MARKER = "label_marker"
#: For each label that can take a marker, the marker's own label.
_MARKED_BY = {"nmod": "case", "obl": "case", "acl": "mark", "advcl": "mark", "conj": "cc"}
#: A conjunct does not share these links of the first conjunct.
_NOT_SHARED = frozenset({"root", "conj", "parataxis", "ref", "dep", "punct", "fixed", "flat", "goeswith", "list"})


def enhanced_graph(words: Sequence[Word], tree: Sequence[Arc], added: Mapping[int, list[Arc]]) -> dict[int, list[Arc]]:
    """By a word's id, its arcs, for the words that may have other arcs than their one in the tree."""
    markers = _markers(words, tree)
    graph = {number: [_marked(tree[number - 1], number, markers)] for number, _ in markers}
    for number, arcs in added.items():
        basic = head, label = tree[number - 1]
        # A rule's `nmod:of` stands for `nmod`.
        is_refined = any(other == head and longer.startswith(label + ":") for other, longer in arcs)
        graph[number] = [*([] if is_refined else graph.get(number, [basic])), *(arc for arc in arcs if arc != basic)]

    def arcs_of(number: int) -> list[Arc]:
        return graph.setdefault(number, [tree[number - 1]])

    for pronoun, arcs in added.items():
        if references := [arc for arc in arcs if arc[1] == "ref" and arc[0]]:
            for noun, _ in references:
                _inherit(arcs_of(noun), [arc for arc in graph[pronoun] if arc[1] != "ref" and arc[0] != noun])
            graph[pronoun] = references
    for number, (first, label) in enumerate(tree, 1):
        if label == "conj" and first:
            own = arcs_of(number)
            if (first, label) in own:  # In "a, b and c", b takes the conjunction of c.
                later = (n for n in range(number + 1, len(tree) + 1) if tree[n - 1] == (first, label))
                last = next((n for n in later if (n, "cc") in markers), number)
                own[own.index((first, label))] = _marked((first, label), last, markers)
            shared = [arc for arc in arcs_of(first) if arc[0] != number and _name(arc) not in _NOT_SHARED]
            # The conjunct's own marker comes before that of the first.
            if (remarked := _marked(tree[first - 1], number, markers)) != tree[first - 1]:
                shared = [remarked if (arc[0], _name(arc)) == tree[first - 1] else arc for arc in shared]
            _inherit(own, shared)
    return graph


def _markers(words: Sequence[Word], tree: Sequence[Arc]) -> dict[tuple[int, str], str]:
    """By a head and a label such as `case`, the last marker there. A fixed expression counts whole or not at all."""
    marked = {word.id: word for word in words if word.assigned and word.assigned.get(MARKER)}
    if not marked:
        return {}
    fixed: dict[int, list[int]] = {}
    for number, (head, label) in enumerate(tree, 1):
        if label == "fixed":
            fixed.setdefault(head, []).append(number)
    found = {}
    for number in marked:
        parts = [number, *fixed.get(number, ())]
        if tree[number - 1][0] and all(part in marked for part in parts):
            spellings = (marked[part].spelling or marked[part].form for part in parts)
            found[tree[number - 1]] = normalise("_".join(spellings)).lower()
    return found


def _marked(arc: Arc, number: int, markers: Mapping[tuple[int, str], str]) -> Arc:
    head, label = arc
    marker = markers.get((number, _MARKED_BY.get(label, "")))
    return (head, f"{label}:{marker}") if marker else arc


def _inherit(own: list[Arc], arcs: list[Arc]) -> None:
    """Add the arcs from new heads. An arc that a rule gave stays, but for a marker that it lacks."""
    for head, label in arcs:
        if (plain := (head, _name((head, label)))) in own and plain[1] in _MARKED_BY:
            own[own.index(plain)] = head, label
        elif all(head != other for other, _ in own):
            own.append((head, label))


def _name(arc: Arc) -> str:
    return arc[1].partition(":")[0]
