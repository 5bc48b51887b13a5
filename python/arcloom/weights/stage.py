"""The stage that ranks with learned weights."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, compress
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.model import Reading, Sentence, Word
from arcloom.model.candidates import UNOFFERED, Alternatives, Candidates
from arcloom.model.stage import Options, Stage
from arcloom.system.memo import Memo
from arcloom.system.native import Flags
from arcloom.weights.features import Cohort, Cohorts, Encoder, Floats, Indexes
from arcloom.weights.kernels import probable
from arcloom.weights.local import DECIMALS, disambiguate, margin
from arcloom.weights.network import BOUNDARIES, Network
from arcloom.weights.scoring import Scorer
from arcloom.weights.settings import Pruning

#: Larger batches are cut, so that the arrays stay small.
_MOST_WORDS = 5000
_REMEMBERED_FORMS = 8_000
#: What a word with no reading is given. Unlike `NO_READING` it stays with the word, to hold its function tags.
_UNKNOWN = Reading(lemma="", category="")
_BOUNDARIES_OF, _FUNCTIONS_OF = attrgetter("boundaries"), attrgetter("functions")
_PARTS_OF, _WEIGHT_OF = attrgetter("parts"), attrgetter("weight")


class _Margins(NamedTuple):
    """How much more than the best an alternative may cost, and stay."""

    reading: float = math.inf
    function: float = math.inf
    boundary: float = math.inf


class WeightsStage(Stage):
    def __init__(self, network: Network, pruning: Pruning) -> None:
        self._network, self._scorer = network, Scorer(network)
        self._pruning = pruning
        self._margins = _Margins(
            *map(margin, (pruning.threshold, pruning.function_threshold, pruning.boundary_threshold))
        )
        self._encoder = Encoder(network.word_features, network.tag_features, pruning.protected)
        #: The readings that each form last came with, and its cohort: a list of one such pair, or none.
        self._latest = Memo[str, list[tuple[list[Reading], Cohort]]](lambda _: [], _REMEMBERED_FORMS)

    def run(self, sentences: list[Sentence], options: Options) -> None:
        batch: list[list[Word]] = []
        size = 0
        for sentence in sentences:
            if size >= _MOST_WORDS:
                self._rank(batch, self._margins).store()
                batch, size = [], 0
            if sentence.words:
                batch.append(sentence.words)
                size += len(sentence.words)
        if batch:
            self._rank(batch, self._margins).store()

    def candidates(self, sentences: list[Sentence]) -> Candidates:
        """What `run` would leave open to these sentences, which all have words."""
        least = min(*self._margins, UNOFFERED)
        return self._with_given(sentences, self._margins)._replace(margins=np.full(len(sentences), least))

    def unpruned(self, sentences: list[Sentence]) -> Candidates:
        """All their alternatives. The grammar may add to these, except where the input has decided."""
        candidates = self._with_given(sentences, _Margins())
        is_open = [not word.boundaries and not any(map(_FUNCTIONS_OF, word.readings)) for word in candidates.words]
        return candidates._replace(is_open=np.array(is_open))

    def _with_given(self, sentences: list[Sentence], margins: _Margins) -> Candidates:
        """The function tags and boundaries that came with the input take the place of the network's."""
        ranked = self._rank([sentence.words for sentence in sentences], margins)
        if not (any(map(_BOUNDARIES_OF, ranked.words)) or any(map(_FUNCTIONS_OF, ranked.readings))):
            return ranked
        copies = [[replace(word) for word in sentence.words] for sentence in sentences]
        ranked._replace(words=list(chain.from_iterable(copies))).store()
        return Candidates.of(copies)._replace(words=ranked.words)

    def _cohorts(self, words: list[Word]) -> tuple[list[Cohort], Indexes]:
        """The distinct cohorts, and each word's number among them."""
        # Words of one form mostly share their Reading objects, and lists of the same objects compare at once.
        latest = self._latest
        in_batch: dict[str, tuple[list[Reading], int]] = {}
        distinct: list[Cohort] = []
        numbers = []
        for word in words:
            form, readings = word.form, word.readings
            seen = in_batch.get(form)
            if seen is None or seen[0] != readings:
                slot = latest[form]
                known = slot[0] if slot else None
                if known is None or known[0] != readings:
                    known = self._encode(form, readings.copy())
                    slot[:] = [known]
                seen = in_batch[form] = readings, len(distinct)
                distinct.append(known[1])
            numbers.append(seen[1])
        return distinct, np.array(numbers)

    def _encode(self, form: str, readings: list[Reading]) -> tuple[list[Reading], Cohort]:
        cohort = self._encoder.cohort(form, readings or [_UNKNOWN])
        # What morphology gives is mostly distinct, of as many parts and in order already.
        if len(readings) > 1 and not (
            len(set(cohort.tags)) == len(readings)
            and len(set(map(_PARTS_OF, readings))) == 1
            and sorted(readings, key=_WEIGHT_OF) == readings
        ):
            cohort = self._encoder.cohort(form, disambiguate(readings, self._pruning.compound_cost))
        return readings, cohort

    def _rank(self, sentences: list[list[Word]], margins: _Margins) -> Candidates:
        words, lengths = list(chain.from_iterable(sentences)), np.fromiter(map(len, sentences), np.int64)
        distinct, numbers = self._cohorts(words)
        cohorts = Cohorts.of(distinct)
        states = self._scorer.states(cohorts, numbers, lengths)
        kept, owners, costs, ends = self._rank_readings(states, cohorts, numbers, margins.reading)
        functions = self._rank_functions(states, cohorts, kept, owners, margins.function)
        boundaries = self._rank_boundaries(states, lengths, margins.boundary)
        offered = list(chain.from_iterable([cohort.readings for cohort in distinct]))
        an_owner = np.full(len(offered), -1)
        an_owner[kept] = owners
        is_used = an_owner >= 0
        readings = list(compress(offered, is_used.tolist()))
        forms, places = [words[owner].form for owner in an_owner[is_used].tolist()], is_used.cumsum()[kept] - 1
        counts = np.diff(ends, prepend=0)
        return Candidates(words, lengths, counts, readings, forms, places, _rounded(costs), functions, boundaries)

    def _rank_readings(
        self, states: Floats, cohorts: Cohorts, words: Indexes, allowed: float
    ) -> tuple[Indexes, Indexes, Floats, Indexes]:
        """The readings that stay, word by word and best first, with their words, their costs, and each word's end."""
        readings, owners, starts = cohorts.readings_of(words)
        scores, ends = self._scorer.readings(states, cohorts, readings, owners), starts + cohorts.sizes[words]
        cap = np.float32(self._margins.reading)
        kept, costs, ends = probable(scores, ends, np.float32(allowed), cohorts.protected[readings], cap)
        return readings[kept], owners[kept], costs, ends

    def _rank_functions(
        self, states: Floats, cohorts: Cohorts, readings: Indexes, owners: Indexes, allowed: float
    ) -> Alternatives:
        if not self._network.functions:
            return Alternatives.of([()] * len(readings))
        scores = self._scorer.functions(states, cohorts, readings, owners)
        spared = np.zeros(scores.shape, np.bool_)
        return _alternatives(self._network.functions, scores, allowed, spared)

    def _rank_boundaries(self, states: Floats, lengths: Indexes, allowed: float) -> Alternatives:
        if not self._network.functions:
            return Alternatives.of([()] * len(states))
        scores = self._scorer.boundaries(states)
        # With `@` or `@/` at every gap, some choice of boundaries always has balanced brackets.
        spared = scores[:, :2].argmax(1)[:, None] == np.arange(len(BOUNDARIES))
        _, sizes, places, costs = _alternatives(BOUNDARIES, scores, allowed, spared)
        # Each sentence's first word takes one more list, which has the sentence's edge alone.
        lists = np.arange(len(states))
        lists[lengths.cumsum() - lengths] = len(states)
        with_edge = np.append(sizes, 1), np.append(places, len(BOUNDARIES)), np.append(costs, 0)
        return Alternatives((*BOUNDARIES, "@@"), *with_edge).take(lists)


def _rounded(costs: Floats) -> NDArray[np.float64]:
    return costs.astype(np.float64).round(DECIMALS)


def _alternatives(names: Sequence[str], scores: Floats, allowed: float, spared: Flags) -> Alternatives:
    """For each row, the names of the columns that are probable or spared, and their costs, best first."""
    row_ends = np.arange(1, len(scores) + 1) * len(names)
    kept, costs, ends = probable(scores.ravel(), row_ends, np.float32(allowed), spared.ravel(), np.float32(np.inf))
    return Alternatives(names, np.diff(ends, prepend=0), kept % len(names), _rounded(costs))
