"""Compiled constraints: what the compiler makes, the cache keeps and the stage runs."""

from __future__ import annotations

from array import array
from typing import NamedTuple

from arcloom.model import Rule, Weighted

#: The sorts of symbol. A word's base form also carries its written form, so that form tests take up no place.
BOUNDARY, BASE, TAG = range(3)
PRIORITIES = range(1, 6)
DEFAULT_PRIORITY = 3
HIGHEST_COST = 1000


class Test(NamedTuple):
    """A test on one symbol."""

    #: `boundary`, `tag`, `feature` (any value of it), `lemma` or `form`.
    subject: str
    text: str
    #: `exact`, `caseless` or `regex`.
    manner: str = "exact"


class Expression(NamedTuple):
    """An operator with its parts. The operator `symbol` has tests instead, and matches a symbol that passes any."""

    operator: str
    parts: tuple[Expression, ...] = ()
    tests: tuple[Test, ...] = ()


class SymbolClass(NamedTuple):
    """Symbols that one constraint cannot tell apart."""

    sort: int
    #: A bit for each of the constraint's `symbol` expressions that matches.
    matches: int
    #: The symbol is its word's last. This is how `{…}` sees a word's end without consuming the boundary.
    last: bool


class Machine(NamedTuple):
    """An automaton that counts a constraint's violations."""

    #: The bits that each test sets in `SymbolClass.matches`.
    bits: dict[Test, int]
    columns: dict[SymbolClass, int]
    #: A row a state, each with one more column for the reading's end: twice the next state, plus 1 for a violation.
    moves: array[int]
    #: A square table with a byte for each two states: the second never fares worse than the first. It has one more
    #: state, that of having given way. Empty for a large machine.
    no_worse: bytes


class Constraint(NamedTuple):
    """One automaton of a rule. A rule with agreement variables has one for each choice of values."""

    rule: Rule
    machine: Machine
    priority: int
    #: The cost of each violation, or None if the constraint is hard.
    cost: float | None
    #: The same, where the weights have offered the function tags.
    cost_with_weights: float | None


class Mapping(NamedTuple):
    rule: Rule
    word: Expression
    functions: Weighted
    boundaries: Weighted
    #: It offers nothing, but adds to the costs of what other mappings offer.
    adds: bool


class Program(NamedTuple):
    rules: list[Rule]
    #: In an order that depends only on what they say, so that the order of statements cannot break a tie.
    constraints: list[Constraint]
    mappings: list[Mapping]
    #: The tags known to be function tags.
    functions: frozenset[str]

    def without_weights(self) -> Program:
        """The program for words that come with no function tags. What has no effect there is left out."""
        return self._replace(constraints=[each for each in self.constraints if each.cost != 0])

    def with_weights(self) -> Program:
        """The program for words whose function tags the weights have offered. What has no effect there is left out."""
        kept = (each for each in self.constraints if each.cost_with_weights != 0)
        return self._replace(
            constraints=[each._replace(cost=each.cost_with_weights) for each in kept],
            mappings=[mapping for mapping in self.mappings if not mapping.adds],
        )
