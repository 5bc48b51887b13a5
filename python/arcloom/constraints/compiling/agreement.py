"""Agreement variables, as in `Case=#c`: a rule is copied for each choice of values."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

from arcloom.constraints.compiling.expressions import any_of
from arcloom.constraints.program import Expression, Test

#: The most copies of one rule, and of one context.
MOST_COPIES = 500


class TooManyCopiesError(Exception):
    """The variables have more combinations of values than the limit allows."""


def variables(expression: Expression) -> list[tuple[str, str]]:
    """Each use of a variable: its feature and its name."""
    own = [test.text.partition("=#")[::2] for test in expression.tests if test.subject == "variable"]
    return own + [use for part in expression.parts for use in variables(part)]


def copies(rule: Expression, features: Mapping[str, Sequence[str]]) -> list[Expression]:
    """The rule must hold for every value of its centre's variables. A context needs only some value of its own."""
    found = []
    for values in _choices(rule.parts[0], features):
        centre, *contexts = _bind(rule, values).parts
        spelled = [_bind(context, own) for context in contexts for own in _choices(context, features)]
        found.append(Expression(rule.operator, (centre, *spelled)))
    return found


def _choices(expression: Expression, features: Mapping[str, Sequence[str]]) -> Iterator[dict[str, str]]:
    ranges: dict[str, set[str]] = {}
    for feature, name in variables(expression):
        ranges.setdefault(name, set()).update(features[feature])
    if math.prod(map(len, ranges.values())) > MOST_COPIES:
        raise TooManyCopiesError
    for values in itertools.product(*map(sorted, ranges.values())):
        yield dict(zip(ranges, values, strict=True))


def _bind(expression: Expression, values: Mapping[str, str]) -> Expression:
    if not values:
        return expression
    if expression.operator != "symbol":
        return Expression(expression.operator, tuple(_bind(part, values) for part in expression.parts))
    tests = []
    for test in expression.tests:
        feature, _, name = test.text.partition("=#")
        tests.append(
            Test("tag", f"{feature}={values[name]}") if test.subject == "variable" and name in values else test
        )
    return any_of(tests)
