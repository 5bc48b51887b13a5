"""The subset construction (Rabin and Scott 1959).

The input is a deterministic table plus empty moves, which is what joining deterministic machines gives. The result
can be exponentially larger, so both its states and their members are counted against the limit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from arcloom.automata.dfa import Rows, TooLargeError, explore

#: How many members the subsets may have on average, at the limit.
_MEMBERS = 25


def determinise(
    rows: Rows, closures: Sequence[frozenset[int]], start: frozenset[int], limit: int
) -> tuple[list[frozenset[int]], Rows]:
    """The subsets and their table. `closures[state]` are the states that the machine is in on entering `state`."""
    nothing: frozenset[int] = frozenset()
    allowance = _MEMBERS * limit

    def successors(subset: frozenset[int]) -> Iterator[frozenset[int]]:
        nonlocal allowance
        allowance -= len(subset)
        if allowance < 0:
            raise TooLargeError
        columns = list(zip(*map(rows.__getitem__, subset), strict=True)) or [()] * len(rows[0])
        closed = {targets: nothing.union(*map(closures.__getitem__, targets)) for targets in set(columns)}
        return map(closed.__getitem__, columns)

    return explore(start, successors, limit)
