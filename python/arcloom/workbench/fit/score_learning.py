"""Learning coefficients, so that of a rule's matches for one word, the one with the treebank's head scores highest.

The model is a conditional logit: each match has a probability in proportion to exp(score). Newton's method finds the
likeliest coefficients, under a prior that holds each near the value that it had. So a term that the treebank seldom
tests stays as its writer set it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arcloom.model import Rule, Sentence, Word
from arcloom.rules.scoring import Candidate
from arcloom.system.native import Flags, Integers
from arcloom.training.gold import NO_HEAD, GoldTree
from arcloom.workbench.fit.scores import ScoreVector

Floats: TypeAlias = NDArray[np.float64]
#: How far the prior lets a coefficient of 1 or less stray. Larger ones may stray in proportion.
_LEEWAY = 1.0
#: A word with the wrong function tag mostly gets the wrong label too, whatever its head.
_MISTAGGED = 0.25
#: A term is idle if it told matches apart in this many contests, and yet leaving it out costs less than this, in nats.
_FEWEST_CONTESTS, _LEAST_WORTH = 25, 0.5
#: Nor is it idle unless it typically moves a score by less than this.
_LEAST_EFFECT = 0.35
#: A term written with the coefficient 0 is a question, and stays only if it is worth this much.
_WORTH_OF_NEW = 1.5
_ROUNDS, _SETTLED = 40, 1e-3


class _Contest(NamedTuple):
    """Matches of which only one can be applied: their terms' values, and which are right."""

    values: list[tuple[float, ...]]
    is_right: list[bool]
    weight: float


class _Table(NamedTuple):
    """All of one rule's contests, a row a match."""

    places: Integers
    values: Floats
    is_right: Flags
    contest: Integers
    starts: Integers
    weights: Floats


class Contests:
    def __init__(self, vector: ScoreVector) -> None:
        self._vector = vector
        self._by_rule: defaultdict[Rule, list[_Contest]] = defaultdict(list)

    def add(self, candidates: Iterable[Candidate], golds: Mapping[Sentence, GoldTree], weight: float) -> None:
        """Matches compete for a dependent, or to be the root, and also for the nodes after `per`."""
        rivals: defaultdict[tuple[Rule, Sentence, Hashable], list[Candidate]] = defaultdict(list)
        for each in candidates:
            is_link = len(each.args) == 2 or (len(each.args) == 1 and each.label == "root")
            if is_link and not each.refused and all(word in each.sentence.words for word in each.args):
                for prize in dict.fromkeys([each.args[1:], each.per or each.args[1:]]):
                    rivals[each.rule, each.sentence, prize].append(each)
        for (rule, sentence, _), matches in rivals.items():
            gold = golds[sentence]
            is_right = [_is_right(match, gold) for match in matches]
            if any(is_right) and not all(is_right):
                word = matches[is_right.index(True)].args[-1]
                assert isinstance(word, Word)
                is_mistagged = word.function not in ("", gold.words[word.id - 1].function)
                values = [match.values for match in matches]
                self._by_rule[rule].append(_Contest(values, is_right, weight * (_MISTAGGED if is_mistagged else 1)))

    def learn(self) -> tuple[list[float], list[int]]:
        """The coefficients, rounded, and the places of those whose terms are idle."""
        vector, tables = self._vector, [self._table(rule, contests) for rule, contests in self._by_rule.items()]
        contests, squares = np.zeros(len(vector.values)), np.zeros(len(vector.values))
        for table in tables:
            ranges = np.maximum.reduceat(table.values, table.starts) - np.minimum.reduceat(table.values, table.starts)
            np.add.at(contests, table.places, table.weights @ (ranges > 0))
            np.add.at(squares, table.places, table.weights @ ranges**2)
        spreads = np.sqrt(squares / np.maximum(contests, 1e-9))
        is_free = vector.is_free & (contests > 0)
        values, curvature = _likeliest(tables, vector.values, vector.values, is_free)
        worth = values**2 * curvature.diagonal() / 2
        is_small = (abs(values) * spreads < _LEAST_EFFECT) & (worth < _LEAST_WORTH)
        is_unproven = (vector.values == 0) & (worth < _WORTH_OF_NEW)
        is_idle = is_free & (is_unproven | is_small & (contests >= _FEWEST_CONTESTS))
        values, _ = _likeliest(tables, vector.values, np.where(is_idle, 0, values), is_free & ~is_idle)
        # A term that ranges widely, such as a distance, needs more decimals.
        decimals = np.clip(np.ceil(np.log10(np.maximum(spreads, 1) * 2)), 1, 4).astype(int).tolist()
        rounded = [round(v, d) if free else v for v, d, free in zip(values.tolist(), decimals, is_free, strict=True)]
        return rounded, [place for place, value in enumerate(rounded) if vector.is_free[place] and not value]

    def _table(self, rule: Rule, contests: list[_Contest]) -> _Table:
        places, factors = self._vector.rules[rule]
        sizes = np.array([len(each.values) for each in contests])
        return _Table(
            np.array(places),
            np.array([row for each in contests for row in each.values], np.float64) * factors,
            np.array([is_right for each in contests for is_right in each.is_right]),
            np.repeat(np.arange(len(contests)), sizes),
            sizes.cumsum() - sizes,
            np.array([each.weight for each in contests]),
        )


def _is_right(match: Candidate, gold: GoldTree) -> bool:
    *head, dependent = (word.id - 1 for word in match.args if isinstance(word, Word))
    return gold.heads[dependent] == (head[0] if head else NO_HEAD)


def _likeliest(tables: list[_Table], prior: Floats, start: Floats, is_free: Flags) -> tuple[Floats, Floats]:
    """The coefficients, and the second derivatives of the loss there."""
    stiffness = 1 / (_LEEWAY * np.maximum(abs(prior), 1)) ** 2

    def derivatives(values: Floats) -> tuple[float, Floats, Floats]:
        loss, gradient = float(stiffness @ (values - prior) ** 2) / 2, stiffness * (values - prior)
        curvature = np.diag(stiffness)
        for table in tables:
            scores = table.values @ values[table.places]
            whole, shares = _softmax(table, scores)
            right, right_shares = _softmax(table, np.where(table.is_right, scores, -np.inf))
            weights = table.weights[table.contest]
            centred = table.values - np.add.reduceat(shares[:, None] * table.values, table.starts)[table.contest]
            loss += float(table.weights @ (whole - right))
            np.add.at(gradient, table.places, (weights * (shares - right_shares)) @ table.values)
            np.add.at(curvature, np.ix_(table.places, table.places), (centred.T * (weights * shares)) @ centred)
        return loss, gradient, curvature

    values, (loss, gradient, curvature) = start, derivatives(start)
    for _ in range(_ROUNDS):
        step = np.zeros(len(values))
        step[is_free] = np.linalg.solve(curvature[np.ix_(is_free, is_free)], -gradient[is_free])
        while abs(step).max(initial=0) >= _SETTLED and (tried := derivatives(values + step))[0] > loss:
            step /= 2
        if abs(step).max(initial=0) < _SETTLED:
            break
        values, (loss, gradient, curvature) = values + step, tried
    return values, curvature


def _softmax(table: _Table, scores: Floats) -> tuple[Floats, Floats]:
    """By contest, the logarithm of the sum of exp(score); and by match, its share of that sum."""
    highest = np.maximum.reduceat(scores, table.starts)
    powers = np.exp(scores - highest[table.contest])
    sums = np.add.reduceat(powers, table.starts)
    return highest + np.log(sums), powers / sums[table.contest]
