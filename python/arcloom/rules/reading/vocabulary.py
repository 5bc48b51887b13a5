"""What a rule can name: the tree, the declared relations, definitions and tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, TypeAlias, cast

from lark import Token, Tree

from arcloom.errors import Place, Report
from arcloom.model import PRESENT
from arcloom.notation.declarations import Declarations, check_name
from arcloom.notation.node_tests import BUILT_IN, AllOf, Has, NodeTest, Not, leaves
from arcloom.notation.read_tests import NodeTestReader
from arcloom.notation.statements import Statement, unquote
from arcloom.notation.syntax import place_of
from arcloom.rules.logic import LARGEST_RULE, Source, TooComplexError
from arcloom.rules.program import FIRST, LAST, UNATTACHED, Once, TableShape
from arcloom.text.spelling import normalise

Syntax: TypeAlias = Tree[Token]

_OWN_TESTS: dict[str, NodeTest] = {"first": FIRST, "last": LAST, "attached": Not(UNATTACHED)}


def subtrees(tree: Syntax) -> list[Syntax]:
    return [child for child in tree.children if isinstance(child, Tree)]


def tokens(tree: Syntax) -> list[Token]:
    return [child for child in tree.children if isinstance(child, Token)]


def subtree(tree: Syntax, kind: str) -> Syntax | None:
    return next((child for child in subtrees(tree) if child.data == kind), None)


def text_of(token: Token) -> str:
    return unquote(token) if token.type == "STRING" else normalise(str(token))


def source_of(statement: Statement, tree: Syntax) -> Source:
    return Source(" ".join(statement.text[tree.meta.start_pos : tree.meta.end_pos].split()), place_of(statement, tree))


def read_settings(tree: Syntax | None) -> list[tuple[str, str, Syntax]]:
    """The names and values of `[a=b, c, d=~]`. A feature that is removed has an empty value."""
    settings = []
    for setting in subtrees(tree) if tree else ():
        name, *value = map(text_of, tokens(setting))
        settings.append((name, "" if subtrees(setting) else value[0] if value else PRESENT, setting))
    return settings


class Definition(NamedTuple):
    statement: Statement
    #: Empty for a node test.
    parameters: tuple[str, ...]
    body: Syntax


@dataclass(slots=True)
class Vocabulary:
    declarations: Declarations
    tables: Mapping[str, TableShape]
    report: Report
    #: The names of the tree's links, if the grammar declares a tree.
    tree: list[str] = field(default_factory=list)
    projective: bool = False
    once: list[Once] = field(default_factory=list)
    #: Each declared relation with its declared features. Names are checked once there is a `relations` statement.
    relations: dict[str, list[str]] = field(default_factory=dict)
    checks_relations: bool = False
    #: The names that results give to relations.
    made: set[str] = field(default_factory=set)
    definitions: dict[str, Definition] = field(default_factory=dict)
    #: For each name, its key in `definitions` by the generation that defines it. A relation's name has an empty key.
    _meanings: dict[str, dict[int, str]] = field(default_factory=dict)
    _once_places: list[tuple[str, Place]] = field(default_factory=list)
    _named_tests: dict[str, NodeTest | None] = field(default_factory=dict)

    def declare(self, statement: Statement, tree: Syntax) -> None:
        if tree.data in ("tree", "relations"):
            self._declare_relations(statement, tree)
            return
        token, *parameters = tokens(tree)
        name, place = text_of(token), place_of(statement, token)
        meanings = self._meanings.setdefault(name, {})
        is_feature = not parameters and name in self.declarations.features
        if earlier := self.definitions.get(meanings.get(statement.generation, "")):
            where = f"{earlier.statement.file}:{earlier.statement.first_line}"
            self.report.error(place, f"'{name}' is already defined at {where}")
        elif (is_feature and not statement.generation) or (not parameters and name in (*BUILT_IN, *_OWN_TESTS)):
            self.report.error(place, f"'{name}' is already the name of a feature")
        elif len(set(parameters)) < len(parameters):
            self.report.error(place, f"two parameters of '{name}' have the same name")
        else:
            # A new version of a grammar adds names, and must not break the grammars that extend it.
            is_taken = is_feature or name in self.definitions
            if is_taken:
                self.report.warning(place, f"'{name}' has another meaning too, and each grammar's rules keep their own")
            key = meanings[statement.generation] = f"{name}_{statement.generation}_" if is_taken else name
            self.definitions[key] = Definition(statement, tuple(map(text_of, parameters)), subtrees(tree)[0])

    def meaning(self, name: str, statement: Statement) -> str:
        """The key of the definition that the name stands for in this statement, or else nothing."""
        meanings = self._meanings.get(name, {})
        if visible := [generation for generation in meanings if generation <= statement.generation]:
            return meanings[max(visible)]
        return name if name in self.definitions else ""

    def _declare_relations(self, statement: Statement, tree: Syntax) -> None:
        names = ["root"] if tree.data == "tree" else []
        for entry in subtrees(tree):
            if entry.data == "declared":
                found = self.names(statement, tokens(entry)[0])
                features = [text_of(token) for listed in subtrees(entry) for token in tokens(listed)]
                for name in found:
                    self.relations.setdefault(name, []).extend(features)
                    if name in self.definitions and self.definitions[name].parameters:
                        self._meanings[name].setdefault(statement.generation, "")
                names += found
            elif entry.data == "once":
                found = [name for token in tokens(entry) for name in self.names(statement, token)]
                features_test = self.relation_test(statement, *subtrees(entry)) if subtrees(entry) else None
                self.once.append(Once(tuple(found), features_test, statement.rule("rules")))
                self._once_places += [(name, place_of(statement, entry)) for name in found]
            else:
                for option in tokens(entry):
                    place = place_of(statement, option)
                    self.projective |= check_name("option", text_of(option), ["projective"], place, self.report)
        if tree.data == "tree":
            self.tree += names
            self.relations.setdefault("root", [])
        else:
            self.checks_relations = True

    def check_once(self) -> None:
        """Any `tree` statement may list the names, so this waits for all of them."""
        for name, place in self._once_places:
            check_name("link of the tree", name, set(self.tree) - {"root"}, place, self.report, even_if_none=True)

    def names(self, statement: Statement, token: Token) -> list[str]:
        """The name, or the members of the set, that a token stands for."""
        if token.type != "SET":
            return [text_of(token)]
        return [member.text for member in self.declarations.members(token[1:], place_of(statement, token), self.report)]

    def is_relation(self, name: str) -> bool:
        """Whether the grammar has a relation of this name. It then hides the built-in condition."""
        return name in self.relations or name in self.made

    def check_relation(self, name: str, features: Iterable[str], place: Place, others: Iterable[str] = ()) -> None:
        """`others` are further names that the writer may have meant."""
        if self.checks_relations and name not in self.relations:
            check_name("relation", name, [*self.relations, *(set(others) - {name})], place, self.report)
        for feature in features:
            check_name(f"feature of {name}", feature, self.relations.get(name, ()), place, self.report)

    def require_tree(self, what: str, place: Place) -> None:
        if not self.tree:
            self.report.error(place, f"'{what}' needs a tree", "declare its links, as in 'tree nsubj obj ;'")

    def _reader(self, statement: Statement) -> NodeTestReader:
        found = ((name, self.definitions.get(self.meaning(name, statement))) for name in self._meanings)
        named = [name for name, definition in found if definition and not definition.parameters]
        return NodeTestReader(statement, self.declarations, self.report, [*_OWN_TESTS, *named])

    def category_test(self, statement: Statement, names: list[Token]) -> Has:
        return self._reader(statement).has("cat", names)

    def node_test(self, statement: Statement, tree: Syntax) -> NodeTest:
        """A test with its definitions spelled out."""
        test = self._spell_out(self._reader(statement).read(tree), statement, place_of(statement, tree))
        if next(islice(leaves(test), LARGEST_RULE, None), None):
            raise TooComplexError
        return test

    def relation_test(self, statement: Statement, tree: Syntax) -> NodeTest:
        test = NodeTestReader(statement, Declarations(sets=self.declarations.sets), self.report).read(tree)
        if any(leaf.patterns for leaf in leaves(test)):
            self.report.error(place_of(statement, tree), "a relation's features cannot be tested by regular expression")
        return test

    def _spell_out(self, test: NodeTest, statement: Statement, place: Place) -> NodeTest:
        if isinstance(test, Not):
            inner = self._spell_out(test.test, statement, place)
            return inner.test if isinstance(inner, Not) else Not(inner)
        if not isinstance(test, Has):
            return replace(test, tests=tuple(self._spell_out(part, statement, place) for part in test.tests))
        name = test.attribute
        definition = self.definitions.get(key := self.meaning(name, statement))
        if name not in _OWN_TESTS and (not definition or definition.parameters):
            return test
        if test.values or test.patterns:
            self.report.error(place, f"'{name}' takes no value")
        if name == "attached":
            self.require_tree(name, place)
        return _OWN_TESTS.get(name) or self._named_test(key, cast("Definition", definition), place)

    def _named_test(self, name: str, definition: Definition, place: Place) -> NodeTest:
        if name not in self._named_tests:
            self._named_tests[name] = None
            try:
                self._named_tests[name] = AllOf((self.node_test(definition.statement, definition.body),), name=name)
            except (TooComplexError, RecursionError):
                self._named_tests[name] = AllOf(())
                raise
        test = self._named_tests[name]
        if test is None:
            self.report.error(place, f"'{name}' is defined in terms of itself")
        return test or AllOf(())
