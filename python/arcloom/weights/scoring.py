"""Running the network over a batch of sentences.

A sentence gets the same costs in any batch, although a matrix library adds up in an order that depends on the batch's
size. All factors lie on a grid and are bounded, so every partial sum fits a float's 24 bits and none is rounded.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from arcloom.weights import kernels
from arcloom.weights.features import Cohorts, Floats, Indexes
from arcloom.weights.network import GRID, LARGEST_INPUT, MATCH, Network, gap_scores, rounder, snap
from arcloom.weights.schedule import Schedule

_INPUT_GRID = 32
#: Priors always count for something, since they alone tell apart readings with the same tags.
_LEAST_TRUST = 0.1


class _Layer(NamedTuple):
    """A layer's gates side by side, so that each product serves them all."""

    from_input: Floats
    #: By direction.
    from_state: Floats
    bias: Floats

    @classmethod
    def of(cls, from_input: Floats, from_state: Floats, bias: Floats) -> _Layer:
        width = from_state.shape[-1]
        return cls(
            from_input.transpose(2, 1, 0, 3).reshape(-1, 6 * width),
            from_state.transpose(1, 2, 0, 3).reshape(2, width, 3 * width),
            bias.transpose(2, 1, 0, 3).reshape(2, 3 * width),
        )


class Scorer:
    """Higher scores are better. Probabilities are their softmax."""

    def __init__(self, network: Network) -> None:
        self._network, self._arrays = network, network.arrays
        self._layers = [_Layer.of(*network.layer(number)) for number in range(network.layers)]

    def states(self, cohorts: Cohorts, words: Indexes, lengths: Indexes) -> Floats:
        """The state of each word, given its cohort's number and the lengths of the sentences."""
        table, tag_sets = self._arrays["words"], self._tag_sets("input", cohorts)
        inputs = kernels.sum_rows(table, cohorts.words)
        kernels.add_readings(inputs, cohorts.sizes, cohorts.priors, table, cohorts.lemmas, tag_sets, cohorts.tags)
        snap(inputs.clip(-LARGEST_INPUT, LARGEST_INPUT, out=inputs), _INPUT_GRID)
        schedule = Schedule.of(lengths)
        states = np.zeros((len(words), 2 * self._network.width), np.float32)
        # The first layer's input is the same for all the words of a cohort.
        self._add_layer(
            states,
            self._layers[0],
            inputs @ self._layers[0].from_input,
            words[schedule.words],
            schedule,
        )
        for layer in self._layers[1:]:
            self._add_layer(states, layer, states @ layer.from_input, schedule.words, schedule)
        return states

    def _add_layer(self, outputs: Floats, layer: _Layer, from_input: Floats, rows: Indexes, schedule: Schedule) -> None:
        width, sentences = self._network.width, schedule.steps[0][1]
        from_input, outputs = from_input.reshape(-1, 2, 3 * width), outputs.reshape(-1, 2, width)
        cells, states = np.zeros((2, 2, sentences, width), np.float32)
        gates, to_grid = np.zeros((2, sentences, 3 * width), np.float32), rounder(GRID)
        for start, end in schedule.steps:
            if start:
                np.matmul(states[:, : end - start], layer.from_state, out=gates[:, : end - start])
            kernels.advance(
                gates, from_input, layer.bias, rows, schedule.words, start, end, cells, states, outputs, to_grid
            )

    def _project(self, name: str, rows: Floats) -> Floats:
        result = rows @ self._arrays[name]
        result += self._arrays[f"{name}.bias"]
        return result

    def _tag_sets(self, use: str, cohorts: Cohorts) -> Floats:
        return kernels.sum_rows(self._arrays[f"tags.{use}"], cohorts.tag_sets)

    def readings(self, states: Floats, cohorts: Cohorts, readings: Indexes, owners: Indexes) -> Floats:
        """How well each reading fits the state of the word that owns it. The state also says how far priors count."""
        wanted = self._project("match", states)
        scores = kernels.match(wanted, owners, self._tag_sets("match", cohorts), cohorts.tags[readings])
        scores -= np.maximum(wanted[:, MATCH], _LEAST_TRUST)[owners] * cohorts.priors[readings]
        return scores

    def functions(self, states: Floats, cohorts: Cohorts, readings: Indexes, owners: Indexes) -> Floats:
        """A row for each reading."""
        by_word, tag_sets = self._project("hidden", states), self._tag_sets("function", cohorts)
        bounds = np.float32(LARGEST_INPUT), rounder(_INPUT_GRID)
        hidden = kernels.rectify(by_word, owners, tag_sets, cohorts.tags[readings], *bounds)
        return self._project("function", hidden)

    def boundaries(self, states: Floats) -> Floats:
        return gap_scores(self._project("boundary", states))
