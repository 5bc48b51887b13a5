"""A translated grammar: its Prolog text, and what Python must know to feed it and to read its answers."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from arcloom.bridge import atom
from arcloom.errors import Place
from arcloom.model import Layer, Rule
from arcloom.notation.node_tests import Has, NodeTest

#: The reach of a rule that can see any number of sentences.
WHOLE_DOCUMENT = 10**9

#: Masks that every grammar has. The runtime fills the first six, and lists them in fields.pl.
UNATTACHED, WORD, NODE, SENTENCE, OPENS_DOCUMENT, CLOSES_DOCUMENT, FIRST, LAST = FIXED_MASKS = tuple(
    Has(f":{name}", name=name)
    for name in ("unattached", "word", "any", "sentence", "opens document", "closes document", "first", "last")
)
#: Stands for the attribute whose values are the names of the relations that a node is the last argument of.
RELATION = ":relation"
#: Stands for the attribute that holds all a node's features, for the grammar's own predicates.
ALL_FEATURES = ":features"


def table_predicate(name: str) -> str:
    return atom(f"table {name}")


class Action(NamedTuple):
    """One result of one rule. Prolog's log names it by its number."""

    kind: str
    rule: Rule
    name: str
    features: dict[str, str]
    layer: Layer
    #: The rule's variables, in the order in which the log gives their nodes.
    variables: tuple[str, ...]


class Once(NamedTuple):
    """Links of which a head may have only one: those with one of the names, whose features pass the test."""

    names: tuple[str, ...]
    features: NodeTest | None
    #: The `tree` statement that says so.
    rule: Rule


class TableShape(NamedTuple):
    keys: int
    numeric: bool


@dataclass(slots=True)
class Program:
    rules: list[Rule] = field(default_factory=list)
    #: The commented clauses of each rule, and the names of the definitions that they use.
    groups: list[str] = field(default_factory=list)
    uses: list[list[str]] = field(default_factory=list)
    #: The clause of each definition, and what each test stands for, by their names in Prolog.
    definitions: dict[str, str] = field(default_factory=dict)
    tests: dict[str, str] = field(default_factory=dict)
    #: The facts that expansion.pl reads, and the clauses that run the rules in order.
    facts: str = ""
    driver: str = ""
    #: Numbered from 1.
    actions: list[Action] = field(default_factory=list)
    #: The number of each elementary test's mask, and of each attribute's column of values.
    masks: dict[Has, int] = field(default_factory=lambda: {test: slot for slot, test in enumerate(FIXED_MASKS, 1)})
    columns: dict[str, int] = field(default_factory=dict)
    tables: list[str] = field(default_factory=list)
    #: The grammar's own predicates that rules call, by name and arity.
    predicates: dict[tuple[str, int], Place] = field(default_factory=dict)
    has_tree: bool = False
    once: list[Once] = field(default_factory=list)
    sees_phrases: bool = False
    sees_clauses: bool = False
    reach: int = 0

    @property
    def text(self) -> str:
        return "".join([self.facts, *self.definitions.values(), *self.groups, self.driver])

    def slot(self, test: Has) -> int:
        return self.masks.setdefault(test, len(self.masks) + 1)

    def column(self, attribute: str) -> int:
        return self.columns.setdefault(attribute, len(self.columns) + 1)
