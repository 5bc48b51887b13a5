"""Reading the statements of `*.rules` files into logical rules."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from lark import Token

from arcloom.errors import Report
from arcloom.notation.declarations import Declarations, check_name
from arcloom.notation.node_tests import BUILT_IN, META, MISC
from arcloom.notation.read_tests import NODE_TESTS_LARK
from arcloom.notation.statements import Statement
from arcloom.notation.syntax import parse_statement
from arcloom.rules.logic import (
    LARGEST_RULE,
    Form,
    LogicalRule,
    Result,
    TooComplexError,
    bound_by,
    conjoin,
    mentioned,
)
from arcloom.rules.program import TableShape
from arcloom.rules.reading.conditions import ConditionReader, read_term
from arcloom.rules.reading.patterns import read_pattern
from arcloom.rules.reading.scope import MisreadError, Reading
from arcloom.rules.reading.vocabulary import Syntax, Vocabulary, read_settings, subtree, subtrees, text_of, tokens

_LARK_FILES = (Path(__file__).with_name("rules.lark"), NODE_TESTS_LARK)
_RULES = ("rule", "plain_rule")


@dataclass(slots=True)
class Block:
    """Consecutive rules that run once, or until nothing changes."""

    repeated: bool
    rules: list[LogicalRule] = field(default_factory=list)


@contextmanager
def reporting(statement: Statement, report: Report) -> Iterator[None]:
    """Turn what stops the work on one statement into a diagnostic."""
    try:
        yield
    except MisreadError as error:
        report.error(error.place, error.message, error.hint)
    except (TooComplexError, RecursionError):
        message = f"with its definitions spelled out, this is too deep, or has more than {LARGEST_RULE:,} parts"
        report.error(statement.place(), message, "split it up")


def read_rules(
    statements: Sequence[Statement],
    declarations: Declarations,
    tables: Mapping[str, TableShape],
    nesting: int,
    report: Report,
) -> tuple[list[Block], Vocabulary]:
    """Declarations and definitions hold for all the rules, wherever they stand."""
    vocabulary = Vocabulary(declarations, tables, report)
    trees = [
        None if statement.text in ("repeat", "end") else parse_statement(statement, _LARK_FILES, nesting, report)
        for statement in statements
    ]
    for statement, tree in zip(statements, trees, strict=True):
        if tree and tree.data in _RULES:
            makers = (result for result in tree.iter_subtrees() if result.data in ("make", "rename"))
            vocabulary.made.update(text_of(tokens(result)[0]) for result in makers)
        elif tree:
            vocabulary.declare(statement, tree)
    vocabulary.check_once()
    _check_definitions(vocabulary)
    blocks = [Block(repeated=False)]
    opening: Statement | None = None
    for statement, tree in zip(statements, trees, strict=True):
        if tree and tree.data in _RULES:
            with reporting(statement, report):
                blocks[-1].rules += _RuleReader(Reading(statement, vocabulary)).read(tree)
        elif statement.text == "repeat" and opening:
            report.error(statement.place(), f"the 'repeat' at {opening.file}:{opening.first_line} has not ended")
        elif statement.text == "end" and not opening:
            report.error(statement.place(), "this 'end' has no 'repeat'")
        elif statement.text in ("repeat", "end"):
            opening = None if opening else statement
            blocks.append(Block(repeated=opening is not None))
    if opening:
        report.error(opening.place(), "this 'repeat' has no 'end'")
    return [block for block in blocks if block.rules], vocabulary


def _check_definitions(vocabulary: Vocabulary) -> None:
    """Read each definition on its own, so that its errors show even if no rule uses it."""
    for name, (statement, parameters, body) in vocabulary.definitions.items():
        with reporting(statement, vocabulary.report):
            if parameters:
                ConditionReader(Reading(statement, vocabulary, inside=(name,))).number(body)
            else:
                vocabulary.node_test(statement, body)


class _RuleReader:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.vocabulary = reading, reading.vocabulary

    def read(self, tree: Syntax) -> list[LogicalRule]:
        """The rule, or nothing if it has errors."""
        reading, report = self.reading, self.vocabulary.report
        faults = len(report.diagnostics)
        pattern, condition, per, score = (subtree(tree, kind) for kind in ("pattern", "condition", "per", "score"))
        patterns, span = read_pattern(reading, pattern) if pattern else ([conjoin([])], 0)
        goal = ConditionReader(reading).condition(subtrees(condition)[0]) if condition else conjoin([])
        is_sound = len(report.diagnostics) == faults
        keys = tuple(map(reading.variable, tokens(per))) if per else ()
        written = next(part for part in subtrees(tree) if part.data == "results")
        results = tuple(result for part in subtrees(written) for result in self._results(part, keys))
        value = ConditionReader(reading).number(subtrees(score)[0]) if score else None
        bodies = tuple(conjoin([each, goal]) for each in patterns)
        if is_sound:
            self._check_variables(tree, patterns[0], bodies[0], value)
        if len(report.diagnostics) > faults:
            return []
        return [LogicalRule(reading.statement.rule("rules"), reading.statement, bodies, results, keys, value, span)]

    def _check_variables(self, tree: Syntax, pattern: Form, body: Form, score: Form | None) -> None:
        bound, optional = set(bound_by(body)), set(mentioned(pattern)) - set(bound_by(pattern))
        for part in subtrees(tree):
            if part.data == "pattern":
                continue
            needed = set(bound_by(score)) if score and part.data == "score" else set()
            for token in part.scan_values(lambda value: isinstance(value, Token) and value.type == "VARIABLE"):
                name, place = text_of(token), self.reading.place(token)
                if name in optional:
                    self.vocabulary.report.error(place, f"the pattern can match without binding {name}")
                elif name not in bound and (name in needed or part.data in ("results", "per")):
                    hint = "it must stand outside '~', and on every side of '|'" if name in mentioned(body) else ""
                    self.vocabulary.report.error(place, f"neither the pattern nor the condition binds {name}", hint)
        if score and any(not variable.startswith("#") for variable in set(bound_by(score)) - bound):
            raise self.reading.error(subtrees(tree)[-1], "a definition in the score has a variable that nothing binds")

    def _results(self, tree: Syntax, keys: tuple[str, ...]) -> list[Result]:
        if tree.data == "assign":
            return self._assignments(tree)
        return [self._making(tree) if tree.data == "make" else self._edit(tree, keys)]

    def _modifiers(self, tree: Syntax, allowed: Sequence[str]) -> list[str]:
        modifiers = tokens(found) if (found := subtree(tree, "modifiers")) else []
        for modifier in modifiers:
            if modifier not in allowed or (modifier == "enhanced" and len(modifiers) > 1):
                raise self.reading.error(modifier, f"'{modifier}' cannot stand before this result")
        return list(map(str, modifiers))

    def _features(self, tree: Syntax, *, removing: bool = False) -> tuple[tuple[str, str], ...]:
        settings = read_settings(subtree(tree, "settings"))
        return tuple({name: value for name, value, _ in settings if value or removing}.items())

    def _making(self, tree: Syntax) -> Result:
        reading, token, features = self.reading, tokens(tree)[0], self._features(tree)
        name = "" if token.type == "ANY" else text_of(token)
        is_link = not name or name in self.vocabulary.tree
        modifiers = self._modifiers(tree, ("enhanced", "crossing", "reattach") if is_link else ("enhanced",))
        arguments = tuple(map(reading.variable, tokens(subtrees(tree)[-1])))
        if name:
            self.vocabulary.check_relation(name, dict(features), reading.place(token))
        elif "reattach" not in modifiers or features:
            raise reading.error(token, "a new relation needs a name", "only 'reattach ?(…)' keeps the one it has")
        else:
            self.vocabulary.require_tree("reattach", reading.place(tree))
        kind = "add" if "enhanced" in modifiers or not is_link else "reattach" if "reattach" in modifiers else "link"
        if kind != "add":
            self._check_link(tree, name, arguments)
        enhanced, may_cross = "enhanced" in modifiers, "crossing" in modifiers
        return Result(kind, arguments, reading.source(tree), name, features, enhanced=enhanced, may_cross=may_cross)

    def _check_link(self, tree: Syntax, name: str, arguments: Sequence[str]) -> None:
        if name == "root" and len(arguments) != 1:
            raise self.reading.error(tree, "'root' takes one argument")
        if name != "root" and len(arguments) != 2:
            raise self.reading.error(tree, "a link of the tree takes two arguments: the head, then the dependent")

    def _edit(self, tree: Syntax, keys: tuple[str, ...]) -> Result:
        reading, kind = self.reading, str(tree.data)
        target = next(part for part in subtrees(tree) if part.data == "target")
        written = [token for token in tokens(target) if token.type != "LAYER"]
        arguments = tuple(reading.new_node() if token == "?" else reading.variable(token) for token in written)
        variables = tuple(variable for variable in arguments if variable.startswith("#"))
        term = read_term(reading, target, arguments)
        if not variables or (kind in ("choose", "keep") and variables != arguments):
            raise reading.error(target, f"'{kind}' needs variables here, not '?'")
        if kind == "keep" and not set(keys) & set(variables):
            raise reading.error(tree, "'keep' needs 'per' and one of its variables", "as in 'keep coref(#1,#2) per #1'")
        if kind == "choose":
            term = replace(term, view="packed")
        name = text_of(tokens(tree)[0]) if kind == "rename" else ""
        features = self._features(tree, removing=kind == "refine")
        for each in [name] if name else term.names:
            self.vocabulary.check_relation(each, dict(features), reading.place(tree))
        if name in self.vocabulary.tree and term.view == "plain":
            self._check_link(tree, name, arguments)
        may_cross = bool(self._modifiers(tree, ["crossing"]))
        return Result(kind, variables, reading.source(tree), name, features, term, may_cross=may_cross)

    def _assignments(self, tree: Syntax) -> list[Result]:
        reading, vocabulary, results = self.reading, self.vocabulary, []
        for name, value, setting in read_settings(subtree(tree, "settings")):
            place = reading.place(setting)
            if name == "fn":
                functions = vocabulary.declarations.functions if value else ()
                check_name("function tag", value, functions, place, vocabulary.report)
            elif name in ("lemma", "cat"):
                if not value or len(tokens(setting)) < 2:
                    raise reading.error(setting, f"'{name}' needs a value")
                if name == "cat":
                    check_name("category", value, vocabulary.declarations.categories, place, vocabulary.report)
            elif name.startswith(MISC):
                if not re.fullmatch(r"misc\.[^\s|=]+", name) or re.search(r"[|\t]|^\s|\s$", value):
                    raise reading.error(setting, "MISC cannot hold this", "it has no '|', and no space in a key")
            elif name in (*BUILT_IN, "first", "last", "attached") or name.startswith((":", META)):
                hint = "rules can set features, 'fn', 'lemma', 'cat' and items of MISC"
                raise reading.error(setting, f"'{name}' cannot be set", hint)
            else:
                vocabulary.declarations.check_feature(name, value or None, place, vocabulary.report)
            node = reading.variable(tokens(tree)[0])
            results.append(Result("set", (node,), reading.source(tree), features=((name, value),)))
        return results
