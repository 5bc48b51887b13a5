"""The deterministic transducer that finds a level's longest match, and the position that took each of its nodes.

This is determinisation with deferred output (Roche and Schabes 1995). A state is a list of threads in order of
preference, each with the output that it still owes, and a move writes what all threads agree on.

For some rules the threads disagree for ever, and the construction would not end. So when a thread owes more than
`LONGEST_DELAY`, the move writes a `Fork` that holds every thread's debt, and a second pass, backwards over the
output, picks the winner's branch of each fork. No node is read twice.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from arcloom.phrases.program import EXIT, Level, members
from arcloom.phrases.running.classes import Growth
from arcloom.phrases.running.lookaround import View

LONGEST_DELAY = 3


class Thread(NamedTuple):
    #: Before the first node, the complement of a pattern's number.
    position: int
    owed: tuple[int, ...] = ()
    #: Its branch of the latest fork.
    branch: int = 0


@dataclass(frozen=True, slots=True, eq=False)
class Fork:
    threads: tuple[Thread, ...]


#: Positions, one for each node, and forks that stand for several.
Output: TypeAlias = tuple[int | Fork, ...]


@dataclass(slots=True, eq=False)
class State:
    threads: tuple[Thread, ...]
    #: Where the match ends, the target is None and the output is the last of it.
    moves: dict[View, tuple[State | None, Output]] = field(default_factory=dict)


class Transducer:
    """It reads the views of the lookahead pass, which keep it from any path that would fail."""

    def __init__(self, level: Level, growth: Growth) -> None:
        self._level, self._growth = level, growth
        self._states: dict[tuple[Thread, ...], State] = {}
        self._starts: dict[int, State] = {}

    def match(self, views: Sequence[View], start: int, patterns: int) -> tuple[int, Output]:
        """The end and the output of the longest match. Each of the patterns must be able to start here."""
        state = self._starts.get(patterns)
        if state is None:
            state = self._starts[patterns] = self._state(tuple(Thread(~number) for number in members(patterns)))
        output: list[int | Fork] = []
        end = start
        while True:
            try:
                target, written = state.moves[views[end]]
            except KeyError:
                target, written = self._extend(state, views[end])
            output += written
            if target is None:
                return end, tuple(output)
            state = target
            end += 1

    def forget(self) -> None:
        for state in list(self._states.values()):
            state.moves.clear()

    def _extend(self, state: State, view: View) -> tuple[State | None, Output]:
        level = self._level
        live = view.live & level.body
        threads: dict[int, Thread] = {}
        for position, owed, branch in state.threads:
            for target, allowed in (
                level.patterns[~position].entries if position < 0 else level.positions[position].arcs
            ):
                if target != EXIT and allowed & view.boundary and live >> target & 1 and target not in threads:
                    threads[target] = Thread(target, (*owed, target), branch)
        # Every thread can reach the end of a match. So if none goes on, all end here, and the first is preferred.
        move = self._defer(list(threads.values())) if threads else (None, _last_output(state.threads[0]))
        state.moves[view] = move
        self._growth.entries += 4 + len(threads)
        return move

    def _defer(self, threads: list[Thread]) -> tuple[State, Output]:
        agreed = threads[0].owed
        while any(thread.owed[: len(agreed)] != agreed for thread in threads):
            agreed = agreed[:-1]
        owing = tuple(thread._replace(owed=thread.owed[len(agreed) :]) for thread in threads)
        if len(owing[0].owed) <= LONGEST_DELAY:
            return self._state(owing), agreed
        settled = tuple(Thread(thread.position, (), branch) for branch, thread in enumerate(owing))
        return self._state(settled), (*agreed, Fork(owing))

    def _state(self, threads: tuple[Thread, ...]) -> State:
        if threads not in self._states:
            self._states[threads] = State(threads)
            self._growth.entries += 10 + 4 * len(threads)
        return self._states[threads]


def _last_output(winner: Thread) -> Output:
    """A fork with one branch tells the second pass where to start. It starts at branch 0 unless told."""
    return (Fork((winner,)),) if winner.branch else winner.owed


def resolve(output: Output) -> list[int]:
    """The second pass: the position that took each node."""
    positions: list[int] = []
    branch = 0
    for item in reversed(output):
        if isinstance(item, Fork):
            _, owed, branch = item.threads[branch]
            positions += reversed(owed)
        else:
            positions.append(item)
    return positions[::-1]
