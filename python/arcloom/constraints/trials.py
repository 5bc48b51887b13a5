"""The search under costs that are only being tried, for `arcloom fit`. Nothing is compiled again when they change."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arcloom.constraints.running.graphs import COST_UNIT, Batch, Encoder, in_units
from arcloom.constraints.running.search import FOUND, NEVER, Graph, Terms
from arcloom.constraints.running.solving import Solver
from arcloom.constraints.stage import ConstraintsStage
from arcloom.model import Word
from arcloom.model.candidates import Candidates
from arcloom.model.lattice import BOUNDARIES
from arcloom.system.memo import Memo
from arcloom.system.native import Flags, Integers, Table

Costs: TypeAlias = NDArray[np.float64]
#: Learning needs good paths and many of them, rather than the very best.
_LIMIT, _BEAM = 200_000, 4


class Edges(NamedTuple):
    """The choices that some sentences offer. An edge gives one reading its boundary, or its function tag."""

    batch: Batch
    #: By reading: the place of its word, and the number of its list in `Trials.matches`.
    word: Integers
    match: Integers
    #: By edge. A sentence's last edge has the reading -1. The tag is a place in `Trials.tags`.
    sentence: Integers
    reading: Integers
    is_function: Flags
    tag: Integers
    #: Whether `map` statements say what the tag costs, and the cost that does not come from them.
    is_mapped: Flags
    given_cost: Costs


class Paths(NamedTuple):
    """By sentence, whether it has a path; by edge, whether it is on one; by sentence and constraint, the violations."""

    found: Flags
    taken: Flags
    violations: Table


class Trials:
    def __init__(self, stage: ConstraintsStage, *, with_weights: bool = False) -> None:
        self.with_weights = with_weights
        self.program = stage._program.with_weights() if with_weights else stage._program
        self._encoder, self._solver = Encoder(self.program), Solver(self.program.constraints, _LIMIT)
        functions = self._encoder.functions
        #: The boundaries, then the function tags.
        self.tags = [*BOUNDARIES, *functions.names, *sorted(self.program.functions.difference(functions.names))]
        #: Lists of the places, among the program's mappings, of those that match some reading.
        self.matches: list[tuple[int, ...]] = []
        self.tag_places = {tag: place for place, tag in enumerate(self.tags)}
        self._match_numbers, self._match_of_kind = Memo(self._new_match), Memo(self._match)

    def edges(self, sentences: Sequence[Sequence[Word]]) -> Edges:
        candidates = Candidates.of(sentences)
        batch, edges = self._encoder.words(candidates)
        kinds = self._encoder._kinds_of(candidates).tolist()
        functions = np.array([self.tag_places.get(name, len(BOUNDARIES)) for name in edges.functions])
        tag = np.where(edges.is_function, functions[edges.name * edges.is_function], edges.name)
        has_functions, has_boundaries = candidates.functions.sizes > 0, candidates.boundaries.sizes[edges.word] > 0
        is_given = np.where(edges.is_function, has_functions[edges.reading], has_boundaries[edges.reading])
        is_mapped = ~is_given & (edges.reading >= 0)
        weights = candidates.weights[edges.reading] * ~edges.is_function
        return Edges(
            batch=batch,
            word=edges.word,
            match=np.array([self._match_of_kind[kind] for kind in kinds], np.int64),
            sentence=np.repeat(np.arange(len(sentences)), np.diff(batch.edge_starts)),
            reading=edges.reading,
            is_function=edges.is_function,
            tag=tag,
            is_mapped=is_mapped,
            given_cost=np.where(is_mapped, weights, batch.graphs.cost / COST_UNIT),
        )

    def cheapest(self, edges: Edges, is_open: Flags, costs: Costs, fines: Costs) -> Paths:
        """Good paths along the open edges. `fines` are the costs of the soft constraints, by constraint."""
        tables, (first, target, letter, _), node_starts, edge_starts, _ = edges.batch
        before = np.concatenate([[0], np.cumsum(is_open)])
        offsets = np.repeat(edge_starts[:-1], np.diff(node_starts))
        graphs = Graph(
            before[first + offsets] - before[offsets], target[is_open], letter[is_open], in_units(costs[is_open])
        )
        terms = Terms(np.where(self._solver.hard, NEVER, in_units(fines)), self._solver.no_flags)
        results = self._solver.each(Batch(tables, graphs, node_starts, before[edge_starts]), terms, beam=_BEAM)
        taken = np.zeros_like(is_open)
        taken[is_open] = results.taken
        return Paths(results.endings[:, 0] == FOUND, taken, results.violations)

    def _match(self, kind: int) -> int:
        passes = frozenset(test for symbol in self._encoder.kind_symbols[kind] for test in symbol.passes)
        return self._match_numbers[tuple(self._encoder.mappings.matching(passes))]

    def _new_match(self, places: tuple[int, ...]) -> int:
        self.matches.append(places)
        return len(self.matches) - 1
