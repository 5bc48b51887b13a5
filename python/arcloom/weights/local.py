"""Local disambiguation (Koskenniemi 1990): what can be decided from one word's readings alone."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter

from arcloom.model import Reading

#: Costs are rounded to this many decimals, so that they are the same after being written and read.
DECIMALS = 2
_BY_WEIGHT = attrgetter("weight", "parts")
_as_set = lru_cache(maxsize=8192)(frozenset[str])


def disambiguate(readings: Sequence[Reading], compound_cost: float) -> list[Reading]:
    """The distinct readings, best first. Each part that a compound has beyond the simplest analysis adds a cost."""
    if len(readings) < 2:
        return list(readings)
    parts = {reading.parts for reading in readings}
    if len(parts) > 1:
        costs = {count: compound_cost * (count - min(parts)) for count in parts}
        readings = [r._replace(weight=round(r.weight + costs[r.parts], DECIMALS)) for r in readings]
    ranked = sorted(readings, key=_BY_WEIGHT)
    identities = [(r.lemma, r.category, _as_set(r.tags), r.functions) for r in ranked]
    if len(set(identities)) == len(ranked):
        return ranked
    best = dict(zip(reversed(identities), reversed(ranked), strict=True))
    return [best[identity] for identity in dict.fromkeys(identities)]


def margin(threshold: float) -> float:
    """How much more than the best an alternative may cost, if it must be `threshold` times as probable."""
    return -math.log(threshold) if threshold else math.inf


def is_protected(protected: tuple[frozenset[str], ...], tags: tuple[str, ...]) -> bool:
    return any(required.issubset(tags) for required in protected)


def prune(readings: list[Reading], threshold: float, protected: tuple[frozenset[str], ...]) -> list[Reading]:
    """Those of the readings, which come best first, that are probable enough beside the best."""
    if len(readings) < 2:
        return readings
    limit = readings[0].weight + margin(threshold)
    return [
        reading if reading.weight <= limit else reading._replace(weight=round(limit, DECIMALS))
        for reading in readings
        if reading.weight <= limit or is_protected(protected, reading.tags)
    ]
