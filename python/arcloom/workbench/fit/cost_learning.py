"""Learning costs, so that the treebank's analysis of a sentence is the cheapest.

The model is a conditional random field: an analysis that costs `c` has a probability in proportion to exp(-c). That
is the scale of the lexicon's costs too. Summing over all analyses is out of reach, so a likely one is drawn instead,
by adding random noise to each edge and searching (perturb-and-MAP: Papandreou and Yuille 2011). What the drawn rival
pays for becomes dearer, and what the right analysis pays for becomes cheaper. The steps are AdaGrad's, and the result
is the average over the later steps.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from arcloom.constraints.program import HIGHEST_COST
from arcloom.constraints.trials import Costs, Edges, Trials
from arcloom.model import Reading, Word
from arcloom.model.nodes import NO_READING
from arcloom.system import progress
from arcloom.system.native import Flags, Integers
from arcloom.workbench.fit.costs import NOTHING, CostVector

_BATCH_WORDS = 200
#: AdaGrad's step, and the sum of squares that it starts from, which keeps one sentence from moving a number far.
_STEP, _FIRST_SQUARES = 0.8, 4.0
#: An addition leaves 0 only if it would put right more than this many words a pass.
_SPARSENESS = 1.0
#: The search is not shown the edges that cost this much more than their word's best.
_WIDTH = 7.0
#: In the search for the right analysis, what each kind of mistake costs.
_WRONG_CATEGORY, _WRONG_FEATURE, _WRONG_FUNCTION, _WRONG_BOUNDARY = 200.0, 30.0, 50.0, 15.0
#: The share of the steps that comes before the average starts.
_WARM_UP = 0.35


class Lesson(NamedTuple):
    words: list[Word]
    #: By word, the right function tag and boundary; by reading, how wrong it is.
    functions: Integers
    boundaries: Integers
    mistakes: Costs


class Learned(NamedTuple):
    values: Costs
    #: By number, how often a right analysis or a rival paid it where the other did not.
    uses: Costs
    #: The share of sentences whose right analysis the hard constraints do not allow.
    impossible: float


def lesson(trials: Trials, words: list[Word], gold: Sequence[Word], tagged: Sequence[Word]) -> Lesson:
    """`gold` has the right function tags and boundaries, and `tagged` the right readings."""
    places = trials.tag_places
    mistakes = [
        _mistake(reading, right)
        for word, right in zip(words, tagged, strict=True)
        for reading in word.readings or [NO_READING]
    ]
    functions, boundaries = ([places.get(getattr(w, name), -1) for w in gold] for name in ("function", "boundary"))
    return Lesson(words, np.array(functions), np.array(boundaries), np.array(mistakes))


def _mistake(reading: Reading, right: Word) -> float:
    if reading is NO_READING or not right.readings:
        return 0.0
    differences = sum("=" in tag for tag in set(reading.tags).symmetric_difference(right.readings[0].tags))
    return _WRONG_CATEGORY * (reading.category != right.category) + _WRONG_FEATURE * min(differences, 6)


def learn_costs(trials: Trials, vector: CostVector, lessons: Sequence[Lesson], passes: int) -> Learned:
    random = np.random.default_rng(0)
    values, words = vector.values.copy(), sum(len(each.words) for each in lessons)
    free = np.flatnonzero(vector.is_free)
    lowest, is_addition = vector.lowest[free], vector.is_addition[free]
    squares, total = np.full(len(free), _FIRST_SQUARES), np.zeros(len(free))
    uses, averaged, impossible = np.zeros(len(values)), 0, 0
    with progress.working("Fitting the costs", "words", passes * words) as task:
        for batch in _batches(lessons, passes, random):
            surplus, failures = _surplus(trials, vector, values, batch, random)
            size = sum(len(each.words) for each in batch)
            squares += surplus[free] ** 2
            steps = _STEP / np.sqrt(squares)
            moved = values[free] + steps * surplus[free]
            pull = steps * is_addition * (_SPARSENESS * size / words)
            values[free] = np.clip(moved - np.clip(moved, -pull, pull), lowest, HIGHEST_COST)
            uses += abs(surplus)
            impossible += failures
            task.advance(size)
            if task.done > _WARM_UP * passes * words:
                total += values[free]
                averaged += 1
    values[free] = np.where(uses[free] > 0, total / averaged, vector.values[free])
    return Learned(values, uses, impossible / (passes * len(lessons)))


def _batches(lessons: Sequence[Lesson], passes: int, random: np.random.Generator) -> Iterator[list[Lesson]]:
    batch: list[Lesson] = []
    for _ in range(passes):
        for place in random.permutation(len(lessons)).tolist():
            if sum(len(each.words) for each in batch) >= _BATCH_WORDS:
                yield batch
                batch = []
            batch.append(lessons[place])
    yield batch


def _surplus(
    trials: Trials, vector: CostVector, values: Costs, batch: Sequence[Lesson], random: np.random.Generator
) -> tuple[Costs, int]:
    """How much more often the rivals pay each number than the right analyses; and how many of those are impossible."""
    edges = trials.edges([each.words for each in batch])
    offered, added = _numbers_paid(trials, vector, values, edges)
    noise = random.gumbel(size=len(offered))
    costs = edges.given_cost + values[offered] + values[added].sum(axis=1) - noise
    functions, boundaries, mistakes = map(np.concatenate, zip(*(each[1:] for each in batch), strict=True))
    word = edges.word[edges.reading]
    is_wrong = edges.tag != np.where(edges.is_function, functions[word], boundaries[word])
    loss = np.where(edges.is_function, _WRONG_FUNCTION * is_wrong, _WRONG_BOUNDARY * is_wrong + mistakes[edges.reading])
    fines = values[vector.fines]
    # Where the grammar does not offer the treebank's choice, its own favourite stands in, and nothing is learned.
    is_open = _within(edges, loss, _WRONG_BOUNDARY)
    right = exact = trials.cheapest(edges, is_open, costs + loss, fines)
    if not exact.found.all():
        # A hard constraint forbids the treebank's analysis, so the nearest one that it allows stands in.
        is_open |= ~exact.found[edges.sentence] & _within(edges, loss, _WRONG_BOUNDARY + _WRONG_FUNCTION)
        right = trials.cheapest(edges, is_open, costs + loss, fines)
    rival = trials.cheapest(edges, right.taken | _within(edges, costs, _WIDTH), costs, fines)
    counts = right.found & rival.found
    differing = np.flatnonzero((rival.taken != right.taken) & counts[edges.sentence])
    signs = np.where(rival.taken[differing], 1.0, -1.0)
    violations = (rival.violations - right.violations)[counts].sum(axis=0)
    places = np.concatenate([offered[differing], added[differing].ravel(), vector.fines])
    amounts = np.concatenate([signs, signs.repeat(added.shape[1]), violations])
    return np.bincount(places, amounts, len(values)).astype(np.float64), int((~exact.found).sum())


def _numbers_paid(trials: Trials, vector: CostVector, values: Costs, edges: Edges) -> tuple[Integers, Integers]:
    """For each edge, the place of its lowest offer, and a row with the places of its additions."""
    distinct, match = np.unique(edges.match, return_inverse=True)
    mappings, lists = trials.program.mappings, [trials.matches[number] for number in distinct.tolist()]
    offering, adding = (
        _padded([[place for place in own if mappings[place].adds == adds] for own in lists]) for adds in (False, True)
    )
    offers = vector.offered[offering]
    lowest = np.take_along_axis(offers, values[offers].argmin(axis=1)[:, None], axis=1)[:, 0]
    row = match[edges.reading]
    offered = lowest[row, edges.tag]
    is_priced = edges.is_mapped & np.isfinite(values[offered])
    added = vector.added[adding[row], edges.tag[:, None]]
    return np.where(is_priced, offered, NOTHING), np.where(is_priced[:, None], added, NOTHING)


def _padded(lists: Sequence[list[int]]) -> Integers:
    width = max(1, *map(len, lists))
    return np.array([own + [-1] * (width - len(own)) for own in lists], np.int64)


def _within(edges: Edges, costs: Costs, width: float) -> Flags:
    """The edges whose best use costs at most `width` more than their word's best, whatever the other words do."""
    side = np.where(edges.reading < 0, -1, 2 * edges.reading + edges.is_function)
    lowest = np.full(2 * len(edges.word) + 1, np.inf)
    np.minimum.at(lowest, side, costs)
    by_reading = lowest[:-1].reshape(-1, 2).sum(axis=1)
    by_word = np.minimum.reduceat(by_reading, np.flatnonzero(np.diff(edges.word, prepend=-1)))
    excess = costs - lowest[side] + (by_reading - by_word[edges.word])[edges.reading]
    is_within: Flags = (excess <= width) | (edges.reading < 0)
    return is_within
