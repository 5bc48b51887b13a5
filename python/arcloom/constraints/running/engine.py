"""One program's encoder and solver, which threads may share."""

from __future__ import annotations

import threading
from collections.abc import Sequence

from arcloom.constraints.program import Program
from arcloom.constraints.running.graphs import Batch, Encoder, WordEdges
from arcloom.constraints.running.solving import Solver
from arcloom.model import Arc, Lattice, Sentence, Word
from arcloom.model.candidates import Candidates


def no_readings() -> Lattice:
    return Lattice([[], []])


class Engine:
    def __init__(self, program: Program, limit: int) -> None:
        self.program = program
        self.solver = Solver(program.constraints, limit)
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

    def _fresh_encoder(self) -> Encoder:
        if self._encoder and self._encoder.is_full:
            self._encoder.forget()
            self._encoder = None
        self._encoder = self._encoder or Encoder(self.program)
        return self._encoder
