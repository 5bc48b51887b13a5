"""Turning the parse tree of `[…]` into a node test, checked against the grammar's declarations."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from lark import Token, Tree

from arcloom.errors import Place, Report
from arcloom.model import PRESENT
from arcloom.notation.declarations import Declarations, check_name
from arcloom.notation.node_tests import BUILT_IN, AllOf, AnyOf, Has, NodeTest, Not, is_feature
from arcloom.notation.patterns import Regex
from arcloom.notation.statements import Statement, unquote
from arcloom.notation.syntax import place_of
from arcloom.text.spelling import normalise

#: Pass this to `parse_statement` with a notation's own file, which can then use the rule `tests`.
NODE_TESTS_LARK = Path(__file__).with_name("node_tests.lark")
_BOUNDARIES = ("@", "@@", "@/", "@<", "@>")


@dataclass(slots=True)
class NodeTestReader:
    statement: Statement
    declarations: Declarations
    report: Report
    #: Attributes that this notation knows besides the built-in and declared ones, such as `first`.
    own_attributes: Collection[str] = ()

    def read(self, tree: Tree[Token]) -> NodeTest:
        if tree.data in ("tests", "test_all", "test_any", "test_negation"):
            parts = tuple(self.read(child) for child in cast("list[Tree[Token]]", tree.children))
            if tree.data == "test_negation":
                return Not(parts[0])
            return parts[0] if len(parts) == 1 else AnyOf(parts) if tree.data == "test_any" else AllOf(parts)
        name, *values = cast("list[Token]", tree.children)
        attribute = _text(name)
        if is_feature(attribute) and attribute not in self.own_attributes:
            self.declarations.check_feature(attribute, None, place_of(self.statement, name), self.report)
        test = self.has(attribute, values)
        return Not(test) if tree.data in ("test_absent", "test_lacks") else test

    def has(self, attribute: str, tokens: list[Token]) -> Has:
        """The test that `attribute` has one of the values written as these tokens."""
        values: list[str] = []
        patterns: list[str] = []
        for token in tokens:
            place = place_of(self.statement, token)
            if token.type == "REGEX":
                patterns.append(in_rule(read_regex(token, place, self.report), self.statement))
                continue
            if token.type == "SET":
                found = [member.text for member in self.declarations.members(token[1:], place, self.report)]
            else:
                found = [_text(token)]
            for value in found:
                self._check_value(attribute, value, place)
            values += found
        if values == [PRESENT] and not patterns and attribute not in BUILT_IN:
            return Has(attribute)
        written = "|".join(tokens) if len(tokens) == 1 else f"({'|'.join(tokens)})"
        name = f"{attribute}:{written}" if tokens else ""
        return Has(attribute, tuple(dict.fromkeys(values)), tuple(patterns), name=name)

    def _check_value(self, attribute: str, value: str, place: Place) -> None:
        declared = self.declarations
        if attribute == "cat":
            check_name("category", value, declared.categories and [*declared.categories, "S"], place, self.report)
        elif attribute == "fn":
            check_name("function tag", value, declared.functions, place, self.report)
        elif attribute == "boundary":
            check_name("boundary", value, _BOUNDARIES, place, self.report)
        elif attribute in declared.features:
            declared.check_feature(attribute, value, place, self.report)


def read_regex(literal: str, place: Place, report: Report) -> str:
    """The pattern inside `r"…"`."""
    pattern = normalise(literal[2:-1])
    try:
        re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        report.error(place, f"bad regular expression: {error}")
        return ""
    return pattern


def in_rule(pattern: str, statement: Statement) -> str:
    """The pattern, marked so that an error while it runs can name the statement."""
    where = f"{statement.file}:{statement.first_line}"
    return Regex.written_in(pattern, f"rule '{statement.name}' ({where})" if statement.name else where)


def _text(token: Token) -> str:
    return unquote(token) if token.type == "STRING" else normalise(str(token))
