"""The constraints stage, and the questions that the workbench asks of it."""

from __future__ import annotations

import threading
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from arcloom.constraints import explaining
from arcloom.constraints.explaining import Verdict
from arcloom.constraints.program import Program
from arcloom.constraints.running import choices, survivors
from arcloom.constraints.running.graphs import COST_UNIT, Batch, Encoder, WordEdges
from arcloom.constraints.running.search import EMPTY, FOUND, OVER_LIMIT
from arcloom.constraints.running.solving import Result, Solver, one_of
from arcloom.errors import LimitError, warn
from arcloom.model import Arc, Lattice, Reading, Rule, Sentence, Word
from arcloom.model.candidates import Candidates
from arcloom.model.stage import Options, Stage
from arcloom.system.native import Flags


class ConstraintsStage(Stage):
    """The questions take a sentence as it is before this stage, and leave it unchanged."""

    def __init__(self, program: Program, limit: int) -> None:
        self.rules = program.rules
        #: Those of the rules that are `map` statements.
        self.mappings = [mapping.rule for mapping in program.mappings]
        self.soft_rules = frozenset(each.rule for each in program.constraints if each.cost is not None)
        self._program = program
        self._solver = Solver(program.constraints, limit)
        self._encoder = Encoder(program)
        self._lock = threading.Lock()

    def run(self, sentences: list[Sentence], options: Options) -> None:
        worded = [sentence for sentence in sentences if sentence.words]
        for sentence in sentences:
            if not sentence.words:
                sentence.relaxed = ()
                if sentence.lattice:
                    self._run_lattice(sentence, sentence.lattice, options)
        if options.all_readings:
            for sentence in worded:
                self._run_all(sentence, options)
        elif worded:
            self.choose(worded, Candidates.of([sentence.words for sentence in worded]), options)

    def choose(self, sentences: list[Sentence], candidates: Candidates, options: Options) -> None:
        """Give the words of each sentence the best of their candidates."""
        for sentence in sentences:
            sentence.relaxed, sentence.lattice = (), None
        batch, edges = self._encode(candidates)
        endings, taken, violations, activated = self._solver.each(batch, self._solver.usual)
        emptied = []
        for number in np.flatnonzero(endings[:, 0] != FOUND).tolist():
            own = taken[batch.edge_starts[number] : batch.edge_starts[number + 1]]
            failed = Result(endings[number, 0], endings[number, 1], own, violations[number], activated[number])
            if result := self._settle(sentences[number], one_of(batch, number), failed, options):
                own[:] = result.taken
            else:
                emptied.append(sentences[number])
        choices.choose(candidates, edges, taken)
        for sentence in emptied:
            _empty(sentence)

    def surviving(self, sentence: Sentence) -> list[list[Reading]]:
        """Each word's surviving readings, best first, with their surviving function tags.

        Readings are exact until the sentence's `search_states` are spent, and function tags until a fiftieth of them
        are. What is undecided by then counts as surviving.
        """
        if not sentence.words:
            return []
        batch, edges = self._words([sentence.words])
        best = self._solver.best(batch)
        alive = survivors.prune(self._solver, batch, self._enforced(best)).alive
        alive = survivors.witnessed(self._solver, batch, edges, self._enforced(best), alive, best.taken)
        return [readings for readings, _ in choices.alternatives(sentence.words, batch, edges, alive, best.taken)]

    def verdict(
        self,
        sentence: Sentence,
        word_id: int,
        *,
        reading: int | None = None,
        function: str | None = None,
        boundary: str | None = None,
        symbols: Sequence[str] = (),
    ) -> Verdict:
        """What became of a word's reading (an index), function tag or boundary; or, in a lattice, of its `symbols`."""
        if sentence.lattice and not sentence.words:
            wanted = [*symbols, *filter(None, (function, boundary))]
            whole, arcs = self._lattice(sentence.lattice)
            if explaining.having(_single(_on_path(arcs, self._solver.best(whole).taken)), word_id, wanted).count():
                return Verdict("chosen")
            narrowed, _ = self._lattice(explaining.having(sentence.lattice, word_id, wanted))
            return explaining.verdict(self._solver, whole, narrowed, _all_edges(narrowed))
        if not 0 < word_id <= len(sentence.words):
            return Verdict("not offered")
        batch, edges = self._words([sentence.words])
        first_reading = np.searchsorted(edges.word, word_id - 1)
        closed = np.zeros(len(edges.reading), np.bool_)
        for edge in np.flatnonzero((edges.reading >= 0) & (edges.word[edges.reading] == word_id - 1)).tolist():
            name = function if edges.is_function[edge] else boundary
            other_reading = reading not in (None, edges.reading[edge] - first_reading)
            closed[edge] = other_reading or name not in (None, edges.label(edge))
        if not (closed & self._solver.best(batch).taken).any():
            return Verdict("chosen")
        return explaining.verdict(self._solver, batch, batch, ~closed)

    def conflict(self, sentence: Sentence, among: Collection[Rule] | None = None) -> list[Rule]:
        """A minimal set of hard rules, of `among` if given, that leaves no reading. Empty if a reading survives."""
        batch = self._batch(sentence)
        chosen = np.array([among is None or each.rule in among for each in self._program.constraints], np.bool_)
        return explaining.minimal_conflict(self._solver, batch, self._solver.hard & chosen, _all_edges(batch))

    def least_charged(self, sentence: Sentence, rule: Rule) -> tuple[float, list[Word]]:
        """The least that a soft rule charges any surviving analysis, and the words of such an analysis."""
        solver, words = self._solver, [replace(word) for word in sentence.words]
        own = np.array([each.rule == rule for each in solver.constraints], np.bool_)
        candidates = Candidates.of([words])
        batch, edges = self._encode(candidates) if words else (self._batch(sentence), None)
        result = solver.one(batch, solver.avoiding(own))
        if result.ending != FOUND:
            raise LimitError(self._over_limit(sentence, solver.culprit(result)))
        if edges:
            choices.choose(candidates, edges, result.taken)
        return int(result.violations[own] @ solver.usual.penalty[own]) / COST_UNIT, words

    def fired(self, sentence: Sentence) -> list[Rule]:
        """The constraints that ruled out, or added cost to, a reading which was otherwise about to win."""
        return self._solver.rules(self._solver.best(self._batch(sentence)).activated)

    def broken(self, sentence: Sentence) -> list[Rule]:
        """The constraints, hard and soft, that the words' first readings, function tags and boundaries break."""
        if not sentence.words:
            return []
        with self._lock:
            batch = self._fresh_encoder().path(sentence.words)
        return self._solver.rules(self._solver.one(batch, self._solver.only(self._solver.no_flags)).violations)

    def functions_of(self, word: Word, reading: Reading) -> list[str]:
        """The function tags that the `map` statements give a reading, cheapest first. Empty if they give none."""
        _, edges = self._words([[Word(1, word.form, readings=[reading._replace(functions=())])]])
        return [name for edge in np.flatnonzero(edges.is_function).tolist() if (name := edges.label(edge))]

    def _run_all(self, sentence: Sentence, options: Options) -> None:
        words = sentence.words
        sentence.relaxed, sentence.lattice = (), None
        candidates = Candidates.of([words])
        batch, edges = self._encode(candidates)
        best = self._settle(sentence, batch, self._solver.one(batch, self._solver.usual), options)
        if not best:
            _empty(sentence)
            return
        packed, exact = self._pack(sentence, batch, best)
        alive = np.zeros_like(best.taken)
        alive[[edge for leaving in packed for edge, _ in leaving]] = True
        if not exact:
            alive = survivors.witnessed(self._solver, batch, edges, self._enforced(best), alive, best.taken)
        sentence.lattice = choices.word_lattice(words, batch, edges, packed)
        left = choices.alternatives(words, batch, edges, alive, best.taken)
        choices.choose(candidates, edges, best.taken)
        for word, (readings, boundaries) in zip(words, left, strict=True):
            word.readings, word.boundaries = readings, boundaries

    def _run_lattice(self, sentence: Sentence, lattice: Lattice, options: Options) -> None:
        batch, arcs = self._lattice(lattice)
        best = self._settle(sentence, batch, self._solver.one(batch, self._solver.usual), options)
        if not best:
            _empty(sentence)
            return
        path = _on_path(arcs, best.taken)
        choices.build_words(sentence, [arc.symbol for arc in path], self._program.functions)
        if options.all_readings:
            sentence.lattice = choices.arc_lattice(arcs, self._pack(sentence, batch, best)[0])
        else:
            sentence.lattice = _single(path)

    def _settle(self, sentence: Sentence, batch: Batch, result: Result, options: Options) -> Result | None:
        """The sentence's path, whatever became of the usual search. None if it is to have no reading."""
        if result.ending == FOUND:
            return result
        if result.ending == EMPTY and (options.strict or not result.taken.any()):
            warn(f"{sentence.place}: no reading survives the constraints")
            return None
        if options.strict:
            raise LimitError(self._over_limit(sentence, self._solver.culprit(result)))
        result = self._solver.give_way(batch, result)
        if result.ending == OVER_LIMIT:
            warn(f"{self._over_limit(sentence, self._solver.culprit(result))}; the reading chosen may not be the best")
        sentence.relaxed = tuple(self._solver.rules(self._solver.hard & (result.violations > 0)))
        return result

    def _pack(self, sentence: Sentence, batch: Batch, best: Result) -> tuple[survivors.Packed, bool]:
        """The survivors, and whether they are exact."""
        packed, culprit = survivors.pack(
            self._solver, batch, survivors.prune(self._solver, batch, self._enforced(best))
        )
        if culprit is not None:
            message = self._over_limit(sentence, self._program.constraints[culprit].rule)
            warn(f"{message}; the lattice also holds readings that do not survive")
        return packed, culprit is None

    def _over_limit(self, sentence: Sentence, rule: Rule) -> str:
        return (
            f"{sentence.place}: the search passed the limit of {self._solver.limit} search states, "
            f"with the constraint '{rule.name}' ({rule.file}:{rule.line})"
        )

    def _enforced(self, best: Result) -> Flags:
        """The hard constraints that did not give way."""
        enforced: Flags = self._solver.hard & (best.violations == 0)
        return enforced

    def _batch(self, sentence: Sentence) -> Batch:
        return (self._words([sentence.words]) if sentence.words else self._lattice(sentence.lattice or _nothing()))[0]

    def _words(self, sentences: Sequence[Sequence[Word]]) -> tuple[Batch, WordEdges]:
        return self._encode(Candidates.of(sentences))

    def _encode(self, candidates: Candidates) -> tuple[Batch, WordEdges]:
        with self._lock:
            return self._fresh_encoder().words(candidates)

    def _lattice(self, lattice: Lattice) -> tuple[Batch, list[Arc | None]]:
        with self._lock:
            return self._fresh_encoder().lattice(lattice if lattice.arcs else _nothing())

    def _fresh_encoder(self) -> Encoder:
        if self._encoder.is_full:
            full, self._encoder = self._encoder, Encoder(self._program)
            full.forget()
        return self._encoder


def _nothing() -> Lattice:
    return Lattice([[], []])


def _empty(sentence: Sentence) -> None:
    sentence.lattice = _nothing()
    for word in sentence.words:
        word.readings, word.function, word.boundary, word.boundaries = [], "", "", ()


def _all_edges(batch: Batch) -> Flags:
    return np.ones(len(batch.graphs.cost), np.bool_)


def _on_path(arcs: Sequence[Arc | None], taken: Flags) -> list[Arc]:
    return [arc for edge in np.flatnonzero(taken).tolist() if (arc := arcs[edge])]


def _single(path: Sequence[Arc]) -> Lattice:
    return Lattice([[arc._replace(target=state + 1)] for state, arc in enumerate(path)] + [[]])
