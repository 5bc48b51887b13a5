"""The stage that ranks with learned weights."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from arcloom.model import Reading, Sentence, Weighted, Word
from arcloom.stage import Options, Stage
from arcloom.weights.clues import UNKNOWN, Cohort, Cohorts, Encoder, Floats, Indexes
from arcloom.weights.local import DECIMALS, disambiguate, is_protected, margin
from arcloom.weights.network import BOUNDARIES, Network, costs_by_owner
from arcloom.weights.settings import Pruning
from arcloom.weights.threads import ONE_THREAD

_SENTENCE_START: Weighted = (("@@", 0.0),)
#: A cost below this rounds to nothing.
_NO_COST = 0.5 * 10**-DECIMALS
#: Larger batches are cut, so that the arrays stay small.
_MOST_WORDS = 5000


class Ranking(Stage):
    def __init__(self, network: Network, pruning: Pruning) -> None:
        self._network = network
        self._pruning = pruning
        self._encoder = Encoder(network.word_clues, network.tag_clues)
        self._cohort = lru_cache(maxsize=12_000)(self._encode)
        self._is_protected = lru_cache(maxsize=8192)(partial(is_protected, pruning.protected))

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

    def _encode(self, form: str, *readings: Reading) -> Cohort:
        return self._encoder.cohort(form, disambiguate(readings or [UNKNOWN], self._pruning.compound_cost))

    def _rank(self, sentences: list[list[Word]]) -> None:
        words = list(chain.from_iterable(sentences))
        # Words of one form mostly share their Reading objects, and lists of the same objects compare at once.
        latest: dict[str, tuple[list[Reading], int]] = {}
        distinct: list[Cohort] = []
        numbers = []
        for word in words:
            seen = latest.get(word.form)
            if seen is None or seen[0] != word.readings:
                seen = latest[word.form] = word.readings, len(distinct)
                distinct.append(self._cohort(word.form, *word.readings))
            numbers.append(seen[1])
        numbered = np.array(numbers)
        cohorts = Cohorts.of(distinct)
        states = self._network.states(cohorts, numbered, np.fromiter(map(len, sentences), np.intp))

        offered = list(chain.from_iterable([cohort.readings for cohort in distinct]))
        kept, owners, costs = self._rank_readings(states, cohorts, numbered, offered)
        functions = self._rank_functions(states, cohorts, kept, owners)
        new = tuple.__new__  # Several times as fast as `_replace`.
        readings = [
            new(Reading, (lemma, category, tags, cost, given or ranked, xpos, parts, source))
            for (lemma, category, tags, _, given, xpos, parts, source), cost, ranked in zip(
                map(offered.__getitem__, kept.tolist()), _rounded(costs), functions, strict=True
            )
        ]
        start = 0
        ends = np.bincount(owners).cumsum().tolist()
        for word, end, boundaries in zip(words, ends, self._rank_boundaries(states, sentences), strict=True):
            word.readings = readings[start:end]
            word.boundaries = word.boundaries or boundaries
            start = end

    def _rank_readings(
        self, states: Floats, cohorts: Cohorts, words: Indexes, offered: list[Reading]
    ) -> tuple[Indexes, Indexes, Floats]:
        """The readings that stay, word by word and best first, with their words and costs."""
        readings, owners, starts = cohorts.readings_of(words)
        costs = costs_by_owner(self._network.reading_scores(states, cohorts, readings, owners), owners, starts)
        limits = np.minimum.reduceat(costs, starts)[owners] + margin(self._pruning.threshold)
        if self._pruning.protected:
            protected = np.array([self._is_protected(reading.tags) for reading in offered])
            np.minimum(costs, limits, out=costs, where=protected[readings])
        kept = np.flatnonzero(costs <= limits)
        kept = kept[_best_first(owners[kept], costs[kept])]
        return readings[kept], owners[kept], costs[kept]

    def _rank_functions(self, states: Floats, cohorts: Cohorts, readings: Indexes, owners: Indexes) -> list[Weighted]:
        if not self._network.functions:
            return [()] * len(readings)
        costs = self._network.function_costs(states, cohorts, readings, owners)
        return _alternatives(self._network.functions, costs, _probable(costs, self._pruning.function_threshold))

    def _rank_boundaries(self, states: Floats, sentences: list[list[Word]]) -> list[Weighted]:
        if not self._network.functions:
            return [()] * len(states)
        costs = self._network.boundary_costs(states)
        kept = _probable(costs, self._pruning.boundary_threshold)
        # With `@` or `@/` at every gap, some choice of boundaries always has balanced brackets.
        kept[np.arange(len(costs)), costs[:, :2].argmin(1)] = True
        ranked = _alternatives(BOUNDARIES, costs, kept)
        start = 0
        for words in sentences:
            ranked[start] = _SENTENCE_START
            start += len(words)
        return ranked


def _probable(costs: Floats, threshold: float) -> NDArray[np.bool_]:
    kept: NDArray[np.bool_] = costs <= costs.min(1, keepdims=True) + margin(threshold)
    return kept


def _best_first(owners: Indexes, costs: Floats) -> Indexes:
    """The order by owner, then cost. Costs are not negative, so they sort as their bits do."""
    return np.argsort((owners.astype(np.int64) << 32) + costs.view(np.int32), kind="stable")


def _rounded(costs: Floats) -> list[float]:
    rounded: list[float] = costs.astype(np.float64).round(DECIMALS).tolist()
    return rounded


def _alternatives(names: Sequence[str], costs: Floats, kept: NDArray[np.bool_]) -> list[Weighted]:
    """For each row, the names of the columns that it keeps and their costs, best first."""
    rows, columns = np.divmod(np.flatnonzero(kept), len(names))
    values = costs[rows, columns]
    sizes = np.bincount(rows)
    # Most rows are certain of one name, and these share their tuples.
    is_certain = (sizes[rows] == 1) & (values < _NO_COST)
    certain = np.fromiter((((name, 0.0),) for name in names), object)
    ranked = np.empty(len(costs), object)
    ranked[rows[is_certain]] = certain[columns[is_certain]]
    sizes[rows[is_certain]] = 0

    order = np.flatnonzero(~is_certain)
    order = order[_best_first(rows[order], values[order])]
    pairs = tuple(zip(np.array(names, object)[columns[order]].tolist(), _rounded(values[order]), strict=True))
    doubtful = np.flatnonzero(sizes)
    ends = sizes[doubtful].cumsum().tolist()
    ranked[doubtful] = np.fromiter(map(pairs.__getitem__, map(slice, [0, *ends], ends)), object)
    result: list[Weighted] = ranked.tolist()
    return result
