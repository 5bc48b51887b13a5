"""The steps of the network as learning takes them: unrounded, and keeping what the way back needs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from arcloom.training.network.kernels import step_forward
from arcloom.weights.features import Floats, Indexes
from arcloom.weights.schedule import Schedule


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


class Run(NamedTuple):
    """A layer's values, by direction and place. The gates are first by gate: input, output, candidate."""

    inputs: Floats
    gates: Floats
    cells: Floats
    states: Floats


def recur(inputs: Floats, layer: tuple[Floats, Floats, Floats], schedule: Schedule) -> Run:
    """The layer is its input weights, state weights and bias, each by gate and direction."""
    from_input, from_state, bias = layer
    gates = inputs @ from_input
    gates += bias
    cells, states = np.zeros((2, *gates.shape[1:]), gates.dtype)
    before = 0
    for start, end in schedule.steps:
        own = gates[:, :, start:end]
        if start:
            own += states[:, before : before + end - start] @ from_state
        np.tanh(own, out=own)
        step_forward(gates, cells, states, start, end, before)
        before = start
    return Run(inputs, gates, cells, states)
