"""Node tests as arithmetic on masks: integers with a bit for each node of the sentence."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from arcloom.notation.node_tests import AllOf, AnyOf, Has, NodeTest, Not
from arcloom.rules.logic import Conjunction, Disjunction, Form, Negation, Test
from arcloom.rules.program import FIRST, LAST, NODE, RELATION, UNATTACHED, WORD

_LEXICAL = ("lemma", "form", "lower")
# A word then sets one bit for its category, and not one for each list of categories that has it.
_MOST_VALUES_APART = 3
# The share of nodes expected to have one value. The guesses only decide where a search starts.
_SHARES = {"cat": 0.12, "fn": 0.04, RELATION: 0.04, "xpos": 0.06, "boundary": 0.1, **dict.fromkeys(_LEXICAL, 0.005)}
_FIXED_SHARES = {UNATTACHED: 0.3, WORD: 0.9, NODE: 1.0, FIRST: 0.4, LAST: 0.4}
_FEATURE_SHARE = 0.1
_ALWAYS_PRESENT = ("cat", "fn", "boundary", *_LEXICAL)


def as_test(goal: Form) -> Test | None:
    """The goal as a single test, if all that it does is test one variable."""
    test = goal if isinstance(goal, Test) else _joined_tests(goal)
    return replace(test, test=AllOf((test.test,), name=goal.use.name), use=None) if test and goal.use else test


def _joined_tests(goal: Form) -> Test | None:
    if not isinstance(goal, Conjunction | Disjunction | Negation):
        return None
    parts = [test for part in goal.parts if (test := as_test(part))]
    if len(parts) < len(goal.parts) or len({part.arguments for part in parts}) != 1:
        return None
    tests = tuple(part.test for part in parts)
    joined = Not(tests[0]) if isinstance(goal, Negation) else (AllOf if isinstance(goal, Conjunction) else AnyOf)(tests)
    return Test(joined, arguments=parts[0].arguments, source=goal.source)


def factors(test: NodeTest, *, keep_named: bool = False) -> Iterator[NodeTest]:
    """The tests that must all pass."""
    if isinstance(test, AllOf) and not (keep_named and test.name):
        for part in test.tests:
            yield from factors(part, keep_named=keep_named)
    elif isinstance(test, Not) and isinstance(test.test, Not):
        yield from factors(test.test.test, keep_named=keep_named)
    elif test != NODE:
        yield test


def elementary(test: Has) -> list[Has]:
    """The tests with a mask of their own, one of which must pass."""
    few = 1 < len(test.values) <= _MOST_VALUES_APART and not test.patterns and test.attribute not in _LEXICAL
    return [Has(test.attribute, (value,)) for value in test.values] if few or test.attribute == RELATION else [test]


def share(test: NodeTest) -> float:
    """A guess at the share of nodes that pass."""
    if isinstance(test, Has):
        if test.attribute in _ALWAYS_PRESENT and not (test.values or test.patterns):
            return _FIXED_SHARES[WORD]
        each = _SHARES.get(test.attribute, _FEATURE_SHARE)
        return _FIXED_SHARES.get(test) or min(0.9, each * (math.sqrt(len(test.values)) + 5 * len(test.patterns) or 2))
    if isinstance(test, Not):
        return max(0.3, 1 - share(test.test))
    shares = map(share, test.tests)
    return math.prod(shares) if isinstance(test, AllOf) else min(1.0, sum(shares))


def trigger(test: NodeTest) -> list[Has] | None:
    """Elementary tests, as rare as can be, such that no node passes `test` unless it passes one of them."""
    if isinstance(test, Has):
        return None if test in (UNATTACHED, WORD, NODE) else elementary(test)
    if isinstance(test, Not):
        return None
    found = [leaves for part in test.tests if (leaves := trigger(part))]
    if isinstance(test, AllOf):
        return min(found, key=lambda leaves: sum(map(share, leaves)), default=None)
    return list(dict.fromkeys(leaf for leaves in found for leaf in leaves)) if len(found) == len(test.tests) else None


def expression(test: NodeTest, slot_of: Callable[[Has], int]) -> str:
    """The test as the term that expansion.pl reads: `and`, `or` and `not` over the slots of elementary tests."""
    if isinstance(test, Has):
        return _joined("or", [str(slot_of(leaf)) for leaf in elementary(test)])
    if isinstance(test, Not):
        return f"not({expression(test.test, slot_of)})"
    if isinstance(test, AnyOf):
        return _joined("or", [expression(part, slot_of) for part in test.tests])
    rarest_first = sorted(dict.fromkeys(factors(test)), key=lambda part: (isinstance(part, Not), share(part)))
    return _joined("and", [expression(part, slot_of) for part in rarest_first or [NODE]])


def _joined(operator: str, terms: list[str]) -> str:
    return "".join(f"{operator}({term}," for term in terms[:-1]) + terms[-1] + ")" * (len(terms) - 1)


def spell(test: NodeTest, within: str = "") -> str:
    """The test as a rule would write it, by the names of its definitions and sets."""
    if test.name:
        return test.name
    if isinstance(test, Has):
        values = "|".join([*test.values, *test.patterns])
        return f"in {values}" if test.attribute == RELATION else f"{test.attribute}:{values}".rstrip(":")
    if isinstance(test, Not):
        return "attached" if test.test == UNATTACHED else f"~{spell(test.test, '~')}"
    parts = list(dict.fromkeys(factors(test, keep_named=True) if isinstance(test, AllOf) else test.tests)) or [NODE]
    if len(parts) == 1:
        return spell(parts[0], within)
    sign = " | " if isinstance(test, AnyOf) else " & " if within else ", "
    text = sign.join(spell(part, sign) for part in parts)
    return f"({text})" if within in ("~", " & ") else text
