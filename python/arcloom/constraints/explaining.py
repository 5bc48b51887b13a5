"""Why a reading did not win, and why none survived."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from arcloom.constraints.running.graphs import COST_UNIT, Batch, WordEdges
from arcloom.constraints.running.search import EMPTY, FOUND, NEVER, OVER_LIMIT, Terms
from arcloom.constraints.running.solving import Result, Solver, with_costs
from arcloom.constraints.running.survivors import is_possible
from arcloom.errors import LimitError
from arcloom.model import Arc, Lattice, Reading, Rule
from arcloom.model.lattice import BOUNDARIES
from arcloom.system.native import Flags


class WordCosts(NamedTuple):
    """What an analysis gives one word, and what each of these costs."""

    reading: Reading
    function: str
    boundary: str
    reading_cost: float
    function_cost: float
    boundary_cost: float


class Analysis(NamedTuple):
    #: Empty for a sentence that came as a lattice.
    words: list[WordCosts]
    #: What each soft rule charges it.
    fines: dict[Rule, float]


class Verdict(NamedTuple):
    """What became of one of a word's alternatives."""

    outcome: Literal["chosen", "outweighed", "removed", "not offered"]
    #: If removed, a minimal set of rules that removes it. If outweighed, the soft rules that count against it.
    rules: tuple[Rule, ...] = ()
    #: How much more the best reading with it costs than the chosen one.
    margin: float = 0.0
    #: If outweighed: the chosen analysis, and the cheapest one that has the alternative.
    analyses: tuple[Analysis, Analysis] | None = None


def minimal_conflict(solver: Solver, batch: Batch, enforced: Flags, open_edges: Flags) -> list[Rule]:
    """Rules that leave no path, though any fewer of them would. Empty if the enforced ones leave a path."""
    ending, needed = is_possible(solver, batch, enforced, open_edges)
    if ending == OVER_LIMIT:
        raise LimitError(f"the search for a reading passed the limit of {solver.limit} search states")
    if ending == FOUND:
        return []
    rules = solver.rules(needed)
    owns = {rule: np.array([each.rule == rule for each in solver.constraints]) for rule in rules}
    # One rule is the clearest answer, so look for that first.
    for rule in rules:
        if is_possible(solver, batch, owns[rule] & enforced, open_edges)[0] == EMPTY:
            return [rule]
    remaining = enforced & np.any([solver.no_flags, *owns.values()], axis=0)
    for rule in reversed(rules):
        if is_possible(solver, batch, remaining & ~owns[rule], open_edges)[0] == EMPTY:
            remaining &= ~owns[rule]
    return solver.rules(remaining)


def verdict(
    solver: Solver, whole: Batch, narrowed: Batch, open_edges: Flags, edges: WordEdges | None = None
) -> Verdict:
    """Compare the chosen path of `whole` with the best that `narrowed` has among its open edges."""
    if is_possible(solver, narrowed, solver.no_flags, open_edges)[0] == EMPTY:
        return Verdict("not offered")
    best = solver.best(whole)
    enforced = solver.hard & (best.violations == 0)
    terms = Terms(np.where(solver.hard & ~enforced, 0, solver.usual.penalty), solver.no_flags)
    rival = solver.cheapest(with_costs(narrowed, np.where(open_edges, narrowed.graphs.cost, NEVER)), terms).only()
    if rival.ending != FOUND:
        if rules := minimal_conflict(solver, narrowed, enforced, open_edges):
            return Verdict("removed", tuple(rules))
        raise LimitError(f"the search for a reading passed the limit of {solver.limit} search states")
    margin = (_total(solver, narrowed, rival) - _total(solver, whole, best)) / COST_UNIT
    against = tuple(solver.rules(~solver.hard & (rival.violations > best.violations)))
    analyses = _analysis(solver, whole, edges, best), _analysis(solver, narrowed, edges, rival)
    return Verdict("outweighed", against, margin, analyses)


def _analysis(solver: Solver, batch: Batch, edges: WordEdges | None, result: Result) -> Analysis:
    fines: dict[Rule, float] = {}
    for constraint, count in zip(solver.constraints, result.violations.tolist(), strict=True):
        if count and constraint.cost:
            fines[constraint.rule] = fines.get(constraint.rule, 0.0) + count * constraint.cost
    if not edges:
        return Analysis([], fines)
    words, costs = [], (batch.graphs.cost / COST_UNIT).tolist()
    for entry, leaving in np.flatnonzero(result.taken & (edges.reading >= 0)).reshape(-1, 2).tolist():
        reading, names = edges.readings[edges.reading[entry]], (edges.label(leaving), edges.label(entry))
        words.append(WordCosts(reading, *names, reading.weight, costs[leaving], costs[entry] - reading.weight))
    return Analysis(words, fines)


def _total(solver: Solver, batch: Batch, result: Result) -> int:
    fines = result.violations[~solver.hard] @ solver.usual.penalty[~solver.hard]
    return int(batch.graphs.cost[result.taken].sum() + fines)


def having(lattice: Lattice, word_id: int, symbols: Sequence[str]) -> Lattice:
    """The readings in which that word, with the boundary before it, has all these symbols."""
    wanted = frozenset(symbols)
    # A node is a state, the number of words begun, and the symbols still missing.
    found: list[dict[tuple[int, frozenset[str]], list[tuple[Arc, tuple[int, frozenset[str]]]]]]
    found = [{} for _ in lattice.arcs]
    found[0][0, wanted] = []
    for arcs, nodes in zip(lattice.arcs, found, strict=True):
        for (word, missing), leaving in nodes.items():
            for arc in arcs:
                begun = min(word + (arc.symbol in BOUNDARIES), word_id + 1)
                onward = begun, missing - {arc.symbol} if begun == word_id else missing
                if not (onward[1] and begun > word_id):
                    found[arc.target].setdefault(onward, [])
                    leaving.append((arc, onward))
    end = word_id + 1, frozenset[str]()
    found[-1] = {**{key: [] for key in found[-1] if key != end}, end: []}
    numbers = {node: number for number, node in enumerate((s, key) for s, nodes in enumerate(found) for key in nodes)}
    return Lattice(
        [
            [arc._replace(target=numbers[arc.target, onward]) for arc, onward in leaving]
            for nodes in found
            for leaving in nodes.values()
        ]
    )
