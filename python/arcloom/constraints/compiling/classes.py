"""A constraint's own alphabet: the classes of symbols that its tests can tell apart."""

from __future__ import annotations

from collections.abc import Container, Iterator

from arcloom.constraints.program import BASE, BOUNDARY, TAG, Expression, SymbolClass, Test
from arcloom.model.lattice import BOUNDARIES

MOST_CLASSES = 512
#: Every alphabet tells the boundaries apart, since `..` does. They have the lowest bits.
BOUNDARY_TESTS = [(Test("boundary", boundary),) for boundary in BOUNDARIES]


class TooManyClassesError(Exception):
    """A rule's tests combine in more ways than the limit allows."""


def _test_groups(expression: Expression) -> Iterator[tuple[Test, ...]]:
    if expression.operator == "symbol":
        yield expression.tests
    for part in expression.parts:
        yield from _test_groups(part)


def group_bits(rule: Expression) -> dict[tuple[Test, ...], int]:
    """A bit for each different `symbol` expression."""
    return {group: 1 << place for place, group in enumerate(dict.fromkeys([*BOUNDARY_TESTS, *_test_groups(rule)]))}


def bits_of_tests(groups: dict[tuple[Test, ...], int]) -> dict[Test, int]:
    bits: dict[Test, int] = {}
    for group, bit in groups.items():
        for test in group:
            bits[test] = bits.get(test, 0) | bit
    return bits


def symbol_classes(bits: dict[Test, int], functions: Container[str] = ()) -> list[SymbolClass]:
    """Every class that a symbol can fall in. Regular expressions are taken to be independent of all other tests.

    A declared function tag is its word's last symbol. So no automaton needs states to remember one until the word
    ends, which would double their number for each set of function tags that a rule names.
    """
    tags, closing = {0}, set()
    for test, own in bits.items():
        if test.subject == "tag" and test.text in functions:
            closing.add(own)
        elif test.subject in ("tag", "feature"):
            feature, sign, _ = test.text.partition("=")
            tags.add(own | (bits.get(Test("feature", feature), 0) if sign else 0))
    bases = _combined(_text_matches(bits, "lemma"), _text_matches(bits, "form"))
    if len(tags | closing) + len(bases) > MOST_CLASSES:
        raise TooManyClassesError
    classes = [SymbolClass(BOUNDARY, bits[test], last=False) for (test,) in BOUNDARY_TESTS]
    for sort, possible in ((BASE, bases), (TAG, tags)):
        classes += [SymbolClass(sort, matches, last) for matches in sorted(possible) for last in (False, True)]
    return classes + [SymbolClass(TAG, matches, last=True) for matches in sorted(closing - tags)]


def _text_matches(bits: dict[Test, int], subject: str) -> set[int]:
    own = {test: matches for test, matches in bits.items() if test.subject == subject}
    possible = {0}
    for test, matches in own.items():
        if test.manner != "regex":
            possible.add(matches | own.get(Test(subject, test.text.casefold(), "caseless"), 0))
    for test, matches in own.items():
        if test.manner == "regex":
            possible = _combined(possible, {0, matches})
    return possible


def _combined(some: set[int], others: set[int]) -> set[int]:
    combined = {one | other for one in some for other in others}
    if len(combined) > MOST_CLASSES:
        raise TooManyClassesError
    return combined
