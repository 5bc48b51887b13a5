"""The trees that a sentence's packed links stand for, counted without listing them.

The count is a dynamic programme over spans, as in Eisner's parser. No word has two heads, so a cycle is the same as a
link between words that are connected already, and a span need only record whether its two ends have heads in it and
whether they are connected. The trees are listed by decoding their numbers from the same table.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import product
from math import prod
from typing import NamedTuple

from arcloom.model.nodes import Word
from arcloom.model.relations import Relation
from arcloom.model.tree import link_ends


class _Link(NamedTuple):
    #: Word ids. The head of the root is 0.
    head: int
    dependent: int
    relation: Relation

    def crosses(self, other: _Link) -> bool:
        (a, b), (c, d) = sorted(self[:2]), sorted(other[:2])
        return a < c < b < d or c < a < d < b


class Packing:
    """A tree has every basic link and one for each packed word. No chosen link crosses a link or closes a cycle."""

    def __init__(self, words: Sequence[Word], relations: Sequence[Relation]) -> None:
        links = [_Link(*link_ends(r, words), r) for r in relations if r.layer in ("basic", "packed")]
        self._basic = [link for link in links if link.dependent and link.relation.layer == "basic"]
        attached = {link.dependent for link in self._basic}
        self._packed = [link for link in links if link.dependent and link.dependent not in attached]
        #: Each packed word's competing links. A word that has a basic link is not packed.
        self.choices: dict[Word, list[Relation]] = {}
        for link in sorted(self._packed, key=lambda link: link.dependent):
            self.choices.setdefault(words[link.dependent - 1], []).append(link.relation)
        # Where a grammar declares no tree, its basic links need not form one. Cycles are judged by those that do.
        self._forest: list[_Link] = []
        heads: dict[int, int] = {}
        for link in self._basic:
            if link.dependent not in heads and not _closes_cycle(link, heads):
                heads[link.dependent] = link.head
                self._forest.append(link)

    def count(self) -> int:
        """The number of trees. It is 1 where nothing is packed."""
        if self._may_hide_cycles:
            return sum(1 for _ in self.trees())
        return self._chart.total

    def trees(self) -> Iterator[list[Relation]]:
        """Each tree in turn, as its links in the order of their dependents."""
        for number in range(self._chart.total):
            chosen = [link for link in self._chart.links(number) if link.relation.layer == "packed"]
            if not (self._may_hide_cycles and _has_cycle(self._forest + chosen)):
                yield [link.relation for link in sorted(self._basic + chosen, key=lambda link: link.dependent)]

    @cached_property
    def _candidates(self) -> list[_Link]:
        return [link for link in self._packed if not any(link.crosses(other) for other in self._basic)]

    @cached_property
    def _cycle_links(self) -> list[_Link]:
        """The basic links that a cycle could run through."""
        if not _has_cycle(self._forest + self._candidates):
            return []
        upward = {link.dependent: link for link in self._forest}
        found: dict[_Link, None] = {}
        for candidate in self._candidates:
            link = candidate
            while link.head in upward:
                link = upward[link.head]
                found[link] = None
        return list(found)

    @cached_property
    def _may_hide_cycles(self) -> bool:
        """The chart cannot hold basic links that cross each other. Without them it may count trees with cycles."""
        return any(a.crosses(b) for a, b in product(self._cycle_links, repeat=2))

    @cached_property
    def _chart(self) -> _Chart:
        links = self._candidates + ([] if self._may_hide_cycles else self._cycle_links)
        return _Chart(links, {link.dependent for link in (*self._packed, *links)})


def _closes_cycle(link: _Link, heads: dict[int, int]) -> bool:
    ancestor = link.head
    while ancestor != link.dependent and ancestor in heads:
        ancestor = heads[ancestor]
    return ancestor == link.dependent


def _has_cycle(links: Sequence[_Link]) -> bool:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for link in links:
        sorter.add(link.dependent, link.head)
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False


class _Span(NamedTuple):
    """The choices of links between two places that give a head to each word inside that needs one."""

    left: int
    right: int
    #: Whether the links give that end its head.
    left_headed: bool
    right_headed: bool
    connected: bool


class _Way(NamedTuple):
    link: _Link | None
    parts: tuple[_Span, ...]


class _Chart:
    def __init__(self, links: Sequence[_Link], dependents: set[int]) -> None:
        ids = sorted(dependents | {link.head for link in links})
        # The places are the words that matter, between two that stand for nothing.
        self._ids = [-1, *ids, -1]
        self._needs_head = [word_id in dependents for word_id in self._ids]
        places = {word_id: place for place, word_id in enumerate(ids, 1)}
        self._links: list[dict[int, list[_Link]]] = [{} for _ in self._ids]
        for link in sorted(links, key=lambda link: abs(link.head - link.dependent)):
            left, right = sorted((places[link.head], places[link.dependent]))
            if left != right:
                self._links[left].setdefault(right, []).append(link)
        self._whole = _Span(0, len(ids) + 1, False, False, False)
        self._counts: dict[_Span, int] = {}
        self._fill()
        self.total = self._counts[self._whole]

    def links(self, number: int) -> Iterator[_Link]:
        """The links of the tree with that number."""
        pending = [(self._whole, number)]
        while pending:
            span, number = pending.pop()
            for way in self._ways(span):
                size = prod(self._counts[part] for part in way.parts)
                if number < size:
                    break
                number -= size
            if way.link:
                yield way.link
            for part in way.parts:
                number, own = divmod(number, self._counts[part])
                pending.append((part, own))

    def _fill(self) -> None:
        counts = self._counts
        pending: list[tuple[_Span, list[_Way] | None]] = [(self._whole, None)]
        while pending:
            span, ways = pending.pop()
            if ways is not None:
                counts[span] = sum(prod(counts[part] for part in way.parts) for way in ways)
            elif span not in counts:
                ways = list(self._ways(span))
                pending.append((span, ways))
                pending += [(part, None) for way in ways for part in way.parts if part not in counts]

    def _ways(self, span: _Span) -> Iterator[_Way]:
        """Split a span at the longest link of its left end."""
        left, right, left_headed, right_headed, connected = span
        if right == left + 1 and not (left_headed or right_headed or connected):
            yield _Way(None, ())
        if right > left + 1 and not (left_headed or connected):
            for rest_connected in (False, True):
                yield _Way(None, (_Span(left + 1, right, self._needs_head[left + 1], right_headed, rest_connected),))
        for middle, links in self._links[left].items():
            for link in links:
                rightward = link.head == self._ids[left]
                if middle == right and connected and (right_headed if rightward else left_headed):
                    yield _Way(link, (_under(left, right, left_headed, right_headed, rightward),))
                elif middle < right and (rightward or left_headed):
                    needs_head = self._needs_head[middle]
                    for headed in (True,) if rightward else (False, True) if needs_head else (False,):
                        rest = _Span(middle, right, needs_head and not headed, right_headed, connected)
                        yield _Way(link, (_under(left, middle, left_headed, headed, rightward), rest))


def _under(left: int, right: int, left_headed: bool, right_headed: bool, rightward: bool) -> _Span:
    """The span under a link, which has given one of the ends its head."""
    return _Span(left, right, left_headed and rightward, right_headed and not rightward, False)
