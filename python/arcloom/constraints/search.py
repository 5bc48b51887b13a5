"""The cheapest path through a lattice under all constraints, without building their intersection.

Take the cheapest path, check it, activate the constraints that it breaks, and search again. The search is A* over
the active constraints' joint states. Its estimate comes from each constraint's product with the lattice alone: every
edge's cost is shared out among these products, so their exact costs-to-go add up to a lower bound (cost partitioning,
improved by passing min-marginals as in dual decomposition). The result is exact; the worst case is exponential.

All that one sentence needs lives in one array, `cells`. A product is a block there: the first of each node's states,
each edge's share of its cost, and then the states. A state is a record with the fields below, then a move an edge.
"""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from arcloom.constraints.native import Flags, Integers, Table, native

#: The cost of what is ruled out. A few of these can be added without overflow.
NEVER = 1 << 60
#: A move is a target shifted by this many bits, and below them the number of violations on the way.
COUNT_BITS = 8
COUNT_MASK = (1 << COUNT_BITS) - 1
LINK, STATE, AHEAD, BEHIND, MOVES = range(5)
#: The fields of a joint state, before its state in each product.
_CHAIN, _BUCKET, _PARENT, _EDGE, _STATES = range(5)
#: How a search ends.
FOUND, EMPTY, OVER_LIMIT = range(3)


class Tables(NamedTuple):
    """`pool[columns[letter, constraint] + state]` is the move that a run of symbols makes."""

    columns: Table
    pool: Table
    sizes: Integers


class Terms(NamedTuple):
    """For each constraint, what a violation costs (0 switches it off), and whether only the first one counts."""

    penalty: Integers
    once: Flags


class Graph(NamedTuple):
    """A lattice. Edges `first[node]` to `first[node + 1]` leave a node for higher ones; the last node has none."""

    first: Integers
    target: Integers
    letter: Integers
    cost: Integers


@native
def build_product(tables: Tables, terms: Terms, constraint: int, graph: Graph, cells: Integers, block: int) -> int:
    """Write the product of the graph and one constraint at `block`. Returns its end, or -1 if it does not fit."""
    first, target, letter, _ = graph
    columns, pool, sizes = tables
    nodes, given_way = len(first), sizes[constraint]
    hard, once = terms.penalty[constraint] >= NEVER, terms.once[constraint]
    end: int = block + nodes + len(target)
    if end + MOVES + first[1] > len(cells):
        return -1
    for cell in range(block, end + MOVES):
        cells[cell] = 0
    cells[block] = end
    end += MOVES + first[1]
    for node in range(nodes - 1):
        state = cells[block + node]
        while state:
            own = cells[state + STATE]
            for edge in range(first[node], first[node + 1]):
                following, count = given_way, 0
                if own != given_way:
                    move = pool[columns[letter[edge], constraint] + own]
                    following, count = move >> COUNT_BITS, move & COUNT_MASK
                if count and once:
                    following, count = given_way, 1
                found, to = 0, target[edge]
                if not (count and hard):
                    found = cells[block + to]
                    while found and cells[found + STATE] != following:
                        found = cells[found + LINK]
                    if not found:
                        found = end
                        end += MOVES + (first[to + 1] - first[to] if to + 1 < nodes else 0)
                        if end > len(cells):
                            return -1
                        cells[found + LINK], cells[found + STATE] = cells[block + to], following
                        cells[block + to] = found
                cells[state + MOVES + edge - first[node]] = found << COUNT_BITS | count
            state = cells[state + LINK]
    return end


@native
def _look_ahead(graph: Graph, spare: Integers, cells: Integers, block: int, penalty: int) -> None:
    """Give each state of a product its cost to the end, under the product's own shares."""
    first = graph.first
    nodes = len(first)
    for node in range(nodes - 1, -1, -1):
        state = cells[block + node]
        while state:
            best = 0
            if node + 1 < nodes:
                best = NEVER
                for edge in range(first[node], first[node + 1]):
                    move = cells[state + MOVES + edge - first[node]]
                    if move >> COUNT_BITS and spare[edge] < NEVER:
                        ahead = cells[(move >> COUNT_BITS) + AHEAD]
                        if ahead < NEVER:
                            best = min(best, ahead + cells[block + nodes + edge] + (move & COUNT_MASK) * penalty)
            cells[state + AHEAD], cells[state + BEHIND] = best, NEVER
            state = cells[state + LINK]


@native
def balance(graph: Graph, spare: Integers, cells: Integers, block: int, penalty: int, damping: int) -> None:
    """Let one product take all `spare` cost, and give back what it can without lowering its cheapest path.

    An edge on none of its paths is given back at `NEVER`. With `damping` 1 the product keeps half of the rest.
    """
    first = graph.first
    shares = block + len(first)
    for edge in range(len(spare)):
        if spare[edge] < NEVER:
            cells[shares + edge] += spare[edge]
    _look_ahead(graph, spare, cells, block, penalty)
    cells[cells[block] + BEHIND] = -cells[cells[block] + AHEAD]
    for node in range(len(first) - 1):
        for edge in range(first[node], first[node + 1]):
            if spare[edge] >= NEVER:
                continue
            field, slack = MOVES + edge - first[node], NEVER
            state = cells[block + node]
            while state:
                to, behind = cells[state + field] >> COUNT_BITS, cells[state + BEHIND]
                if to and behind < NEVER and cells[to + AHEAD] < NEVER:
                    fine = (cells[state + field] & COUNT_MASK) * penalty
                    slack = min(slack, behind + fine + cells[shares + edge] + cells[to + AHEAD])
                state = cells[state + LINK]
            if slack >= NEVER:
                spare[edge] = NEVER
                continue
            spare[edge] = slack >> damping
            cells[shares + edge] -= spare[edge]
            state = cells[block + node]
            while state:
                to, behind = cells[state + field] >> COUNT_BITS, cells[state + BEHIND]
                if to and behind < NEVER:
                    fine = (cells[state + field] & COUNT_MASK) * penalty
                    cells[to + BEHIND] = min(cells[to + BEHIND], behind + fine + cells[shares + edge])
                state = cells[state + LINK]
    _look_ahead(graph, spare, cells, block, penalty)


@native
def _cheapest(
    graph: Graph,
    spare: Integers,
    cells: Integers,
    blocks: Integers,
    penalties: Integers,
    free: int,
    buckets: Integers,
    allowance: int,
    beam: int,
    path: Integers,
) -> tuple[int, int]:
    """A* over the products. Returns how it ended and its steps. `path[node]` becomes the edge taken from each node."""
    first, target = graph.first, graph.target
    nodes, active = len(first), len(blocks)
    ahead = np.zeros(nodes, np.int64)
    for node in range(nodes - 2, -1, -1):
        ahead[node] = NEVER
        for edge in range(first[node], first[node + 1]):
            if spare[edge] < NEVER and ahead[target[edge]] < NEVER and spare[edge] + ahead[target[edge]] < ahead[node]:
                ahead[node] = spare[edge] + ahead[target[edge]]
                if not active:
                    path[node] = edge
    if ahead[0] >= NEVER or not active:
        return EMPTY if ahead[0] >= NEVER else FOUND, 0
    visits = np.zeros(nodes, np.int64)
    width, count, steps = _STATES + active, 0, 0
    # Of equally cheap paths the furthest goes first, and then the one by the earlier edge.
    queue = [(0, 0, 0, -1)]
    while queue:
        bound, node, edge, parent = heapq.heappop(queue)
        node, record = -node, free + count * width
        if visits[node] >= beam:
            continue
        if steps > allowance or record + width > len(cells):
            return OVER_LIMIT, steps
        code = node
        for product in range(active):
            if parent < 0:
                state = cells[blocks[product]]
            else:
                state = cells[cells[parent + _STATES + product] + MOVES + edge - first[cells[parent + _EDGE] >> 32]]
                state >>= COUNT_BITS
            cells[record + _STATES + product] = state
            code = (code * 31 + state) & 0xFFFFFFFFFF
        # The buckets are never cleared: an entry is believed only if its record points back.
        bucket = (code ^ code >> 17) & (len(buckets) - 1)
        head = buckets[bucket]
        head = free + head * width if 0 <= head < count and cells[free + head * width + _BUCKET] == bucket else 0
        other = head
        while other:
            field = _STATES
            while field < width and cells[other + field] == cells[record + field]:
                field += 1
            if field == width:
                break
            other = cells[other + _CHAIN]
        if other:
            continue
        cells[record + _CHAIN], cells[record + _BUCKET] = head, bucket
        cells[record + _PARENT], cells[record + _EDGE] = parent, node << 32 | edge
        buckets[bucket] = count
        count += 1
        visits[node] += 1
        if node == nodes - 1:
            while parent >= 0:
                path[cells[parent + _EDGE] >> 32] = cells[record + _EDGE] & 0xFFFFFFFF
                record, parent = parent, cells[parent + _PARENT]
            return FOUND, steps
        for edge in range(first[node], first[node + 1]):
            if spare[edge] >= NEVER or ahead[target[edge]] >= NEVER:
                continue
            onward = bound + spare[edge] + ahead[target[edge]] - ahead[node]
            for product in range(active):
                state = cells[record + _STATES + product]
                move = cells[state + MOVES + edge - first[node]]
                to = move >> COUNT_BITS
                if not to or cells[to + AHEAD] >= NEVER:
                    onward = NEVER
                    break
                onward += cells[blocks[product] + nodes + edge] + cells[to + AHEAD] - cells[state + AHEAD]
                onward += (move & COUNT_MASK) * penalties[product]
            if onward < NEVER:
                steps += 1
                heapq.heappush(queue, (onward, -target[edge], edge, record))
    return EMPTY, steps


@native
def solve(
    tables: Tables,
    terms: Terms,
    graph: Graph,
    limit: int,
    beam: int,
    cells: Integers,
    buckets: Integers,
    taken: Flags,
    violations: Table,
    activated: Table,
) -> tuple[int, int]:
    """Search one graph. Returns how that ended, and the steps that it took.

    Marks in `taken` the last path found, and counts its `violations`. `activated` gets the size of each product.
    """
    columns, pool, _ = tables
    nodes, constraints = len(graph.first), len(violations)
    spare = graph.cost.copy()
    path, states = np.zeros(nodes, np.int64), np.zeros(constraints, np.int64)
    blocks, penalties = np.zeros(constraints, np.int64), np.zeros(constraints, np.int64)
    active, free, spent, patience, sweeps = 0, 1, 0, 4 * len(spare), 1
    while True:
        allowance = min(patience, limit - spent)
        outcome, steps = _cheapest(
            graph, spare, cells, blocks[:active], penalties, free, buckets, allowance, beam, path
        )
        spent += steps
        if outcome == OVER_LIMIT and steps > patience and spent < limit:
            # The estimate is too weak: work on it for about as long as the search took, and try again for longer.
            for sweep in range(sweeps + 1):
                for product in range(active):
                    balance(graph, spare, cells, blocks[product], penalties[product], int(sweep < sweeps))
            patience, sweeps = 2 * patience, min(sweeps + 1, 8)
            continue
        if outcome != FOUND:
            return outcome, spent
        for edge in range(len(taken)):
            taken[edge] = False
        for constraint in range(constraints):
            states[constraint] = violations[constraint] = 0
        node = 0
        while node < nodes - 1:
            taken[path[node]] = True
            letter = graph.letter[path[node]]
            for constraint in range(constraints if letter else 0):
                move = pool[columns[letter, constraint] + states[constraint]]
                states[constraint] = move >> COUNT_BITS
                violations[constraint] += move & COUNT_MASK
            node = graph.target[path[node]]
        before = active
        for constraint in range(constraints):
            if violations[constraint] and terms.penalty[constraint] and not activated[constraint]:
                end = build_product(tables, terms, constraint, graph, cells, free)
                activated[constraint] = (len(cells) if end < 0 else end) - free
                if end < 0:
                    return OVER_LIMIT, spent
                blocks[active], penalties[active] = free, terms.penalty[constraint]
                balance(graph, spare, cells, free, penalties[active], int(active < 0))
                spent += (end - free) >> 4
                active, free = active + 1, end
        if active == before:
            return FOUND, spent


@native
def solve_each(
    tables: Tables,
    terms: Terms,
    graphs: Graph,
    node_starts: Integers,
    edge_starts: Integers,
    limit: int,
    beam: int,
    cells: Integers,
    buckets: Integers,
    taken: Flags,
    violations: Table,
    activated: Table,
    endings: Integers,
) -> None:
    """`solve` for graphs laid end to end, with a row of results each."""
    for number in range(len(endings)):
        start, end = edge_starts[number], edge_starts[number + 1]
        first = graphs.first[node_starts[number] : node_starts[number + 1]]
        graph = Graph(first, graphs.target[start:end], graphs.letter[start:end], graphs.cost[start:end])
        endings[number, 0], endings[number, 1] = solve(
            tables, terms, graph, limit, beam, cells, buckets, taken[start:end], violations[number], activated[number]
        )
