"""Parsing one statement with Lark, and wording its syntax errors."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from arcloom.errors import Place, Report
from arcloom.notation.statements import STRING, Statement

_BRACKET = re.compile(rf"{STRING}|[(\[{{}}\])]")
_NEXT_RULE = re.compile(r"\n\s*(\w[\w-]*:\s|example\s)")
_TERMINAL_NAMES = {"$END": "';'", "STRING": "a quoted string", "REGEX": "a regular expression", "SET": "a set"}


@cache
def _parser(files: tuple[Path, ...]) -> Lark:
    grammar = "\n".join(file.read_text(encoding="utf-8") for file in files)
    return Lark(grammar, parser="lalr", propagate_positions=True, maybe_placeholders=True)


def parse_statement(
    statement: Statement, lark_files: tuple[Path, ...], nesting_limit: int, report: Report
) -> Tree[Token] | None:
    """The statement's tree under the joined Lark files, or None after an error has been reported."""
    depth = 0
    for bracket in _BRACKET.finditer(statement.text):
        depth += (bracket[0] in "([{") - (bracket[0] in ")]}")
        if depth > nesting_limit:
            report.error(statement.place(*bracket.span()), f"brackets nest deeper than the limit of {nesting_limit}")
            return None
    parser = _parser(lark_files)
    try:
        tree = parser.parse(statement.text)
    except UnexpectedInput as error:
        _report_syntax(
            error, statement, {t.name: t.pattern.value for t in parser.terminals if t.pattern.type == "str"}, report
        )
        return None
    if _deeper_than(tree, 4 * nesting_limit):
        report.error(statement.place(), f"operators nest deeper than the limit of {nesting_limit}")
        return None
    return tree


def place_of(statement: Statement, part: Tree[Token] | Token) -> Place:
    if isinstance(part, Token):
        return statement.place(part.start_pos or 0, part.end_pos)
    return statement.place() if part.meta.empty else statement.place(part.meta.start_pos, part.meta.end_pos)


def _deeper_than(tree: Tree[Token], limit: int) -> bool:
    level = [tree]
    for _ in range(limit):
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
        if not level:
            return False
    return True


def _report_syntax(error: UnexpectedInput, statement: Statement, literals: Mapping[str, str], report: Report) -> None:
    start = error.pos_in_stream or 0
    if isinstance(error, UnexpectedCharacters):
        end, found, expected = start + 1, repr(error.char), error.allowed
    elif isinstance(error, UnexpectedToken) and error.token.type != "$END":
        end, found, expected = start + len(error.token), f"'{error.token}'", error.accepts or error.expected
    else:
        start = len(statement.text)
        end, found, expected = start + 1, "end of statement", getattr(error, "expected", set())
    names = {
        f"'{literals[name]}'"
        if name in literals
        else _TERMINAL_NAMES.get(name, name.strip("_").lower().replace("_", " "))
        for name in expected or ()
    }
    hint = f"expected {', '.join(sorted(names))}" if 0 < len(names) <= 12 else ""
    if _NEXT_RULE.search(statement.text):
        hint = "is the ';' missing from the statement before?"
    report.error(statement.place(start, end), f"unexpected {found}", hint)
