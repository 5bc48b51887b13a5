"""A sentence's readings, packed as an acyclic automaton."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Arc(NamedTuple):
    symbol: str
    target: int
    weight: float = 0.0


@dataclass(slots=True)
class Lattice:
    """`arcs[state]` leave that state, and lead to higher states. State 0 starts a reading; the last state ends it."""

    arcs: list[list[Arc]]
