"""The network that scores readings, function tags and boundaries.

A word's input is the sum of its clues' vectors, its readings counting by their prior probability. Its state is
the sum of two bidirectional LSTM layers, and gives p(reading), p(function tag | reading) and p(boundary).
A layer's input and forget gates are one, so a cell stays between -1 and 1 and needs no squashing.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from arcloom.weights.features import Floats

BOUNDARIES = ("@", "@/", "@<", "@>")
#: Weights and states are multiples of one over this.
GRID = 128
#: The bounds that keep sums exact, in integers and in floats.
WIDEST = 128
LARGEST_WEIGHT = 2.0
LARGEST_INPUT = 8.0
#: The length of the vectors by which a word's state and a reading's tags are compared.
MATCH = 32
LAYERS = 2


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
