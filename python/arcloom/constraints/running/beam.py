"""Beam search under all constraints at once, for grammars with too many soft ones for the exact search.

The idea. Go from left to right, one edge at a time, and keep only the most promising *hypotheses*: paths so far, each
with its state in every automaton. Two with the same states have the same future, and become one. A hypothesis is
judged by what it has paid, and by a guess at what it will pay. The guess keeps the beam from filling with cheap
promises, such as subjects that will find no verb. It comes from a few *guides*: see `search.guesses`.

The layout. The hypotheses at one node differ in few automata. So the node has one full row of states, its *base*, and
a hypothesis lists only where it differs from that. For example, of 500 automata a hypothesis may differ only in
`one-subject`, as it has seen a subject. Its scores for the node's 40 edges are then the base's, plus one list of 40
differences, which all hypotheses with that state share.

It is for graphs of words, in which every second edge ends a word.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arcloom.constraints.running.search import COUNT_BITS, COUNT_MASK, NEVER, Graph, Guesses, Tables
from arcloom.system.native import Flags, Integers, Table, native

Rows: TypeAlias = NDArray[np.uint32]

#: Candidates are sorted into so many buckets of cost. What is further behind the best than the last one is dropped.
_BUCKETS, _BUCKET_BITS = 400, 5
_MOST_SHARED = 4096
_U = np.uint64


class Memory(NamedTuple):
    """What the searches of one batch share."""

    #: The letters of the edges that end words; and by automaton's state, 1 if it fines any of them, -1 if not, or 0.
    closing: Integers
    fines_closing: Table
    #: Lists of differences from a base's scores; and by automaton's state, the slot of its list.
    shared: Integers
    slots: Integers
    #: One number, which counts the nodes scored. A slot includes it, so that those of other nodes need no clearing.
    turn: Integers
    #: A random number for each automaton, and one for the node.
    keying: Integers

    @classmethod
    def of(cls, tables: Tables, graphs: Graph, closing: Integers) -> Memory:
        states, widest = tables.sizes.sum(), np.diff(graphs.first).max()
        shared, slots = np.empty((_MOST_SHARED, widest), np.int64), np.zeros(states, np.int64)
        keying = np.random.default_rng(0).integers(1 << 63, size=len(tables.sizes) + 1)
        return cls(closing, np.zeros(states, np.int32), shared, slots, np.zeros(1, np.int64), keying)


class _Beam(NamedTuple):
    """Hypotheses, by row: the automata in which they differ from their base, their states there, and how many."""

    differing: Rows
    states: Rows
    differences: Integers
    paid: Integers
    node: Integers
    #: The sum of its states and its node, each times its random number.
    key: Integers
    #: In the row of each node's first hypothesis, that node's base.
    bases: Rows


@native
def _new_beam(width: int, automata: int) -> _Beam:
    differing, states, bases = np.empty((3, width, automata + 1), np.uint32)
    differences, paid, node, key = np.zeros((4, width), np.int64)
    return _Beam(differing, states, differences, paid, node, key, bases)


@native
def _fines_any(columns: Table, pool: Table, letters: Integers, automaton: Any, state: Any) -> bool:
    counts = 0
    for letter in letters:
        counts |= pool[_U(columns[_U(letter), automaton] + state)]
    return counts & COUNT_MASK > 0


@native
def _score(
    tables: Tables,
    penalty: Integers,
    graph: Graph,
    guesses: Guesses,
    beam: _Beam,
    leader: int,
    size: int,
    is_closing: bool,
    memory: Memory,
    scores: Integers,
) -> None:
    """For each hypothesis at the leader's node, and each edge: what it will have paid, and the guess at the rest."""
    closing, fines_closing, shared, slots, turn, _ = memory
    columns, pool, offsets, node = tables.columns, tables.pool, guesses.offsets, beam.node[leader]
    low, high = graph.first[node], graph.first[node + 1]
    letters, targets, edges = graph.letter[low:high], graph.target[low:high], high - low
    base, starts, guessed = beam.bases[leader], guesses.starts, guesses.by_state
    led, used = np.empty(edges, np.int64), 0
    turn[0] += _MOST_SHARED
    for edge in range(edges):
        led[edge] = graph.cost[low + edge] + guesses.by_node[targets[edge]]
    for each in range(len(penalty)):
        at, start, fine = base[each], starts[each], penalty[each]
        if is_closing and start < 0:
            known = _U(offsets[each] + at)
            if not fines_closing[known]:
                fines_closing[known] = 1 if _fines_any(columns, pool, closing, each, at) else -1
            if fines_closing[known] < 0:
                continue
        for edge in range(edges):
            move = pool[_U(columns[_U(letters[edge]), each] + at)]
            led[edge] += (move & COUNT_MASK) * fine
            if start >= 0:
                led[edge] += guessed[_U(targets[edge]), _U(start + (move >> COUNT_BITS))]
    for row in range(leader, size):
        if beam.node[row] != node:
            continue
        for edge in range(edges):
            scores[row, edge] = led[edge] + beam.paid[row]
        for place in range(beam.differences[row]):
            automaton, own = beam.differing[row, place], beam.states[row, place]
            state = _U(offsets[automaton] + own)
            # List 0 stands for no difference.
            slot = slots[state] - turn[0]
            if slot < 0:
                slot, differs, start, at = min(used + 1, _MOST_SHARED - 1), False, starts[automaton], base[automaton]
                is_idle = is_closing and start < 0 and fines_closing[_U(offsets[automaton] + at)] < 0
                if is_idle and not fines_closing[state]:
                    fines_closing[state] = 1 if _fines_any(columns, pool, closing, automaton, own) else -1
                for edge in range(0 if is_idle and fines_closing[state] < 0 else edges):
                    column = columns[_U(letters[edge]), _U(automaton)]
                    move, other = pool[_U(column + own)], pool[_U(column + at)]
                    more = ((move & COUNT_MASK) - (other & COUNT_MASK)) * penalty[automaton]
                    if start >= 0:
                        to = _U(targets[edge])
                        more += guessed[to, _U(start + (move >> COUNT_BITS))]
                        more -= guessed[to, _U(start + (other >> COUNT_BITS))]
                    shared[slot, edge] = more
                    differs |= more != 0
                slot *= differs
                if slot < _MOST_SHARED - 1:
                    slots[state], used = turn[0] + slot, used + differs
            for edge in range(edges if slot else 0):
                scores[row, edge] += shared[slot, edge]


@native
def beam_search(
    tables: Tables, penalty: Integers, graph: Graph, guesses: Guesses, memory: Memory, width: int, taken: Flags
) -> None:
    """Mark in `taken` the best path that a beam of this width finds."""
    columns, pool, keying = tables.columns, tables.pool, memory.keying
    first, target, letter, cost = graph
    nodes, automata, widest = len(first), len(penalty), memory.shared.shape[1]
    beam, following = _new_beam(width, automata), _new_beam(width, automata)
    for automaton in range(automata):
        beam.bases[0, automaton] = 0
    scores, links = np.empty((2, width, widest), np.int64)
    parents, edges = np.empty((2, nodes, width), np.int64)
    leaders, buckets = np.zeros(nodes, np.int64) - 1, np.empty(_BUCKETS, np.int64)
    leaders[0] = 0
    # By edge: its row below, the key and the fines that it gives its node's base, and the length of its `strays`.
    places, keys, fines, counts = np.zeros((4, len(target)), np.int64)
    # The base's moves along an edge, and the automata in which they miss the next node's base.
    advanced, strays = np.empty((2, 4 * width + 2, automata + 1), np.uint32)
    owners = np.zeros(automata, np.int64)
    size: Any = np.int64(1)
    step = tried = 0
    while beam.node[0] < nodes - 1:
        best = NEVER
        for row in range(size):
            node = beam.node[row]
            if leaders[node] == row:
                _score(tables, penalty, graph, guesses, beam, row, size, step % 2 == 1, memory, scores)
            for place in range(first[node + 1] - first[node]):
                best = min(best, scores[row, place])
        for bucket in range(_BUCKETS):
            buckets[bucket] = -1
        for row in range(size - 1, -1, -1):
            for place in range(first[beam.node[row] + 1] - first[beam.node[row]] - 1, -1, -1):
                bucket = (scores[row, place] - best) >> _BUCKET_BITS
                if bucket < _BUCKETS:
                    links[row, place], buckets[bucket] = buckets[bucket], row * widest + place
        kept = made = bucket = 0
        while bucket < _BUCKETS and kept < width and made + 1 < len(advanced):
            if buckets[bucket] < 0:
                bucket += 1
                continue
            row, place = divmod(buckets[bucket], widest)
            buckets[bucket] = links[row, place]
            edge, old = first[beam.node[row]] + place, beam.bases[leaders[beam.node[row]]]
            moves, to = columns[letter[edge]], target[edge]
            is_first = leaders[to] < 0
            leaders[to] = kept if is_first else leaders[to]
            base = following.bases[leaders[to]]
            if not places[edge]:
                places[edge] = made = made + 1
                key, fine, count = keying[automata] * to, 0, _U(0)
                for automaton in range(automata):
                    advanced[made, automaton] = move = pool[np.uint32(moves[automaton] + old[automaton])]
                    key += keying[automaton] * (move >> COUNT_BITS)
                    fine += (move & COUNT_MASK) * penalty[automaton]
                if is_first:  # The node's best hypothesis becomes its base.
                    for automaton in range(automata):
                        base[automaton] = advanced[made, automaton] >> COUNT_BITS
                    for place in range(beam.differences[row]):
                        own = beam.differing[row, place]
                        base[own] = pool[_U(moves[own] + beam.states[row, place])] >> COUNT_BITS
                for automaton in range(automata):
                    strays[made, count] = automaton
                    count += _U(advanced[made, automaton] >> COUNT_BITS != base[automaton])
                keys[edge], fines[edge], counts[edge] = key, fine, count
            usual, key, paid = advanced[places[edge]], keys[edge], beam.paid[row] + cost[edge] + fines[edge]
            differing, states, count, tried = following.differing[kept], following.states[kept], _U(0), tried + 1
            for place in range(beam.differences[row]):
                own = beam.differing[row, place]
                move, other = np.int64(pool[_U(moves[own] + beam.states[row, place])]), np.int64(usual[own])
                key += keying[own] * ((move >> COUNT_BITS) - (other >> COUNT_BITS))
                paid += ((move & COUNT_MASK) - (other & COUNT_MASK)) * penalty[own]
                differing[count], states[count], owners[own] = own, move >> COUNT_BITS, tried
                count += _U(move >> COUNT_BITS != base[own])
            same = 0
            while same < kept and following.key[same] != key:
                same += 1
            if same == kept or paid < following.paid[same]:
                following.paid[same], parents[step, same], edges[step, same] = paid, row, edge
            if same == kept:
                for own in strays[places[edge], : counts[edge]]:
                    differing[count], states[count] = own, usual[own] >> COUNT_BITS
                    count += _U(owners[own] != tried)
                following.differences[kept], following.node[kept], following.key[kept] = count, to, key
                kept += 1
        beam, following, size, step = following, beam, kept, step + 1
    # The last edge resets every automaton, so one hypothesis is left.
    row = 0
    for back in range(step - 1, -1, -1):
        taken[edges[back, row]], row = True, parents[back, row]
