"""Glushkov's construction, with arcs in order of preference.

Each occurrence of an element becomes a position, and there are no empty moves: a boundary in an expression becomes a
condition on arcs. The order of a position's arcs says that repetition is greedy and that the earlier choice wins.
The weak point is that arcs grow with the square of a run of optional elements, so they are counted against a limit.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from arcloom.notation.node_tests import AllOf, NodeTest
from arcloom.phrases.program import ANY_BOUNDARY, BOUNDARIES, EXIT, Arc
from arcloom.phrases.reading.expressions import (
    Annotation,
    Boundary,
    Choice,
    Element,
    Expression,
    Marked,
    Negation,
    Repeat,
    Series,
    as_test,
)

_LEAVE: Arc = (EXIT, ANY_BOUNDARY)


class TooLargeError(Exception):
    """The automaton passed its limit."""


@dataclass(slots=True)
class Occurrence:
    """A position under construction."""

    element: Element
    annotations: tuple[Annotation, ...]
    arcs: list[Arc] = field(default_factory=lambda: [_LEAVE])


class _Marks(NamedTuple):
    """What the expressions around an element add to it."""

    tests: tuple[NodeTest, ...] = ()
    text: str = ""
    annotations: tuple[Annotation, ...] = ()


class PositionBuilder:
    def __init__(self, step_limit: int, *, backwards: bool = False) -> None:
        self.occurrences: list[Occurrence] = []
        self._steps_left = step_limit
        self._backwards = backwards

    def add(self, expression: Expression) -> list[Arc]:
        """Add the expression's positions, and return the arcs that enter them."""
        return self._build(expression, _Marks())

    def connect(self, positions: range, onward: list[Arc]) -> None:
        """Where these positions leave the automaton, let them go on by other arcs."""
        for position in positions:
            occurrence = self.occurrences[position]
            occurrence.arcs = self._followed_by(occurrence.arcs, onward)

    def _followed_by(self, arcs: list[Arc], onward: list[Arc]) -> list[Arc]:
        joined: list[Arc] = []
        for target, allowed in arcs:
            if target == EXIT:
                joined += [(after, allowed & also) for after, also in onward if allowed & also]
            else:
                joined.append((target, allowed))
        self._steps_left -= len(joined)
        if self._steps_left < 0:
            raise TooLargeError
        return list(dict.fromkeys(joined))

    def _build(self, expression: Expression, marks: _Marks) -> list[Arc]:
        match expression:
            case Element(test, text):
                element = replace(expression, test=AllOf((test, *marks.tests)), text=text + marks.text)
                self.occurrences.append(Occurrence(element, marks.annotations))
                return [(len(self.occurrences) - 1, ANY_BOUNDARY)]
            case Negation(_, text):
                negated = as_test(expression)
                assert negated, "the reader lets only tests be negated"
                return self._build(Element(negated, text), marks)
            case Boundary(symbol):
                return [(EXIT, BOUNDARIES[symbol])]
            case Marked(body, tests, text, annotations):
                return self._build(
                    body, _Marks(tests + marks.tests, text + marks.text, annotations + marks.annotations)
                )
            case Choice(parts):
                return list(dict.fromkeys(arc for part in parts for arc in self._build(part, marks)))
            case Series(parts):
                onward = [_LEAVE]
                for part in parts if self._backwards else reversed(parts):
                    onward = self._before(part, marks, onward)
                return onward
            case Repeat():
                return self._repeat(expression, marks)

    def _before(self, expression: Expression, marks: _Marks, onward: list[Arc]) -> list[Arc]:
        first = len(self.occurrences)
        entries = self._build(expression, marks)
        self.connect(range(first, len(self.occurrences)), onward)
        return self._followed_by(entries, onward)

    def _repeat(self, repeat: Repeat, marks: _Marks) -> list[Arc]:
        onward = [_LEAVE]
        for _ in range(1 if repeat.most is None else repeat.most - repeat.least):
            first = len(self.occurrences)
            arcs = self._build(repeat.body, marks)
            # A round that is not required must take a node or name a boundary, or it could go on for ever.
            taking = [arc for arc in arcs if arc[0] != EXIT]
            naming = [arc for arc in arcs if arc[0] == EXIT and arc != _LEAVE]
            entries = [
                *taking,
                *self._followed_by(naming, [*taking, _LEAVE] if repeat.most is None else onward),
                _LEAVE,
            ]
            self.connect(range(first, len(self.occurrences)), entries if repeat.most is None else onward)
            onward = entries
        for _ in range(repeat.least):
            onward = self._before(repeat.body, marks, onward)
        return onward
