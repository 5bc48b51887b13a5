"""Running one level of the cascade over a sentence."""

from __future__ import annotations

from arcloom.model import Node
from arcloom.phrases.program import Level
from arcloom.phrases.running.classes import Classifier, Growth, NodeClass
from arcloom.phrases.running.lookaround import Lookaround
from arcloom.phrases.running.plans import Plan, Work
from arcloom.phrases.running.transducer import Output, Transducer, resolve

_EVERY_PATTERN = -1
#: Longer matches seldom come twice.
_LONGEST_REMEMBERED = 12


class LevelMachine:
    def __init__(self, level: Level, classifier: Classifier, growth: Growth) -> None:
        self.level, self._classifier, self._growth = level, classifier, growth
        self.needs = level.needs
        self.ahead = Lookaround(level.positions, [pattern.entries for pattern in level.patterns], growth, ahead=True)
        self.behind = None
        left_entries = [pattern.left_entries for pattern in level.patterns]
        if any(entries is not None for entries in left_entries):
            self.behind = Lookaround(level.left_positions, left_entries, growth, ahead=False)
        self._transducer = Transducer(level, growth)
        self._plans: dict[Output, tuple[Plan, bool]] = {}

    def run(self, work: Work) -> None:
        again = self._scan(work, _EVERY_PATTERN, shortest=1)
        # Each further scan shortens the sentence, so this ends.
        while again:
            again = self._scan(work, self.level.recursive, shortest=2)

    def forget(self) -> None:
        self._transducer.forget()
        self.ahead.forget()
        if self.behind:
            self.behind.forget()

    def _scan(self, work: Work, allowed: int, shortest: int) -> bool:
        """Returns whether a recursive rule joined nodes."""
        nodes, classes = work.nodes, work.classes
        view = self.ahead.edge
        views = [view]
        starts = []
        # This is the cascade's innermost loop. It does `Lookaround.scan` in place, so as to find the starts on the way.
        for node_class in reversed(classes):
            try:
                view = view.after[node_class]
            except KeyError:
                view = self.ahead.extend(view, node_class)
            if view.starting:
                starts.append(len(classes) - len(views))
            views.append(view)
        if not starts:
            return False
        views.reverse()
        behind = self.behind.scan(classes) if self.behind else None
        new_nodes: list[Node] = []
        new_classes: list[NodeClass] = []
        done = 0
        again = False
        for start in reversed(starts):
            if start < done:
                continue
            patterns = views[start].starting & allowed
            if behind:
                patterns &= behind[start].entered[views[start].boundary]
            if not patterns:
                continue
            end, output = self._transducer.match(views, start, patterns)
            if end - start < shortest:
                continue
            plan, recursive = self._plans.get(output) or self._plan(output)
            phrase, node_class = plan.build(work, start, end)
            if start > done:
                new_nodes += nodes[done:start]
                new_classes += classes[done:start]
            new_nodes.append(phrase)
            new_classes.append(node_class)
            work.present |= node_class.checks
            done = end
            if recursive:
                again = True
        if done:
            work.nodes, work.classes = new_nodes + nodes[done:], new_classes + classes[done:]
        return again

    def _plan(self, output: Output) -> tuple[Plan, bool]:
        positions = [self.level.positions[number] for number in resolve(output)]
        pattern = positions[0].pattern
        plan = Plan(self.level.patterns[pattern].maker, [position.actions for position in positions], self._classifier)
        found = plan, len(positions) > 1 and bool(self.level.recursive >> pattern & 1)
        if len(positions) <= _LONGEST_REMEMBERED:
            self._plans[output] = found
            self._growth.entries += 20 + 4 * len(positions)
        return found
