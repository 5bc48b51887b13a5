"""A Prolog clause body while it is being written: its goals so far, and what they have bound.

The goals are written for people to read. expansion.pl turns them into their fast form as they are loaded.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from arcloom.bridge import atom
from arcloom.notation.node_tests import NodeTest, leaves
from arcloom.rules import masks
from arcloom.rules.logic import is_gap
from arcloom.rules.program import FIRST, LAST, Program

#: The Prolog variable for the sentence that a rule is run on.
SENTENCE = "S"
#: Stands in the place of a test, where a scan has none to stop it.
NO_BARRIER = "none"
_LONGEST_LINE = 90


def indented(goals: Iterable[str]) -> str:
    """A conjunction, laid out to follow four characters on its first line."""
    return ",\n".join(goals).replace("\n", "\n    ") or "true"


def enclosed(goals: Sequence[str]) -> str:
    """A conjunction as one argument."""
    if len(goals) == 1 and re.fullmatch(r"\w+\(.*\)|\(.*\n\)", goals[0], re.DOTALL):
        return goals[0]
    line = ", ".join(goals) or "true"
    return f"( {line} )" if len(line) <= _LONGEST_LINE and "\n" not in line else f"(\n    {indented(goals)}\n)"


def branches(*bodies: Iterable[str]) -> str:
    return "(   " + "\n;   ".join(map(indented, bodies)) + "\n)"


def if_then_else(condition: Iterable[str], then: str, otherwise: str = "") -> str:
    return f"(   {indented(condition)}\n->  {then}\n" + (f";   {otherwise}\n)" if otherwise else ")")


def clause_text(head: str, goals: Iterable[str]) -> str:
    return f"{head} :-\n    {indented(goals)}.\n"


def variable_name(text: str, otherwise: str) -> str:
    """A Prolog variable's name from the first name in the text: `same_clause(#1,#2)` gives `SameClause`."""
    found = re.search(r"(?<![#\w])[A-Za-z][A-Za-z0-9_-]*(:[^A-Za-z,|&\]]*[A-Za-z]+)?", text)
    return "".join(word.capitalize() for word in re.findall(r"[A-Za-z0-9]+", found[0])) if found else otherwise


class Choice(NamedTuple):
    """A goal that tries each node of a set."""

    goal: str
    variable: str
    #: The arguments that describe the set: its sentence, its test and its ranges.
    nodes: str


@dataclass(slots=True)
class Clause:
    program: Program
    goals: list[str] = field(default_factory=list)
    #: For each variable that is bound by now, the Prolog variables for its node and for its sentence.
    nodes: dict[str, str] = field(default_factory=dict)
    homes: dict[str, str] = field(default_factory=dict)
    #: The variables whose range is settled, and those among them that range over words alone.
    settled: set[str] = field(default_factory=set)
    words: set[str] = field(default_factory=set)
    #: Whether the match records the relations that these goals rely on, and the Prolog variables for them.
    records: bool = False
    used: list[str] = field(default_factory=list)
    #: The names that the branches of a disjunction must give to the variables that they all bind.
    agreed: dict[str, str] = field(default_factory=dict)
    #: The mask of the words between two nodes, by their sorted Prolog names, where it has been worked out.
    stretches: dict[tuple[str, ...], str] = field(default_factory=dict)
    _choice: Choice | None = None
    _taken: set[str] = field(default_factory=lambda: {SENTENCE, "Match", "Why", "Taken"})

    def branch(self) -> Clause:
        """A nested body: it knows what this one does, and what it binds stays its own."""
        return replace(
            self,
            goals=[],
            used=[],
            nodes=dict(self.nodes),
            homes=dict(self.homes),
            settled=set(self.settled),
            words=set(self.words),
            agreed=dict(self.agreed),
            _choice=None,
        )

    def fresh(self, stem: str) -> str:
        name, number = stem, 1
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return name

    def name_for(self, variable: str) -> str:
        if variable in self.agreed:
            return self.agreed[variable]
        if "#" not in variable:
            return self.fresh("Gap" if is_gap(variable) else "Node")
        stem = re.sub(r"[^A-Za-z0-9_]", "", variable.partition("#")[2])
        return self.fresh(stem[0].upper() + stem[1:] if stem[:1].isalpha() else "N" + stem)

    def bind(self, variable: str, home: str) -> str:
        """The variable's Prolog name. The next goal must bind it, if none has."""
        if variable not in self.nodes:
            self.nodes[variable], self.homes[variable] = self.name_for(variable), home
        return self.nodes[variable]

    def choose(self, variable: str, home: str, test: NodeTest, ranges: Sequence[str]) -> None:
        """Bind the variable in turn to each node that passes the test and is in all the ranges."""
        nodes = f"{self.test(test)}, [{', '.join(ranges)}]"
        self.goals.append(f"each({home}, {self.bind(variable, home)}, {nodes})")
        self._choice = Choice(self.goals[-1], variable, f"{home}, {nodes}")

    def final_choice(self) -> Choice | None:
        """If the body ends by choosing, the set says how many answers there are."""
        return self._choice if self._choice and self.goals[-1:] == [self._choice.goal] else None

    def as_test(self) -> list[str]:
        """The goals, for when all that matters is whether they have an answer."""
        choice = self.final_choice()
        return [*self.goals[:-1], f"some({choice.nodes})"] if choice else self.goals

    def same_home(self, home: str, other: str) -> None:
        if home != other:
            self.goals.append(f"same_term({home}, {other})")

    def test(self, test: NodeTest) -> str:
        """The atom that stands for a test: its text in the rule's notation."""
        program, text = self.program, masks.spell(test)
        program.sees_phrases |= any(leaf in (FIRST, LAST) for leaf in leaves(test))
        meaning = masks.expression(test, program.slot)
        while text == NO_BARRIER or program.tests.setdefault(text, meaning) != meaning:
            text += " "
        return atom(text)

    def passes(self, variable: str, test: NodeTest) -> str:
        return f"passes({self.homes[variable]}, {self.nodes[variable]}, {self.test(test)})"

    def named(self, stem: str, arithmetic: str) -> str:
        """A Prolog variable that holds the value."""
        if arithmetic.isidentifier():
            return arithmetic
        name = self.fresh(stem)
        self.goals.append(f"{name} is {arithmetic}")
        return name

    def head_word(self, variable: str) -> str:
        if variable in self.words:
            return self.nodes[variable]
        word = self.fresh("Word")
        self.goals.append(f"head_word({self.homes[variable]}, {self.nodes[variable]}, {word})")
        return word

    def reference(self, variable: str) -> str:
        """A Prolog variable that names the node together with its sentence."""
        reference = self.fresh("Reference")
        self.goals.append(f"reference({self.homes[variable]}, {self.nodes[variable]}, {reference})")
        return reference

    def follow(self, variable: str, reference: str) -> None:
        """Bind a variable, that is not yet bound, to what a reference names."""
        home = self.fresh(SENTENCE)
        self.goals.append(f"referent({SENTENCE}, {reference}, {home}, {self.bind(variable, home)})")
