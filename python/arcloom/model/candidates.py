"""All that is open to a batch of words, as arrays: what the weights leave, and what the constraints choose from.

Most of it is ruled out at once, so where one stage follows the other it never has to become objects of the model.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.model import Reading, Weighted, Word
from arcloom.model.nodes import NO_READING

#: The cost of a function tag or boundary that the grammar allows, but on which the weights are silent.
UNOFFERED = 10.0


class Alternatives(NamedTuple):
    """Many lists of names with costs, end to end."""

    names: Sequence[str]
    sizes: NDArray[np.int64]
    #: For each alternative, the place of its name, and its cost.
    places: NDArray[np.int64]
    costs: NDArray[np.float64]

    @classmethod
    def of(cls, lists: Sequence[Weighted]) -> Alternatives:
        pairs = list(chain.from_iterable(lists))
        known: dict[str, int] = {}
        places = np.array([known.setdefault(name, len(known)) for name, _ in pairs], np.int64)
        sizes = np.fromiter(map(len, lists), np.int64, len(lists))
        return cls(list(known), sizes, places, np.array([cost for _, cost in pairs], np.float64))

    def lists(self) -> list[Weighted]:
        pairs = tuple(zip(map(self.names.__getitem__, self.places.tolist()), self.costs.tolist(), strict=True))
        return list(map(pairs.__getitem__, _slices(self.sizes)))

    def take(self, chosen: NDArray[np.int64]) -> Alternatives:
        """The lists with these numbers."""
        sizes = self.sizes[chosen]
        taken = np.repeat(self.sizes.cumsum()[chosen] - sizes.cumsum(), sizes) + np.arange(sizes.sum())
        return Alternatives(self.names, sizes, self.places[taken], self.costs[taken])


class Candidates(NamedTuple):
    """A candidate is one reading of one word."""

    words: list[Word]
    #: The number of words in each sentence, and of candidates for each word.
    lengths: NDArray[np.int64]
    counts: NDArray[np.int64]
    #: Readings, each with its word's form. Candidates may share one; its own weight and function tags do not count.
    readings: list[Reading]
    forms: list[str]
    #: By candidate: the place of its reading, its weight and its function tags.
    places: NDArray[np.int64]
    weights: NDArray[np.float64]
    functions: Alternatives
    #: By word.
    boundaries: Alternatives
    #: By sentence, if anything was pruned: the least that it would add to the cost of an analysis.
    margins: NDArray[np.float64] | None = None
    #: By word, if any is so: it may also take the grammar's other function tags and boundaries, at `UNOFFERED`.
    is_open: NDArray[np.bool_] | None = None

    @classmethod
    def of(cls, sentences: Sequence[Sequence[Word]], cohorts: Sequence[list[Reading]] | None = None) -> Candidates:
        """`cohorts` has, for each word, readings to take in place of its own."""
        words = list(chain.from_iterable(sentences))
        cohorts = [own or [NO_READING] for own in cohorts or [word.readings for word in words]]
        readings = list(chain.from_iterable(cohorts))
        return cls(
            words=words,
            lengths=np.fromiter(map(len, sentences), np.int64, len(sentences)),
            counts=np.fromiter(map(len, cohorts), np.int64, len(words)),
            readings=readings,
            forms=[word.form for word, own in zip(words, cohorts, strict=True) for _ in own],
            places=np.arange(len(readings)),
            weights=np.array([reading.weight for reading in readings], np.float64),
            functions=Alternatives.of([reading.functions for reading in readings]),
            boundaries=Alternatives.of([word.boundaries for word in words]),
        )

    def store(self) -> None:
        """Put it all into the words. The function tags and boundaries that they came with stay."""
        shared = map(self.readings.__getitem__, self.places.tolist())
        readings = [
            _with_costs(reading, weight, reading.functions or functions)
            for reading, weight, functions in zip(shared, self.weights.tolist(), self.functions.lists(), strict=True)
        ]
        for word, own, boundaries in zip(self.words, _slices(self.counts), self.boundaries.lists(), strict=True):
            word.readings, word.boundaries = readings[own], word.boundaries or boundaries

    def settle(self, chosen: NDArray[np.int64], functions: list[str], boundaries: list[str]) -> None:
        """Leave each word one candidate, function tag and boundary, and nothing open."""
        shared = map(self.readings.__getitem__, self.places[chosen].tolist())
        for word, reading, weight, function, boundary in zip(
            self.words, shared, self.weights[chosen].tolist(), functions, boundaries, strict=True
        ):
            word.function, word.boundary, word.boundaries = function, boundary, ()
            if reading.weight != weight or reading.functions:
                word.readings = [_with_costs(reading, weight, ())]
            elif reading is not NO_READING:
                word.readings = [reading]


def _with_costs(reading: Reading, weight: float, functions: Weighted) -> Reading:
    """Twice as fast as `_replace`."""
    return Reading(
        lemma=reading.lemma,
        category=reading.category,
        tags=reading.tags,
        weight=weight,
        functions=functions,
        xpos=reading.xpos,
        parts=reading.parts,
        source=reading.source,
    )


def _slices(sizes: NDArray[np.int64]) -> list[slice]:
    ends = sizes.cumsum().tolist()
    return list(map(slice, [0, *ends], ends))
