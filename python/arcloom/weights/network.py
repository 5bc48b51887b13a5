"""The network that scores readings, function tags and boundaries.

A word's input is the sum of its clues' vectors, its readings counting by their prior probability. Its state is
the sum of two bidirectional LSTM layers, and gives p(reading), p(function tag | reading) and p(boundary).

A matrix product sums in an order that depends on the size of the batch. So both factors of every product lie on a
grid, and within bounds, that make each partial sum exact in 32 bits: a sentence gets the same costs in any batch.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from arcloom.weights.clues import Cohorts, Floats, Indexes
from arcloom.weights.recurrence import Schedule, recur, snap

BOUNDARIES = ("@", "@/", "@<", "@>")
#: The bounds that keep sums exact.
WIDEST = 128
LARGEST_WEIGHT = 2.0
LARGEST_INPUT = 8.0
_INPUT_GRID = 32
#: The length of the vectors by which a word's state and a reading's tags are compared.
MATCH = 32
LAYERS = 2
#: Priors always count for something, since they alone tell apart readings with the same tags.
_LEAST_TRUST = 0.1


def shapes(width: int, words: int, tags: int, functions: int) -> dict[str, tuple[int, ...]]:
    """Every array of a network with so many word clues, tag clues and function tags."""
    found: dict[str, tuple[int, ...]] = {
        "words": (words + 1, width),
        "tags.input": (tags + 1, width),
        "tags.match": (tags + 1, MATCH),
        "tags.function": (tags + 1, 2 * width),
    }
    for layer in range(LAYERS):
        found[f"layer{layer}.input"] = (3, 2, 2 * width if layer else width, width)
        found[f"layer{layer}.state"] = (3, 2, width, width)
        found[f"layer{layer}.bias"] = (3, 2, 1, width)
    heads = {
        "match": (2 * width, MATCH + 1),
        "hidden": (2 * width, 2 * width),
        "function": (2 * width, functions),
        "boundary": (2 * width, 2 * len(BOUNDARIES)),
    }
    for name, shape in heads.items():
        found[name], found[f"{name}.bias"] = shape, shape[1:]
    return found


def costs_by_row(scores: Floats) -> Floats:
    """-ln of the softmax of each row."""
    costs: Floats = scores.max(1, keepdims=True) - scores
    costs += np.log(np.exp(-costs).sum(1, keepdims=True))
    return costs


def costs_by_owner(scores: Floats, owners: Indexes, starts: Indexes) -> Floats:
    """-ln of the softmax of each run of scores."""
    costs: Floats = np.maximum.reduceat(scores, starts)[owners] - scores
    costs += np.log(np.add.reduceat(np.exp(-costs), starts))[owners]
    return costs


def sum_by_owner(rows: Floats, starts: Indexes) -> Floats:
    """The sum of each run of rows. Most runs are short, and `reduceat` is slow across rows."""
    sizes = np.diff(starts, append=len(rows))
    sums = rows[starts]
    longer = np.flatnonzero(sizes > 1)
    for rank in range(1, sizes.max()):
        longer = longer[sizes[longer] > rank]
        sums[longer] += rows[starts[longer] + rank]
    return sums


@dataclass(frozen=True, slots=True)
class Network:
    #: The clues that have weights, in the order of their rows, from row 1.
    word_clues: list[str]
    tag_clues: list[str]
    #: Empty if the treebank had no trees. Such a network ranks readings only.
    functions: list[str]
    width: int
    arrays: dict[str, Floats]

    def layer(self, number: int) -> tuple[Floats, Floats, Floats]:
        name = f"layer{number}"
        return self.arrays[f"{name}.input"], self.arrays[f"{name}.state"], self.arrays[f"{name}.bias"]

    def project(self, name: str, rows: Floats) -> Floats:
        result = rows @ self.arrays[name]
        result += self.arrays[f"{name}.bias"]
        return result

    def embed(self, name: str, clues: Indexes) -> Floats:
        """The sum of the vectors of each row of clues."""
        sums: Floats = self.arrays[name].take(clues.T, 0).sum(0)
        return sums

    def _tags(self, name: str, cohorts: Cohorts) -> Floats:
        """The same for each set of tags. They have many clues each, and a product needs no copy of every vector."""
        rows, has_clue = cohorts.tag_incidence
        return has_clue @ self.arrays[name][rows]

    def states(self, cohorts: Cohorts, words: Indexes, lengths: Indexes) -> Floats:
        """The state of each word, given its cohort's number and the lengths of the sentences."""
        owners = np.repeat(np.arange(len(cohorts.sizes)), cohorts.sizes)
        readings = self._tags("tags.input", cohorts)[cohorts.tags]
        readings += self.arrays["words"][cohorts.lemmas]
        readings *= np.exp(-costs_by_owner(-cohorts.priors, owners, cohorts.starts))[:, None]
        inputs = self.embed("words", cohorts.words) + sum_by_owner(readings, cohorts.starts)
        states = snap(inputs.clip(-LARGEST_INPUT, LARGEST_INPUT), _INPUT_GRID)[words]
        schedule = Schedule.of(lengths)
        for number in range(LAYERS):
            found = schedule.by_word(recur(states.take(schedule.words, 0), self.layer(number), schedule, None))
            states = np.add(found, states, out=found) if number else found
        return states

    def reading_scores(self, states: Floats, cohorts: Cohorts, readings: Indexes, owners: Indexes) -> Floats:
        """How well each reading fits the state of the word that owns it. The state also says how far priors count."""
        wanted = self.project("match", states)[owners]
        offered = self._tags("tags.match", cohorts)[cohorts.tags[readings]]
        trust = np.maximum(wanted[:, MATCH], _LEAST_TRUST)
        scores: Floats = (wanted[:, :MATCH] * offered).sum(1) - trust * cohorts.priors[readings]
        return scores

    def function_costs(self, states: Floats, cohorts: Cohorts, readings: Indexes, owners: Indexes) -> Floats:
        hidden = self.project("hidden", states)[owners]
        hidden += self._tags("tags.function", cohorts)[cohorts.tags[readings]]
        return costs_by_row(self.project("function", snap(hidden.clip(0, LARGEST_INPUT, out=hidden), _INPUT_GRID)))

    def boundary_costs(self, states: Floats) -> Floats:
        """For the gap before each word. The row of a sentence's first word means nothing."""
        sides = self.project("boundary", states)
        return costs_by_row(sides[:, : len(BOUNDARIES)] + np.roll(sides[:, len(BOUNDARIES) :], 1, 0))
