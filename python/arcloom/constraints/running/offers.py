"""Which function tags and boundaries each reading may take: the `map` statements, met with what the weights offer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.constraints.program import Expression, Mapping, Test
from arcloom.model import Weighted
from arcloom.model.candidates import UNOFFERED, Alternatives
from arcloom.system.memo import Memo
from arcloom.system.native import Flags, Integers

_COST_THEN_NAME = itemgetter(1, 0)


def tests_in(expression: Expression) -> Iterator[Test]:
    yield from expression.tests
    for part in expression.parts:
        yield from tests_in(part)


def word_test(expression: Expression) -> Callable[[frozenset[Test]], bool]:
    """Tells whether a word passes, from the tests that its symbols pass."""
    if expression.operator == "symbol":
        wanted = frozenset(expression.tests)
        return lambda passes: not wanted.isdisjoint(passes)
    parts = [word_test(part) for part in expression.parts]
    if expression.operator == "complement":
        return lambda passes: not parts[0](passes)
    combine = any if expression.operator == "choice" else all
    return parts[0] if len(parts) == 1 else lambda passes: combine(part(passes) for part in parts)


def _needed(expression: Expression) -> frozenset[Test]:
    """Tests, one of which a word must pass: on its lemma or form if there are such. Empty if there are none."""
    if expression.operator == "symbol":
        return frozenset(expression.tests)
    parts = [] if expression.operator == "complement" else [_needed(part) for part in expression.parts]
    if expression.operator == "choice":
        return frozenset[Test]().union(*parts) if all(parts) else frozenset()
    return min(filter(None, parts), key=_commonness, default=frozenset())


def _commonness(tests: frozenset[Test]) -> int:
    return sum(test.subject not in ("lemma", "form") for test in tests)


class Mappings:
    """Finds the `map` statements that match a reading. Each is tried only where a test that it needs is passed."""

    def __init__(self, mappings: Sequence[Mapping]) -> None:
        self.tests = frozenset(test for mapping in mappings for test in tests_in(mapping.word))
        self._matchers = [word_test(mapping.word) for mapping in mappings]
        self._by_test: dict[Test | None, list[int]] = {}
        for number, mapping in enumerate(mappings):
            for test in _needed(mapping.word) or [None]:
                self._by_test.setdefault(test, []).append(number)

    def matching(self, passes: frozenset[Test]) -> list[int]:
        """Their places among the program's mappings."""
        tried = {number for test in (None, *passes) for number in self._by_test.get(test, ())}
        return [number for number in sorted(tried) if self._matchers[number](passes)]


def merged(lists: Iterable[Weighted], additions: Iterable[Weighted] = ()) -> Weighted:
    """Each tag at its lowest cost and with all additions, cheapest first. The order of the lists does not matter."""
    lowest: dict[str, float] = {}
    for name, cost in sorted(chain.from_iterable(lists), key=_COST_THEN_NAME):
        lowest.setdefault(name, cost)
    for name, cost in chain.from_iterable(additions):
        if name in lowest:
            lowest[name] += cost
    return tuple(sorted([(name, round(cost, 3)) for name, cost in lowest.items()], key=_COST_THEN_NAME))


class Choices(NamedTuple):
    """Alternatives, each for one reading of a batch. Those of one reading are in their order of preference."""

    reading: Integers
    name: Integers
    cost: NDArray[np.float64]


class Offers:
    """The lists that mappings give, of function tags or of boundaries, by number. List 0 is for unmapped readings."""

    def __init__(self, mapped: Iterable[str], unmapped: Weighted, reserved: str) -> None:
        self.names = list(dict.fromkeys([reserved, *mapped, *(name for name, _ in unmapped)]))
        self.known = len(self.names)
        self.numbers = Memo(self._number)
        self.numbers.update((name, number) for number, name in enumerate(self.names))
        self.lists = [unmapped]
        self._as_arrays = Alternatives.of([])
        self.list_numbers = Memo(self._list_number)
        self.list_numbers[()] = 0
        # A last column stands for all the names that no mapping has.
        self.allowed = np.ones((1, self.known + 1), np.bool_)
        self.allowed[0, 0] = False

    def _number(self, name: str) -> int:
        self.names.append(name)
        return len(self.names) - 1

    def _list_number(self, listed: Weighted) -> int:
        if len(self.lists) == len(self.allowed):
            self.allowed = np.concatenate([self.allowed, np.zeros_like(self.allowed)])
        self.allowed[len(self.lists), [self.numbers[name] for name, _ in listed]] = True
        self.lists.append(listed)
        return len(self.lists) - 1

    def choices(self, lists: Integers, offered: Alternatives, is_open: Flags | None) -> Choices:
        """For each reading, what is both offered and in its list; or, if that is nothing, its whole list.

        An open reading also gets the rest of its list, at a higher cost.
        """
        found = self._numbered(offered)
        kept = self.allowed[lists[found.reading], np.minimum(found.name, self.known)]
        found = Choices(found.reading[kept], found.name[kept], found.cost[kept])
        has_some = np.bincount(found.reading, minlength=len(lists)) > 0
        lacking = np.flatnonzero(~has_some if is_open is None else ~has_some | (is_open & (lists > 0)))
        if not len(lacking):
            return found
        own = self._numbered(self._all_lists().take(lists[lacking]))
        own = own._replace(reading=lacking[own.reading])
        if is_open is not None:
            names = len(self.names)
            is_new = ~np.isin(own.reading * names + own.name, found.reading * names + found.name)
            own = Choices(own.reading[is_new], own.name[is_new], (own.cost + UNOFFERED * has_some[own.reading])[is_new])
        reading = np.append(found.reading, own.reading)
        return Choices(reading, np.append(found.name, own.name), np.append(found.cost, own.cost))

    def _all_lists(self) -> Alternatives:
        old = self._as_arrays
        if added := self.lists[len(old.sizes) :]:
            new = self._numbered(Alternatives.of(added))
            sizes, places = np.append(old.sizes, list(map(len, added))), np.append(old.places, new.name)
            self._as_arrays = Alternatives(self.names, sizes, places, np.append(old.costs, new.cost))
        return self._as_arrays

    def _numbered(self, offered: Alternatives) -> Choices:
        numbers = np.array([self.numbers[name] for name in offered.names], np.int64)
        return Choices(np.repeat(np.arange(len(offered.sizes)), offered.sizes), numbers[offered.places], offered.costs)
