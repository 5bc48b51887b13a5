"""Finding all the tests that a value passes, without trying each: a grammar can have hundreds."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from arcloom.notation.node_tests import Has, is_feature
from arcloom.notation.patterns import Patterns
from arcloom.system.memo import Memo


class ValueIndex:
    """The tests on one attribute, each with a bit of its own."""

    def __init__(self, attribute: str, tests: Sequence[tuple[Has, int]]) -> None:
        self._has_alternatives = is_feature(attribute)
        self._present = sum(bit for test, bit in tests if not (test.values or test.patterns))
        self._listed: dict[str, int] = {}
        for test, bit in tests:
            for value in test.values:
                self._listed[value] = self._listed.get(value, 0) | bit
        self._pattern_bits = [bit for test, bit in tests for _ in test.patterns]
        self._patterns = Patterns([pattern for test, _ in tests for pattern in test.patterns])
        self._bits_of = Memo(self._matched_bits, 4096)

    def passed(self, value: str) -> int:
        """The bits of the tests that accept the value."""
        if not value:
            return 0
        bits = self._present
        for option in (value, *value.split(",")) if self._has_alternatives and "," in value else (value,):
            bits |= self._listed.get(option, 0)
            if self._pattern_bits:
                bits |= self._bits_of[self._patterns.outcome(option)]
        return bits

    def _matched_bits(self, outcome: tuple[Hashable, ...]) -> int:
        return sum({self._pattern_bits[place] for place in self._patterns.matched(outcome)})


def by_attribute(tests: Iterable[tuple[Has, int]]) -> dict[str, ValueIndex]:
    grouped: dict[str, list[tuple[Has, int]]] = {}
    for test, bit in tests:
        grouped.setdefault(test.attribute, []).append((test, bit))
    return {attribute: ValueIndex(attribute, own) for attribute, own in grouped.items()}
