"""Finding `map` statements that offer nothing beyond what the others do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from arcloom.constraints.program import Expression, Mapping, Test

#: After so many cases a statement is taken to have an effect.
_MOST_CASES = 2000


def is_idle(mapping: Mapping, mappings: Sequence[Mapping], *, counts_costs: bool) -> bool:
    """Whether every reading that the mapping matches gets each of its tags from another, at no higher cost."""
    if mapping.adds:
        return not counts_costs
    others = [(other.word, dict(other.functions + other.boundaries)) for other in mappings if _is_rival(other, mapping)]
    for name, cost in mapping.functions + mapping.boundaries:
        offering = (word for word, costs in others if name in costs and (costs[name] <= cost or not counts_costs))
        uncovered = Expression("complement", (Expression("choice", tuple(offering)),))
        if _can_match(Expression("both", (mapping.word, uncovered))):
            return False
    return True


def _is_rival(other: Mapping, mapping: Mapping) -> bool:
    return other is not mapping and not other.adds


def _can_match(word: Expression) -> bool:
    """Try both outcomes of each test in turn. Tests count as independent, which errs on the side of matching."""
    cases: list[dict[Test, bool]] = [{}]
    for _ in range(_MOST_CASES):
        if not cases:
            return False
        case = cases.pop()
        outcome = _outcome(word, case)
        if outcome is True:
            return True
        if isinstance(outcome, Test):
            cases += [{**case, outcome: True}, {**case, outcome: False}]
    return True


def _outcome(word: Expression, case: dict[Test, bool]) -> bool | Test:
    """Whether the word test holds; or, if the case does not yet say, a test on which that depends."""
    if word.operator == "complement":
        inner = _outcome(word.parts[0], case)
        return inner if isinstance(inner, Test) else not inner
    deciding = word.operator in ("symbol", "choice")
    found: bool | Test = not deciding
    for outcome in _outcomes(word, case):
        if outcome is deciding:
            return deciding
        if not isinstance(found, Test):
            found = outcome
    return found


def _outcomes(word: Expression, case: dict[Test, bool]) -> Iterator[bool | Test]:
    yield from (case.get(test, test) for test in word.tests)
    yield from (_outcome(part, case) for part in word.parts)
