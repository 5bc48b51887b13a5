"""Beam search under all constraints at once, for grammars with too many soft ones for the exact search.

The idea. Go from left to right, one edge at a time, and keep only the most promising *hypotheses*: paths so far, each
with its state in every automaton. Two with the same states have the same future, and become one. A hypothesis is
judged by what it has paid, and by a guess at what it will pay. The guess keeps the beam from filling with cheap
promises, such as subjects that will find no verb. It comes from a few *guides*: see `search.guesses`.

The layout. A hypothesis is a row of states. Those at one node differ in few automata. So the first, the *leader*, is
worked out in full, and each of the others only where it differs from the leader. For example, of 500 automata two
hypotheses may differ only in `one-subject`, as one has seen a subject. Its scores for the node's 40 edges are then
the leader's, plus one list of 40 differences, which all hypotheses with that state share.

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


class _Beam(NamedTuple):
    """Hypotheses, by row: the states, the automata in which they differ from the leader's, and how many those are."""

    states: Rows
    differing: Rows
    differences: Integers
    paid: Integers
    node: Integers
    key: Integers


@native
def _new_beam(width: int, automata: int) -> _Beam:
    states, differing = np.empty((2, width, automata + 1), np.uint32)
    differences, paid, node, key = np.zeros((4, width), np.int64)
    return _Beam(states, differing, differences, paid, node, key)


class _Scratch(NamedTuple):
    #: By hypothesis and edge: what it will have paid, and the guess at the rest.
    scores: Integers
    #: Lists of differences from the leader's scores; and by automaton's state, the slot of its list.
    shared: Integers
    slots: Integers
    #: The letters of the edges that end words; and by automaton's state, 1 if it can change their scores, or -1.
    closing: Integers
    fines_closing: Table


@native
def _fines_any(columns: Table, pool: Table, letters: Integers, automaton: int, state: int) -> bool:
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
    size: int,
    node: int,
    is_closing: bool,
    scratch: _Scratch,
) -> None:
    """Give each hypothesis at a node its row of scores."""
    scores, shared, slots, closing, fines_closing = scratch
    columns, pool, offsets = tables.columns, tables.pool, guesses.offsets
    low, high = graph.first[node], graph.first[node + 1]
    letters, targets, edges = graph.letter[low:high], graph.target[low:high], high - low
    states, starts, guessed = beam.states, guesses.starts, guesses.by_state
    leader, used, led = -1, 0, np.empty(edges, np.int64)
    for row in range(size):
        if beam.node[row] != node:
            continue
        own = states[row]
        if leader < 0:
            leader = row
            for edge in range(edges):
                led[edge] = graph.cost[low + edge] + guesses.by_node[targets[edge]]
            for each in range(len(penalty)):
                at, start, fine = own[each], starts[each], penalty[each]
                known = _U(offsets[each] + at)
                if is_closing and not fines_closing[known]:
                    fines_closing[known] = 1 if start >= 0 or _fines_any(columns, pool, closing, each, at) else -1
                if is_closing and fines_closing[known] < 0:
                    continue
                for edge in range(edges):
                    move = pool[_U(columns[_U(letters[edge]), each] + at)]
                    led[edge] += (move & COUNT_MASK) * fine
                    if start >= 0:
                        led[edge] += guessed[_U(targets[edge]), _U(start + (move >> COUNT_BITS))]
        for edge in range(edges):
            scores[row, edge] = led[edge] + beam.paid[row]
        for place in range(beam.differences[row]):
            automaton = beam.differing[row, place]
            state, start = _U(offsets[automaton] + own[automaton]), starts[automaton]
            if (
                is_closing
                and fines_closing[state] < 0 > fines_closing[_U(offsets[automaton] + states[leader, automaton])]
            ):
                continue
            # A slot names the node, so that those of other nodes need no clearing. List 0 stands for no difference.
            slot = slots[state] - (node + 1) * _MOST_SHARED
            if not 0 <= slot < _MOST_SHARED:
                slot, differs = min(used + 1, _MOST_SHARED - 1), False
                for edge in range(edges):
                    column = columns[_U(letters[edge]), _U(automaton)]
                    move, other = pool[_U(column + own[automaton])], pool[_U(column + states[leader, automaton])]
                    more = ((move & COUNT_MASK) - (other & COUNT_MASK)) * penalty[automaton]
                    if start >= 0:
                        to = _U(targets[edge])
                        more += guessed[to, _U(start + (move >> COUNT_BITS))]
                        more -= guessed[to, _U(start + (other >> COUNT_BITS))]
                    shared[slot, edge] = more
                    differs |= more != 0
                slot *= differs
                if slot < _MOST_SHARED - 1:
                    slots[state], used = (node + 1) * _MOST_SHARED + slot, used + differs
            for edge in range(edges if slot else 0):
                scores[row, edge] += shared[slot, edge]


@native
def beam_search(
    tables: Tables,
    penalty: Integers,
    graph: Graph,
    guesses: Guesses,
    closing: Integers,
    keying: Integers,
    width: int,
    taken: Flags,
) -> None:
    """Mark in `taken` the best path that a beam of this width finds.

    A hypothesis's key is the sum of its states and its node, each times a random number from `keying`.
    """
    columns, pool, offsets = tables.columns, tables.pool, guesses.offsets
    first, target, letter, cost = graph
    nodes, automata, widest = len(first), len(penalty), 0
    for node in range(nodes - 1):
        widest = max(widest, first[node + 1] - first[node])
    beam, following = _new_beam(width, automata), _new_beam(width, automata)
    for automaton in range(automata):
        beam.states[0, automaton] = 0
    scores, links = np.empty((2, width, widest), np.int64)
    shared, slots = np.empty((_MOST_SHARED, widest), np.int64), np.zeros(offsets[-1], np.int64)
    scratch = _Scratch(scores, shared, slots, closing, np.zeros(offsets[-1], np.int32))
    parents, edges = np.empty((2, nodes, width), np.int64)
    leaders, buckets = np.zeros(nodes, np.int64) - 1, np.empty(_BUCKETS, np.int64)
    leaders[0] = 0
    # By edge, where in `advanced` the leader's states after it are; with their key and fines.
    places, keys, fines = np.zeros((3, len(target)), np.int64)
    advanced = np.empty((4 * width + 2, automata + 1), np.uint32)
    size: Any = np.int64(1)
    step = 0
    while beam.node[0] < nodes - 1:
        best = NEVER
        for row in range(size):
            node = beam.node[row]
            if leaders[node] == row:
                _score(tables, penalty, graph, guesses, beam, size, node, step % 2 == 1, scratch)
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
            edge, own, leader = first[beam.node[row]] + place, beam.states[row], beam.states[leaders[beam.node[row]]]
            moves, to = columns[letter[edge]], target[edge]
            if not places[edge]:
                places[edge] = made = made + 1
                key = fine = 0
                for automaton in range(automata):
                    move = pool[np.uint32(moves[automaton] + leader[automaton])]
                    advanced[made, automaton] = move >> COUNT_BITS
                    key += keying[automaton] * (move >> COUNT_BITS)
                    fine += (move & COUNT_MASK) * penalty[automaton]
                keys[edge], fines[edge] = key + keying[automata] * to, fine
            template, differing = advanced[places[edge]], beam.differing[row, : beam.differences[row]]
            key, paid = keys[edge], beam.paid[row] + cost[edge] + fines[edge]
            for automaton in differing:
                move, other = (
                    pool[_U(moves[automaton] + own[automaton])],
                    pool[_U(moves[automaton] + leader[automaton])],
                )
                key += keying[automaton] * ((move >> COUNT_BITS) - (other >> COUNT_BITS))
                paid += ((move & COUNT_MASK) - (other & COUNT_MASK)) * penalty[automaton]
            same = 0
            while same < kept and following.key[same] != key:
                same += 1
            if same == kept or paid < following.paid[same]:
                following.paid[same], parents[step, same], edges[step, same] = paid, row, edge
            if same == kept:
                new = following.states[kept]
                for automaton in range(automata):
                    new[automaton] = template[automaton]
                for automaton in differing:
                    new[automaton] = pool[_U(moves[automaton] + own[automaton])] >> COUNT_BITS
                leaders[to] = kept if leaders[to] < 0 else leaders[to]
                ahead, listed, count = following.states[leaders[to]], following.differing[kept], _U(0)
                for automaton in range(automata):
                    listed[count] = automaton
                    count += _U(new[automaton] != ahead[automaton])
                following.differences[kept], following.node[kept], following.key[kept] = count, to, key
                kept += 1
        beam, following, size, step = following, beam, kept, step + 1
    # The last edge resets every automaton, so one hypothesis is left.
    row = 0
    for back in range(step - 1, -1, -1):
        taken[edges[back, row]], row = True, parents[back, row]
