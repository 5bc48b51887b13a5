"""A bidirectional LSTM layer, run over many sentences in step.

The input and forget gates are one, so a cell stays between -1 and 1 and needs no squashing.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from arcloom.weights.clues import Floats, Indexes

#: Weights and states are multiples of one over this.
GRID = 128


def snap(values: Floats, grid: int = GRID) -> Floats:
    """Round in place to multiples of 1/grid, by adding a number so large that finer digits fall off."""
    large = np.float32(1.5 * 2**23 / grid)
    values += large
    values -= large
    return values


@dataclass(slots=True)
class Schedule:
    """The order in which words are read: every sentence's first word, longest sentence first, then every second."""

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


@dataclass(slots=True)
class Trace:
    """What learning needs of a run, by step."""

    gates: list[Floats]
    cells: list[Floats]


def recur(inputs: Floats, layer: tuple[Floats, Floats, Floats], schedule: Schedule, trace: Trace | None) -> Floats:
    """The states, by direction and place, for inputs by direction and place.

    The layer is its input weights, state weights and bias, each by gate (input, output, candidate) and
    direction. Unless a trace is asked for, states are snapped to the grid.
    """
    from_input, from_state, bias = layer
    states = np.empty((2, inputs.shape[1], from_state.shape[-1]), inputs.dtype)
    state = cell = np.zeros_like(states[:, : schedule.steps[0][1]])
    for start, end in schedule.steps:
        gates = inputs[:, start:end] @ from_input
        gates += state[:, : end - start] @ from_state
        gates += bias
        np.tanh(gates, out=gates)
        logistic = gates[:2]
        logistic *= 0.5
        logistic += 0.5
        before = cell[:, : end - start]
        cell = gates[2] - before
        cell *= gates[0]
        cell += before
        state = cell * gates[1]
        if trace is None:
            snap(state)
        else:
            trace.gates.append(gates)
            trace.cells.append(cell)
        states[:, start:end] = state
    return states
