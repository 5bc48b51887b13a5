"""From a parsed expression to an `Expression`: sets and macros are expanded, and names checked."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Iterable
from typing import NamedTuple

from lark import Token, Tree

from arcloom.constraints.program import Expression, Test
from arcloom.errors import Place, Report, did_you_mean
from arcloom.model import PRESENT
from arcloom.model.lattice import BOUNDARIES
from arcloom.notation.declarations import Declarations, check_name
from arcloom.notation.read_tests import in_rule
from arcloom.notation.statements import Statement, unquote
from arcloom.notation.syntax import place_of
from arcloom.text.spelling import normalise

#: The most operators and symbols that a statement may have, with its macros expanded.
LARGEST_STATEMENT = 5000
_IN_WORD_TEST = ("symbol", "reference", "word", "choice", "both", "sequence", "complement")


class Macro(NamedTuple):
    statement: Statement
    parameters: tuple[str, ...]
    body: Tree[Token]


class Scope(NamedTuple):
    """Where a piece of text stands: its statement, the arguments in force, and the macros being expanded."""

    statement: Statement
    arguments: dict[str, tuple[Tree[Token], Scope]]
    calling: tuple[str, ...] = ()


class OversizeError(Exception):
    """A statement grew past the limits as its macros were expanded."""


def subtrees(tree: Tree[Token]) -> list[Tree[Token]]:
    return [child for child in tree.children if isinstance(child, Tree)]


def tokens(tree: Tree[Token]) -> list[Token]:
    return [child for child in tree.children if isinstance(child, Token)]


def any_of(tests: Iterable[Test]) -> Expression:
    return Expression("symbol", tests=tuple(sorted(set(tests))))


class Expander:
    def __init__(
        self,
        declarations: Declarations,
        macros: dict[str, Macro],
        mapped: Collection[str],
        nesting: int,
        report: Report,
    ) -> None:
        self.declarations, self.macros, self.report = declarations, macros, report
        self.deepest = 4 * nesting
        present = [name for name, values in declarations.features.items() if PRESENT in values]
        self.bare_tags = {*declarations.categories, *declarations.functions, *present, *mapped}
        self.size = 0

    def expand(self, tree: Tree[Token], scope: Scope) -> Expression:
        self.size = 0
        return self._expand(tree, scope, 0, in_word=False)

    def _expand(self, tree: Tree[Token], scope: Scope, depth: int, *, in_word: bool) -> Expression:
        self.size += 1
        if self.size > LARGEST_STATEMENT or depth > self.deepest:
            raise OversizeError
        operator, place = str(tree.data), place_of(scope.statement, tree)
        if in_word and operator not in _IN_WORD_TEST:
            hint = "between '{' and '}' stand tags, base forms and word forms, joined by spaces, '|' and '~'"
            self.report.error(place, "this cannot stand in a word test", hint)
            return any_of(())
        if operator == "reference":
            found = self._reference(tree, scope, depth, in_word=in_word)
        elif operator == "symbol":
            found = any_of([self._test(tokens(tree)[0], scope.statement, place)])
        else:
            inside = in_word or operator == "word"
            parts = [self._expand(part, scope, depth + 1, in_word=inside) for part in subtrees(tree)]
            if in_word and operator in ("word", "sequence"):
                operator = "both"
            # One test for a whole choice of symbols keeps the automaton's alphabet small.
            if operator == "choice" and all(part.operator == "symbol" for part in parts):
                return any_of(test for part in parts for test in part.tests)
            return Expression(operator, tuple(parts))
        if in_word and any(test.subject == "boundary" for test in found.tests):
            self.report.error(place, "a boundary cannot stand in a word test", "write it before or after the braces")
        return found

    def _reference(self, tree: Tree[Token], scope: Scope, depth: int, *, in_word: bool) -> Expression:
        name, given = normalise(tokens(tree)[0][1:]), subtrees(tree)
        place = place_of(scope.statement, tokens(tree)[0])
        macro = None if name in scope.arguments else self.macros.get(name)
        wanted = len(macro.parameters) if macro else 0
        known = [*scope.arguments, *self.macros, *self.declarations.sets]
        if name not in known:
            self.report.error(place, f"unknown set or macro '{name}'", did_you_mean(name, known))
        elif len(given) != wanted:
            self.report.error(place, f"'{name}' takes {wanted} argument{'s' * (wanted != 1)}, not {len(given)}")
        elif name in scope.arguments:
            return self._expand(*scope.arguments[name], depth + 1, in_word=in_word)
        elif name in scope.calling:
            self.report.error(place, f"macro '{name}' is defined in terms of itself")
        elif macro:
            arguments = {parameter: (part, scope) for parameter, part in zip(macro.parameters, given, strict=True)}
            inner = Scope(macro.statement, arguments, (*scope.calling, name))
            return self._expand(macro.body, inner, depth + 1, in_word=in_word)
        else:
            members = self.declarations.sets[name]
            return any_of(_text_test(text) if quoted else self._tag_test(text, place) for text, quoted in members)
        return any_of(())

    def _test(self, token: Token, statement: Statement, place: Place) -> Test:
        if token.type == "STRING":
            return _text_test(unquote(token))
        if token.type == "CASELESS":
            return _text_test(unquote(token[1:]).casefold(), "caseless")
        if token.type == "QUOTED_TAG":
            return Test("tag", unquote(token[1:]))
        if token.type != "REGEX":
            return self._tag_test(normalise(str(token)), place)
        test = _text_test(normalise(token[2:-1]), "regex")
        try:
            with warnings.catch_warnings(action="ignore"):
                re.compile(test.text)
        except (re.error, OverflowError, RecursionError) as error:
            self.report.error(place, f"bad regular expression: {error}")
        return test._replace(text=in_rule(test.text, statement))

    def _tag_test(self, tag: str, place: Place) -> Test:
        if tag in BOUNDARIES:
            return Test("boundary", tag)
        name, _, value = tag.partition("=")
        if value.startswith("#"):
            if name not in self.declarations.features:
                hint = did_you_mean(name, self.declarations.features) or f"write 'feature {name} = …;'"
                self.report.error(place, f"agreement needs the values of '{name}', which is not declared", hint)
            return Test("variable", tag)
        if value:
            self.declarations.check_feature(name, None if value == "*" else value, place, self.report)
            return Test("feature", name) if value == "*" else Test("tag", tag)
        if tag in self.declarations.features and tag not in self.bare_tags:
            self.report.error(place, f"feature '{tag}' needs a value", f"for any value, write '{tag}=*'")
        elif self.declarations.functions if "<" in tag or ">" in tag else self.declarations.categories:
            check_name("tag", tag, self.bare_tags, place, self.report)
        return Test("tag", tag)


def _text_test(text: str, manner: str = "exact") -> Test:
    is_form = len(text) > 2 and text[0] + text[-1] == "<>"
    return Test("form", text[1:-1], manner) if is_form else Test("lemma", text, manner)
