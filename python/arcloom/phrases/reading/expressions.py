"""Phrase rules as they are read, before they become automata."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from arcloom.errors import Place
from arcloom.model import Rule
from arcloom.notation.node_tests import AllOf, AnyOf, NodeTest, Not

#: The target of the annotation `^`.
EVERY_VARIABLE = "^"


class Name(NamedTuple):
    """A variable's name where it is written."""

    text: str
    place: Place


class Annotation(NamedTuple):
    target: Name
    key: Name | None = None
    source: Name | None = None


@dataclass(frozen=True, slots=True)
class Element:
    test: NodeTest
    text: str
    #: The categories that it names.
    categories: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Boundary:
    symbol: str


@dataclass(frozen=True, slots=True)
class Series:
    parts: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Choice:
    parts: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Repeat:
    body: Expression
    least: int
    most: int | None


@dataclass(frozen=True, slots=True)
class Marked:
    """Tests and annotations that apply to every element of the body."""

    body: Expression
    tests: tuple[NodeTest, ...] = ()
    tests_text: str = ""
    annotations: tuple[Annotation, ...] = ()


@dataclass(frozen=True, slots=True)
class Negation:
    body: Expression
    text: str


Expression: TypeAlias = Element | Boundary | Series | Choice | Repeat | Marked | Negation
NOTHING = Series(())


@dataclass(slots=True)
class PhraseRule:
    rule: Rule
    place: Place
    category: str
    body: Expression
    contexts: list[tuple[Expression, Expression]]
    #: Whether each variable of the header is indexed.
    variables: dict[str, bool]
    head: str
    features: dict[str, str]
    passed: tuple[str, ...] | None
    within_clauses: bool


@dataclass(slots=True)
class ClauseRule:
    rule: Rule
    category: str
    heads: list[NodeTest]


def measure(expression: Expression, limit: int) -> tuple[int, int]:
    """The size with every repetition written out, and the depth. Counting stops once the size is past the limit."""
    size = deepest = 0
    pending = [(expression, 1, 1)]
    while pending and size <= limit:
        part, copies, depth = pending.pop()
        size, deepest = size + copies, max(deepest, depth)
        if isinstance(part, Series | Choice):
            pending += [(inner, copies, depth + 1) for inner in part.parts]
        elif isinstance(part, Repeat):
            pending.append((part.body, copies * max(1, part.least + 1 if part.most is None else part.most), depth + 1))
        elif isinstance(part, Marked | Negation):
            pending.append((part.body, copies, depth + 1))
    return size, deepest


def as_test(expression: Expression) -> NodeTest | None:
    """The test that an expression amounts to, if it matches exactly one node and sets nothing."""
    match expression:
        case Element(test):
            return test
        case Choice(parts):
            tests = tuple(filter(None, map(as_test, parts)))
            return AnyOf(tests) if len(tests) == len(parts) else None
        case Marked(body, own, _, ()):
            inner = as_test(body)
            return inner and AllOf((inner, *own))
        case Negation(body):
            inner = as_test(body)
            return inner and Not(inner)
    return None


@dataclass(slots=True)
class ChunkRule:
    """A `chunks` statement, with the tests that choose a head daughter."""

    heads: list[NodeTest]
