"""The stage of a grammar with no learned weights."""

from __future__ import annotations

import numpy as np

from arcloom.model import Reading, Sentence, Word
from arcloom.model.candidates import Candidates
from arcloom.model.stage import Options, Stage
from arcloom.weights.local import disambiguate, margin, prune
from arcloom.weights.settings import Pruning


class LocalDisambiguation(Stage):
    def __init__(self, pruning: Pruning) -> None:
        self._pruning = pruning

    def run(self, sentences: list[Sentence], options: Options) -> None:
        for sentence in sentences:
            for word in sentence.words:
                word.readings = self._ranked(word)

    def candidates(self, sentences: list[Sentence]) -> Candidates:
        """What `run` would leave open to these sentences, which all have words."""
        cohorts, margins = [], []
        for sentence in sentences:
            kept = list(map(self._ranked, sentence.words))
            is_pruned = sum(map(len, kept)) < sum(len(word.readings) for word in sentence.words)
            margins.append(margin(self._pruning.threshold) if is_pruned else np.inf)
            cohorts += kept
        return Candidates.of([sentence.words for sentence in sentences], cohorts)._replace(margins=np.array(margins))

    def unpruned(self, sentences: list[Sentence]) -> Candidates:
        cohorts = [self._ranked(word, keeps_all=True) for sentence in sentences for word in sentence.words]
        return Candidates.of([sentence.words for sentence in sentences], cohorts)

    def _ranked(self, word: Word, *, keeps_all: bool = False) -> list[Reading]:
        ranked = disambiguate(word.readings, self._pruning.compound_cost)
        return prune(ranked, self._pruning.threshold, self._pruning.protected, keeps_all=keeps_all)
