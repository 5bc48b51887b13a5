"""Fitting the network to a treebank, with Adam (Kingma and Ba 2015) and dropout, from a fixed seed."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from arcloom.system import progress
from arcloom.system.tuning import TUNED
from arcloom.training.network.examples import Example, Examples
from arcloom.training.network.gradients import Gradients, Pass
from arcloom.training.network.kernels import adam
from arcloom.training.settings import Learning
from arcloom.weights.features import Floats
from arcloom.weights.network import MATCH, Network, largest_weight, shapes, snap

_BATCH_WORDS = 450
#: A run over more words than this gets larger batches and more weight decay in proportion, rather than more steps.
_LONG_RUN = 3_000_000
#: A small treebank is cut into smaller batches, so that an epoch still has about this many steps.
_FEWEST_STEPS, _FEWEST_WORDS = 30, 50
_RATE = 0.008
_MOMENTUM, _SECOND_MOMENT_DECAY = 0.9, 0.98
#: The share of training over which the rate rises. It then falls to nothing.
_WARM_UP = 0.03
#: The weight decay times the number of steps, so that a short run forgets its start as a long one does.
_FORGETTING, _MOST_DECAY = 500, 0.5


def learn(
    sentences: Sequence[Sequence[Example]],
    functions: list[str],
    settings: Learning,
    silver: Sequence[Sequence[Example]] = (),
) -> Network:
    random = np.random.default_rng(0)
    examples = Examples(sentences, functions, silver, settings.dropout)
    width, layers = settings.width, settings.layers
    sizes = shapes(width, len(examples.word_features), len(examples.tag_features), len(functions), layers)
    arrays = {name: _initial(name, shape, random) for name, shape in sizes.items()}
    network = Network(examples.word_features, examples.tag_features, functions, width, arrays, layers)
    epochs = examples.epochs(settings.epochs, settings.silver_epochs, random)
    seen, total = 0, sum(int(examples.lengths[epoch].sum()) for epoch in epochs)
    scale = max(1, total / _LONG_RUN)
    size = min(int(scale * _BATCH_WORDS), max(_FEWEST_WORDS, total // len(epochs) // _FEWEST_STEPS))
    optimiser = _Adam(arrays, min(scale * _FORGETTING * size / total, _MOST_DECAY))
    with TUNED:
        for epoch in progress.track(epochs, "Learning weights", "epochs", len(epochs)):
            for batch in examples.batches(epoch, size, random):
                done = (seen + len(batch.words) / 2) / total
                seen += len(batch.words)
                rate = _RATE * min(done / _WARM_UP, 1 - done)
                optimiser.step(Pass(network, batch, settings.dropout, random).gradients(), rate)
    for name, array in arrays.items():
        bound = largest_weight(name, width, layers)
        snap(array.clip(-bound, bound, out=array))
    return network


def _initial(name: str, shape: tuple[int, ...], random: np.random.Generator) -> Floats:
    if name.endswith(".bias"):
        array = np.zeros(shape, np.float32)
        if name == "match.bias":
            array[MATCH] = 1  # Start by believing the priors.
        return array
    if name == "words" or name.startswith("tags."):
        array = random.standard_normal(shape, np.float32) * np.float32(0.02 if name == "words" else 0.1)
        array[0] = 0
        return array
    return random.standard_normal(shape, np.float32) * np.float32(0.5 / math.sqrt(shape[-2]))


class _Adam:
    """Rows of the feature tables that a batch does not use are left alone."""

    def __init__(self, arrays: dict[str, Floats], decay: float) -> None:
        self._tables = {name: array.reshape(-1, array.shape[-1]) for name, array in arrays.items() if array.size}
        self._moments = {name: np.zeros((2, *table.shape), np.float32) for name, table in self._tables.items()}
        self._decay, self._steps = decay, 0

    def step(self, gradients: Gradients, rate: float) -> None:
        self._steps += 1
        # The running sums are kept without their factors of (1 - memory), which are made up for here.
        scale = (1 - _MOMENTUM) / (1 - _MOMENTUM**self._steps)
        scale *= math.sqrt((1 - _SECOND_MOMENT_DECAY**self._steps) / (1 - _SECOND_MOMENT_DECAY))
        factors = np.array([_MOMENTUM, _SECOND_MOMENT_DECAY, rate * scale, 1 - rate * self._decay], np.float32)
        for name, gradient in gradients.arrays.items():
            table = self._tables[name]
            rows = gradients.rows.get(name, np.arange(len(table)))
            adam(table, self._moments[name], rows, gradient.reshape(-1, table.shape[1]), factors)
