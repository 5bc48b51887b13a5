"""The loss of a batch and its gradients, by backpropagation through the network of `arcloom.weights.network`."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from arcloom.training.network.forward import Run, costs_by_owner, costs_by_row, recur
from arcloom.training.network.kernels import scatter, step_back
from arcloom.weights.features import Floats, Indexes
from arcloom.weights.kernels import sum_rows
from arcloom.weights.network import LARGEST_INPUT, MATCH, Network, gap_scores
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
        #: The batch's tag features, and its tag sets as places among those.
        self._tag_rows, self._tag_places = _renumbered(batch.tag_sets)

    def gradients(self) -> Gradients:
        network, batch = self._network, self._batch
        shares = np.exp(-costs_by_owner(-batch.priors, batch.owners, batch.starts))[:, None]
        lemmas = sum_rows(network.arrays["words"], batch.lemmas[:, None])
        readings = (self._tags("tags.input", batch.tags) + lemmas) * shares
        states = sum_rows(network.arrays["words"], batch.words)
        scatter(readings, batch.owners[:, None], states)
        schedule = Schedule.of(batch.lengths)
        runs = []
        for number in range(network.layers):
            mask = self._mask(states)
            run = recur((states * mask).take(schedule.words, 0), network.layer(number), schedule)
            runs.append((number, mask, run))
            states = schedule.by_word(run.states) + (states if number else 0)

        mask = self._mask(states)
        states *= mask
        gradient = self._readings(states)
        if network.functions:
            gradient += self._functions(states) + self._boundaries(states)
        gradient *= mask
        for number, mask, run in reversed(runs):
            gradient = self._layer(number, gradient, run, schedule) * mask + (gradient if number else 0)

        by_reading = gradient[batch.owners] * shares
        self._back_to_tags("tags.input", batch.tags, by_reading)
        rows, places = _renumbered(np.append(batch.words, batch.lemmas))
        sums = _summed(gradient, places[: batch.words.size].reshape(batch.words.shape), len(rows))
        scatter(by_reading, places[batch.words.size :, None], sums)
        self._found.rows["words"], self._found.arrays["words"] = rows[1:], sums[1:]
        return self._found

    def _mask(self, like: Floats) -> Floats:
        dropped = round(self._dropout * 256)
        draws = self._random.bit_generator.random_raw(like.size // 8 + 1).view(np.uint8)[: like.size]
        mask: Floats = (draws >= dropped).reshape(like.shape) * np.float32(256 / (256 - dropped))
        return mask

    def _tags(self, name: str, tag_sets: Indexes) -> Floats:
        return sum_rows(self._network.arrays[name], self._batch.tag_sets)[tag_sets]

    def _back_to_tags(self, name: str, tag_sets: Indexes, gradient: Floats) -> None:
        by_set = _summed(gradient, tag_sets[:, None], len(self._tag_places))
        self._found.rows[name] = self._tag_rows[1:]
        self._found.arrays[name] = _summed(by_set, self._tag_places, len(self._tag_rows))[1:]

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
        return self._back("match", states, _summed(gradient * offered, batch.owners[:, None], len(states)))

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

    def _layer(self, number: int, gradient: Floats, run: Run, schedule: Schedule) -> Floats:
        """From the gradient at a layer's output to the gradient at its input, both by word. The run is used up."""
        from_input, from_state, _ = self._network.layer(number)
        width, by_gate = self._network.width, run.gates
        by_state = np.stack([gradient[schedule.words[0], :width], gradient[schedule.words[1], width:]])
        sizes = np.array([end - start for start, end in schedule.steps])
        first = sizes[0]
        previous = np.arange(first, len(gradient)) - np.repeat(sizes[:-1], sizes[1:])

        to_state = np.ascontiguousarray(from_state.swapaxes(2, 3))
        by_cell, carried = np.zeros_like(by_state[:, :first]), by_state[:, :0]
        for start, end in reversed(schedule.steps):
            by_state[:, start : start + carried.shape[1]] += carried
            step_back(by_gate, run.cells, by_state, by_cell, start, end)
            carried = (by_gate[:, :, start:end] @ to_state).sum(0)

        name = f"layer{number}"
        self._found.arrays[f"{name}.input"] = run.inputs.swapaxes(1, 2) @ by_gate
        self._found.arrays[f"{name}.state"] = run.states.take(previous, 1).swapaxes(1, 2) @ by_gate[:, :, first:]
        self._found.arrays[f"{name}.bias"] = np.ones((1, len(gradient)), gradient.dtype) @ by_gate
        by_input = (by_gate @ from_input.swapaxes(2, 3)).sum(0)
        by_word: Floats = by_input[0, schedule.places[0]] + by_input[1, schedule.places[1]]
        return by_word


def _renumbered(features: Indexes) -> tuple[Indexes, Indexes]:
    """The features that occur, with 0 always first, and the place of each among those."""
    rows = np.union1d(features, [0])
    return rows, np.searchsorted(rows, features)


def _summed(rows: Floats, places: Indexes, count: int) -> Floats:
    sums = np.zeros((count, rows.shape[1]), rows.dtype)
    scatter(rows, places, sums)
    return sums
