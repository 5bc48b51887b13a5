"""The cheapest path through a lattice under all constraints, without building their intersection.

The idea. Take the cheapest path, check it, activate the constraints that it breaks, and search again. Most
constraints are never activated. The search is A* over *joint states*: a node, with a state of each active automaton.

A* needs a lower bound on the cost that is still to come. It comes from each active constraint's *product* with the
lattice, which is small enough to solve exactly. Every edge's cost is shared out: each product holds a share, and the
rest is `spare`. The cheapest paths under each product's shares, and under the spare costs, add up to a lower bound,
however the costs are shared. This is cost partitioning, or dual decomposition. `balance` raises the bound by block
coordinate ascent: a product takes all the spare cost, and gives back its min-marginals.

An example. Two nouns can each be a subject, at cost 0, or an object, at cost 1 for the first and 3 for the second.
The cheapest path has two subjects and breaks `one-subject`, so that product is built. It takes all costs, and finds
that its cheapest path, object and subject, costs 1. Making the first noun the subject would cost 3, which is 2 more.
So it gives back 2 on that edge, and its own cheapest path still costs 1. The bound has risen from 0 to 1, and the
next product to be built will know what a subject in first place really costs.

Three things keep A* small. A joint state is dropped if one that cost no more is at least as well placed in every
automaton (dominance). A state's edges are tried only when the bound reaches them (partial expansion). And a node at
first keeps only a few joint states (a beam), which is enough to find the constraints to activate. The beam widens
until nothing that it left out could beat the best path. So the result is exact; the worst case is exponential.

The layout of the data is in `workspace.py`. numba needs functions that call each other to share a file.
"""

from __future__ import annotations

import heapq
from typing import Any, NamedTuple

import numpy as np

from arcloom.constraints.running.workspace import Products, Workspace
from arcloom.system.native import Flags, Integers, Table, native

#: The cost of what is ruled out. A few of these can be added without overflow.
NEVER = 1 << 60
#: Shares can be negative, so a sum with `NEVER` in it is known by reaching this.
_BEYOND = NEVER >> 1
#: An automaton's move is a target shifted by this many bits, and below them the number of violations on the way.
COUNT_BITS = 8
COUNT_MASK = (1 << COUNT_BITS) - 1
#: How a search ends.
FOUND, EMPTY, OVER_LIMIT = range(3)
#: A step is a joint state or an edge tried, or this many states compared or moves of a product read.
_STEP = 16
#: The first beam, and the first number of rounds of `balance` when a beam is too narrow. Both grow from there.
_FIRST_WIDTH, _WIDENING, _FIRST_SWEEPS = 4, 8, 4
#: Edges whose bounds are this close are tried together.
_WINDOW = 200
_GIVEN_UP = -NEVER
_SLOTS = 1024
_U = np.uint64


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


class Guesses(NamedTuple):
    """The rest of a path will cost about `by_node[node]`, plus each guide's `by_state[node, its start + state]`."""

    by_node: Integers
    by_state: Table
    #: By constraint: where its states start in `by_state`, or -1 if it is no guide; and among all constraints' states.
    starts: Integers
    offsets: Integers


@native
def _group_edges(columns: Table, constraint: int, graph: Graph, products: Products, number: int) -> bool:
    """Sort each node's edges into the few groups that the constraint can tell apart. False if they do not fit."""
    first, target, letter, _ = graph
    groups, nodes, edges = products.groups, len(first), len(target)
    index, end = products.grouping[number * (nodes + edges) :], products.heads[number]["group"]
    if nodes + edges > len(index) or end + edges >= len(groups):
        return False
    slots = np.zeros(_SLOTS, np.uint32)  # By a hash, the group last met: it mostly saves looking through them.
    for node in range(nodes - 1):
        index[edges + node] = start = end
        for edge in range(_U(first[node]), _U(first[node + 1])):
            column, to = columns[_U(letter[edge]), _U(constraint)], target[edge]
            slot = _U((column + to * 37) & (_SLOTS - 1))
            group = slots[slot]
            if group < start or groups[group]["column"] != column or groups[group]["target"] != to:
                other = start if group >= start else end
                while other < end and (groups[other]["column"] != column or groups[other]["target"] != to):
                    other += 1
                if other == end:
                    groups[end]["column"], groups[end]["target"], groups[end]["share"] = column, to, 0
                    end += 1
                group = slots[slot] = np.uint32(other)
            index[edge] = group
    # One more group marks where the last one's moves end.
    index[edges + nodes - 1], products.heads[number + 1]["group"] = end, end + 1
    return True


@native
def build_product(tables: Tables, terms: Terms, constraint: int, graph: Graph, products: Products, number: int) -> bool:
    """Write the product of the graph and one constraint, after the `number` before it. False if it does not fit."""
    if not _group_edges(tables.columns, constraint, graph, products, number):
        return False
    heads, states, groups, moves, index, marks = products
    pool, nodes, edges, given_way = tables.pool, len(graph.first), len(graph.target), tables.sizes[constraint]
    first_group, head = index[number * (nodes + edges) + edges :], heads[number]
    is_hard, once = terms.penalty[constraint] >= NEVER, terms.once[constraint]
    head["constraint"], head["penalty"] = constraint, 0 if is_hard else terms.penalty[constraint]
    start, move_end = head["state"], head["move"]
    states[0]["ahead"] = NEVER
    states[start]["own"] = states[start]["link"] = states[start]["node"] = states[start]["row"] = 0
    latest = np.zeros(nodes, np.uint32)
    latest[0], state_end, marked = start, start + 1, 0
    for node in range(nodes - 1):
        rows = states[latest[node]]["row"] + 1 if latest[node] else 0
        for group in range(np.int64(first_group[node]), np.int64(first_group[node + 1])):
            if max(move_end, state_end) + rows >= len(moves):
                return False
            groups[group]["move"], column, to = move_end, groups[group]["column"], groups[group]["target"]
            if to != marked:
                marked, state = to, latest[to]
                while state:
                    marks[states[state]["own"]], state = state, states[state]["link"]
            state = latest[node]
            while state:
                following, count = given_way, 0
                if states[state]["own"] != given_way:
                    move = pool[column + states[state]["own"]]
                    following, count = move >> COUNT_BITS, move & COUNT_MASK
                if count and once:
                    following, count = given_way, 1
                found = marks[_U(following)]
                if count and is_hard:
                    found = np.uint32(0)
                elif not start <= found < state_end or states[found]["node"] != to or states[found]["own"] != following:
                    found = marks[following] = np.uint32(state_end)
                    states[found]["own"], states[found]["node"], states[found]["link"] = following, to, latest[to]
                    states[found]["row"] = states[latest[to]]["row"] + 1 if latest[to] else 0
                    latest[to], state_end = found, state_end + 1
                made = moves[_U(move_end + states[state]["row"])]
                made["source"], made["target"], made["group"], made["count"] = state, found, group, count
                state = states[state]["link"]
            move_end += rows
    head["end"], groups[first_group[nodes - 1]]["move"] = latest[nodes - 1], move_end
    heads[number + 1]["state"], heads[number + 1]["move"] = state_end, move_end
    return True


@native
def _measure(products: Products, number: int, is_forward: bool) -> int:
    """Tell a product's states their least cost behind, if forward, or else ahead. Returns that of a whole path."""
    heads, states, groups, moves, _, _ = products
    head, following = heads[number], heads[number + 1]
    penalty, own = head["penalty"], moves[head["move"] : following["move"]]
    for each in states[head["state"] : following["state"]]:
        each["ahead"] = each["behind"] = NEVER
    states[head["state"]]["behind"] = 0
    for place in range(len(own) if is_forward else 0):
        move = own[place]
        cost = states[move["source"]]["behind"] + groups[move["group"]]["share"] + np.int64(move["count"]) * penalty
        states[move["target"]]["behind"] = min(states[move["target"]]["behind"], cost)
    best, state = NEVER, head["end"]
    while state:
        states[state]["ahead"] = 0
        best, state = min(best, states[state]["behind"]), states[state]["link"]
    for place in range(-1 if is_forward else len(own) - 1, -1, -1):
        move = own[_U(place)]
        cost = states[move["target"]]["ahead"] + groups[move["group"]]["share"] + np.int64(move["count"]) * penalty
        states[move["source"]]["ahead"] = min(states[move["source"]]["ahead"], cost)
    return min(best, int(states[head["state"]]["ahead"]))


@native
def balance(graph: Graph, spare: Integers, products: Products, number: int, is_forward: bool) -> None:
    """Let one product take all `spare` cost, and give back what it can without lowering its cheapest path.

    An edge on none of its paths is given back at `NEVER`. The edges met first get most, so rounds change direction.
    The product keeps an eighth of what it could give, which stops repeated rounds from getting stuck.
    """
    heads, states, groups, moves, index, _ = products
    nodes, edges, penalty = len(graph.first), len(spare), heads[number]["penalty"]
    group_of = index[number * (nodes + edges) :]
    first_group = group_of[edges : edges + nodes]
    own = groups[first_group[0] : first_group[-1]]
    for group in own:
        group["taken"] = NEVER
    for edge in range(edges):
        if spare[edge] < groups[group_of[edge]]["taken"]:
            groups[group_of[edge]]["taken"] = spare[edge]
    for group in own:
        group["share"] = group["share"] + group["taken"] if group["taken"] < NEVER else NEVER
    best = _measure(products, number, not is_forward)
    for step in range(nodes - 1):
        node = _U(step if is_forward else nodes - 2 - step)
        for place in range(_U(first_group[node]), _U(first_group[node + _U(1)])):
            group, through = groups[place], NEVER
            low, high = _U(group["move"]), _U(groups[place + _U(1)]["move"])
            for row in range(low, high):
                move = moves[row]
                fine = np.int64(move["count"]) * penalty
                through = min(through, states[move["source"]]["behind"] + fine + states[move["target"]]["ahead"])
            if max(through, group["share"], best) >= _BEYOND:
                group["share"] = group["taken"] = NEVER
                continue
            given = through + group["share"] - best
            given -= given >> 3
            group["share"] = share = group["share"] - given
            group["taken"] -= given
            for row in range(low, high):
                move = moves[row]
                source, target = states[move["source"]], states[move["target"]]
                cost = np.int64(move["count"]) * penalty + share
                if is_forward:
                    target["behind"] = min(target["behind"], source["behind"] + cost)
                else:
                    source["ahead"] = min(source["ahead"], target["ahead"] + cost)
    for edge in range(edges):
        taken = groups[group_of[edge]]["taken"]
        spare[edge] = spare[edge] - taken if max(spare[edge], taken) < NEVER else NEVER
    heads[number]["is_stale"] = is_forward


@native
def _shortest(graph: Graph, spare: Integers, ahead: Integers, path: Integers) -> None:
    """Give each node its least spare cost to the end, and in `path` the edge to take for it."""
    first, target = graph.first, graph.target
    for node in range(len(first) - 2, -1, -1):
        best, chosen = _BEYOND, _U(0)
        for edge in range(_U(first[node]), _U(first[node + 1])):
            cost = spare[edge] + ahead[_U(target[edge])]
            if cost < best:
                best, chosen = cost, _U(edge)
        ahead[node], path[node] = best if best < _BEYOND else NEVER, chosen


class _Effort(NamedTuple):
    """How many joint states a node may have, the cost to beat, and the steps allowed."""

    width: int
    ceiling: int
    steps: int


@native
def _a_star(
    tables: Tables,
    graph: Graph,
    spare: Integers,
    ahead: Integers,
    space: Workspace,
    active: int,
    effort: _Effort,
    path: Integers,
) -> tuple[int, int, int]:
    """Search the first `active` products together. `path[node]` becomes the edge taken from each node on the way.

    Returns the path's cost, `NEVER` if it finds none below the ceiling, or `_GIVEN_UP`; the lowest bound among
    the joint states that the beam left out; and the steps taken.
    """
    first, target, _, cost = graph
    heads, states, groups, moves, index, _ = space.products
    records, members = space.joints
    width, ceiling, no_worse = effort.width, effort.ceiling, tables.no_worse
    nodes, stride, products = len(first), _U(len(first) + len(target)), _U(active)
    visits, latest = np.zeros(nodes, np.int64), np.zeros(nodes, np.uint32)
    starts, sizes, penalties, rows = np.zeros((4, active), np.int64)
    bound = ahead[0]
    for number in range(active):
        head = heads[number]
        if head["is_stale"]:
            _measure(space.products, number, not head["is_stale"])
            head["is_stale"] = False
        starts[number], sizes[number] = tables.no_worse_starts[head["constraint"]], tables.sizes[head["constraint"]] + 1
        penalties[number], bound = head["penalty"], min(bound + states[head["state"]]["ahead"], NEVER)
    count, work, dropped = 1, 0, NEVER
    # Of equally cheap paths the furthest goes first, and then the one by the earlier edge.
    # The edge -1 means: go on with the parent's edges.
    queue: list[tuple[Any, ...]] = [(bound, 0, 0, 0)]
    while queue and queue[0][0] < ceiling:
        if work // _STEP > effort.steps or count >= len(records) or (count + 1) * 2 * active > len(members):
            return _GIVEN_UP, dropped, work // _STEP
        bound, node, edge, parent = heapq.heappop(queue)
        if edge >= 0:
            node = -node
            if visits[node] >= width:
                dropped = min(dropped, bound)
                continue
            # Take the edge in every product.
            at, before = _U(count * 2 * active), _U((parent * 2 + 1) * active)
            paid = records[parent]["paid"] + cost[edge] if parent else 0
            for product in range(products):
                state = np.uint32(heads[product]["state"])
                if parent:
                    move = moves[groups[index[product * stride + _U(edge)]]["move"] + members[before + product]]
                    state, paid = move["target"], paid + np.int64(move["count"]) * penalties[product]
                members[at + product], members[at + products + product] = states[state]["own"], states[state]["row"]
                rows[product] = starts[product] + states[state]["own"] * sizes[product] if starts[product] >= 0 else -1
            # Look for a rival that dominates it.
            rival, is_beaten = latest[node], False
            while rival and not is_beaten:
                work, is_beaten, other = work + 1, records[rival]["paid"] <= paid, _U(rival * 2 * active)
                for product in range(products if is_beaten else _U(0)):
                    own = members[other + product]
                    if own != members[at + product] and (rows[product] < 0 or not no_worse[_U(rows[product] + own)]):
                        is_beaten = False
                        break
                rival = records[rival]["link"]
            if is_beaten:
                continue
            if node == nodes - 1:
                while parent:
                    path[records[parent]["node"]] = edge
                    edge, parent = np.int64(records[parent]["edge"]), np.int64(records[parent]["parent"])
                return bound, dropped, work // _STEP
            record = records[count]
            record["paid"], record["bound"], record["done"], record["parent"] = paid, bound, bound - 1, parent
            record["node"], record["edge"], record["link"] = node, edge, latest[node]
            latest[node] = parent = count
            visits[node] += 1
            count += 1
        # Queue the edges that the bound has reached. An edge's spare cost says the least that it adds.
        record, before = records[parent], _U((parent * 2 + 1) * active)
        node, base, done = np.int64(record["node"]), record["bound"] - ahead[record["node"]], record["done"]
        record["done"] = until = bound + _WINDOW
        later, work = NEVER, work + _STEP
        for leaving in range(_U(first[node]), _U(first[node + 1])):
            to = _U(target[leaving])
            least = base + spare[leaving] + ahead[to]
            if least > until:
                later = min(later, least)
            elif least > done and visits[to] >= width:
                dropped = min(dropped, least)
            elif least > done:
                onward, work = record["paid"] + cost[leaving] + ahead[to], work + _STEP
                for product in range(products):
                    move = moves[groups[index[product * stride + leaving]]["move"] + members[before + product]]
                    onward += states[move["target"]]["ahead"] + np.int64(move["count"]) * penalties[product]
                    if onward >= _BEYOND:
                        break
                if onward < ceiling:
                    heapq.heappush(queue, (onward, -np.int64(to), np.int64(leaving), parent))
        if later < ceiling:
            heapq.heappush(queue, (later, -nodes, -1, parent))
    return NEVER, dropped, work // _STEP


@native
def _judge(tables: Tables, terms: Terms, graph: Graph, path: Integers, violations: Table) -> int:
    """Count the path's violations of every constraint, active or not. Returns its whole cost."""
    columns, pool, states = tables.columns, tables.pool, np.zeros(len(violations), np.int32)
    for constraint in range(len(states)):
        violations[constraint] = 0
    node = total = 0
    while node < len(graph.first) - 1:
        letter = _U(graph.letter[path[node]])
        for constraint in range(len(states)):
            move = pool[np.uint32(columns[letter, constraint] + states[constraint])]
            states[constraint] = move >> COUNT_BITS
            violations[constraint] += move & COUNT_MASK
        total, node = total + graph.cost[path[node]], graph.target[path[node]]
    for constraint in range(len(states)):
        if violations[constraint] and terms.penalty[constraint] >= NEVER:
            return NEVER
        count = min(violations[constraint], 1) if terms.once[constraint] else violations[constraint]
        total += count * terms.penalty[constraint]
    return total


@native
def _solve(
    tables: Tables,
    terms: Terms,
    graph: Graph,
    limit: int,
    beam: int,
    space: Workspace,
    taken: Flags,
    violations: Table,
    activated: Table,
) -> tuple[int, int]:
    """Search one graph. Returns how that ended, and the steps that it took.

    Marks in `taken` the best path found, or else the last one tried, and counts its `violations`. `activated` gets
    the size of each product. With a `beam`, the best path that so wide a search finds counts as found.
    """
    spare, products, heads = graph.cost.copy(), space.products, space.products.heads
    path, ahead = np.zeros((2, len(graph.first)), np.int64)
    broken = np.zeros(len(violations), np.int32)
    active: Any = np.int64(0)  # Given a plain 0, numba would compile what is called with it twice.
    spent, best, width, sweeps, swept = 0, _BEYOND, min(_FIRST_WIDTH, beam), _FIRST_SWEEPS, 0
    while True:
        _shortest(graph, spare, ahead, path)
        found, dropped = ahead[0], NEVER
        if active:
            effort = _Effort(width, best, limit - spent)
            found, dropped, steps = _a_star(tables, graph, spare, ahead, space, active, effort, path)
            spent += steps
            if found == _GIVEN_UP:
                return OVER_LIMIT, spent
        if found < best:
            total = _judge(tables, terms, graph, path, broken)
            if total < best or best == _BEYOND:
                best = min(best, total)
                _keep(graph, path, broken, taken, violations)
        if found >= best and (dropped >= best or width >= beam):
            return FOUND if best < _BEYOND else EMPTY, spent
        for constraint in range(len(broken) if found < best else 0):
            if broken[constraint] and terms.penalty[constraint] and not activated[constraint]:
                if not build_product(tables, terms, constraint, graph, products, active):
                    activated[constraint] = len(products.moves)
                    return OVER_LIMIT, spent
                activated[constraint] = heads[active + 1]["move"] - heads[active]["move"]
                balance(graph, spare, products, active, swept % 2 == 0)
                spent, active = spent + activated[constraint] // _STEP, active + 1
        if found >= best:
            # The beam was too narrow. Work on the bound, and try a wider one.
            for _ in range(sweeps):
                swept += 1
                for number in range(active):
                    balance(graph, spare, products, number, swept % 2 == 0)
            spent += sweeps * heads[active]["move"] // _STEP
            width, sweeps = min(width * _WIDENING, beam), sweeps + sweeps // 2


@native
def _keep(graph: Graph, path: Integers, broken: Table, taken: Flags, violations: Table) -> None:
    for edge in range(len(taken)):
        taken[edge] = False
    for constraint in range(len(broken)):
        violations[constraint] = broken[constraint]
    node = 0
    while node < len(graph.first) - 1:
        taken[path[node]], node = True, graph.target[path[node]]


@native
def least_costs(graphs: Graph, node_starts: Integers, edge_starts: Integers) -> Integers:
    """What each graph's cheapest path costs with no constraints."""
    least = np.zeros(len(node_starts) - 1, np.int64)
    for number in range(len(least)):
        graph = _graph(graphs, node_starts, edge_starts, number)
        path, ahead = np.zeros((2, len(graph.first)), np.int64)
        _shortest(graph, graph.cost, ahead, path)
        least[number] = ahead[0]
    return least


@native
def guesses(tables: Tables, terms: Terms, graph: Graph, guides: Integers, products: Products, trust: float) -> Guesses:
    """For a beam search: how much each state of each guide will add to the cheapest way on from each node.

    Each guide is asked alone. One repair often serves several, so their answers are not fully trusted.
    """
    nodes, sizes = len(graph.first), tables.sizes
    path, ahead = np.zeros((2, nodes), np.int64)
    _shortest(graph, graph.cost, ahead, path)
    offsets, starts, total = np.zeros(len(sizes) + 1, np.int64), np.zeros(len(sizes), np.int64) - 1, 0
    for constraint in range(len(sizes)):
        offsets[constraint + 1] = offsets[constraint] + sizes[constraint]
    for guide in guides:
        starts[guide], total = total, total + sizes[guide]
    by_state = np.empty((nodes, total), np.int32)  # Only the states that can be reached are written, or read.
    heads, states, groups, _, grouping, _ = products
    number: Any = np.int64(0)
    for guide in guides:
        if not build_product(tables, terms, guide, graph, products, number):
            starts[guide] = -1
        else:
            for group in groups[heads[0]["group"] : heads[1]["group"]]:
                group["share"] = NEVER
            for edge in range(len(graph.cost)):
                if graph.cost[edge] < groups[grouping[edge]]["share"]:
                    groups[grouping[edge]]["share"] = graph.cost[edge]
            _measure(products, number, guide < 0)
            for state in states[heads[0]["state"] : heads[1]["state"]]:
                more = min(max(state["ahead"] - ahead[state["node"]], 0), 1 << 30)
                by_state[state["node"], starts[guide] + state["own"]] = more * trust
    return Guesses(ahead, by_state, starts, offsets)


@native
def _graph(graphs: Graph, node_starts: Integers, edge_starts: Integers, number: int) -> Graph:
    start, end = edge_starts[number], edge_starts[number + 1]
    first = graphs.first[node_starts[number] : node_starts[number + 1]]
    return Graph(first, graphs.target[start:end], graphs.letter[start:end], graphs.cost[start:end])


@native
def solve_each(
    tables: Tables,
    graphs: Graph,
    node_starts: Integers,
    edge_starts: Integers,
    terms: Terms,
    limit: int,
    beam: int,
    space: Workspace,
    endings: Integers,
    taken: Flags,
    violations: Table,
    activated: Table,
) -> None:
    """Search graphs that are laid end to end, with a row of results each."""
    for number in range(len(endings)):
        graph = _graph(graphs, node_starts, edge_starts, number)
        start, end = edge_starts[number], edge_starts[number + 1]
        endings[number, 0], endings[number, 1] = _solve(
            tables, terms, graph, limit, beam, space, taken[start:end], violations[number], activated[number]
        )
