"""Working out which rules see several sentences, and how far one sentence's influence can spread."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from arcloom.notation.node_tests import leaves
from arcloom.rules.logic import Form, LogicalRule, Repetition, Structure, Term, Test, conjuncts, walk
from arcloom.rules.program import CLOSES_DOCUMENT, WHOLE_DOCUMENT
from arcloom.rules.read_rules import Block
from arcloom.rules.structures import BETWEEN_SENTENCES


@dataclass(slots=True)
class Reach:
    """Upper bounds, in sentences."""

    #: How far away a sentence can be that affects another's result.
    total: int = 0
    #: The rules that see several sentences, each with the names of the relations that may span sentences by then.
    across: dict[LogicalRule, frozenset[str]] = field(default_factory=dict)
    #: How far apart the arguments of such relations can be.
    _spans: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, blocks: Sequence[Block]) -> Reach:
        reach = cls()
        for block in blocks:
            names = -1
            while names < len(reach._spans):
                names = len(reach._spans) if block.repeated else WHOLE_DOCUMENT
                for rule in block.rules:
                    reach._add(rule)
            if block.repeated and any(rule in reach.across for rule in block.rules):
                reach.total = WHOLE_DOCUMENT
        reach.total = min(reach.total, WHOLE_DOCUMENT)
        return reach

    def _span(self, form: Form) -> int:
        if isinstance(form, Term):
            return max((self._spans.get(name, 0) for name in form.names), default=0)
        return form.count if isinstance(form, Structure) else 0

    def _add(self, rule: LogicalRule) -> None:
        targets = [result.target for result in rule.results if result.target]
        forms = [form for top in (rule.bodies[-1], rule.score, *targets) if top for form in walk(top)]
        self.total += any(CLOSES_DOCUMENT in leaves(form.test) for form in forms if isinstance(form, Test))
        width = min(rule.pattern_span + sum(map(self._span, forms)), WHOLE_DOCUMENT)
        if not width and not any(isinstance(form, Structure) and form.name == "earlier" for form in forms):
            return
        width = max(width, 1)
        self.across[rule] = frozenset(self._spans)
        # Matches that compete can each stretch the whole width. If they compete in two places, they form chains.
        links = [result for result in rule.results if result.kind in ("link", "reattach", "choose", "rename", "keep")]
        contested = [*rule.per[:1], *(result.arguments[-1] for result in links if result.kind != "keep")]
        chains = len(contested) > 1 and not self._in_one_sentence(rule, contested)
        self.total += WHOLE_DOCUMENT if chains else width * (2 if rule.per or links else 1)
        for result in rule.results:
            moved = result.kind == "rename" and result.target and self._span(result.target)
            if moved or (result.kind == "add" and not self._in_one_sentence(rule, result.arguments)):
                self._spans[result.name] = max(self._spans.get(result.name, 0), moved or width)

    def _in_one_sentence(self, rule: LogicalRule, variables: Iterable[str]) -> bool:
        wanted = set(variables)
        for body in rule.bodies:
            ties = [set(goal.arguments) for goal in conjuncts(body) if self._ties(goal)]
            together, size = {min(wanted)}, 0
            while size < len(together):
                size = len(together)
                together = together.union(*(tie for tie in ties if tie & together))
            if not wanted <= together:
                return False
        return True

    def _ties(self, goal: Form) -> bool:
        if isinstance(goal, Structure):
            return goal.name not in (*BETWEEN_SENTENCES, "before")
        return not goal.over_sentences if isinstance(goal, Repetition) else not self._span(goal)
