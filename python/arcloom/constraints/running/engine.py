"""One program's encoder and solver, which threads may share."""

from __future__ import annotations

import threading
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from arcloom.constraints.program import Program
from arcloom.constraints.running.graphs import Batch, Encoder, WordEdges
from arcloom.constraints.running.solving import Results, Solver
from arcloom.model import Arc, Lattice, Sentence, Word
from arcloom.model.candidates import Candidates
from arcloom.system.native import Flags

#: Constraints that together cost a sentence so much have overruled the weights, whichever they are.
_DEAR = 20.0
#: Steps that take about a hundredth of a second.
_BRIEF = 30_000


def no_readings() -> Lattice:
    return Lattice([[], []])


class Engine:
    def __init__(self, program: Program, limit: int, added_files: Collection[str], width: int = 0) -> None:
        self.program = program
        self.solver = Solver(program.constraints, limit, width)
        #: For second searches, which would otherwise take longest on the sentences that gain least from them.
        self.brief_solver = Solver(program.constraints, min(limit, _BRIEF), width, host=self.solver)
        self._is_added = np.array([each.rule.file in added_files for each in program.constraints], np.bool_)
        self._costs = np.array([each.cost or 0.0 for each in program.constraints])
        self._encoder: Encoder | None = None
        self._lock = threading.Lock()

    def encode(self, candidates: Candidates) -> tuple[Batch, WordEdges]:
        with self._lock:
            return self._fresh_encoder().words(candidates)

    def words(self, words: Sequence[Word]) -> tuple[Batch, WordEdges]:
        return self.encode(Candidates.of([words]))

    def lattice(self, lattice: Lattice | None) -> tuple[Batch, list[Arc | None]]:
        with self._lock:
            return self._fresh_encoder().lattice(lattice if lattice and lattice.arcs else no_readings())

    def path(self, words: Sequence[Word]) -> Batch:
        with self._lock:
            return self._fresh_encoder().path(words)

    def batch(self, sentence: Sentence) -> Batch:
        return (self.words(sentence.words) if sentence.words else self.lattice(sentence.lattice))[0]

    def doubts(self, batch: Batch, results: Results, margins: NDArray[np.float64]) -> Flags:
        """For each sentence, whether to search it again with the alternatives that were pruned.

        These cost at least the margin, so they can win only if the constraints have cost more than that. But where
        many small costs add up to it, a second search takes long and gains nothing. So one of the constraints must
        also insist: by charging the path more than the margin for one violation, or by being a correction that an
        extending grammar has added.
        """
        regrets = self.solver.regrets(batch, results)
        is_dear = (self._costs > margins[:, None]) & (results.violations > 0)
        is_pressed = (is_dear | (self._is_added & (results.activated > 0))).any(axis=1) | (regrets > _DEAR)
        doubts: Flags = is_pressed & (regrets > margins)
        return doubts

    def _fresh_encoder(self) -> Encoder:
        if self._encoder and self._encoder.is_full:
            self._encoder.forget()
            self._encoder = None
        self._encoder = self._encoder or Encoder(self.program)
        return self._encoder
