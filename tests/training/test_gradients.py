import numpy as np
import pytest

from arcloom.model import Reading
from arcloom.training.network.examples import Example, Examples
from arcloom.training.network.gradients import Pass
from arcloom.weights.network import Network, shapes


def test_gradients_agree_with_finite_differences():
    random = np.random.default_rng(0)
    offered = (Reading("a", "N", ("x",), 0.0), Reading("a", "V", (), 0.5), Reading("b", "N", (), 1.0))
    sentences = [
        [
            Example(
                "ab"[place % 2], offered[place % 3], offered, ["f", "g", ""][place % 3], ["@@", "@", "@<"][place % 3]
            )
            for place in range(length)
        ]
        for length in (5, 1, 3, 3, 6, 2)
    ]
    examples = Examples(sentences, ["f", "g"])
    sizes = shapes(4, len(examples.word_features), len(examples.tag_features), 2, 3)
    arrays = {name: random.normal(0, 0.4, shape) for name, shape in sizes.items()}
    network = Network(examples.word_features, examples.tag_features, ["f", "g"], 4, arrays, 3)
    (batch,) = examples.batches(np.arange(len(examples.lengths)), 1000, random)

    def gradients():
        return Pass(network, batch, 0.2, np.random.default_rng(1)).gradients()

    found = gradients()
    assert found.arrays.keys() == arrays.keys()
    for name, array in arrays.items():
        step = random.normal(0, 1e-6, array.shape)
        array += step
        above = gradients().loss
        array -= 2 * step
        below = gradients().loss
        array += step
        expected = (found.arrays[name] * step[found.rows.get(name, slice(None))]).sum()
        assert (above - below) / 2 == pytest.approx(expected, rel=1e-3, abs=1e-12), name
        assert expected, name
