"""A compiled cascade: what the compiler writes, the cache keeps and the machines run.

Sets are integers used as bit masks. A node's *facts* are the boundary before it, in the lowest bits, and then one bit
for each of `Program.leaves` that it passes.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from arcloom.model import Rule
from arcloom.notation.node_tests import Has

BOUNDARIES = {"@": 1, "@@": 2, "@/": 4, "@<": 8, "@>": 16}
INSIDE_CLAUSE, EDGE = BOUNDARIES["@"], BOUNDARIES["@@"]
ANY_BOUNDARY = sum(BOUNDARIES.values())

#: The target of an arc that leaves its automaton.
EXIT = -1
#: A position to go to, and the boundaries that may be crossed on the way.
Arc: TypeAlias = tuple[int, int]


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Check(NamedTuple):
    """A node test, in terms of facts."""

    required: int = 0
    forbidden: int = 0
    #: One check of each group must pass.
    choices: tuple[tuple[Check, ...], ...] = ()

    def passes(self, facts: int) -> bool:
        if facts & self.required != self.required or facts & self.forbidden:
            return False
        return not self.choices or all(any(check.passes(facts) for check in group) for group in self.choices)


class Link(NamedTuple):
    """The relation that an indexed variable stands for."""

    name: str
    features: dict[str, str]
    #: False for a variable from a `links` statement, which makes relations and is not kept on the phrase.
    kept: bool


class Action(NamedTuple):
    """`target{key}=source`. With no source, the value is the node's head word."""

    target: str
    key: str = ""
    source: str = ""
    #: Whether the target is indexed.
    indexed: bool = False


@dataclass(frozen=True, slots=True)
class Maker:
    """How one rule makes its phrase."""

    rule: Rule
    category: str
    #: The name of the head variable, if there is one.
    head: str
    #: The indexed variables that the rule sets.
    links: dict[str, Link]
    features: dict[str, str]
    #: The features taken from the head daughter; None for all of them.
    passed: tuple[str, ...] | None


class Position(NamedTuple):
    """One occurrence of an element in a rule. It matches one node."""

    #: An index into `Program.checks`.
    check: int
    #: In order of preference.
    arcs: tuple[Arc, ...]
    #: The index of its pattern in the level.
    pattern: int
    actions: tuple[Action, ...]
    #: The element as written, for explanations.
    text: str


class Pattern(NamedTuple):
    """A rule in one of its contexts."""

    maker: Maker
    entries: tuple[Arc, ...]
    #: The entries of the left context, which is read from right to left. None where there is no such context.
    left_entries: tuple[Arc, ...] | None


@dataclass(frozen=True, slots=True)
class Level:
    """Rules that compete in one scan."""

    patterns: tuple[Pattern, ...]
    #: The bodies' positions, whose arcs lead on into those of the right contexts.
    positions: tuple[Position, ...]
    #: Which of the positions belong to bodies.
    body: int
    left_positions: tuple[Position, ...]
    #: The patterns that run again on their own results.
    recursive: int
    #: Sets of checks. Nothing can match unless some node passes a check of each.
    needs: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Clauses:
    """A `clauses` statement."""

    maker: Maker
    #: The checks that choose the head daughter, in order of preference.
    heads: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Chunks:
    """A `chunks` statement: where input that has phrases of its own joins the cascade."""

    heads: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Program:
    steps: tuple[Level | Clauses | Chunks, ...]
    leaves: tuple[Has, ...]
    checks: tuple[Check, ...]
