"""The order in which a bidirectional layer reads many sentences in step."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from arcloom.weights.features import Floats, Indexes


@dataclass(slots=True)
class Schedule:
    """Every sentence's first word, longest sentence first, then every second."""

    #: By direction, the word at each place in that order, and the reverse of it.
    words: Indexes
    places: Indexes
    #: The places of each step.
    steps: list[tuple[int, int]]

    @classmethod
    def of(cls, lengths: Indexes) -> Schedule:
        order = np.argsort(-lengths, kind="stable")
        ends = lengths.cumsum()[order]
        step, sentence = np.nonzero(np.arange(lengths.max())[:, None] < lengths[order])
        words = np.stack([(ends - lengths[order])[sentence] + step, ends[sentence] - 1 - step])
        places = np.empty_like(words)
        places[0, words[0]] = places[1, words[1]] = np.arange(len(step))
        return cls(words, places, list(pairwise([0, *np.bincount(step).cumsum().tolist()])))

    def by_word(self, states: Floats) -> Floats:
        """Both directions' states side by side, in the order of the text."""
        _, count, width = states.shape
        rows = (self.places.T + np.array([0, count])).ravel()
        joined: Floats = states.reshape(-1, width).take(rows, 0)
        return joined.reshape(count, -1)
