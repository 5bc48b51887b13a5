"""The stage that ranks with learned weights."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from arcloom.model import Reading, Sentence, Weighted, Word
from arcloom.native import Flags
from arcloom.stage import Options, Stage
from arcloom.weights.clues import UNKNOWN, Cohort, Cohorts, Encoder, Floats, Indexes
from arcloom.weights.kernels import probable
from arcloom.weights.local import DECIMALS, disambiguate, margin
from arcloom.weights.network import BOUNDARIES, Network
from arcloom.weights.scoring import Scorer
from arcloom.weights.settings import Pruning
from arcloom.weights.threads import ONE_THREAD

_SENTENCE_START: Weighted = (("@@", 0.0),)
#: A cost below this rounds to nothing.
_NO_COST = 0.5 * 10**-DECIMALS
#: Larger batches are cut, so that the arrays stay small.
_MOST_WORDS = 5000
_REMEMBERED_FORMS = 12_000


class Ranking(Stage):
    def __init__(self, network: Network, pruning: Pruning) -> None:
        self._network, self._scorer = network, Scorer(network)
        self._pruning = pruning
        self._encoder = Encoder(network.word_clues, network.tag_clues, pruning.protected)
        #: The readings that each form last came with, and its cohort.
        self._latest: dict[str, tuple[list[Reading], Cohort]] = {}

    def run(self, sentences: list[Sentence], options: Options) -> None:
        batch: list[list[Word]] = []
        size = 0
        with ONE_THREAD:
            for sentence in sentences:
                if size >= _MOST_WORDS:
                    self._rank(batch)
                    batch, size = [], 0
                if sentence.words:
                    batch.append(sentence.words)
                    size += len(sentence.words)
            if batch:
                self._rank(batch)

    def _cohorts(self, words: list[Word]) -> tuple[list[Cohort], Indexes]:
        """The distinct cohorts, and each word's number among them."""
        if len(self._latest) > _REMEMBERED_FORMS:
            self._latest = {}
        # Words of one form mostly share their Reading objects, and lists of the same objects compare at once.
        latest = self._latest
        in_batch: dict[str, tuple[list[Reading], int]] = {}
        distinct: list[Cohort] = []
        numbers = []
        for word in words:
            form, readings = word.form, word.readings
            seen = in_batch.get(form)
            if seen is None or seen[0] != readings:
                known = latest.get(form)
                if known is None or known[0] != readings:
                    ranked = disambiguate(readings or [UNKNOWN], self._pruning.compound_cost)
                    known = latest[form] = readings.copy(), self._encoder.cohort(form, ranked)
                seen = in_batch[form] = readings, len(distinct)
                distinct.append(known[1])
            numbers.append(seen[1])
        return distinct, np.array(numbers)

    def _rank(self, sentences: list[list[Word]]) -> None:
        words = list(chain.from_iterable(sentences))
        distinct, numbers = self._cohorts(words)
        cohorts = Cohorts.of(distinct)
        states = self._scorer.states(cohorts, numbers, np.fromiter(map(len, sentences), np.intp))

        offered = list(chain.from_iterable([cohort.readings for cohort in distinct]))
        kept, owners, costs, ends = self._rank_readings(states, cohorts, numbers)
        functions = self._rank_functions(states, cohorts, kept, owners)
        new = tuple.__new__  # Several times as fast as `_replace`.
        readings = [
            new(Reading, (lemma, category, tags, cost, given or ranked, xpos, parts, source))
            for (lemma, category, tags, _, given, xpos, parts, source), cost, ranked in zip(
                map(offered.__getitem__, kept.tolist()), _rounded(costs), functions, strict=True
            )
        ]
        start = 0
        for word, end, boundaries in zip(words, ends.tolist(), self._rank_boundaries(states, sentences), strict=True):
            word.readings = readings[start:end]
            word.boundaries = word.boundaries or boundaries
            start = end

    def _rank_readings(
        self, states: Floats, cohorts: Cohorts, words: Indexes
    ) -> tuple[Indexes, Indexes, Floats, Indexes]:
        """The readings that stay, word by word and best first, with their words, their costs, and each word's end."""
        readings, owners, starts = cohorts.readings_of(words)
        scores, ends = self._scorer.readings(states, cohorts, readings, owners), starts + cohorts.sizes[words]
        allowed = np.float32(margin(self._pruning.threshold))
        kept, costs, ends = probable(scores, ends, allowed, cohorts.protected[readings], True)
        return readings[kept], owners[kept], costs, ends

    def _rank_functions(self, states: Floats, cohorts: Cohorts, readings: Indexes, owners: Indexes) -> list[Weighted]:
        if not self._network.functions:
            return [()] * len(readings)
        scores = self._scorer.functions(states, cohorts, readings, owners)
        spared = np.zeros(scores.shape, np.bool_)
        return _alternatives(self._network.functions, scores, self._pruning.function_threshold, spared)

    def _rank_boundaries(self, states: Floats, sentences: list[list[Word]]) -> list[Weighted]:
        if not self._network.functions:
            return [()] * len(states)
        scores = self._network.boundary_scores(states)
        # With `@` or `@/` at every gap, some choice of boundaries always has balanced brackets.
        spared = scores[:, :2].argmax(1)[:, None] == np.arange(len(BOUNDARIES))
        ranked = _alternatives(BOUNDARIES, scores, self._pruning.boundary_threshold, spared)
        start = 0
        for words in sentences:
            ranked[start] = _SENTENCE_START
            start += len(words)
        return ranked


def _rounded(costs: Floats) -> list[float]:
    rounded: list[float] = costs.astype(np.float64).round(DECIMALS).tolist()
    return rounded


def _alternatives(names: Sequence[str], scores: Floats, threshold: float, spared: Flags) -> list[Weighted]:
    """For each row, the names of the columns that are probable or spared, and their costs, best first."""
    row_ends = np.arange(1, len(scores) + 1) * len(names)
    kept, costs, ends = probable(scores.ravel(), row_ends, np.float32(margin(threshold)), spared.ravel(), False)
    columns, sizes = kept % len(names), np.diff(ends, prepend=0)
    # Most rows are certain of one name, and these share their tuples.
    is_doubtful = (sizes > 1) | (costs[ends - 1] >= _NO_COST)
    ranked = np.fromiter((((name, 0.0),) for name in names), object)[columns[ends - 1]]
    listed = np.repeat(is_doubtful, sizes)
    pairs = tuple(zip(np.array(names, object)[columns[listed]].tolist(), _rounded(costs[listed]), strict=True))
    stops = sizes[is_doubtful].cumsum().tolist()
    ranked[is_doubtful] = np.fromiter(map(pairs.__getitem__, map(slice, [0, *stops], stops)), object)
    result: list[Weighted] = ranked.tolist()
    return result
