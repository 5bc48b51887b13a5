"""From one constraint to the automaton that counts its violations.

A restriction is compiled with a marker around its centre (the generalised restriction of Yli-Jyrä and Koskenniemi
2004), which is exact where centres and contexts overlap. The marked strings with no fitting context are the
violations. Erasing the marker follows all of a reading's occurrences at once.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from arcloom import automata
from arcloom.automata import Dfa
from arcloom.automata.simulation import simulation
from arcloom.constraints.compiling.classes import BOUNDARY_TESTS
from arcloom.constraints.program import BASE, BOUNDARY, Expression, SymbolClass, Test
from arcloom.model.lattice import BOUNDARIES

#: All the machines built for one rule may have this many times the states allowed to one.
_WORK = 5
#: The most states for which `no_worse` is worked out.
_MOST_COMPARED = 300


class EmptyCentreError(Exception):
    """What the rule restricts or forbids matches the empty string, and so stands everywhere."""


def no_worse(moves: array[int], width: int, *, hard: bool) -> bytes:
    """The table for `Machine.no_worse`."""
    table = np.array(moves, np.int32).reshape(-1, width)
    if len(table) > _MOST_COMPARED:
        return b""
    relation = np.zeros((len(table) + 1, len(table) + 1), np.bool_)
    relation[:-1, :-1] = simulation(table // 2, table % 2 == 1, fatal=hard)
    relation[:, -1] = True
    return relation.tobytes()


class Construction:
    def __init__(self, groups: dict[tuple[Test, ...], int], classes: list[SymbolClass], depth: int, limit: int) -> None:
        self.groups, self.classes, self.depth, self.limit = groups, classes, depth, limit
        self.allowance = _WORK * limit
        #: The marker is the one symbol past the classes.
        self.width = len(classes) + 1
        self.anything = self._run(lambda _: True)
        self.in_word = self._run(lambda symbol: symbol.sort != BOUNDARY)

    def moves(self, rule: Expression) -> array[int]:
        """The table for `Machine.moves`."""
        centre = self._compile(rule.parts[0])
        if rule.operator == "always":
            return self._counter(automata.difference(self.anything, centre, self.limit))
        if centre.accepting[0]:
            raise EmptyCentreError
        marker = automata.one_of([len(self.classes)], self.width)
        closing = [marker] if rule.operator == "restriction" else []
        violations = self._sequence([self.anything, marker, self._then_anything(self._sequence([centre, *closing]))])
        for context in rule.parts[1:]:
            left, right = map(self._compile, context.parts)
            allowed = self._sequence([self.anything, left, marker, self.anything, marker, self._then_anything(right)])
            violations = automata.difference(violations, allowed, self.limit)
        return self._counter(violations)

    def _compile(self, expression: Expression) -> Dfa:
        parts = map(self._compile, expression.parts)
        match expression.operator:
            case "symbol":
                return self._matching(expression.tests)
            case "any_symbol":
                return self._one(lambda _: True)
            case "in_word":
                return self.in_word
            case "in_clause":
                return self._in_clause
            case "anything":
                return self.anything
            case "word":
                return self._word_test(Expression("both", expression.parts))
            case "sequence":
                return self._sequence(parts)
            case "choice":
                return self._joined(automata.union, parts)
            case "both":
                return self._joined(automata.intersection, parts)
            case "complement":
                return automata.difference(self.anything, next(parts), self.limit)
            case "plus":
                return automata.repetition(next(parts), self.limit)
            case "optional":
                return automata.optional(next(parts), self.limit)
            case _:
                return self._star(next(parts))

    def _word_test(self, expression: Expression) -> Dfa:
        parts = map(self._word_test, expression.parts)
        if expression.operator == "choice":
            return self._joined(automata.union, parts)
        if expression.operator == "complement":
            return automata.difference(self._whole_word, next(parts), self.limit)
        if expression.operator == "symbol":
            bit = self.groups[expression.tests]
            lacking = self._run(lambda symbol: not symbol.matches & bit)
            return automata.difference(self._whole_word, lacking, self.limit)
        return self._joined(automata.intersection, [self._whole_word, *parts])

    @cached_property
    def _whole_word(self) -> Dfa:
        inner = self._run(lambda symbol: symbol.sort != BOUNDARY and not symbol.last)
        ended = self._sequence([inner, self._one(lambda symbol: symbol.last)])
        begun = self._sequence([self._one(lambda s: s.sort == BASE), self._run(lambda s: s.sort != BASE)])
        return automata.intersection(begun, ended, self.limit)

    @cached_property
    def _in_clause(self) -> Dfa:
        """A state for each depth of embedding, and a dead one."""
        dead = self.depth + 1
        names = {self.groups[tests]: name for tests, name in zip(BOUNDARY_TESTS, BOUNDARIES, strict=True)}
        boundary_bits = sum(names)
        rows = []
        for level in range(dead):
            targets = {"@@": dead, "@/": level or dead, "@<": level + 1, "@>": level - 1 if level else dead}
            row = (targets.get(names.get(symbol.matches & boundary_bits, ""), level) for symbol in self.classes)
            rows.append((*row, dead))
        return Dfa([*rows, (dead,) * self.width], [True] + [False] * dead)

    def _matching(self, tests: tuple[Test, ...]) -> Dfa:
        bit = self.groups[tests]
        return self._one(lambda symbol: bool(symbol.matches & bit))

    def _symbols(self, wanted: Callable[[SymbolClass], bool]) -> set[int]:
        return {number for number, symbol in enumerate(self.classes) if wanted(symbol)}

    def _one(self, wanted: Callable[[SymbolClass], bool]) -> Dfa:
        return automata.one_of(self._symbols(wanted), self.width)

    def _run(self, wanted: Callable[[SymbolClass], bool]) -> Dfa:
        return automata.run_of(self._symbols(wanted), self.width)

    def _joined(self, join: Callable[[Dfa, Dfa, int], Dfa], parts: Iterable[Dfa]) -> Dfa:
        joined, *others = parts
        for other in others:
            joined = join(joined, other, self.limit)
            self.allowance -= len(joined.rows)
            if self.allowance < 0:
                raise automata.TooLargeError
        return joined

    def _sequence(self, parts: Iterable[Dfa]) -> Dfa:
        return self._joined(automata.concatenation, list(parts) or [self._run(lambda _: False)])

    def _star(self, part: Dfa) -> Dfa:
        return automata.optional(automata.repetition(part, self.limit), self.limit)

    def _then_anything(self, machine: Dfa) -> Dfa:
        """`machine ...`, without subsets: once it has accepted, it stays where it is."""
        rows = [
            (*(state,) * len(self.classes), row[-1]) if machine.accepting[state] else row
            for state, row in enumerate(machine.rows)
        ]
        states, rows = automata.explore(0, rows.__getitem__, self.limit)
        return automata.minimise(Dfa(rows, [machine.accepting[state] for state in states]))

    def _counter(self, violations: Dfa) -> array[int]:
        """Erase the marker. A violation is counted at the symbol that makes it certain, and then forgotten."""
        dead = {state for state in range(len(violations.rows)) if violations.is_dead(state)}
        closures = [
            frozenset({state, row[-1], violations.rows[row[-1]][-1]} - dead)
            for state, row in enumerate(violations.rows)
        ]
        rows = [row[:-1] for row in violations.rows]
        final = {state for state, accepts in enumerate(violations.accepting) if accepts}
        certain = {state for state in final if set(rows[state]) == {state}}
        if 0 in certain:
            return array("i", [0] * len(self.classes) + [1])
        nowhere = len(rows)
        rows = [(nowhere,) * len(row) if state in certain else row for state, row in enumerate(rows)]
        subsets, table = automata.determinise(rows, [*closures, frozenset()], closures[0], self.limit)
        entering = [not certain.isdisjoint(subset) for subset in subsets]
        counts = [
            (*map(entering.__getitem__, row), not final.isdisjoint(subset - certain))
            for subset, row in zip(subsets, table, strict=True)
        ]
        classes = automata.equivalence_classes(table, counts)
        moves = array("i")
        for state in {number: state for state, number in enumerate(classes)}.values():
            moves.extend(2 * classes[to] + count for to, count in zip((*table[state], 0), counts[state], strict=True))
        return moves
