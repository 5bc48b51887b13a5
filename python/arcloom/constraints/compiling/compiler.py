"""From a grammar's constraint statements to a `Program`."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from pathlib import Path

from lark import Token, Tree

from arcloom.automata import TooLargeError
from arcloom.constraints.compiling import agreement
from arcloom.constraints.compiling.classes import (
    MOST_CLASSES,
    TooManyClassesError,
    bits_of_tests,
    group_bits,
    symbol_classes,
)
from arcloom.constraints.compiling.construction import Construction, EmptyCentreError, no_worse
from arcloom.constraints.compiling.expressions import (
    LARGEST_STATEMENT,
    Expander,
    Macro,
    OversizeError,
    Scope,
    subtrees,
    tokens,
)
from arcloom.constraints.program import (
    DEFAULT_PRIORITY,
    HIGHEST_COST,
    PRIORITIES,
    Constraint,
    Expression,
    Machine,
    Mapping,
    Program,
    Test,
)
from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.model import Weighted
from arcloom.model.lattice import BOUNDARIES
from arcloom.notation.declarations import check_name
from arcloom.notation.statements import Statement, unquote
from arcloom.notation.syntax import parse_statement, place_of
from arcloom.system import cache
from arcloom.text.spelling import normalise

_LARK = (Path(__file__).with_name("constraints.lark"),)
_DEPTHS = range(1, 10)
#: In a `map` statement, what each tag costs more than the one before it.
_STEP = 0.1


def compile_constraints(grammar: Grammar, report: Report) -> Program:
    return _Compiler(grammar, report).program()


class _Compiler:
    def __init__(self, grammar: Grammar, report: Report) -> None:
        self.grammar, self.report = grammar, report
        self.parsed = [
            (statement, tree)
            for statement in grammar.statements["constraints"]
            if (tree := parse_statement(statement, _LARK, grammar.limits.nesting, report))
        ]
        self.depth = 1
        for statement, tree in self._all("embedding"):
            self.depth = self._whole_number(statement, tree, _DEPTHS, "the depth of embedding")
        self.offers = {id(tree): self._offers(statement, tree) for statement, tree in self._all("mapping")}
        offering = (self.offers[id(tree)] for _, tree in self._all("mapping") if not tokens(tree))
        self.mapped = {tag for functions, _ in offering for tag, _ in functions}
        self.expander = Expander(grammar.declarations, self._macros(), self.mapped, grammar.limits.nesting, report)
        declared = grammar.declarations
        self.only_last = set(declared.functions).difference(declared.categories, declared.features)
        self.tables: dict[str, tuple[array[int], bytes]] = {}

    def program(self) -> Program:
        rules, mappings = [], []
        constraints: list[tuple[str, Constraint]] = []
        for statement, tree in self.parsed:
            try:
                if tree.data == "macro":
                    self._check_macro(statement, tree)
                elif tree.data == "mapping":
                    mappings.append(self._mapping(statement, tree))
                    rules.append(mappings[-1].rule)
                elif tree.data == "constraint":
                    constraints += self._constraints(statement, tree)
                    rules.append(statement.rule("constraints"))
            except OversizeError:
                message = f"with its macros expanded, this nests too deeply or has more than {LARGEST_STATEMENT} parts"
                self.report.error(statement.place(), message)
            except agreement.TooManyCopiesError:
                message = f"the variables have more than {agreement.MOST_COPIES} combinations of values"
                self.report.error(statement.place(), message, "write a rule for each feature")
            except TooManyClassesError:
                message = f"too many different tests: they tell apart more than {MOST_CLASSES} kinds of symbol"
                self.report.error(statement.place(), message, "join regular expressions into one, or split the rule")
            except EmptyCentreError:
                message = "what this rule restricts or forbids can match nothing at all, and so stands everywhere"
                self.report.error(statement.place(), message, "make it match at least one symbol")
            except TooLargeError:
                name, limit = statement.rule("constraints").name, self.grammar.limits.automaton_states
                hint = "split it into several rules, or raise 'automaton_states' under [limits]"
                self.report.error(
                    statement.place(), f"'{name}' needs an automaton past the limit of {limit} states", hint
                )
        constraints.sort(key=lambda pair: pair[0])
        functions = frozenset([*self.mapped, *self.grammar.declarations.functions])
        return Program(rules, [constraint for _, constraint in constraints], mappings, functions)

    def _all(self, kind: str) -> list[tuple[Statement, Tree[Token]]]:
        return [(statement, tree) for statement, tree in self.parsed if tree.data == kind]

    def _whole_number(self, statement: Statement, tree: Tree[Token], allowed: range, what: str) -> int:
        token = tokens(tree)[0]
        if token.isdigit() and int(token) in allowed:
            return int(token)
        self.report.error(
            place_of(statement, token), f"{what} must be a whole number from {allowed[0]} to {allowed[-1]}"
        )
        return allowed[0]

    def _cost(self, statement: Statement, token: Token) -> float:
        cost = float(token.rstrip("!"))
        if abs(cost) > HIGHEST_COST:
            self.report.error(place_of(statement, token), f"a cost must be at most {HIGHEST_COST}")
        return cost

    def _macros(self) -> dict[str, Macro]:
        macros: dict[str, Macro] = {}
        for statement, tree in self._all("macro"):
            name, *parameters = (normalise(str(token)) for token in tokens(tree))
            place = place_of(statement, tokens(tree)[0])
            earlier = macros[name].statement.place() if name in macros else None
            if earlier := earlier or self.grammar.declarations.set_places.get(name):
                self.report.error(place, f"'{name}' is already defined at {earlier.file}:{earlier.line}")
            elif len(set(parameters)) < len(parameters):
                self.report.error(place, f"two parameters of '{name}' have the same name")
            else:
                macros[name] = Macro(statement, tuple(parameters), subtrees(tree)[0])
        return macros

    def _check_macro(self, statement: Statement, tree: Tree[Token]) -> None:
        """Find the errors in a macro even if no rule uses it."""
        name, *parameters = (normalise(str(token)) for token in tokens(tree))
        any_word: Tree[Token] = Tree("word", [])
        arguments = dict.fromkeys(parameters, (any_word, Scope(statement, {})))
        self.expander.expand(subtrees(tree)[0], Scope(statement, arguments, (name,)))

    def _offers(self, statement: Statement, tree: Tree[Token]) -> tuple[Weighted, Weighted]:
        declarations = self.grammar.declarations
        functions: dict[str, float] = {}
        boundaries: dict[str, float] = {}
        adds = bool(tokens(tree))
        for offer in subtrees(tree)[1:]:
            token, *stated = tokens(offer)
            place = place_of(statement, token)
            if stated and stated[0].type == "NEGATIVE" and not adds:
                self.report.error(place_of(statement, stated[0]), "only a cost after '+=' can be negative")
            if token.type == "SET":
                names = [member.text for member in declarations.members(token[1:], place, self.report)]
            else:
                names = [unquote(token[1:]) if token.type == "QUOTED_TAG" else normalise(str(token))]
            for name in names:
                if name == "@@":
                    self.report.error(place, "'@@' stands only at the sentence's edges, and needs no mapping")
                elif name not in BOUNDARIES:
                    check_name("function tag", name, declarations.functions, place, self.report)
                listed = boundaries if name in BOUNDARIES else functions
                following = 0 if adds else next(reversed(listed.values()), -_STEP) + _STEP
                listed.setdefault(name, self._cost(statement, stated[0]) if stated else round(following, 3))
        return tuple(functions.items()), tuple(boundaries.items())

    def _mapping(self, statement: Statement, tree: Tree[Token]) -> Mapping:
        word = self.expander.expand(subtrees(tree)[0], Scope(statement, {}))
        if agreement.variables(word):
            self.report.error(statement.place(), "a 'map' statement cannot have agreement variables")
        return Mapping(statement.rule("constraints"), word, *self.offers[id(tree)], adds=bool(tokens(tree)))

    def _constraints(self, statement: Statement, tree: Tree[Token]) -> Iterator[tuple[str, Constraint]]:
        """The rule's automata, each with a key to sort it by."""
        *ranks, body = subtrees(tree)
        priority, cost, with_weights = DEFAULT_PRIORITY, None, None
        if ranks and ranks[0].data == "cost":
            costs = [self._cost(statement, token) for token in tokens(ranks[0])]
            cost, with_weights = costs[0], costs[-1]
        elif ranks:
            priority = self._whole_number(statement, ranks[0], PRIORITIES, "a priority")
        for context in subtrees(body)[1:]:
            context.children = [side or Tree("sequence", []) for side in context.children]
        known = len(self.report.diagnostics)
        rule = self.expander.expand(body, Scope(statement, {}))
        if len(self.report.diagnostics) > known:
            return
        for copy in agreement.copies(rule, self.grammar.declarations.features):
            constraint = Constraint(
                statement.rule("constraints"), self._machine(copy, hard=cost is None), priority, cost, with_weights
            )
            yield cache.digest([repr((copy, priority, cost is None))]) + statement.name, constraint

    def _machine(self, rule: Expression, *, hard: bool) -> Machine:
        groups = group_bits(rule)
        bits = bits_of_tests(groups)
        classes = symbol_classes(bits, self.only_last)
        limit = self.grammar.limits.automaton_states

        def build(_: Report) -> tuple[array[int], bytes]:
            moves = Construction(groups, classes, self.depth, limit).moves(rule)
            return moves, no_worse(moves, len(classes) + 1, hard=hard)

        # Rules that differ only in their tags, such as the copies of an agreement rule, share their tables.
        key = repr((_shape(rule, groups), classes, self.depth, limit, hard))
        if key not in self.tables:
            self.tables[key] = cache.cached("constraints", [key], self.report, build)
        return Machine(bits, {symbol: column for column, symbol in enumerate(classes)}, *self.tables[key])


def _shape(expression: Expression, groups: dict[tuple[Test, ...], int]) -> object:
    if expression.operator == "symbol":
        return groups[expression.tests]
    return expression.operator, [_shape(part, groups) for part in expression.parts]
