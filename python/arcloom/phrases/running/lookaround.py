"""The deterministic pass that tells a level, at each node, which positions can still lead to a match.

It reads against the direction of the expressions: right to left for bodies and right contexts, left to right for left
contexts. With the transducer it forms a bimachine. The transducer never starts a scan that fails and never reads past
the end of its match, so one scan of a level is linear whatever the rules.

States come from the subset construction, made as input first needs them: a rule with very many costs only those met.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from arcloom.phrases.program import ANY_BOUNDARY, BOUNDARIES, EDGE, EXIT, Arc, Position, members
from arcloom.phrases.running.classes import Growth, NodeClass


@dataclass(slots=True, eq=False)
class View:
    """A state: what can be seen from one gap between nodes."""

    #: The positions that match the node just read, and from which the rest of their expression matches too.
    live: int
    #: The boundary before that node.
    boundary: int
    #: The patterns that can be entered here, for each boundary that may be crossed to do so.
    entered: dict[int, int]
    #: The same for `boundary`.
    starting: int
    after: dict[NodeClass, View] = field(default_factory=dict)
    #: The same moves, by the part of a class that matters to this level.
    after_checks: dict[tuple[int, int], View] = field(default_factory=dict)


class Lookaround:
    def __init__(
        self, positions: Sequence[Position], entries: Sequence[Sequence[Arc] | None], growth: Growth, *, ahead: bool
    ) -> None:
        self._positions, self._entries, self._growth, self._ahead = positions, entries, growth, ahead
        self._by_check: dict[int, list[int]] = {}
        for number, position in enumerate(positions):
            self._by_check.setdefault(position.check, []).append(number)
        self._checks = sum(1 << check for check in self._by_check)
        self._views: dict[tuple[int, int], View] = {}
        self.edge = self._view(0, EDGE)

    def scan(self, classes: Sequence[NodeClass]) -> list[View]:
        """The view from each gap, the sentence's two edges included."""
        view = self.edge
        views = [view]
        for node_class in reversed(classes) if self._ahead else classes:
            try:
                view = view.after[node_class]
            except KeyError:
                view = self.extend(view, node_class)
            views.append(view)
        if self._ahead:
            views.reverse()
        return views

    def extend(self, view: View, node_class: NodeClass) -> View:
        """Add the move that `view.after` lacks."""
        checks, boundary = key = node_class.checks & self._checks, node_class.facts & ANY_BOUNDARY
        target = view.after_checks.get(key)
        if target is None:
            crossed = view.boundary if self._ahead else boundary
            matching = (number for check in members(checks) for number in self._by_check[check])
            live = sum(
                1 << number for number in matching if _leads_on(self._positions[number].arcs, view.live, crossed)
            )
            target = view.after_checks[key] = self._view(live, boundary)
            self._growth.entries += 3
        view.after[node_class] = target
        self._growth.entries += 1
        return target

    def forget(self) -> None:
        for view in list(self._views.values()):
            view.after.clear()
            view.after_checks.clear()

    def _view(self, live: int, boundary: int) -> View:
        view = self._views.get((live, boundary))
        if view is None:
            entered = {
                crossed: sum(
                    1 << number
                    for number, entries in enumerate(self._entries)
                    if entries is None or _leads_on(entries, live, crossed)
                )
                for crossed in ((boundary,) if self._ahead else BOUNDARIES.values())
            }
            view = self._views[live, boundary] = View(live, boundary, entered, entered[boundary])
            self._growth.entries += 16 + live.bit_length() // 256
        return view


def _leads_on(arcs: Sequence[Arc], live: int, crossed: int) -> bool:
    return any(allowed & crossed and (target == EXIT or live >> target & 1) for target, allowed in arcs)
