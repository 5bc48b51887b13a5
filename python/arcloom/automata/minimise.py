"""Minimisation by partition refinement (Hopcroft 1971), in time proportional to symbols × n log n.

Classes are numbered by their first member, so a table in breadth-first order stays in that order, and two machines
for one language come out equal.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from arcloom.automata.dfa import Dfa, Rows


def equivalence_classes(rows: Rows, labels: Sequence[Hashable]) -> list[int]:
    """Each state's class. States share one when every string leads them to equal labels."""
    block_of = _numbered(labels)
    blocks: list[set[int]] = [set() for _ in range(max(block_of) + 1)]
    for state, block in enumerate(block_of):
        blocks[block].add(state)
    incoming: list[list[tuple[int, int]]] = [[] for _ in rows]
    for symbol, column in enumerate(dict.fromkeys(zip(*rows, strict=True))):
        for state, target in enumerate(column):
            incoming[target].append((symbol, state))
    pending = sorted(range(len(blocks)), key=lambda block: len(blocks[block]))[:-1]
    while pending and len(blocks) < len(rows):
        sources: dict[int, list[int]] = {}
        for target in blocks[pending.pop()]:
            for symbol, state in incoming[target]:
                sources.setdefault(symbol, []).append(state)
        for states in sources.values():
            touched: dict[int, set[int]] = {}
            for state in states:
                touched.setdefault(block_of[state], set()).add(state)
            for block, inside in touched.items():
                if len(inside) < len(blocks[block]):
                    smaller = inside if 2 * len(inside) <= len(blocks[block]) else blocks[block] - inside
                    blocks[block] -= smaller
                    for state in smaller:
                        block_of[state] = len(blocks)
                    pending.append(len(blocks))
                    blocks.append(smaller)
    return _numbered(block_of)


def minimise(machine: Dfa) -> Dfa:
    classes = equivalence_classes(machine.rows, machine.accepting)
    members = {number: state for state, number in enumerate(classes)}.values()
    return Dfa(
        [tuple(map(classes.__getitem__, machine.rows[state])) for state in members],
        [machine.accepting[state] for state in members],
    )


def _numbered(labels: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(label, len(numbers)) for label in labels]
