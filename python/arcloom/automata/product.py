"""The Boolean operations, by running two machines side by side. Only reachable pairs of states are built."""

from __future__ import annotations

import operator
from collections.abc import Callable

from arcloom.automata.dfa import Dfa, explore
from arcloom.automata.minimise import minimise


def intersection(left: Dfa, right: Dfa, limit: int) -> Dfa:
    return _product(left, right, operator.and_, limit)


def union(left: Dfa, right: Dfa, limit: int) -> Dfa:
    return _product(left, right, operator.or_, limit)


def difference(left: Dfa, right: Dfa, limit: int) -> Dfa:
    return _product(left, right, operator.gt, limit)


def _product(left: Dfa, right: Dfa, accepts: Callable[[bool, bool], bool], limit: int) -> Dfa:
    pairs, rows = explore((0, 0), lambda pair: zip(left.rows[pair[0]], right.rows[pair[1]], strict=True), limit)
    return minimise(Dfa(rows, [accepts(left.accepting[one], right.accepting[other]) for one, other in pairs]))
