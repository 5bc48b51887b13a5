"""Everything that survives: each edge that lies on a surviving path, and all those paths as a packed lattice."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from arcloom.constraints.encoding import Batch
from arcloom.constraints.native import Flags, Integers
from arcloom.constraints.search import COUNT_BITS, COUNT_MASK, EMPTY, FOUND, NEVER, Graph, balance, build_product
from arcloom.constraints.solving import Solver, sources, with_costs

#: For each node, its edges in the first graph, with their targets. The last node is the end.
Packed: TypeAlias = list[tuple[tuple[int, int], ...]]


class Pruned(NamedTuple):
    alive: Flags
    #: The constraints that can still be broken, the one with the smallest product first.
    relevant: list[int]


def prune(solver: Solver, batch: Batch, enforced: Flags) -> Pruned:
    """Remove the edges that some constraint rules out on its own, until nothing changes."""
    graph, terms, (cells, _) = batch.graphs, solver.only(enforced), solver.workspace
    spare = np.zeros(len(graph.cost), np.int64)
    blocks, sizes, free = {}, {}, 1
    for constraint in np.flatnonzero(enforced).tolist():
        end = build_product(batch.tables, terms, constraint, graph, cells, free)
        sizes[constraint] = len(cells) if end < 0 else end - free
        if end >= 0:
            blocks[constraint], free = free, end
    removed = -1
    while removed < (removed := int(np.count_nonzero(spare))):
        for block in blocks.values():
            balance(graph, spare, cells, block, NEVER, 0)
    return Pruned(spare == 0, sorted(sizes, key=sizes.__getitem__))


def through(graph: Graph, edges: Flags) -> Flags:
    """The edges left open when a path must take one of `edges`, which must leave one node or one word's readings."""
    source = sources(graph)
    cut = source[edges].max()
    if graph.target[edges].min() <= cut:
        raise ValueError("the edges do not lie across one cut")
    open_edges: Flags = edges | (source > cut) | (graph.target <= cut)
    return open_edges


def witnessed(solver: Solver, batch: Batch, enforced: Flags, alive: Flags, groups: Iterable[Flags]) -> Flags:
    """Remove from `alive` each group of edges that no surviving path takes, for as long as the steps last."""
    graph, terms, source = batch.graphs, solver.only(enforced), sources(batch.graphs)
    alive, seen, steps = alive.copy(), np.zeros_like(alive), solver.limit
    for group in groups:
        if not (group & alive).any() or (group & seen).any():
            continue
        # All paths tie, so the search takes early edges: put first those that no path has taken yet.
        order = np.argsort(2 * source + seen, kind="stable")
        cost = np.where(alive & through(graph, group), 0, NEVER)
        probe = Graph(graph.first, graph.target[order], graph.letter[order], cost[order])
        result = solver.one(batch._replace(graphs=probe), terms, min(steps, solver.limit // 8 + 1))
        if result.ending == FOUND:
            seen[order[result.taken]] = True
        elif result.ending == EMPTY:
            alive &= ~group
        steps -= result.steps + 1
        if steps <= 0:
            break
    return alive


def is_possible(solver: Solver, batch: Batch, enforced: Flags, open_edges: Flags) -> tuple[int, Flags]:
    """How a search for any path at all ends, and the constraints that it needed."""
    result = solver.one(with_costs(batch, np.where(open_edges, 0, NEVER)), solver.only(enforced))
    return result.ending, result.activated > 0


def pack(solver: Solver, batch: Batch, pruned: Pruned) -> tuple[Packed, int | None]:
    """Intersect one constraint at a time, merging equal futures after each. Also the one that passed the limit."""
    graph = batch.graphs
    first, target, alive = graph.first.tolist(), graph.target.tolist(), pruned.alive.tolist()
    leaving = [range(start, end) for start, end in zip(first, [*first[1:], len(target)], strict=True)]
    packed = _merged([[(edge, target[edge]) for edge in edges if alive[edge]] for edges in leaving])
    columns, pool, _ = batch.tables
    steps = solver.limit
    for constraint in pruned.relevant:
        own: Integers = columns[graph.letter, constraint].astype(np.int64)
        product, used = _intersected(packed, own.tolist(), pool.data, steps)
        if used > steps:
            return packed, constraint
        if product:
            packed, steps = _merged(product), steps - used
    return packed, None


def _intersected(
    packed: Packed, columns: list[int], pool: memoryview, allowance: int
) -> tuple[list[list[tuple[int, int]]], int]:
    """The product and its number of edges. No product is given if the constraint removes nothing."""
    numbers: list[dict[int, int]] = [{} for _ in packed]
    numbers[0][0] = 0
    rows: list[tuple[int, list[tuple[int, int]]]] = []
    count, steps, removes = 1, 0, False
    for edges, states in zip(packed, numbers, strict=True):
        steps += len(edges) * len(states)
        if steps > allowance:
            return [], steps
        for state, number in states.items():
            row = []
            for edge, target in edges:
                move = pool[columns[edge] + state]
                if move & COUNT_MASK:
                    removes = True
                    continue
                found = numbers[target].setdefault(move >> COUNT_BITS, count)
                count += found == count
                row.append((edge, found))
            rows.append((number, row))
    if not removes:
        return [], steps
    if not numbers[-1]:
        return [[], []], steps
    # The end's own edge resets every automaton, so there is one last state.
    place = {number: index for index, (number, _) in enumerate(rows)}
    return [[(edge, place[target]) for edge, target in row] for _, row in rows], steps


def _merged(rows: list[list[tuple[int, int]]]) -> Packed:
    """Drop dead ends and unreachable nodes, and merge nodes with the same edges (Revuz 1992)."""
    reached = {0}
    for node, row in enumerate(rows):
        if node in reached:
            reached.update(target for _, target in row)
    numbers: dict[tuple[tuple[int, int], ...], int] = {(): 0}
    merged = {len(rows) - 1: 0}
    for node in reversed(range(len(rows) - 1)):
        if node in reached and (edges := tuple((edge, merged[to]) for edge, to in rows[node] if to in merged)):
            merged[node] = numbers.setdefault(edges, len(numbers))
    if 0 not in merged:
        return [(), ()]
    last = len(numbers) - 1
    return [tuple((edge, last - target) for edge, target in edges) for edges in reversed(numbers)]
