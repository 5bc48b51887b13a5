"""The constraints stage, and the questions that the workbench asks of it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from arcloom.constraints import explaining
from arcloom.constraints.coverage import is_idle
from arcloom.constraints.explaining import Verdict
from arcloom.constraints.program import Program
from arcloom.constraints.running import choices, survivors
from arcloom.constraints.running.engine import Engine, no_readings
from arcloom.constraints.running.graphs import Batch
from arcloom.constraints.running.search import EMPTY, FOUND, OVER_LIMIT
from arcloom.constraints.running.solving import Result, Results, Solver, one_of
from arcloom.errors import LimitError, warn
from arcloom.model import Arc, Lattice, Reading, Rule, Sentence, Word
from arcloom.model.candidates import UNOFFERED, Candidates
from arcloom.model.stage import Options, Stage
from arcloom.system.native import Flags


class ConstraintsStage(Stage):
    """The questions take a sentence as it is before this stage, and leave it unchanged."""

    def __init__(self, program: Program, limit: int, added_files: Collection[str] = (), width: int = 0) -> None:
        self.rules = program.rules
        #: Those of the rules that are `map` statements.
        self.mappings = [mapping.rule for mapping in program.mappings]
        #: Those of them that only add costs, with `+=`.
        self.adjustments = frozenset(mapping.rule for mapping in program.mappings if mapping.adds)
        self.soft_rules = frozenset(each.rule for each in program.constraints if each.cost is not None)
        self._program = program
        self._plain = Engine(program, limit, added_files, width)
        self._unweighted = Engine(program.without_weights(), limit, added_files, width)
        self._weighted = Engine(program.with_weights(), limit, added_files)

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
            return
        groups: dict[tuple[Engine, bool], list[Sentence]] = {}
        for sentence in worded:
            groups.setdefault((self._engine(sentence.words), sentence.stage == "weights"), []).append(sentence)
        for (engine, is_saved), group in groups.items():
            candidates = Candidates.of([sentence.words for sentence in group])
            if is_saved and engine is self._weighted:
                # What the weights pruned is lost, but the mappings still know which tags a reading can take.
                self.choose(group, candidates._replace(margins=np.full(len(group), UNOFFERED)), options, _reopened)
            else:
                self.choose(group, candidates, options)

    def choose(
        self,
        sentences: list[Sentence],
        candidates: Candidates,
        options: Options,
        unpruned: Callable[[list[Sentence]], Candidates] | None = None,
        *,
        is_second: bool = False,
    ) -> None:
        """Give the words of each sentence the best of their candidates.

        A sentence in which a pruned alternative might do better is searched again, among its `unpruned` candidates.
        """
        engine = self._weighted if len(candidates.functions.places) else self._unweighted
        is_brief = is_second and not options.strict
        solver = engine.brief_solver if is_brief else engine.solver
        for sentence in sentences:
            sentence.relaxed, sentence.lattice = (), None
        batch, edges = engine.encode(candidates)
        results = endings, taken, violations, activated = _first_search(solver, batch, options)
        is_doubtful = np.zeros(len(sentences), np.bool_)
        if unpruned and candidates.margins is not None:
            is_doubtful = engine.doubts(batch, results, candidates.margins)
        doubtful = list(compress(sentences, is_doubtful.tolist()))
        wider = unpruned(doubtful) if unpruned and doubtful else None
        emptied = []
        for number in np.flatnonzero((endings[:, 0] != FOUND) & ~is_doubtful).tolist():
            own = taken[batch.edge_starts[number] : batch.edge_starts[number + 1]]
            failed = Result(endings[number, 0], endings[number, 1], own, violations[number], activated[number])
            if result := _settle(solver, sentences[number], one_of(batch, number), failed, options, warns=not is_brief):
                own[:] = result.taken
            else:
                emptied.append(sentences[number])
        choices.choose(candidates, edges, taken)
        for sentence in emptied:
            _empty(sentence)
        if wider:
            self.choose(doubtful, wider, options, is_second=True)

    def surviving(self, sentence: Sentence) -> list[list[Reading]]:
        """Each word's surviving readings, best first, with their surviving function tags.

        Readings are exact until the sentence's `search_states` are spent, and function tags until a fiftieth of them
        are. What is undecided by then counts as surviving.
        """
        if not sentence.words:
            return []
        engine = self._engine(sentence.words)
        solver = engine.solver
        batch, edges = engine.words(sentence.words)
        best = solver.best(batch)
        alive = survivors.prune(solver, batch, solver.enforced(best)).alive
        alive = survivors.witnessed(solver, batch, edges, solver.enforced(best), alive, best.taken)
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
        is_open: bool = False,
    ) -> Verdict:
        """What became of a word's reading (an index), function tag or boundary; or, in a lattice, of its `symbols`.

        If `is_open`, words may also take the mapped tags that the weights do not offer.
        """
        engine = self._engine(sentence.words)
        solver = engine.solver
        if sentence.lattice and not sentence.words:
            wanted = [*symbols, *filter(None, (function, boundary))]
            whole, arcs = engine.lattice(sentence.lattice)
            if explaining.having(_single(_on_path(arcs, solver.best(whole).taken)), word_id, wanted).count():
                return Verdict("chosen")
            narrowed, _ = engine.lattice(explaining.having(sentence.lattice, word_id, wanted))
            return explaining.verdict(solver, whole, narrowed, _all_edges(narrowed))
        if not 0 < word_id <= len(sentence.words):
            return Verdict("not offered")
        batch, edges = engine.encode(_reopened([sentence])) if is_open else engine.words(sentence.words)
        first_reading = np.searchsorted(edges.word, word_id - 1)
        closed = np.zeros(len(edges.reading), np.bool_)
        for edge in np.flatnonzero((edges.reading >= 0) & (edges.word[edges.reading] == word_id - 1)).tolist():
            name = function if edges.is_function[edge] else boundary
            other_reading = reading not in (None, edges.reading[edge] - first_reading)
            closed[edge] = other_reading or name not in (None, edges.label(edge))
        if not (closed & solver.best(batch).taken).any():
            return Verdict("chosen")
        return explaining.verdict(solver, batch, batch, ~closed, edges)

    def conflict(self, sentence: Sentence, among: Collection[Rule] | None = None) -> list[Rule]:
        """A minimal set of hard rules, of `among` if given, that leaves no reading. Empty if a reading survives."""
        engine, solver = self._plain, self._plain.solver
        batch = engine.batch(sentence)
        chosen = np.array([among is None or each.rule in among for each in solver.constraints], np.bool_)
        return explaining.minimal_conflict(solver, batch, solver.hard & chosen, _all_edges(batch))

    def least_charged(self, sentence: Sentence, rule: Rule) -> tuple[float, list[Word]]:
        """The least that a soft rule charges any surviving analysis, and the words of such an analysis."""
        engine, solver = self._plain, self._plain.solver
        words = [replace(word) for word in sentence.words]
        own = np.array([each.rule == rule for each in solver.constraints], np.bool_)
        candidates = Candidates.of([words])
        batch, edges = engine.encode(candidates) if words else (engine.batch(sentence), None)
        result = solver.one(batch, solver.avoiding(own))
        if result.ending != FOUND:
            raise LimitError(_over_limit(solver, sentence, solver.culprit(result)))
        if edges:
            choices.choose(candidates, edges, result.taken)
        cost = max(max(each.cost or 0, each.cost_with_weights or 0) for each in solver.constraints if each.rule == rule)
        return int(result.violations[own].sum()) * cost, words

    def fired(self, sentence: Sentence) -> list[Rule]:
        """The constraints that ruled out, or added cost to, a reading which was otherwise about to win."""
        engine = self._engine(sentence.words)
        solver = engine.solver
        batch = engine.batch(sentence)
        result = engine.brief_solver.one(batch, solver.usual) if solver.is_narrow(batch) else solver.best(batch)
        return solver.rules(result.activated)

    def broken(self, sentence: Sentence) -> list[Rule]:
        """The constraints, hard and soft, that the words' first readings, function tags and boundaries break."""
        if not sentence.words:
            return []
        solver, batch = self._plain.solver, self._plain.path(sentence.words)
        return solver.rules(solver.one(batch, solver.only(solver.no_flags)).violations)

    def functions_of(self, word: Word, reading: Reading) -> list[str]:
        """The function tags that the `map` statements give a reading, cheapest first. Empty if they give none."""
        _, edges = self._plain.words([Word(1, word.form, readings=[reading._replace(functions=())])])
        return [name for edge in np.flatnonzero(edges.is_function).tolist() if (name := edges.label(edge))]

    def idle_mappings(self, among: Collection[Rule], *, counts_costs: bool) -> list[Rule]:
        """Those of these `map` statements that give no reading a new tag or, if costs count, a cheaper one."""
        mappings = self._program.mappings
        return [
            each.rule for each in mappings if each.rule in among and is_idle(each, mappings, counts_costs=counts_costs)
        ]

    def _run_all(self, sentence: Sentence, options: Options) -> None:
        words = sentence.words
        engine = self._engine(sentence.words)
        solver = engine.solver
        sentence.relaxed, sentence.lattice = (), None
        candidates = Candidates.of([words])
        batch, edges = engine.encode(candidates)
        best = _settle(solver, sentence, batch, _first_search(solver, batch, options).only(), options)
        if not best:
            _empty(sentence)
            return
        packed, exact = _pack(solver, sentence, batch, best)
        alive = np.zeros_like(best.taken)
        alive[[edge for leaving in packed for edge, _ in leaving]] = True
        if not exact:
            alive = survivors.witnessed(solver, batch, edges, solver.enforced(best), alive, best.taken)
        sentence.lattice = choices.word_lattice(words, batch, edges, packed)
        left = choices.alternatives(words, batch, edges, alive, best.taken)
        choices.choose(candidates, edges, best.taken)
        for word, (readings, boundaries) in zip(words, left, strict=True):
            word.readings, word.boundaries = readings, boundaries

    def _run_lattice(self, sentence: Sentence, lattice: Lattice, options: Options) -> None:
        engine, solver = self._plain, self._plain.solver
        batch, arcs = engine.lattice(lattice)
        best = _settle(solver, sentence, batch, solver.one(batch, solver.usual), options)
        if not best:
            _empty(sentence)
            return
        path = _on_path(arcs, best.taken)
        choices.build_words(sentence, [arc.symbol for arc in path], self._program.functions)
        if options.all_readings:
            sentence.lattice = choices.arc_lattice(arcs, _pack(solver, sentence, batch, best)[0])
        else:
            sentence.lattice = _single(path)

    def _engine(self, words: Sequence[Word]) -> Engine:
        """Soft constraints have their second costs where the words come with function tags to choose from."""
        is_offered = any(reading.functions for word in words for reading in word.readings)
        return self._weighted if is_offered else self._unweighted


def _reopened(sentences: list[Sentence]) -> Candidates:
    """The candidates of sentences, which are open to all that the mappings give if the weights have pruned them."""
    is_open = np.array([sentence.stage == "weights" for sentence in sentences for _ in sentence.words], np.bool_)
    return Candidates.of([sentence.words for sentence in sentences])._replace(is_open=is_open)


def _first_search(solver: Solver, batch: Batch, options: Options) -> Results:
    """Only the exact search can show that nothing survives."""
    results = solver.cheapest(batch, solver.usual)
    if options.strict and solver.is_narrow(batch):
        for number in np.flatnonzero(results.endings[:, 0] != FOUND).tolist():
            exact = solver.one(one_of(batch, number), solver.usual)
            results.taken[batch.edge_starts[number] : batch.edge_starts[number + 1]] = exact.taken
            results.endings[number, 0] = exact.ending
            results.violations[number], results.activated[number] = exact.violations, exact.activated
    return results


def _settle(
    solver: Solver, sentence: Sentence, batch: Batch, result: Result, options: Options, *, warns: bool = True
) -> Result | None:
    """The sentence's path, whatever became of the usual search. None if it is to have no reading."""
    if result.ending == FOUND:
        return result
    if result.ending == EMPTY and (options.strict or not result.taken.any()):
        warn(f"{sentence.place}: no reading survives the constraints")
        return None
    if options.strict:
        raise LimitError(_over_limit(solver, sentence, solver.culprit(result)))
    result = solver.give_way(batch, result)
    if result.ending == OVER_LIMIT and warns:
        warn(f"{_over_limit(solver, sentence, solver.culprit(result))}; the reading chosen may not be the best")
    sentence.relaxed = tuple(solver.rules(solver.hard & (result.violations > 0)))
    return result


def _pack(solver: Solver, sentence: Sentence, batch: Batch, best: Result) -> tuple[survivors.Packed, bool]:
    """The survivors, and whether they are exact."""
    packed, culprit = survivors.pack(solver, batch, survivors.prune(solver, batch, solver.enforced(best)))
    if culprit is not None:
        message = _over_limit(solver, sentence, solver.constraints[culprit].rule)
        warn(f"{message}; the lattice also holds readings that do not survive")
    return packed, culprit is None


def _over_limit(solver: Solver, sentence: Sentence, rule: Rule) -> str:
    return (
        f"{sentence.place}: the search passed the limit of {solver.limit} search states, "
        f"with the constraint '{rule.name}' ({rule.file}:{rule.line})"
    )


def _empty(sentence: Sentence) -> None:
    sentence.lattice = no_readings()
    for word in sentence.words:
        word.readings, word.function, word.boundary, word.boundaries = [], "", "", ()


def _all_edges(batch: Batch) -> Flags:
    return np.ones(len(batch.graphs.cost), np.bool_)


def _on_path(arcs: Sequence[Arc | None], taken: Flags) -> list[Arc]:
    return [arc for edge in np.flatnonzero(taken).tolist() if (arc := arcs[edge])]


def _single(path: Sequence[Arc]) -> Lattice:
    return Lattice([[arc._replace(target=state + 1)] for state, arc in enumerate(path)] + [[]])
