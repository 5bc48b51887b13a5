"""Reading `example` statements, and questions in the same notation."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token, Tree

from arcloom import formats
from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.model import Rule
from arcloom.model.lattice import BOUNDARIES
from arcloom.notation.declarations import check_name
from arcloom.notation.statements import Statement, unquote
from arcloom.notation.syntax import parse_statement, place_of
from arcloom.text.spelling import normalise
from arcloom.workbench.examples.expectations import Choice, Expectation, PhraseName, RelationName, WordName

_LARK = (Path(__file__).with_name("expectations.lark"),)


class Clause(NamedTuple):
    keyword: str
    expectations: tuple[Expectation, ...]
    #: What stands after `over`.
    rival: tuple[Expectation, ...] = ()

    def __str__(self) -> str:
        own, rival = (", ".join(each.text for each in side) for side in (self.expectations, self.rival))
        return f"{self.keyword} {own}".rstrip() + (f" over {rival}" if rival else "")


@dataclass(frozen=True, slots=True, eq=False)
class Example:
    statement: Statement
    rule: Rule
    format: str
    input: str
    clauses: tuple[Clause, ...]


def read_examples(grammar: Grammar, report: Report) -> list[Example]:
    """Every example that can be read, stage by stage in the rules' order."""
    reader = _Reader(grammar, report)
    examples = (
        reader.example(example, statement.rule(stage))
        for stage, statements in grammar.statements.items()
        for statement in statements
        for example in statement.examples
    )
    return [example for example in examples if example]


def read_question(text: str, grammar: Grammar) -> tuple[Expectation, ...]:
    """Expectations typed on their own. Raises `GrammarError`, which points at the fault."""
    report = Report()
    statement = Statement(text, "", "<question>", 1, 1, 1, tuple(text.split("\n")))
    tree = parse_statement(statement, _LARK, grammar.limits.nesting, report)
    if tree and tree.data == "example":
        report.error(statement.place(), "expected a relation, a phrase or a word with its reading")
    report.raise_errors()
    expectations = _Reader(grammar, report, checks_names=False).expectations(statement, tree)
    report.raise_errors()
    return expectations


class _Reader:
    """A misspelt name is never found, so `lacks` would hold for nothing. Hence names are checked where they can be."""

    def __init__(self, grammar: Grammar, report: Report, *, checks_names: bool = True) -> None:
        self._grammar, self._report, self._checks_names = grammar, report, checks_names
        statements = [*grammar.statements["phrases"], *grammar.statements["rules"], *grammar.declaring]
        self._names = {"S", "?"} | {n for s in statements for n in re.findall(r"\w[\w-]*", normalise(s.text))}
        self._in_input: set[str] = set()

    def example(self, statement: Statement, rule: Rule) -> Example | None:
        errors = len(self._report.diagnostics)
        tree: Any = parse_statement(statement, _LARK, self._grammar.limits.nesting, self._report)
        if tree is None:
            return None
        if tree.data != "example":
            self._report.error(statement.place(), "expected 'example \"INPUT\" has …'")
            return None
        format_name, inputs, *clause_trees = tree.children
        if format_name:
            check_name("format", format_name, formats.INPUT_FORMATS, place_of(statement, format_name), self._report)
        # The input keeps its own spelling, which may be the very thing that it is to show.
        text = "\n".join(re.sub(r"\\(.)", r"\1", line[1:-1]) for line in inputs.children)
        self._in_input = set(re.findall(r"\w[\w-]*", normalise(text))) if format_name else set()
        clauses = tuple(self._clause(statement, rule, *clause.children) for clause in clause_trees)
        if len(self._report.diagnostics) > errors:
            return None
        return Example(statement, rule, str(format_name or "text"), text, clauses)

    def _clause(self, statement: Statement, rule: Rule, keyword: Token, *sides: Tree[Token] | None) -> Clause:
        clause = Clause(str(keyword), *(self.expectations(statement, side) for side in sides))
        if keyword.type != "FINDING":
            place = place_of(statement, keyword)
            if rule.stage != "constraints":
                self._report.error(place, f"'{keyword}' is for constraints", "use 'has' or 'lacks'")
            elif not all(isinstance(expectation, Choice) for expectation in clause.expectations + clause.rival):
                self._report.error(place, f"'{keyword}' takes words with their readings, such as can/NOUN")
        return clause

    def expectations(self, statement: Statement, tree: Any) -> tuple[Expectation, ...]:
        readers = {"relation": self._relation, "phrase": self._phrase, "choice": self._choice}
        return tuple(readers[child.data](statement, child) for child in (tree.children if tree else ()))

    def _relation(self, statement: Statement, tree: Any) -> Expectation:
        enhanced, label, features, *args = tree.children
        name, *subtypes = normalise(str(label)).split(":")
        self._check("relation", name, statement, label)
        listed = _symbols(features)
        return RelationName(
            _text(statement, tree),
            None if name == "?" else name,
            (*subtypes, *(listed or ())) if subtypes else listed,
            tuple(_word(arg) if arg.data == "word" else self._phrase(statement, arg) for arg in args),
            bool(enhanced),
        )

    def _phrase(self, statement: Statement, tree: Any) -> PhraseName:
        token, features, *words = tree.children
        category = normalise(str(token))
        self._check("phrase", category, statement, token)
        names = tuple(None if word.children[0] == "..." else _word(word) for word in words)
        return PhraseName(_text(statement, tree), None if category == "?" else category, _symbols(features), names)

    def _choice(self, statement: Statement, tree: Any) -> Expectation:
        word, first, more = tree.children
        tokens = [first, *(more.children if more else ())]
        declared = self._grammar.declarations
        if declared.categories:
            tags = [n if v == "+" else f"{n}={v}" for n, values in declared.features.items() for v in values]
            known = {*declared.categories, *declared.functions, *BOUNDARIES, *tags}
            for token in tokens:
                symbol = _symbol(token)
                # Only the kinds of name that the grammar declares can be checked.
                is_open = not tags if "=" in symbol else not declared.functions and not symbol.isupper()
                if token.type != "STRING" and not is_open and symbol not in self._in_input:
                    check_name("symbol", symbol, known, place_of(statement, token), self._report)
        return Choice(_text(statement, tree), _word(word), tuple(map(_symbol, tokens)))

    def _check(self, kind: str, name: str, statement: Statement, token: Token) -> None:
        if self._checks_names and name not in self._in_input:
            check_name(kind, name, self._names, place_of(statement, token), self._report)


def _text(statement: Statement, tree: Tree[Token]) -> str:
    return " ".join(statement.text[tree.meta.start_pos : tree.meta.end_pos].split())


def _word(tree: Any) -> WordName:
    token, occurrence = tree.children
    form = unquote(token) if token.type == "STRING" else None if token == "?" else str(token)
    return WordName(form, int(occurrence[1:]) if occurrence else 0)


def _symbol(token: Token) -> str:
    return f'"{unquote(token)}"' if token.type == "STRING" else normalise(str(token))


def _symbols(tree: Any) -> tuple[str, ...] | None:
    return tuple(_symbol(token).strip('"') for token in tree.children) if tree else None
