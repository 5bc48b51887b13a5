"""The loss of a batch and its gradients, by backpropagation through the network of `arcloom.weights.network`."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from arcloom.training.network.forward import Trace, costs_by_owner, costs_by_row, incidence, recur, sum_by_owner
from arcloom.weights.features import Floats, Indexes
from arcloom.weights.network import LARGEST_INPUT, LAYERS, MATCH, Network, gap_scores
from arcloom.weights.schedule import Schedule

#: The target of a word that teaches nothing.
NO_TARGET = -1


@dataclass(slots=True)
class Batch:
    lengths: Indexes
    #: By word: its features, its first reading, and its targets.
    words: Indexes
    starts: Indexes
    best: Indexes
    functions: Indexes
    boundaries: Indexes
    #: By word, whether `best` is right enough to be taught. The function tag is taught with it in any case.
    taught: Floats
    #: By reading.
    owners: Indexes
    lemmas: Indexes
    tags: Indexes
    priors: Floats
    tag_sets: Indexes


@dataclass(slots=True)
class Gradients:
    loss: float = 0.0
    arrays: dict[str, Floats] = field(default_factory=dict)
    #: For the tables of features, the rows that `arrays` holds.
    rows: dict[str, Indexes] = field(default_factory=dict)


class Pass:
    """One batch, forward and back."""

    def __init__(self, network: Network, batch: Batch, dropout: float, random: np.random.Generator) -> None:
        self._network, self._batch, self._dropout, self._random = network, batch, dropout, random
        self._found = Gradients()
        #: Which of the batch's tag features each of its tag sets has.
        self._tag_rows, self._has_feature = incidence(batch.tag_sets)

    def gradients(self) -> Gradients:
        network, batch = self._network, self._batch
        shares = np.exp(-costs_by_owner(-batch.priors, batch.owners, batch.starts))[:, None]
        readings = (self._tags("tags.input", batch.tags) + network.arrays["words"][batch.lemmas]) * shares
        states = network.arrays["words"].take(batch.words.T, 0).sum(0) + sum_by_owner(readings, batch.starts)
        schedule = Schedule.of(batch.lengths)
        runs = []
        for number in range(LAYERS):
            mask, trace = self._mask(states), Trace([], [])
            inputs = (states * mask).take(schedule.words, 0)
            outputs = recur(inputs, network.layer(number), schedule, trace)
            runs.append((number, mask, inputs, outputs, trace))
            states = schedule.by_word(outputs) + (states if number else 0)

        mask = self._mask(states)
        states *= mask
        gradient = self._readings(states)
        if network.functions:
            gradient += self._functions(states) + self._boundaries(states)
        gradient *= mask
        for number, mask, inputs, outputs, trace in reversed(runs):
            gradient = self._layer(number, gradient, inputs, outputs, trace, schedule) * mask + (
                gradient if number else 0
            )

        by_reading = gradient[batch.owners] * shares
        self._back_to_tags("tags.input", batch.tags, by_reading)
        rows, places = np.unique(np.concatenate([batch.words.T.ravel(), batch.lemmas]), return_inverse=True)
        self._found.rows["words"] = rows
        self._found.arrays["words"] = _scatter(
            np.concatenate([*[gradient] * batch.words.shape[1], by_reading]), places, len(rows)
        )
        return self._found

    def _mask(self, like: Floats) -> Floats:
        dropped = round(self._dropout * 256)
        draws = self._random.bit_generator.random_raw(like.size // 8 + 1).view(np.uint8)[: like.size]
        mask: Floats = (draws >= dropped).reshape(like.shape) * np.float32(256 / (256 - dropped))
        return mask

    def _tags(self, name: str, tag_sets: Indexes) -> Floats:
        return (self._has_feature @ self._network.arrays[name][self._tag_rows])[tag_sets]

    def _back_to_tags(self, name: str, tag_sets: Indexes, gradient: Floats) -> None:
        self._found.rows[name] = self._tag_rows
        self._found.arrays[name] = self._has_feature.T @ _scatter(gradient, tag_sets, len(self._has_feature))

    def _project(self, name: str, rows: Floats) -> Floats:
        result = rows @ self._network.arrays[name]
        result += self._network.arrays[f"{name}.bias"]
        return result

    def _back(self, name: str, inputs: Floats, gradient: Floats) -> Floats:
        self._found.arrays[name] = inputs.T @ gradient
        self._found.arrays[f"{name}.bias"] = gradient.sum(0)
        return gradient @ self._network.arrays[name].T

    def _cross_entropy(self, costs: Floats, targets: Indexes) -> Floats:
        rows = np.flatnonzero(targets != NO_TARGET)
        self._found.loss += float(costs[rows, targets[rows]].sum())
        gradient: Floats = np.exp(-costs)
        gradient[rows, targets[rows]] -= 1
        gradient[targets == NO_TARGET] = 0
        return gradient

    def _readings(self, states: Floats) -> Floats:
        batch = self._batch
        wanted = self._project("match", states)[batch.owners]
        offered = np.column_stack([self._tags("tags.match", batch.tags), -batch.priors])
        costs = costs_by_owner(np.einsum("ij,ij->i", wanted, offered), batch.owners, batch.starts)
        self._found.loss += float(costs[batch.best] @ batch.taught)
        gradient = np.exp(-costs)
        gradient[batch.best] -= 1
        gradient = (gradient * batch.taught[batch.owners])[:, None]
        self._back_to_tags("tags.match", batch.tags, gradient * wanted[:, :MATCH])
        return self._back("match", states, sum_by_owner(gradient * offered, batch.starts))

    def _functions(self, states: Floats) -> Floats:
        tags = self._batch.tags[self._batch.best]
        summed = self._project("hidden", states) + self._tags("tags.function", tags)
        hidden = summed.clip(0, LARGEST_INPUT)
        gradient = self._cross_entropy(costs_by_row(self._project("function", hidden)), self._batch.functions)
        gradient = self._back("function", hidden, gradient) * (hidden == summed)
        self._back_to_tags("tags.function", tags, gradient)
        return self._back("hidden", states, gradient)

    def _boundaries(self, states: Floats) -> Floats:
        gradient = self._cross_entropy(
            costs_by_row(gap_scores(self._project("boundary", states))), self._batch.boundaries
        )
        return self._back("boundary", states, np.hstack([gradient, np.roll(gradient, -1, 0)]))

    def _layer(
        self, number: int, gradient: Floats, inputs: Floats, states: Floats, trace: Trace, schedule: Schedule
    ) -> Floats:
        """From the gradient at a layer's output to the gradient at its input, both by word."""
        from_input, from_state, _ = self._network.layer(number)
        width = self._network.width
        by_state = np.stack([gradient[schedule.words[0], :width], gradient[schedule.words[1], width:]])
        gates, cells = np.concatenate(trace.gates, 2), np.concatenate(trace.cells, 1)
        sizes = np.array([end - start for start, end in schedule.steps])
        first = sizes[0]
        previous = np.arange(first, len(gradient)) - np.repeat(sizes[:-1], sizes[1:])

        # All that does not depend on the following step is worked out for every step at once.
        kept = 1 - gates[0]
        by_gate = np.empty_like(gates)
        np.multiply(gates[2] - cells, 2 * gates[0], out=by_gate[0])
        np.multiply(1 - gates[1], 2 * states, out=by_gate[1])
        np.multiply(1 - gates[2] * gates[2], gates[0], out=by_gate[2])

        to_state = np.ascontiguousarray(from_state.swapaxes(2, 3))
        carried_state = carried_cell = by_state[:, :0]
        for start, end in reversed(schedule.steps):
            state, step = by_state[:, start:end], by_gate[:, :, start:end]
            state[:, : carried_state.shape[1]] += carried_state
            cell = state * gates[1, :, start:end]
            cell[:, : carried_cell.shape[1]] += carried_cell
            step[::2] *= cell
            step[1] *= state
            carried_state, carried_cell = (step @ to_state).sum(0), cell * kept[:, start:end]

        name = f"layer{number}"
        self._found.arrays[f"{name}.input"] = inputs.swapaxes(1, 2) @ by_gate
        self._found.arrays[f"{name}.state"] = states.take(previous, 1).swapaxes(1, 2) @ by_gate[:, :, first:]
        self._found.arrays[f"{name}.bias"] = np.ones((1, len(gradient)), gradient.dtype) @ by_gate
        by_input = (by_gate @ np.ascontiguousarray(from_input.swapaxes(2, 3))).sum(0)
        by_word: Floats = by_input[0, schedule.places[0]] + by_input[1, schedule.places[1]]
        return by_word


def _scatter(rows: Floats, places: Indexes, count: int) -> Floats:
    """The sum of the rows that go to each place. `add.at` is fast in one dimension only."""
    width = rows.shape[1]
    sums = np.zeros(count * width, rows.dtype)
    np.add.at(sums, (places[:, None] * width + np.arange(width)).ravel(), rows.ravel())
    return sums.reshape(count, width)
