"""Single symbols, sequence and repetition: Kleene's constructions, determinised at each step to keep them small."""

from __future__ import annotations

from collections.abc import Container

from arcloom.automata.determinise import determinise
from arcloom.automata.dfa import Dfa
from arcloom.automata.minimise import minimise
from arcloom.automata.product import union


def one_of(symbols: Container[int], width: int) -> Dfa:
    """Any one of these symbols, in an alphabet of `width`."""
    first = tuple(1 if symbol in symbols else 2 for symbol in range(width))
    return minimise(Dfa([first, (2,) * width, (2,) * width], [False, 1 in first, False]))


def run_of(symbols: Container[int], width: int) -> Dfa:
    """Any string of these symbols, the empty one too."""
    first = tuple(0 if symbol in symbols else 1 for symbol in range(width))
    return Dfa([first, (1,) * width], [True, False]) if 1 in first else Dfa([first], [True])


def optional(machine: Dfa, limit: int) -> Dfa:
    return union(machine, run_of((), len(machine.rows[0])), limit)


def concatenation(left: Dfa, right: Dfa, limit: int) -> Dfa:
    shift = len(left.rows)
    rows = left.rows + [tuple(target + shift for target in row) for row in right.rows]
    closures = _closures(left, 0, shift) + _closures(right, shift, None)
    subsets, table = determinise(rows, closures, closures[0], limit)
    final = {state + shift for state, accepts in enumerate(right.accepting) if accepts}
    return minimise(Dfa(table, [not final.isdisjoint(subset) for subset in subsets]))


def repetition(machine: Dfa, limit: int) -> Dfa:
    """Once or more."""
    closures = _closures(machine, 0, 0)
    subsets, table = determinise(machine.rows, closures, closures[0], limit)
    return minimise(Dfa(table, [any(map(machine.accepting.__getitem__, subset)) for subset in subsets]))


def _closures(machine: Dfa, shift: int, onward: int | None) -> list[frozenset[int]]:
    """Accepting states get an empty move to `onward`. Dead states vanish, so that they tell no subsets apart."""
    closures = []
    for state, accepts in enumerate(machine.accepting):
        members = [] if machine.is_dead(state) else [state + shift]
        closures.append(frozenset([*members, onward] if accepts and onward is not None else members))
    return closures
