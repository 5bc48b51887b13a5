"""Working out which rules see several sentences, and how far one sentence's influence can spread."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from arcloom.notation.node_tests import leaves
from arcloom.rules.compiling.structures import BETWEEN_SENTENCES
from arcloom.rules.logic import Form, LogicalRule, Predicate, Repetition, Result, Structure, Term, Test, conjuncts, walk
from arcloom.rules.program import CLOSES_DOCUMENT, WHOLE_DOCUMENT
from arcloom.rules.reading.statements import Block


@dataclass(slots=True)
class _Series:
    """Consecutive rules that each see and change only the relations that start in one sentence, as coreference does.

    Their widths do not add up, since none passes anything on from one sentence's relations to another's.
    """

    #: The reach of the rules before the series.
    before: int
    widest: int = 0
    names: set[str] = field(default_factory=set)


@dataclass(slots=True)
class Reach:
    """Upper bounds, in sentences."""

    tree: Collection[str]
    #: How far away a sentence can be that affects another's result.
    total: int = 0
    #: The rules that see several sentences, each with the names of the relations that may span sentences by then.
    across: dict[LogicalRule, frozenset[str]] = field(default_factory=dict)
    #: How far apart the arguments of such relations can be.
    _spans: dict[str, int] = field(default_factory=dict)
    _series: _Series | None = None

    @classmethod
    def of(cls, blocks: Sequence[Block], tree: Collection[str]) -> Reach:
        reach = cls(tree)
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
        sees_end = any(CLOSES_DOCUMENT in leaves(form.test) for form in forms if isinstance(form, Test))
        series, self._series = self._series or _Series(self.total), None
        self.total += sees_end
        width = min(rule.pattern_span + sum(map(self._span, forms)), WHOLE_DOCUMENT)
        if not width and not any(isinstance(form, Structure) and form.name == "earlier" for form in forms):
            return
        width = max(width, 1)
        self.across[rule] = frozenset(self._spans)
        continues = not sees_end and self._continues(series, rule, forms)
        # Matches that compete can each stretch the whole width. If they compete in two places, they form chains.
        links = [result for result in rule.results if result.kind in ("link", "reattach", "choose", "rename", "keep")]
        contested = [*rule.per[:1], *(result.arguments[-1] for result in links if result.kind != "keep")]
        chains = len(contested) > 1 and not self._in_one_sentence(rule, contested)
        self.total += WHOLE_DOCUMENT if chains else width * (2 if rule.per or links else 1)
        for result in rule.results:
            moved = result.kind == "rename" and result.target and self._span(result.target)
            if moved or (result.kind == "add" and not self._in_one_sentence(rule, result.arguments)):
                self._spans[result.name] = max(self._spans.get(result.name, 0), moved or width)
        if continues:
            self._series, series.widest = series, max(series.widest, width)
            series.names.update(name for result in rule.results for name in _changed(result))
            # A relation belongs to its latest sentence, which may not be the one that it starts in.
            longest = max((self._spans.get(name, 0) for name in series.names), default=0)
            self.total = min(self.total, series.before + series.widest + longest)

    def _continues(self, series: _Series, rule: LogicalRule, forms: list[Form]) -> bool:
        if rule.pattern_span or any(isinstance(form, Predicate) for form in forms):
            return False
        starts = []
        for result in rule.results:
            names = _changed(result)
            if result.kind not in ("add", "delete", "keep") or not names or any(name in self.tree for name in names):
                return False
            starts.append((result.target or result).arguments[0])
            if (rule.per or result.kind == "keep") and starts[-1] not in rule.per:
                return False
        terms = [form for form in forms if isinstance(form, Term) and form.view != "tree"]
        starts += [term.arguments[0] for term in terms if not term.names or series.names.intersection(term.names)]
        return self._in_one_sentence(rule, starts)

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


def _changed(result: Result) -> tuple[str, ...]:
    return result.target.names if result.target else (result.name,)
