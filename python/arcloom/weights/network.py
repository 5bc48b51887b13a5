"""The network that scores readings, function tags and boundaries.

The idea. It is a tagger over a morphological analyser's output, which reads the sentence in both directions and then
scores each alternative of each word on its own. It never sees a pair of words; the constraints make the choices fit.

1. A word's input is the sum of the embeddings of its features: its form, endings and shape, and the lemma and tags of
   each reading, weighted by the reading's prior probability.
2. Bidirectional LSTM layers (Hochreiter and Schmidhuber 1997) read these inputs. A word's state is the sum of
   their outputs. The input and forget gates are coupled, so a cell stays between -1 and 1 and needs no squashing.
3. Three heads read the state, and a softmax over each gives probabilities. `match` makes a vector, whose dot product
   with a reading's tag embedding scores that reading. `hidden` and `function` score the function tags, given the
   reading. `boundary` scores the gaps on both sides of the word.

An example. In "the duck swims", `duck` has the features `form duck`, `end k`, `end ck` and so on. Its noun reading
adds `lemma NOUN duck` and `category NOUN`, and its verb reading the like. Suppose that after "the", `match` gives the
noun 4 and the verb 1. The softmax is 0.95 and 0.05, so the costs, which are -ln p, are 0.05 and 3.05. The verb is more
than a hundredth as probable as the noun, so both stay, and each gets its own costs for the function tags.

The layout. `shapes` lists the arrays. An embedding table has a row for each feature, and a row 0 of zeros for unknown
ones. A layer's arrays are by gate, direction, input and unit. `scoring.py` runs the network, and `training` learns it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from arcloom.weights.features import Floats

BOUNDARIES = ("@", "@/", "@<", "@>")
#: Weights and states are multiples of one over this.
GRID = 128
#: The bounds that keep sums exact.
WIDEST, DEEPEST = 128, 6
LARGEST_WEIGHT = 2.0
LARGEST_INPUT = 8.0
#: The length of the vectors by which a word's state and a reading's tags are compared.
MATCH = 32
#: The number of layers, unless more are asked for.
LAYERS = 2


def shapes(width: int, words: int, tags: int, functions: int, layers: int = LAYERS) -> dict[str, tuple[int, ...]]:
    """Every array of a network with so many word features, tag features and function tags."""
    found: dict[str, tuple[int, ...]] = {
        "words": (words + 1, width),
        "tags.input": (tags + 1, width),
        "tags.match": (tags + 1, MATCH),
        "tags.function": (tags + 1, 2 * width),
    }
    for layer in range(layers):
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


def largest_weight(name: str, width: int, layers: int) -> float:
    """A state grows with the number of layers, so in a deep network the weights that read one must be smaller."""
    reads_states = name in ("match", "hidden", "boundary") or (name.startswith("layer") and name.endswith(".input"))
    return LARGEST_WEIGHT * min(1, WIDEST * LAYERS / (width * layers)) if reads_states else LARGEST_WEIGHT


def rounder(grid: int) -> np.float32:
    """A number so large that adding it, and taking it away again, rounds to multiples of 1/grid."""
    return np.float32(1.5 * 2**23 / grid)


def snap(values: Floats, grid: int = GRID) -> Floats:
    """Round in place to multiples of 1/grid."""
    values += rounder(grid)
    values -= rounder(grid)
    return values


def gap_scores(sides: Floats) -> Floats:
    """The boundaries' scores before each word, from both its sides. A sentence's first row means nothing."""
    return sides[:, : len(BOUNDARIES)] + np.roll(sides[:, len(BOUNDARIES) :], 1, 0)


@dataclass(frozen=True, slots=True)
class Network:
    #: The features that have weights, in the order of their rows, from row 1.
    word_features: list[str]
    tag_features: list[str]
    #: Empty if the treebank had no trees. Such a network ranks readings only.
    functions: list[str]
    width: int
    arrays: dict[str, Floats]
    layers: int = LAYERS

    def layer(self, number: int) -> tuple[Floats, Floats, Floats]:
        name = f"layer{number}"
        return self.arrays[f"{name}.input"], self.arrays[f"{name}.state"], self.arrays[f"{name}.bias"]
