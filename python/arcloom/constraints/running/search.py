"""The cheapest path through a lattice under all constraints, without building their intersection.

Take the cheapest path, check it, activate the constraints that it breaks, and search again. The search is A* over
the active constraints' joint states. Its estimate comes from each constraint's product with the lattice alone: every
edge's cost is shared out among these products, so their exact costs-to-go add up to a lower bound (cost partitioning,
improved by passing min-marginals as in dual decomposition). A joint state is dropped if one that cost no more is at
least as well placed in every automaton. The result is exact; the worst case is exponential.

All that one sentence needs lives in one array, `cells`. A product is a block there: the first of each node's states,
each edge's share of its cost, and then the states. A state is a record with the fields below, then a move an edge.
"""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from arcloom.system.native import Flags, Integers, Table, native

#: The cost of what is ruled out. A few of these can be added without overflow.
NEVER = 1 << 60
#: A move is a target shifted by this many bits, and below them the number of violations on the way.
COUNT_BITS = 8
COUNT_MASK = (1 << COUNT_BITS) - 1
LINK, STATE, AHEAD, BEHIND, MOVES = range(5)
#: The fields of a joint state, before its state in each product.
_CHAIN, _PAID, _PARENT, _NODE, _EDGE, _STATES = range(6)
#: A step is a joint state queued, or this many states compared or cells of a product read.
_STEP = 16
#: How a search ends.
FOUND, EMPTY, OVER_LIMIT = range(3)


class Tables(NamedTuple):
    """`pool[columns[letter, constraint] + state]` is the move that a run of symbols makes."""

    columns: Table
    pool: Table
    sizes: Integers
    #: Each `Machine.no_worse` in turn, and where it starts; -1 for a machine that has none.
    no_worse: Flags
    no_worse_starts: Integers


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
    """Write the product of the graph and one constraint at `block`.

    Returns its end; or `block` if no path breaks the constraint, or -1 if the product does not fit.
    """
    first, target, letter, _ = graph
    columns, pool, sizes = tables.columns, tables.pool, tables.sizes
    nodes, given_way = len(first), sizes[constraint]
    hard, once = terms.penalty[constraint] >= NEVER, terms.once[constraint]
    end: int = block + nodes + len(target)
    if max(end + MOVES + first[1], nodes * given_way) > len(cells):
        return -1
    placed = np.zeros((nodes, given_way + 1), np.int32)
    for cell in range(block, end + MOVES):
        cells[cell] = 0
    cells[block], breakable = end, False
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
                breakable |= count > 0
                if count and once:
                    following, count = given_way, 1
                found, to = 0, target[edge]
                if not (count and hard):
                    found = placed[to, following]
                    if not found:
                        found = end
                        end += MOVES + (first[to + 1] - first[to] if to + 1 < nodes else 0)
                        if end > len(cells):
                            return -1
                        cells[found + LINK], cells[found + STATE] = cells[block + to], following
                        cells[block + to] = placed[to, following] = found
                cells[state + MOVES + edge - first[node]] = found << COUNT_BITS | count
            state = cells[state + LINK]
    return end if breakable else block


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
def balance(graph: Graph, spare: Integers, cells: Integers, block: int, penalty: int) -> None:
    """Let one product take all `spare` cost, and give back what it can without lowering its cheapest path.

    An edge on none of its paths is given back at `NEVER`. The product keeps an eighth of the rest, which
    stops repeated rounds from getting stuck.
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
            spare[edge] = slack - (slack >> 3)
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
    tables: Tables,
    terms: Terms,
    graph: Graph,
    spare: Integers,
    cells: Integers,
    blocks: Integers,
    active: Integers,
    allowance: int,
    beam: int,
    path: Integers,
) -> tuple[int, int]:
    """A* over the products of the `active` constraints, which end where the next of the `blocks` would start.

    Returns how it ended, and its steps. `path[node]` becomes the edge taken from each node on the way.
    """
    first, target = graph.first, graph.target
    nodes, products = len(first), len(active)
    ahead = np.zeros(nodes, np.int64)
    for node in range(nodes - 2, -1, -1):
        ahead[node] = NEVER
        for edge in range(first[node], first[node + 1]):
            if spare[edge] < NEVER and ahead[target[edge]] < NEVER and spare[edge] + ahead[target[edge]] < ahead[node]:
                ahead[node], path[node] = spare[edge] + ahead[target[edge]], edge
    if ahead[0] >= NEVER or not products:
        return EMPTY if ahead[0] >= NEVER else FOUND, 0
    visits, latest, rows = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64), np.zeros(products, np.int64)
    record, work = blocks[products], 0
    # Of equally cheap paths the furthest goes first, and then the one by the earlier edge.
    queue = [(0, 0, 0, 0)]
    while queue:
        bound, node, edge, parent = heapq.heappop(queue)
        node = -node
        if visits[node] >= beam:
            continue
        if work // _STEP > allowance or record + _STATES + products > len(cells):
            return OVER_LIMIT, work // _STEP
        paid = cells[parent + _PAID] + graph.cost[edge] if parent else 0
        for product in range(products):
            constraint, state = active[product], cells[blocks[product]]
            if parent:
                move = cells[cells[parent + _STATES + product] + MOVES + edge - first[cells[parent + _NODE]]]
                state = move >> COUNT_BITS
                paid += (move & COUNT_MASK) * terms.penalty[constraint]
            cells[record + _STATES + product] = state
            rows[product] = start = tables.no_worse_starts[constraint]
            if start >= 0:
                rows[product] += cells[state + STATE] * (tables.sizes[constraint] + 1)
        rival, product = latest[node], 0
        while rival and product < products:
            work, product = work + 1, 0
            while product < products and cells[rival + _PAID] <= paid:
                state = cells[rival + _STATES + product]
                if state != cells[record + _STATES + product] and (
                    rows[product] < 0 or not tables.no_worse[rows[product] + cells[state + STATE]]
                ):
                    break
                product += 1
            rival = cells[rival + _CHAIN]
        if product == products:
            continue
        if node == nodes - 1:
            while parent:
                path[cells[parent + _NODE]] = edge
                edge, parent = cells[parent + _EDGE], cells[parent + _PARENT]
            return FOUND, work // _STEP
        cells[record + _CHAIN], cells[record + _PAID], cells[record + _PARENT] = latest[node], paid, parent
        cells[record + _NODE], cells[record + _EDGE] = node, edge
        latest[node] = record
        visits[node] += 1
        for edge in range(first[node], first[node + 1]):
            if spare[edge] >= NEVER or ahead[target[edge]] >= NEVER or visits[target[edge]] >= beam:
                continue
            onward = bound + spare[edge] + ahead[target[edge]] - ahead[node]
            for product in range(products):
                state = cells[record + _STATES + product]
                move = cells[state + MOVES + edge - first[node]]
                to = move >> COUNT_BITS
                if not to or cells[to + AHEAD] >= NEVER:
                    onward = NEVER
                    break
                onward += cells[blocks[product] + nodes + edge] + cells[to + AHEAD] - cells[state + AHEAD]
                if move & COUNT_MASK:
                    onward += (move & COUNT_MASK) * terms.penalty[active[product]]
            if onward < NEVER:
                work += _STEP
                heapq.heappush(queue, (onward, -target[edge], edge, record))
        record += _STATES + products
    return EMPTY, work // _STEP


@native
def solve(
    tables: Tables,
    terms: Terms,
    graph: Graph,
    limit: int,
    beam: int,
    cells: Integers,
    taken: Flags,
    violations: Table,
    activated: Table,
) -> tuple[int, int]:
    """Search one graph. Returns how that ended, and the steps that it took.

    Marks in `taken` the last path found, and counts its `violations`. `activated` gets the size of each product.
    """
    columns, pool = tables.columns, tables.pool
    nodes, constraints = len(graph.first), len(violations)
    spare = graph.cost.copy()
    path, states = np.zeros(nodes, np.int64), np.zeros(constraints, np.int64)
    blocks, active = np.zeros(constraints + 1, np.int64), np.zeros(constraints, np.int64)
    blocks[0] = 1  # Cell 0 stands for no state.
    products, spent, patience, sweeps = 0, 0, 4 * len(spare), 1
    while True:
        allowance = min(patience, limit - spent)
        outcome, steps = _cheapest(tables, terms, graph, spare, cells, blocks, active[:products], allowance, beam, path)
        spent += steps
        if outcome == OVER_LIMIT and steps > patience and spent < limit:
            # The estimate is too weak: work on it, and try again for longer.
            sweeps += 1
            patience *= 2
            for _ in range(sweeps):
                for product in range(products):
                    balance(graph, spare, cells, blocks[product], terms.penalty[active[product]])
            spent += sweeps * blocks[products] // _STEP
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
        before = products
        for constraint in range(constraints):
            if violations[constraint] and terms.penalty[constraint] and not activated[constraint]:
                block = blocks[products]
                end = build_product(tables, terms, constraint, graph, cells, block)
                activated[constraint] = (len(cells) if end < 0 else end) - block
                if end < 0:
                    return OVER_LIMIT, spent
                balance(graph, spare, cells, block, terms.penalty[constraint])
                spent += (end - block) // _STEP
                active[products], blocks[products + 1] = constraint, end
                products += 1
        if products == before:
            return FOUND, spent


@native
def solve_each(
    tables: Tables,
    graphs: Graph,
    node_starts: Integers,
    edge_starts: Integers,
    terms: Terms,
    limit: int,
    beam: int,
    cells: Integers,
    endings: Integers,
    taken: Flags,
    violations: Table,
    activated: Table,
) -> None:
    """`solve` for graphs laid end to end, with a row of results each."""
    for number in range(len(endings)):
        start, end = edge_starts[number], edge_starts[number + 1]
        first = graphs.first[node_starts[number] : node_starts[number + 1]]
        graph = Graph(first, graphs.target[start:end], graphs.letter[start:end], graphs.cost[start:end])
        endings[number, 0], endings[number, 1] = solve(
            tables, terms, graph, limit, beam, cells, taken[start:end], violations[number], activated[number]
        )
