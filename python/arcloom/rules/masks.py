"""Node tests as arithmetic on masks: integers with a bit for each node of the sentence."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator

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


def as_test(goal: Form) -> Test | None:
    """The goal as a single test, if all that it does is test one variable."""
    if isinstance(goal, Test):
        return goal
    if not isinstance(goal, Conjunction | Disjunction | Negation):
        return None
    parts = [test for part in goal.parts if (test := as_test(part))]
    if len(parts) < len(goal.parts) or len({part.arguments for part in parts}) != 1:
        return None
    tests = tuple(part.test for part in parts)
    joined = Not(tests[0]) if isinstance(goal, Negation) else (AllOf if isinstance(goal, Conjunction) else AnyOf)(tests)
    return Test(joined, arguments=parts[0].arguments, source=goal.source)


def factors(test: NodeTest) -> Iterator[NodeTest]:
    """The tests that must all pass."""
    if isinstance(test, AllOf):
        for part in test.tests:
            yield from factors(part)
    elif isinstance(test, Not) and isinstance(test.test, Not):
        yield from factors(test.test.test)
    elif test != NODE:
        yield test


def elementary(test: Has) -> list[Has]:
    """The tests with a mask of their own, one of which must pass."""
    few = 1 < len(test.values) <= _MOST_VALUES_APART and not test.patterns and test.attribute not in _LEXICAL
    return [Has(test.attribute, (value,)) for value in test.values] if few or test.attribute == RELATION else [test]


def share(test: NodeTest) -> float:
    """A guess at the share of nodes that pass."""
    if isinstance(test, Has):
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


def expression(test: NodeTest, name_of: Callable[[Has], str], *within: str) -> str:
    """Prolog arithmetic for the nodes that pass the test and are in each of the masks `within`."""
    parts = list(dict.fromkeys(factors(test)))
    wanted = [*within, *(_union(part, name_of) for part in parts if not isinstance(part, Not))]
    unwanted = [f"\\ {_union(part.test, name_of)}" for part in parts if isinstance(part, Not)]
    return " /\\ ".join([*(wanted or [name_of(NODE)]), *unwanted])


def _union(test: NodeTest, name_of: Callable[[Has], str]) -> str:
    if isinstance(test, Has):
        options = list(map(name_of, elementary(test)))
    else:
        options = [expression(part, name_of) for part in (test.tests if isinstance(test, AnyOf) else [test])]
    if len(options) == 1:
        return options[0] if options[0].isidentifier() else f"({options[0]})"
    return "(" + " \\/ ".join(f"({option})" if "/\\" in option else option for option in options) + ")"


def mask_name(test: Has) -> str:
    """A telling name for the Prolog variable that holds the test's mask."""
    more = ["etc"] if test.patterns or len(test.values) > 1 else []
    words = re.findall(r"[A-Za-z0-9]+", " ".join([test.attribute, *test.values[:1], *more]))
    name = "".join(word.capitalize() for word in words)
    return name if name[:1].isalpha() else "Has" + name
