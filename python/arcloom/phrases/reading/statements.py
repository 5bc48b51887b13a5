"""From a grammar's phrase statements to its rules, grouped in levels."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from lark import Token, Tree

from arcloom.errors import Place, Report
from arcloom.grammar import Grammar
from arcloom.model import PRESENT
from arcloom.notation.node_tests import BUILT_IN, NodeTest
from arcloom.notation.read_tests import NODE_TESTS_LARK
from arcloom.notation.statements import Statement, unquote
from arcloom.notation.syntax import parse_statement
from arcloom.phrases.reading.bodies import ExpressionReader
from arcloom.phrases.reading.expressions import NOTHING, Choice, ChunkRule, ClauseRule, Expression, PhraseRule, as_test
from arcloom.text.spelling import normalise

_LARK_FILES = (Path(__file__).with_name("phrases.lark"), NODE_TESTS_LARK)


class StatementReader:
    def __init__(self, grammar: Grammar, report: Report) -> None:
        self.steps: list[list[PhraseRule] | ClauseRule | ChunkRule] = []
        #: The variables of the `links` statements.
        self.links: list[str] = []
        #: The names in statements that could not be parsed, and so may have been meant to declare them.
        self.unread: set[str] = set()
        self._grammar, self._report = grammar, report
        self._macros: dict[str, Expression] = {}
        self._macro_generations: dict[str, int] = {}
        self._categories: set[str] = set(grammar.declarations.categories)
        self._within_clauses = False
        self._level: list[PhraseRule] = []
        self._opening: Statement | None = None

    def read(self) -> None:
        for statement in self._grammar.statements["phrases"]:
            if tree := parse_statement(statement, _LARK_FILES, self._grammar.limits.nesting, self._report):
                self._read(tree, ExpressionReader(statement, self._grammar, self._macros, self._report))
            else:
                self.unread.update(re.findall(r"[\w-]+", normalise(statement.text)))
        self._expect_no_level()

    def _read(self, tree: Tree[Token], reader: ExpressionReader) -> None:
        parts: list[Any] = tree.children
        match tree.data:
            case "phrase_rule":
                rule = self._phrase_rule(reader, *parts)
                if self._opening:
                    self._level.append(rule)
                else:
                    self.steps.append([rule])
            case "clauses":
                if self._opening:
                    self._report.error(reader.statement.place(), "'clauses' cannot stand inside a level")
                self.steps.append(self._clause_rule(reader, *parts))
            case "chunks":
                if self._opening or any(isinstance(step, ChunkRule) for step in self.steps):
                    self._report.error(reader.statement.place(), "'chunks' can stand only once, and not inside a level")
                self.steps.append(ChunkRule(self._heads(reader, *parts)))
            case "define":
                self._define(reader, *parts)
            case "links":
                self.links += [reader.name(token).text for token in parts]
            case "level":
                self._expect_no_level()
                self._opening, self._level = reader.statement, []
                self.steps.append(self._level)
            case "end":
                if not self._opening:
                    self._report.error(reader.statement.place(), "'end' has no 'level' before it")
                self._opening = None
            case _:
                self._within_clauses = tree.data == "within"

    def _expect_no_level(self) -> None:
        if self._opening:
            self._report.error(self._opening.place(), "this level is never closed", "write 'end ;' after its last rule")

    def _define(self, reader: ExpressionReader, token: Token, body: Tree[Token]) -> None:
        name, place = reader.name(token)
        expression = reader.read(body)
        self._make_room(name, reader.statement, place)
        if name in self._macros:
            self._report.error(place, f"the macro '{name}' is already defined")
        elif name in self._categories:
            self._report.error(place, f"'{name}' is a category, and cannot also be a macro")
        else:
            self._macros[name] = expression
            self._macro_generations[name] = reader.statement.generation

    def _make_room(self, name: str, statement: Statement, place: Place) -> None:
        """A new version of a grammar adds macros, and must not break the grammars that extend it."""
        if name in self._macros and self._macro_generations[name] < statement.generation:
            self._report.warning(place, f"'{name}' hides the extended grammar's macro of that name from here on")
            del self._macros[name]

    def _new_category(self, reader: ExpressionReader, token: Token) -> str:
        name, place = reader.name(token)
        self._make_room(name, reader.statement, place)
        if name in self._macros:
            self._report.error(place, f"'{name}' is a macro, and cannot also be a category")
            return name
        self._categories.add(name)
        return reader.category(token)

    def _clause_rule(self, reader: ExpressionReader, category: Token, heads: Tree[Token] | None) -> ClauseRule:
        name = self._new_category(reader, category)
        return ClauseRule(reader.statement.rule("phrases"), name, self._heads(reader, heads) if heads else [])

    def _heads(self, reader: ExpressionReader, tree: Tree[Token]) -> list[NodeTest]:
        expression = reader.read(tree)
        options = expression.parts if isinstance(expression, Choice) else (expression,)
        tests = list(filter(None, map(as_test, options)))
        if len(tests) < len(options):
            self._report.error(reader.place(tree), "a head must be an element, or a choice of elements")
        return tests

    def _phrase_rule(
        self, reader: ExpressionReader, category: Token, features: Any, variables: Any, body: Any, contexts: Any
    ) -> PhraseRule:
        rule = PhraseRule(
            rule=reader.statement.rule("phrases"),
            place=reader.place(category),
            category=self._new_category(reader, category),
            body=reader.read(body),
            contexts=[] if contexts else [(NOTHING, NOTHING)],
            variables={},
            head="",
            features={},
            passed=(),
            within_clauses=self._within_clauses,
        )
        for context in contexts.children if contexts else ():
            left, right = (reader.read(side, may_annotate=False) for side in context.children)
            rule.contexts.append((left, right))
        for variable in variables.children if variables else ():
            self._declare(rule, reader, variable.data, variable.children[0])
        for feature in features.children if features else ():
            self._add_feature(rule, reader, feature.data, *feature.children)
        return rule

    def _declare(self, rule: PhraseRule, reader: ExpressionReader, kind: str, token: Token) -> None:
        name, place = reader.name(token)
        if name in rule.variables:
            self._report.error(place, f"the variable '{name}' is declared twice")
        elif kind != "indexed" and "[" in name:
            self._report.error(place, "only an indexed variable can have features", f"write '{name}[]'")
        elif kind == "head" and rule.head:
            self._report.error(place, f"'{rule.head}' is already marked as the head")
        elif kind == "head":
            rule.head = name
        rule.variables.setdefault(name, kind == "indexed")

    def _add_feature(
        self, rule: PhraseRule, reader: ExpressionReader, kind: str, token: Token | None, written: Token | None = None
    ) -> None:
        if token is None:
            rule.passed = None
            return
        name, place = reader.name(token)
        value = PRESENT
        if written:
            value = unquote(written) if written.type == "STRING" else normalise(str(written))
        if name in BUILT_IN:
            self._report.error(place, f"'{name}' is not a feature", "a phrase has its head word's lemma, form and tag")
        elif not value:
            self._report.error(place, f"the value of '{name}' is empty")
        else:
            self._grammar.declarations.check_feature(name, value, place, self._report)
        if kind == "set_feature":
            rule.features[name] = value
        elif rule.passed is not None:
            rule.passed = (*rule.passed, name)
