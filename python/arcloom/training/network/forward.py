"""The steps of the network as learning takes them: unrounded, and keeping what the way back needs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from arcloom.weights.features import Floats, Indexes
from arcloom.weights.schedule import Schedule


def incidence(features: Indexes) -> tuple[Indexes, Floats]:
    """The features that occur in these rows, and a matrix that says which row has which."""
    occurs = np.bincount(features.ravel()) > 0
    has_feature = np.zeros((len(features), occurs.sum()), np.float32)
    np.put_along_axis(has_feature, (occurs.cumsum() - 1)[features], 1, 1)
    return np.flatnonzero(occurs), has_feature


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


@dataclass(slots=True)
class Trace:
    """What learning needs of a run, by step."""

    gates: list[Floats]
    cells: list[Floats]


def recur(inputs: Floats, layer: tuple[Floats, Floats, Floats], schedule: Schedule, trace: Trace) -> Floats:
    """The states, by direction and place, for inputs by direction and place.

    The layer is its input weights, state weights and bias, each by gate (input, output, candidate) and direction.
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
        trace.gates.append(gates)
        trace.cells.append(cell)
        states[:, start:end] = state
    return states
