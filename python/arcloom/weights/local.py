"""Local disambiguation (Koskenniemi 1990): what can be decided from one word's readings alone."""

from __future__ import annotations

import math
from collections.abc import Sequence

from arcloom.model import Reading

#: Costs are rounded to this many decimals, so that they are the same after being written and read.
DECIMALS = 2


def disambiguate(readings: Sequence[Reading], compound_cost: float) -> list[Reading]:
    """The distinct readings, best first. Each part that a compound has beyond the simplest analysis adds a cost."""
    if len(readings) < 2:
        return list(readings)
    fewest = min([reading.parts for reading in readings])
    charged = [
        reading
        if reading.parts == fewest
        else reading._replace(weight=round(reading.weight + compound_cost * (reading.parts - fewest), DECIMALS))
        for reading in readings
    ]
    charged.sort(key=lambda reading: (reading.weight, reading.parts))
    distinct: dict[object, Reading] = {}
    for reading in charged:
        distinct.setdefault((reading.lemma, reading.category, frozenset(reading.tags), reading.functions), reading)
    return list(distinct.values())


def margin(threshold: float) -> float:
    """How much more than the best an alternative may cost, if it must be `threshold` times as probable."""
    return -math.log(threshold) if threshold else math.inf


def prune(readings: list[Reading], threshold: float) -> list[Reading]:
    """Those of the readings, which come best first, that are probable enough beside the best."""
    if len(readings) < 2:
        return readings
    limit = readings[0].weight + margin(threshold)
    return [readings[0], *(reading for reading in readings[1:] if reading.weight <= limit)]
