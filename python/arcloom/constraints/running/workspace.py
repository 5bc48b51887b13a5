"""The memory that a search works in: tables of records, which refer to each other by their row numbers.

`search.py` explains what they are for. Row 0 of `states` and of `records` stands for none.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


def _record(costs: list[str], numbers: list[str]) -> np.dtype[np.void]:
    # Row numbers are unsigned, so that compiled code need not allow for a negative index.
    return np.dtype([(name, np.int64) for name in costs] + [(name, np.uint32) for name in numbers], align=True)


#: A product: its constraint, what a violation costs, its first `state`, `group` and `move`, and a state at the
#: lattice's `end`. It `is_stale` if its shares have changed since its states were told what lies ahead.
_HEAD = _record(["constraint", "penalty", "state", "group", "move", "end", "is_stale"], [])
#: A state of a product: the least cost `ahead` of it and `behind` it, the automaton's `own` state, its `node`, its
#: `row` among that node's states, and a `link` to the one before it there.
_STATE = _record(["ahead", "behind"], ["own", "node", "row", "link"])
#: Edges between the same two nodes that have the same `column` in the automaton. Their moves, one for each state
#: of the first node, start at `move`. The product holds a `share` of their cost, of which it has just `taken` so much.
_GROUP = _record(["share", "taken"], ["move", "column", "target"])
#: A move of a product, with the `count` of violations on the way. A move that is ruled out leads to state 0.
_MOVE = _record([], ["source", "target", "group", "count"])
#: A joint state: what its path has `paid`, the `bound` on that path's whole cost, and the bound up to which its
#: edges are `done`. It came by `edge` from `parent`, and has a `link` to the one before it at its `node`.
_JOINT = _record(["paid", "bound", "done"], ["parent", "node", "edge", "link"])


class Products(NamedTuple):
    heads: NDArray[Any]
    states: NDArray[Any]
    groups: NDArray[Any]
    moves: NDArray[Any]
    #: For each product, each edge's group and then each node's first group.
    grouping: NDArray[np.uint32]
    #: While a product is built: for each state of the automaton, the latest state of the product that has it.
    marks: NDArray[np.uint32]


class Joints(NamedTuple):
    records: NDArray[Any]
    #: For each record, the `own` of its state in each product, and then each one's `row`.
    members: NDArray[np.uint32]


class Workspace(NamedTuple):
    products: Products
    joints: Joints

    @classmethod
    def of(cls, rows: int, constraints: int, automaton_states: int) -> Workspace:
        """The system gives memory only to the part that a search touches."""
        heads = np.zeros(constraints + 1, _HEAD)
        heads[0]["state"] = heads[0]["group"] = 1
        states, groups, moves = (np.empty(rows, record) for record in (_STATE, _GROUP, _MOVE))
        index, marks = np.empty(2 * rows, np.uint32), np.zeros(automaton_states + 1, np.uint32)
        products = Products(heads, states, groups, moves, index, marks)
        return cls(products, Joints(np.empty(rows, _JOINT), np.empty(4 * rows, np.uint32)))

    def part(self, rows: int) -> Workspace:
        """A smaller working space in the same memory."""
        heads, states, groups, moves, grouping, marks = self.products
        products = Products(heads, states[:rows], groups[:rows], moves[:rows], grouping[: 2 * rows], marks)
        return Workspace(products, Joints(self.joints.records[:rows], self.joints.members[: 4 * rows]))
