"""Running the weights and the constraints as one step, so that the constraints can ask for what was pruned."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from arcloom.errors import collecting_warnings
from arcloom.model import Sentence, Weighted, Word
from arcloom.model.stage import Options, Stage

if TYPE_CHECKING:
    from arcloom.model.candidates import Candidates


@runtime_checkable
class _Ranker(Protocol):
    def run(self, sentences: list[Sentence], options: Options) -> None: ...

    def candidates(self, sentences: list[Sentence]) -> Candidates: ...

    def unpruned(self, sentences: list[Sentence]) -> Candidates: ...


@runtime_checkable
class _Chooser(Protocol):
    def choose(
        self,
        sentences: list[Sentence],
        candidates: Candidates,
        options: Options,
        unpruned: Callable[[list[Sentence]], Candidates] | None = None,
    ) -> None: ...


class _RankAndChoose(Stage):
    def __init__(self, weights: _Ranker, constraints: _Chooser) -> None:
        self._weights, self._constraints = weights, constraints

    def run(self, sentences: list[Sentence], options: Options) -> None:
        worded = [sentence for sentence in sentences if sentence.words]
        if worded and options.all_readings:
            self._rank_and_restore(worded, options)
        elif worded:
            self._choose(worded, options)

    def _choose(self, sentences: list[Sentence], options: Options) -> None:
        self._constraints.choose(sentences, self._weights.candidates(sentences), options, self._weights.unpruned)
        for sentence in sentences:
            sentence.stage = "constraints"

    def _rank_and_restore(self, sentences: list[Sentence], options: Options) -> None:
        """Leave the constraints what the weights keep, and whatever else the best analysis has."""
        chosen, whole = list(map(_copy, sentences)), list(map(_copy, sentences))
        with collecting_warnings():  # The constraints will give them when their turn comes.
            self._choose(chosen, options)
        self._weights.unpruned(whole).store()
        self._weights.run(sentences, options)
        for versions in zip(sentences, chosen, whole, strict=True):
            for words in zip(*(version.words for version in versions), strict=True):
                _restore(*words)


def joined(weights: Stage | None, constraints: Stage | None, options: Options) -> Stage | None:
    """What to run in the place of the weights. The constraints then pass over the sentences that it has done."""
    if isinstance(weights, _Ranker) and isinstance(constraints, _Chooser):
        return _RankAndChoose(weights, constraints)
    return weights


def without_pruning(weights: Stage | None, sentence: Sentence) -> Sentence:
    """A copy of a sentence that has been through morphology, with the costs of all its alternatives."""
    whole = _copy(sentence)
    if isinstance(weights, _Ranker) and whole.words:
        weights.unpruned([whole]).store()
        whole.stage = "weights"
    return whole


def _copy(sentence: Sentence) -> Sentence:
    return replace(sentence, words=[replace(word) for word in sentence.words])


def _restore(word: Word, chosen: Word, whole: Word) -> None:
    """Give a pruned word back what was chosen for it, at the costs that the whole word has."""
    if not chosen.readings:
        return
    best = chosen.readings[0]
    functions = next(each.functions for each in whole.readings if each._replace(functions=()) == best)
    kept = [each._replace(functions=()) for each in word.readings]
    if best not in kept:
        word.readings, kept = [*word.readings, best._replace(functions=functions[:1])], [*kept, best]
    place = kept.index(best)
    own = word.readings[place]
    word.readings[place] = own._replace(functions=_including(own.functions, chosen.function, functions))
    word.boundaries = _including(word.boundaries, chosen.boundary, whole.boundaries)


def _including(kept: Weighted, name: str, whole: Weighted) -> Weighted:
    from arcloom.model.candidates import UNOFFERED  # It needs numpy, which a run with no weights may do without.

    return (*kept, (name, dict(whole).get(name, UNOFFERED))) if kept and name and name not in dict(kept) else kept
