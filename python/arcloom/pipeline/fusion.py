"""Running the weights and the constraints as one step. The result is that of running them in turn."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol, runtime_checkable

from arcloom.model import Sentence
from arcloom.model.stage import Options, Stage

if TYPE_CHECKING:
    from arcloom.model.candidates import Candidates


@runtime_checkable
class _Ranker(Protocol):
    def candidates(self, sentences: list[Sentence]) -> Candidates: ...


@runtime_checkable
class _Chooser(Protocol):
    def choose(self, sentences: list[Sentence], candidates: Candidates, options: Options) -> None: ...


class _RankAndChoose(Stage):
    def __init__(self, weights: _Ranker, constraints: _Chooser) -> None:
        self._weights, self._constraints = weights, constraints

    def run(self, sentences: list[Sentence], options: Options) -> None:
        if worded := [sentence for sentence in sentences if sentence.words]:
            self._constraints.choose(worded, self._weights.candidates(worded), options)
            for sentence in worded:
                sentence.stage = "constraints"


def joined(weights: Stage | None, constraints: Stage | None, options: Options) -> Stage | None:
    """What to run in the place of the weights. The constraints then pass over the sentences that it has done."""
    if isinstance(weights, _Ranker) and isinstance(constraints, _Chooser) and not options.all_readings:
        return _RankAndChoose(weights, constraints)
    return weights
