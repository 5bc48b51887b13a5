"""Complete deterministic automata as dense tables, and the breadth-first walk that every construction shares.

A dense table suits small alphabets. Callers first reduce theirs to the classes that an expression can tell apart.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeAlias, TypeVar

State = TypeVar("State", bound=Hashable)
Rows: TypeAlias = list[tuple[int, ...]]


class TooLargeError(Exception):
    """A construction passed its limit."""


class Dfa(NamedTuple):
    """`rows[state][symbol]` is the next state. State 0 is the start."""

    rows: Rows
    accepting: list[bool]

    def is_dead(self, state: int) -> bool:
        """Whether nothing is accepted from here on. Exact for a minimal machine."""
        return not self.accepting[state] and set(self.rows[state]) == {state}


def explore(start: State, successors: Callable[[State], Iterable[State]], limit: int) -> tuple[list[State], Rows]:
    """Number the states that `start` leads to. `successors` gives a state's target for each symbol."""
    states, numbers = [start], {start: 0}
    rows = []
    for state in states:
        row = []
        for target in successors(state):
            number = numbers.setdefault(target, len(states))
            if number == len(states):
                states.append(target)
            row.append(number)
        if len(states) > limit:
            raise TooLargeError
        rows.append(tuple(row))
    return states, rows
