"""Which states of a counting automaton are never worse than which: the greatest simulation, as a fixed point.

The relation is a square table that every round reads once for each symbol, so it suits only small machines.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray


def simulation(targets: NDArray[np.int32], faults: NDArray[np.bool_], *, fatal: bool) -> NDArray[np.bool_]:
    """`result[one, other]`: on every string, `other` meets a fault only where `one` does.

    Both tables have a row a state and a column a symbol. Nothing that follows a `fatal` fault matters.
    """
    columns = {(to.tobytes(), fault.tobytes()): (to, fault) for to, fault in zip(targets.T, faults.T, strict=True)}
    relation = np.ones((len(targets), len(targets)), np.bool_)
    while True:
        before = np.count_nonzero(relation)
        for to, fault in columns.values():
            onward = relation[to][:, to] & (fault[:, None] | ~fault)
            relation &= onward | fault[:, None] if fatal else onward
        if np.count_nonzero(relation) == before:
            return relation
