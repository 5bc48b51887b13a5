"""From the parse tree of a rule's body or context to an expression."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lark import Token, Tree

from arcloom.errors import Place, Report, did_you_mean
from arcloom.grammar import Grammar
from arcloom.notation.node_tests import AllOf, AnyOf, Has
from arcloom.notation.read_tests import NodeTestReader
from arcloom.notation.statements import Statement, unquote
from arcloom.notation.syntax import place_of
from arcloom.phrases.reading.expressions import (
    EVERY_VARIABLE,
    NOTHING,
    Annotation,
    Boundary,
    Choice,
    Element,
    Expression,
    Marked,
    Name,
    Negation,
    Repeat,
    Series,
    as_test,
    measure,
)
from arcloom.text.spelling import normalise

_REPETITIONS = {"star": (0, None), "plus": (1, None), "optional": (0, 1)}
_ANY_NODE = Element(AllOf(()), ".")


@dataclass(slots=True)
class ExpressionReader:
    statement: Statement
    grammar: Grammar
    macros: dict[str, Expression]
    report: Report

    def read(self, tree: Tree[Token] | None, *, may_annotate: bool = True) -> Expression:
        """The expression, which is known to be within the limits."""
        if tree is None:
            return NOTHING
        expression = self._read(tree)
        if not self._fits(expression, tree):
            return _ANY_NODE
        if not may_annotate and _annotates(expression):
            self.report.error(self.place(tree), "a context cannot set variables")
        return expression

    def place(self, part: Tree[Token] | Token) -> Place:
        return place_of(self.statement, part)

    def name(self, token: Token) -> Name:
        return Name(normalise("".join(token.split())), self.place(token))

    def category(self, token: Token) -> str:
        category = normalise(str(token))
        self._check_category(category, self.place(token))
        return category

    def _check_category(self, category: str, place: Place) -> None:
        declared = self.grammar.declarations.categories
        if declared and category not in declared and category != "S":
            self.report.error(
                place, f"unknown category '{category}'", did_you_mean(category, [*declared, *self.macros])
            )

    def _fits(self, expression: Expression, tree: Tree[Token]) -> bool:
        limits = self.grammar.limits
        size, depth = measure(expression, limits.automaton_states)
        name = self.statement.rule("phrases").name
        if size > limits.automaton_states:
            message = f"'{name}' needs more than the limit of {limits.automaton_states} automaton states"
            self.report.error(self.place(tree), message, "write '*' or '+' in place of a large count")
        elif depth > 4 * limits.nesting:
            self.report.error(self.place(tree), f"macros in '{name}' nest deeper than the limit of {limits.nesting}")
        else:
            return True
        return False

    def _text(self, tree: Tree[Token]) -> str:
        return " ".join(self.statement.text[tree.meta.start_pos : tree.meta.end_pos].split())

    def _read(self, tree: Tree[Token]) -> Expression:
        parts: list[Any] = tree.children
        match tree.data:
            case "choice":
                return Choice(tuple(map(self._read, parts)))
            case "sequence":
                return Series(tuple(map(self._read, parts)))
            case "group":
                return self._read(parts[0])
            case "star" | "plus" | "optional":
                return Repeat(self._read(parts[0]), *_REPETITIONS[tree.data])
            case "counted":
                return Repeat(self._read(parts[0]), *self._counts(parts[1]))
            case "annotated":
                return Marked(self._read(parts[0]), annotations=tuple(map(self._annotation, parts[1].children)))
            case "tested":
                test = NodeTestReader(self.statement, self.grammar.declarations, self.report).read(parts[1])
                return Marked(self._read(parts[0]), (test,), self._text(parts[1]))
            case "negated":
                return self._negation(tree, self._read(parts[0]))
            case "boundary":
                return Boundary(str(parts[0]))
            case "name":
                return self._named(parts[0])
            case "set":
                return self._set(parts[0])
            case "lemma":
                return Element(Has("lemma", (unquote(parts[0]),)), str(parts[0]))
        return _ANY_NODE

    def _named(self, token: Token) -> Expression:
        if macro := self.macros.get(normalise(str(token))):
            return macro
        category = self.category(token)
        return Element(Has("cat", (category,)), category, (category,))

    def _set(self, token: Token) -> Element:
        members = self.grammar.declarations.members(token[1:], self.place(token), self.report)
        categories = tuple(member.text for member in members if not member.quoted)
        lemmas = tuple(member.text for member in members if member.quoted)
        for category in categories:
            self._check_category(category, self.place(token))
        tests = tuple(
            Has(attribute, values) for attribute, values in (("cat", categories), ("lemma", lemmas)) if values
        )
        return Element(AnyOf(tests), str(token), categories)

    def _negation(self, tree: Tree[Token], body: Expression) -> Expression:
        if not self._fits(body, tree):
            return _ANY_NODE
        if as_test(body) is None:
            hint = "write an element, or a choice of elements, with no annotation inside"
            self.report.error(self.place(tree), "'~' needs something that matches exactly one node", hint)
            return _ANY_NODE
        return Negation(body, self._text(tree))

    def _counts(self, token: Token) -> tuple[int, int | None]:
        first, comma, second = token[1:-1].partition(",")
        least = int(first)
        most = int(second) if second.strip() else None if comma else least
        if most is not None and most < max(least, 1):
            self.report.error(self.place(token), f"the greatest count must be at least {max(least, 1)}")
            return 1, 1
        return least, most

    def _annotation(self, tree: Tree[Token]) -> Annotation:
        if tree.data == "copy_all":
            return Annotation(Name(EVERY_VARIABLE, self.place(tree)))
        tokens: list[Any] = tree.children
        return Annotation(*(token and self.name(token) for token in tokens))


def _annotates(expression: Expression) -> bool:
    if isinstance(expression, Series | Choice):
        return any(map(_annotates, expression.parts))
    if isinstance(expression, Marked) and expression.annotations:
        return True
    return isinstance(expression, Marked | Repeat) and _annotates(expression.body)
