"""The network's inner loops. Between two matrix products each makes one pass, and no array that it does not return."""

from __future__ import annotations

import numpy as np

from arcloom.system.native import Flags, native
from arcloom.weights.features import Floats, Indexes

_F = np.float32
#: Past this, tanh is within the error of its approximation of 1.
_SATURATED = _F(6.25)
#: An alternative that costs this much more than the best adds next to nothing to a sum of probabilities.
_NEGLIGIBLE = _F(12)


@native
def sum_rows(table: Floats, features: Indexes) -> Floats:
    """The sum of the vectors of each row of features. Feature 0 has none."""
    sums = np.zeros((len(features), table.shape[1]), table.dtype)
    for row in range(len(features)):
        for feature in features[row]:
            for column in range(table.shape[1] if feature else 0):
                sums[row, column] += table[feature, column]
    return sums


@native
def add_readings(
    inputs: Floats, sizes: Indexes, priors: Floats, words: Floats, lemmas: Indexes, tag_sets: Floats, tags: Indexes
) -> None:
    """Add to each cohort's input the vectors of its readings, each by its prior probability."""
    start = 0
    for cohort in range(len(sizes)):
        end, total = start + sizes[cohort], _F(0)
        for reading in range(start, end):
            total += np.exp(-priors[reading])
        for reading in range(start, end):
            share, lemma, tag_set = np.exp(-priors[reading]) / total, lemmas[reading], tags[reading]
            for column in range(inputs.shape[1]):
                inputs[cohort, column] += (tag_sets[tag_set, column] + words[lemma, column]) * share
        start = end


@native
def _squash(values: Floats) -> None:
    """Lambert's continued fraction for tanh, which unlike the library's function can be vectorised."""
    for place in range(len(values)):
        x = min(max(values[place], -_SATURATED), _SATURATED)
        y = x * x
        above = (((y + _F(990)) * y + _F(135135)) * y + _F(4729725)) * y + _F(34459425)
        below = (((_F(45) * y + _F(13860)) * y + _F(945945)) * y + _F(16216200)) * y + _F(34459425)
        values[place] = x * above / below


@native
def advance(
    gates: Floats,
    from_input: Floats,
    bias: Floats,
    rows: Indexes,
    words: Indexes,
    start: int,
    end: int,
    cells: Floats,
    states: Floats,
    outputs: Floats,
    rounder: np.float32,
) -> None:
    """One step of a layer, over the places from `start` to `end` of a schedule. The states are added to `outputs`.

    `gates` holds what the states before give, and `from_input` what the input of each of `rows` does.
    """
    width = states.shape[2]
    for direction in range(2):
        for sentence in range(end - start):
            row = rows[direction, start + sentence]
            for unit in range(3 * width):
                gates[direction, sentence, unit] += from_input[row, direction, unit] + bias[direction, unit]
        _squash(gates[direction, : end - start].reshape(-1))
        for sentence in range(end - start):
            own = gates[direction, sentence]
            taken, shown, offered = own[:width], own[width : 2 * width], own[2 * width :]
            cell, state = cells[direction, sentence], states[direction, sentence]
            output = outputs[words[direction, start + sentence], direction]
            for unit in range(width):
                cell[unit] += (offered[unit] - cell[unit]) * (taken[unit] * _F(0.5) + _F(0.5))
                state[unit] = cell[unit] * (shown[unit] * _F(0.5) + _F(0.5)) + rounder - rounder
            for unit in range(width):
                output[unit] += state[unit]


@native
def match(wanted: Floats, owners: Indexes, tag_sets: Floats, tags: Indexes) -> Floats:
    """The product of each reading's tag vector and the start of what its word wants."""
    scores = np.zeros(len(owners), _F)
    for reading in range(len(owners)):
        word, tag_set, score = owners[reading], tags[reading], _F(0)
        for column in range(tag_sets.shape[1]):
            score += wanted[word, column] * tag_sets[tag_set, column]
        scores[reading] = score
    return scores


@native
def rectify(
    by_word: Floats, owners: Indexes, tag_sets: Floats, tags: Indexes, highest: np.float32, rounder: np.float32
) -> Floats:
    """The sum of each reading's two vectors, between 0 and `highest`, on the rounder's grid."""
    sums = np.empty((len(owners), tag_sets.shape[1]), _F)
    for reading in range(len(owners)):
        word, tag_set, own = by_word[owners[reading]], tag_sets[tags[reading]], sums[reading]
        for column in range(len(own)):
            own[column] = min(max(word[column] + tag_set[column], _F(0)), highest) + rounder - rounder
    return sums


@native
def probable(
    scores: Floats, ends: Indexes, margin: np.float32, spared: Flags, cap: np.float32
) -> tuple[Indexes, Floats, Indexes]:
    """Of each run of scores, the places within `margin` of the best, best first, their costs, and where they end.

    A cost is -ln of the run's softmax. `spared` places stay too, and cost at most `cap` more than the best.
    """
    kept, costs, kept_ends = np.empty(len(scores), np.intp), np.empty(len(scores), _F), np.empty_like(ends)
    places, gaps = np.empty(len(scores), np.intp), np.empty(len(scores), _F)
    start = count = 0
    for run in range(len(ends)):
        best, total, size = scores[start], _F(0), 0
        for place in range(start, ends[run]):
            best = max(best, scores[place])
        for place in range(start, ends[run]):
            behind = best - scores[place]
            if behind < _NEGLIGIBLE:
                total += np.exp(-behind)
            if behind <= margin or spared[place]:
                places[size], gaps[size] = place, min(behind, cap) if spared[place] else behind
                size += 1
        least = np.log(total)
        # A stable sort by counting what goes before. It has no branches, which pays where nothing is pruned.
        for own in range(size):
            slot, gap = count, gaps[own]
            for other in range(size):
                slot += (gaps[other] < gap) | ((gaps[other] == gap) & (other < own))
            kept[slot], costs[slot] = places[own], gap + least
        count += size
        start, kept_ends[run] = ends[run], count
    return kept[:count], costs[:count], kept_ends
