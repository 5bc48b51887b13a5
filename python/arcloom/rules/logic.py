"""Rules as logic. A pattern and a condition both become goals, in no order, over variables that stand for nodes.

The grammar's own variables start with `#`. Those that reading adds start with `_`, as `_7#w` does for a
definition's own `#w`, or with `@` if they stand for a
gap between sisters.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from arcloom.errors import Place
from arcloom.model import Rule
from arcloom.notation.node_tests import NodeTest
from arcloom.notation.statements import Statement

#: The most goals and tests in one rule, with its definitions spelled out.
LARGEST_RULE = 2_000


class TooComplexError(Exception):
    """A rule passed `LARGEST_RULE`."""


class Source(NamedTuple):
    text: str
    place: Place


class Use(NamedTuple):
    """A use of a definition: its name, and the variable given for each of its parameters."""

    name: str
    arguments: dict[str, str]


@dataclass(frozen=True, eq=False, kw_only=True)
class Form:
    """A goal or a value."""

    arguments: tuple[str, ...] = ()
    parts: tuple[Form, ...] = ()
    source: Source | None = None
    #: Set on the whole of a definition that has been spelled out.
    use: Use | None = None


@dataclass(frozen=True, eq=False)
class Test(Form):
    test: NodeTest


@dataclass(frozen=True, eq=False)
class Term(Form):
    """A relation exists. No names means any name. The view is `plain`, `packed`, `enhanced` or `tree`."""

    names: tuple[str, ...]
    features: NodeTest | None = None
    view: str = "plain"


@dataclass(frozen=True, eq=False)
class Structure(Form):
    """One of the facts about position that structures.py lists."""

    name: str
    test: NodeTest | None = None
    count: int = 0


@dataclass(frozen=True, eq=False)
class Repetition(Form):
    """Any number of steps lead from the first argument to the second. A step is `body`, between its own `gaps`."""

    body: Form
    gaps: tuple[str, str]
    over_sentences: bool


@dataclass(frozen=True, eq=False)
class Comparison(Form):
    """Of two values. Besides the written operators there is `agrees`."""

    operator: str


class Holds(Form):
    """A table has the row, or a predicate succeeds."""


class Negation(Form):
    pass


class Conjunction(Form):
    pass


class Disjunction(Form):
    pass


@dataclass(frozen=True, eq=False)
class Constant(Form):
    value: str | float


@dataclass(frozen=True, eq=False)
class Attribute(Form):
    name: str


@dataclass(frozen=True, eq=False)
class Lookup(Form):
    table: str


@dataclass(frozen=True, eq=False)
class Predicate(Form):
    name: str


@dataclass(frozen=True, eq=False)
class Arithmetic(Form):
    """An operator or function over values, or a measure such as `distance` over nodes."""

    operator: str


class Handle(Form):
    """A node, as the grammar's own predicates get it."""


class Truth(Form):
    """1 if a goal holds, else 0."""


class Count(Form):
    """The number of nodes that the argument can be, for a goal to hold."""


@dataclass(frozen=True, eq=False)
class Result:
    """One thing that a match does: `add`, `link`, `reattach`, `set`, or a keyword that acts on `target`."""

    kind: str
    arguments: tuple[str, ...]
    source: Source
    name: str = ""
    features: tuple[tuple[str, str], ...] = ()
    target: Term | None = None
    enhanced: bool = False
    may_cross: bool = False


@dataclass(frozen=True, eq=False)
class LogicalRule:
    rule: Rule
    statement: Statement
    #: A pattern that names `S` can match sentences as well as sisters inside one, so a rule has one or two bodies.
    bodies: tuple[Form, ...]
    results: tuple[Result, ...]
    per: tuple[str, ...] = ()
    score: Form | None = None
    #: How many sentences apart the ends of the pattern can be.
    pattern_span: int = 0


def conjuncts(goal: Form) -> list[Form]:
    return [each for part in goal.parts for each in conjuncts(part)] if isinstance(goal, Conjunction) else [goal]


def conjoin(goals: Iterable[Form]) -> Form:
    given = list(goals)
    flat = tuple(given if len(given) == 1 else (each for goal in given for each in conjuncts(goal)))
    return flat[0] if len(flat) == 1 else Conjunction(parts=flat)


def walk(form: Form) -> Iterator[Form]:
    yield form
    for part in form.parts:
        yield from walk(part)


def mentioned(form: Form) -> list[str]:
    """Every variable in the form, in order of appearance."""
    return list(dict.fromkeys(variable for each in walk(form) for variable in each.arguments))


def bound_by(form: Form) -> list[str]:
    """The variables that have a node whenever the goal holds, or that the value cannot do without."""
    if isinstance(form, Negation | Truth | Count):
        return []
    if isinstance(form, Disjunction):
        first, *others = map(bound_by, form.parts)
        return [variable for variable in first if all(variable in other for other in others)]
    return list(dict.fromkeys([*form.arguments, *(variable for part in form.parts for variable in bound_by(part))]))


def is_gap(variable: str) -> bool:
    return variable.startswith("@")
