"""Running the search: whole batches, single graphs under chosen terms, and giving way when nothing survives."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.constraints.program import HIGHEST_COST, Constraint
from arcloom.constraints.running.graphs import COST_UNIT, Batch
from arcloom.constraints.running.search import (
    EMPTY,
    FOUND,
    NEVER,
    OVER_LIMIT,
    Graph,
    Terms,
    guesses,
    least_costs,
    solve_each,
)
from arcloom.constraints.running.workspace import Workspace
from arcloom.model import Rule
from arcloom.system.native import Flags, Integers, Table

#: Giving way costs more than any path, and each priority 64 times the one below.
_GIVING_WAY, _PRIORITY_BITS = 1 << 28, 6
#: Once the exact search has passed its limit: the beam's width, or in a lattice the joint states of a node.
_WIDTH, _BEAM = 128, 16
#: For the beam search: the least cost of a guide that only waits, the trust in guesses, and the widening if it fails.
_DEAR_GUIDE, _TRUST, _SECOND_TRY = 6 * COST_UNIT, 0.5, 4
_ROWS_A_STEP, _FEWEST_ROWS, _MOST_ROWS = 4, 1 << 20, 1 << 25
_MOST_STEPS = 1 << 27


class Result(NamedTuple):
    """One graph's search. Unless it ended `FOUND`, the path is the best one met, or else the last one tried."""

    ending: int
    steps: int
    taken: Flags
    violations: Table
    #: For each constraint that some path tried broke, the size of its product with the graph.
    activated: Table


class Results(NamedTuple):
    endings: Integers
    taken: Flags
    violations: Table
    activated: Table

    def only(self) -> Result:
        """The result of a batch of one graph."""
        ending, steps = self.endings[0].tolist()
        return Result(ending, steps, self.taken, self.violations[0], self.activated[0])


def one_of(batch: Batch, number: int) -> Batch:
    """One graph as a batch of its own."""
    nodes, edges = batch.node_starts[number : number + 2], batch.edge_starts[number : number + 2]
    first, *rest = batch.graphs
    graph = Graph(first[nodes[0] : nodes[1]], *(column[edges[0] : edges[1]] for column in rest))
    return Batch(batch.tables, graph, nodes - nodes[0], edges - edges[0], batch.closing)


def with_costs(batch: Batch, cost: Integers) -> Batch:
    return batch._replace(graphs=batch.graphs._replace(cost=cost))


def sources(graph: Graph) -> Integers:
    """The node that each edge leaves."""
    return np.repeat(np.arange(len(graph.first) - 1), np.diff(graph.first))


class Solver:
    def __init__(
        self, constraints: Sequence[Constraint], limit: int, width: int = 0, *, host: Solver | None = None
    ) -> None:
        """A `host`, with the same constraints and no lower a limit, lends its working space."""
        self._host = host
        #: That of the beam search which stands in for the exact one, or 0.
        self.width = width
        self.constraints, self.limit = constraints, min(limit, _MOST_STEPS)
        self.hard = np.array([constraint.cost is None for constraint in constraints], np.bool_)
        self.no_flags = np.zeros(len(constraints), np.bool_)
        costs = np.array([round((constraint.cost or 0) * COST_UNIT) for constraint in constraints], np.int64)
        ranks = np.array([_GIVING_WAY << _PRIORITY_BITS * (each.priority - 1) for each in constraints], np.int64)
        self.usual = Terms(np.where(self.hard, NEVER, costs), self.no_flags)
        self.yielding = Terms(np.where(self.hard, ranks, costs), self.hard)
        self._ranks = ranks
        #: The constraints that can wait until the sentence's end for something.
        ends = (each.machine.moves[len(each.machine.columns) :: len(each.machine.columns) + 1] for each in constraints)
        self._waits = np.array([any(end) for end in ends], np.bool_)
        self._local = threading.local()

    def only(self, chosen: Flags) -> Terms:
        """Terms under which these constraints are hard, and all others off."""
        return Terms(np.where(chosen, NEVER, 0), self.no_flags)

    def avoiding(self, chosen: Flags) -> Terms:
        """Terms under which these soft constraints outweigh the edges' costs, and the other soft ones are off."""
        return Terms(np.where(self.hard, NEVER, np.where(chosen, _GIVING_WAY, 0)), self.no_flags)

    def enforced(self, best: Result) -> Flags:
        """The hard constraints that did not give way."""
        enforced: Flags = self.hard & (best.violations == 0)
        return enforced

    def rules(self, chosen: Iterable[object]) -> list[Rule]:
        found = {constraint.rule for constraint, wanted in zip(self.constraints, chosen, strict=True) if wanted}
        return sorted(found, key=lambda rule: (rule.file, rule.line, rule.name))

    def culprit(self, result: Result) -> Rule:
        """The rule that did most to make a search large."""
        return self.constraints[int(result.activated.argmax())].rule

    @property
    def space(self) -> Workspace:
        """This thread's working space."""
        if not hasattr(self._local, "space"):
            rows = min(max(_ROWS_A_STEP * self.limit, _FEWEST_ROWS), _MOST_ROWS)
            sizes = (len(each.machine.moves) // (len(each.machine.columns) + 1) for each in self.constraints)
            if self._host:
                self._local.space = self._host.space.part(rows)
            else:
                self._local.space = Workspace.of(rows, len(self.constraints), max(sizes, default=0))
        space: Workspace = self._local.space
        return space

    def each(self, batch: Batch, terms: Terms, limit: int | None = None, beam: int = NEVER) -> Results:
        shape = len(batch.node_starts) - 1, len(self.constraints)
        endings, taken = np.zeros((shape[0], 2), np.int64), np.zeros(len(batch.graphs.cost), np.bool_)
        violations, activated = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        results = Results(endings, taken, violations, activated)
        graphs = batch.tables, batch.graphs, batch.node_starts, batch.edge_starts
        solve_each(*graphs, terms, self.limit if limit is None else limit, beam, self.space, *results)
        return results

    def cheapest(self, batch: Batch, terms: Terms) -> Results:
        """`each`, or the beam search if the grammar asks for it."""
        return self.narrow(batch, terms, self.width) if self.is_narrow(batch) else self.each(batch, terms)

    def is_narrow(self, batch: Batch) -> bool:
        return self.width > 0 and batch.closing is not None

    def narrow(self, batch: Batch, terms: Terms, width: int) -> Results:
        """Beam search over graphs of words. It ends `EMPTY` if its path breaks a hard constraint, or there is none."""
        from arcloom.constraints.running.beam import Memory, beam_search

        assert batch.closing is not None
        is_hard, unconstrained = terms.penalty >= NEVER, self.only(self.no_flags)
        terms = Terms(np.where(is_hard, self._ranks, terms.penalty), self.no_flags)
        results, memory = self.each(batch, unconstrained), Memory.of(batch.tables, batch.graphs, batch.closing)
        # The guides are the constraints that the cheapest path breaks, and the dear ones that can wait long.
        guides = (results.violations > 0) | (self._waits & (terms.penalty >= _DEAR_GUIDE))
        for number in np.flatnonzero(results.endings[:, 0] == FOUND).tolist():
            own, broken = one_of(batch, number), self.no_flags
            taken = results.taken[batch.edge_starts[number] : batch.edge_starts[number + 1]]
            for tried in (width, _SECOND_TRY * width):
                chosen = np.flatnonzero((guides[number] | broken) & (terms.penalty > 0))
                ahead = guesses(batch.tables, terms, own.graphs, chosen, self.space.products, _TRUST)
                taken[:] = False
                beam_search(batch.tables, terms.penalty, own.graphs, ahead, memory, tried, taken)
                violations = self.one(with_costs(own, np.where(taken, 0, NEVER)), unconstrained).violations
                if not (broken := is_hard & (violations > 0)).any():
                    break
            results.endings[number, 0] = EMPTY if broken.any() else FOUND
            results.activated[number] = results.violations[number] + violations
            results.violations[number] = violations
        return results

    def regrets(self, batch: Batch, results: Results) -> NDArray[np.float64]:
        """How much more each path costs, with its fines, than the cheapest would with no constraints."""
        paid = np.add.reduceat(batch.graphs.cost * results.taken, batch.edge_starts[:-1])
        fines = results.violations @ np.where(self.hard, 0, self.usual.penalty)
        regrets = (paid + fines - least_costs(batch.graphs, batch.node_starts, batch.edge_starts)) / COST_UNIT
        return np.where(results.endings[:, 0] == EMPTY, np.inf, regrets)

    def one(self, batch: Batch, terms: Terms, limit: int | None = None, beam: int = NEVER) -> Result:
        return self.each(batch, terms, limit, beam).only()

    def give_way(self, batch: Batch, failed: Result) -> Result:
        """A path for a graph on which the usual search failed. It ends `OVER_LIMIT` if it may not be the best."""
        if self.is_narrow(batch):
            return failed._replace(ending=FOUND)  # The beam search lets constraints give way by itself.
        result = self.one(batch, self.yielding) if failed.ending == EMPTY else failed
        ending, activated = result.ending, np.maximum(result.activated, failed.activated)
        if ending == OVER_LIMIT:
            approximate = self._approximate(batch, hopeless=failed.ending == EMPTY)
            result = min(approximate, result, key=lambda each: self._total(batch, each))
        yielded = self.hard & (result.violations > 0)
        if ending == FOUND and result.violations[yielded].sum() > yielded.sum():
            # A constraint that gave way in one place should still hold in the others.
            terms = Terms(np.where(yielded, HIGHEST_COST * COST_UNIT, self.usual.penalty), self.no_flags)
            sparing = self.one(batch, terms)
            result = sparing if sparing.ending == FOUND else result
        return result._replace(ending=ending, activated=activated)

    def _approximate(self, batch: Batch, *, hopeless: bool) -> Result:
        """Search with a beam, which bounds the work by itself. Constraints give way only if it finds no path."""
        if batch.closing is not None:
            return self.narrow(batch, self.usual, _WIDTH).only()
        if not hopeless and (result := self.one(batch, self.usual, NEVER, _BEAM)).ending == FOUND:
            return result
        return self.one(batch, self.yielding._replace(once=self.no_flags), NEVER, _BEAM)

    def _total(self, batch: Batch, result: Result) -> int:
        fines = zip(result.violations.tolist(), self.yielding.penalty.tolist(), strict=True)
        return int(batch.graphs.cost[result.taken].sum()) + sum(count * penalty for count, penalty in fines)

    def best(self, batch: Batch) -> Result:
        """The path that the stage chooses."""
        result = self.cheapest(batch, self.usual).only()
        return result if result.ending == FOUND else self.give_way(batch, result)
