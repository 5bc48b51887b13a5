"""Everything that survives: each edge that lies on a surviving path, and all those paths as a packed lattice."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from arcloom.constraints.running.graphs import Batch, WordEdges
from arcloom.constraints.running.search import (
    COUNT_BITS,
    COUNT_MASK,
    EMPTY,
    FOUND,
    NEVER,
    Graph,
    balance,
    build_product,
)
from arcloom.constraints.running.solving import Solver, sources, with_costs
from arcloom.system.native import Flags, Integers, Table, native

#: For each node, its edges in the first graph, with their targets. The last node is the end.
Packed: TypeAlias = list[tuple[tuple[int, int], ...]]
#: One question about an edge may take this part of a sentence's steps.
_SHARE = 16
#: The part for all questions about function tags and boundaries, which are many and seldom remove any.
_TAGS_SHARE = 50


class Pruned(NamedTuple):
    alive: Flags
    #: The constraints that can still be broken, the one with the smallest product first.
    relevant: list[int]


def prune(solver: Solver, batch: Batch, enforced: Flags) -> Pruned:
    """Remove the edges that some constraint rules out on its own, until nothing changes."""
    graph, terms, products = batch.graphs, solver.only(enforced), solver.space.products
    spare = np.zeros(len(graph.cost), np.int64)
    sizes, built = {}, 0
    for constraint in np.flatnonzero(enforced).tolist():
        if not build_product(batch.tables, terms, constraint, graph, products, built):
            sizes[constraint] = len(products.moves)
            continue
        start, end = products.heads["move"][built : built + 2]
        if products.moves["count"][start:end].any():
            sizes[constraint], built = int(end - start), built + 1
    removed = -1
    while removed < (removed := int(np.count_nonzero(spare))):
        for number in range(built):
            balance(graph, spare, products, number, is_forward=True)
    return Pruned(spare == 0, sorted(sizes, key=sizes.__getitem__))


def witnessed(solver: Solver, batch: Batch, edges: WordEdges, enforced: Flags, alive: Flags, best: Flags) -> Flags:
    """Remove from `alive` the readings, function tags and boundaries that no surviving path takes.

    Each takes a search. Whatever is undecided when the steps run out stays.
    """
    graph, terms, source = batch.graphs, solver.only(enforced), sources(batch.graphs)
    alive, seen = alive.copy(), np.zeros_like(alive)
    columns, pool, constraints = batch.tables.columns, batch.tables.pool, np.flatnonzero(enforced)
    # All paths tie, so a search takes early edges. With the best path's first, it has few constraints to mend.
    order = np.lexsort((graph.cost, ~best, source))
    for groups, steps in ((_readings(edges), solver.limit), (_tags(edges), solver.limit // _TAGS_SHARE)):
        for group in groups:
            if steps <= 0:
                break
            if seen[group].any() or not alive[group].any():
                continue
            cut = source[group[0]]
            allowed = (source > cut) | (graph.target <= cut)
            allowed[group] = True
            cost = np.where(alive & allowed, 0, NEVER)
            probe = Graph(graph.first, graph.target[order], graph.letter[order], cost[order])
            result = solver.one(batch._replace(graphs=probe), terms, min(steps, solver.limit // _SHARE + 1))
            if result.ending == FOUND:
                seen[path := order[result.taken]] = True
                _vary(columns, pool, constraints, graph, path, alive, seen)
            elif result.ending == EMPTY:
                alive[group] = False
            steps -= result.steps + 1
    entered = edges.reading[alive & ~edges.is_function]
    left: Flags = alive & np.isin(edges.reading, entered)
    return left


def _readings(edges: WordEdges) -> Iterator[Integers]:
    """For each reading, the edges that lead into it."""
    for reading in range(len(edges.readings)):
        yield np.flatnonzero(~edges.is_function & (edges.reading == reading))


def _tags(edges: WordEdges) -> Iterator[Integers]:
    """For each function tag of a reading, and each boundary of a word, the edges that have it."""
    yield from np.flatnonzero(edges.is_function).reshape(-1, 1)
    entries = ~edges.is_function & (edges.reading >= 0)
    places = edges.word[edges.reading] * len(edges.boundaries) + edges.name
    for place in np.unique(places[entries]):
        yield np.flatnonzero(entries & (places == place))


@native
def _vary(
    columns: Table, pool: Table, constraints: Integers, graph: Graph, path: Integers, alive: Flags, seen: Flags
) -> None:
    """Mark as `seen` the edges that can replace one word's two on a surviving path. This saves most searches."""
    first, target, letter, _ = graph
    states = np.zeros((len(path) + 1, len(constraints)), np.int64)
    for step in range(len(path)):
        for place in range(len(constraints)):
            move = pool[columns[letter[path[step]], constraints[place]] + states[step, place]]
            states[step + 1, place] = move >> COUNT_BITS
    for start in range(0, len(path) - 1, 2):
        node = target[path[start - 1]] if start else 0
        for entry in range(first[node], first[node + 1]):
            for leaving in range(first[target[entry]], first[target[entry] + 1]):
                if not (alive[entry] and alive[leaving]) or (seen[entry] and seen[leaving]):
                    continue
                move = 0
                for place in range(len(constraints)):
                    step, state = start, states[start, place]
                    while not move & COUNT_MASK and (step < start + 2 or state != states[step, place]):
                        edge = entry if step == start else leaving if step == start + 1 else path[step]
                        move = pool[columns[letter[edge], constraints[place]] + state]
                        step, state = step + 1, move >> COUNT_BITS
                    if move & COUNT_MASK:
                        break
                if not move & COUNT_MASK:
                    seen[entry] = seen[leaving] = True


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
    columns, pool = batch.tables.columns, batch.tables.pool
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
