"""A Prolog clause body while it is being written: its goals so far, and what they have bound."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from arcloom.notation.node_tests import Has, NodeTest, leaves
from arcloom.rules import masks
from arcloom.rules.logic import is_gap
from arcloom.rules.program import FIRST, LAST, Program

#: The Prolog variable for the sentence that a rule is run on.
SENTENCE = "S"


def indented(goals: Iterable[str]) -> str:
    """A conjunction, laid out to follow four characters on its first line."""
    return ",\n".join(goals).replace("\n", "\n    ") or "true"


def branches(*bodies: Iterable[str]) -> str:
    return "(   " + "\n;   ".join(map(indented, bodies)) + "\n)"


def if_then_else(condition: Iterable[str], then: str, otherwise: str = "") -> str:
    return f"(   {indented(condition)}\n->  {then}\n" + (f";   {otherwise}\n)" if otherwise else ")")


def clause_text(head: str, goals: Iterable[str]) -> str:
    return f"{head} :-\n    {indented(goals)}.\n"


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
    #: The Prolog variables for the relations relied on.
    used: list[str] = field(default_factory=list)
    #: The names that the branches of a disjunction must give to the variables that they all bind.
    agreed: dict[str, str] = field(default_factory=dict)
    #: The masks read so far, by sentence and test. They are stale once a result has been carried out.
    fetched: dict[tuple[str, Has | None], str] = field(default_factory=dict)
    #: The mask of the words between two nodes, by their sorted Prolog names, where it has been worked out.
    stretches: dict[tuple[str, ...], str] = field(default_factory=dict)
    #: The last goal that tried each node of a mask, with the mask and the variable.
    _choice: tuple[str, str, str] = ("", "", "")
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
            fetched=dict(self.fetched),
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
        if not variable.startswith("#"):
            return self.fresh("Gap" if is_gap(variable) else "Node")
        stem = re.sub(r"[^A-Za-z0-9_]", "", variable)
        return self.fresh(stem[0].upper() + stem[1:] if stem[:1].isalpha() else "N" + stem)

    def bind(self, variable: str, home: str) -> str:
        """The variable's Prolog name. The next goal must bind it, if none has."""
        if variable not in self.nodes:
            self.nodes[variable], self.homes[variable] = self.name_for(variable), home
        return self.nodes[variable]

    def choose(self, variable: str, home: str, mask: str) -> None:
        """Bind the variable to each node of the mask in turn."""
        self.goals.append(f"node_in({mask}, {self.bind(variable, home)})")
        self._choice = self.goals[-1], mask, variable

    def final_choice(self) -> tuple[str, str] | None:
        """The mask and the variable, if the body ends by choosing. The mask then says how many answers there are."""
        return self._choice[1:] if self.goals[-1:] == [self._choice[0]] else None

    def as_test(self) -> list[str]:
        """The goals, for when all that matters is whether they have an answer."""
        choice = self.final_choice()
        return [*self.goals[:-1], f"{choice[0]} \\== 0"] if choice else self.goals

    def same_home(self, home: str, other: str) -> None:
        if home != other:
            self.goals.append(f"same_term({home}, {other})")

    def mask(self, test: NodeTest, home: str, *within: str) -> str:
        """Arithmetic for the nodes of a sentence that pass the test and are in the masks `within`."""
        self.program.sees_phrases |= any(leaf in (FIRST, LAST) for leaf in leaves(test))
        return masks.expression(test, lambda leaf: self._fetch(leaf, home), *within)

    def named(self, stem: str, arithmetic: str) -> str:
        """A Prolog variable that holds the value."""
        if arithmetic.isidentifier():
            return arithmetic
        name = self.fresh(stem)
        self.goals.append(f"{name} is {arithmetic}")
        return name

    def _fetch(self, test: Has, home: str) -> str:
        if (home, None) not in self.fetched:
            self.fetched[home, None] = self.fresh("Masks")
            self.goals.append(f"arg(1, {home}, {self.fetched[home, None]})")
        if (home, test) not in self.fetched:
            self.fetched[home, test] = self.fresh(masks.mask_name(test))
            self.goals.append(f"arg({self.program.slot(test)}, {self.fetched[home, None]}, {self.fetched[home, test]})")
        return self.fetched[home, test]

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
