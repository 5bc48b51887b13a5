"""Local disambiguation (Koskenniemi 1990): what can be decided from one word's readings alone."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import attrgetter

from arcloom.model import Reading
from arcloom.system.memo import Memo

#: Costs are rounded to this many decimals, so that they are the same after being written and read.
DECIMALS = 2
_BY_WEIGHT = attrgetter("weight", "parts")
_SETS = Memo[tuple[str, ...], frozenset[str]](frozenset, 8192)


def disambiguate(readings: Sequence[Reading], compound_cost: float) -> list[Reading]:
    """The distinct readings, best first. Each part that a compound has beyond the simplest analysis adds a cost."""
    if len(readings) < 2:
        return list(readings)
    parts = {reading.parts for reading in readings}
    if len(parts) > 1:
        costs = {count: compound_cost * (count - min(parts)) for count in parts}
        readings = [r._replace(weight=round(r.weight + costs[r.parts], DECIMALS)) for r in readings]
    ranked = sorted(readings, key=_BY_WEIGHT)
    identities = [(r.lemma, r.category, _SETS[r.tags], r.functions) for r in ranked]
    if len(set(identities)) == len(ranked):
        return ranked
    best = dict(zip(reversed(identities), reversed(ranked), strict=True))
    return [best[identity] for identity in dict.fromkeys(identities)]


def margin(threshold: float) -> float:
    """How much more than the best an alternative may cost, if it must be `threshold` times as probable."""
    return -math.log(threshold) if threshold else math.inf


def is_protected(protected: tuple[frozenset[str], ...], category: str, tags: tuple[str, ...]) -> bool:
    return any(required.issubset((category, *tags)) for required in protected)


def prune(
    readings: list[Reading], threshold: float, protected: tuple[frozenset[str], ...], *, keeps_all: bool = False
) -> list[Reading]:
    """Those of the readings, which come best first, that are probable enough beside the best, or are protected."""
    if len(readings) < 2:
        return readings
    limit = readings[0].weight + margin(threshold)
    kept = []
    for reading in readings:
        if reading.weight > limit and is_protected(protected, reading.category, reading.tags):
            kept.append(reading._replace(weight=round(limit, DECIMALS)))
        elif reading.weight <= limit or keeps_all:
            kept.append(reading)
    return kept
