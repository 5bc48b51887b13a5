"""From a grammar's phrase rules to a program."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from arcloom.errors import Place, Report
from arcloom.grammar import Grammar
from arcloom.notation.node_tests import AllOf, Has, NodeTest, Not
from arcloom.phrases.compiling.annotations import Scope
from arcloom.phrases.compiling.positions import Occurrence, PositionBuilder, TooLargeError
from arcloom.phrases.program import (
    ANY_BOUNDARY,
    BOUNDARIES,
    EXIT,
    INSIDE_CLAUSE,
    Action,
    Arc,
    Check,
    Chunks,
    Clauses,
    Level,
    Maker,
    Pattern,
    Position,
    Program,
)
from arcloom.phrases.reading.expressions import NOTHING, ChunkRule, ClauseRule, Expression, PhraseRule
from arcloom.phrases.reading.statements import StatementReader
from arcloom.text.spelling import normalise

#: How many arcs the construction may handle for each state that the limit allows.
_ARCS_PER_STATE = 25


def compile_program(grammar: Grammar, report: Report) -> Program | None:
    reader = StatementReader(grammar, report)
    reader.read()
    linking = Report()
    compiler = _Compiler(reader.links, grammar.limits.automaton_states, linking)
    steps = [compiler.step(step) for step in reader.steps if step]
    # A name that a broken statement may have declared is not reported again wherever it is used.
    report.diagnostics += [found for found in linking.diagnostics if _name_at(found.place) not in reader.unread]
    report.diagnostics[:] = sorted(dict.fromkeys(report.diagnostics), key=lambda d: (d.place.file, d.place.line))
    return None if report.errors else Program(tuple(steps), tuple(compiler.leaves), tuple(compiler.checks))


def _name_at(place: Place) -> str:
    return normalise(place.text[place.column - 1 :][: place.length]).partition("[")[0]


class _Draft(NamedTuple):
    """A rule in one context, as automata whose positions are numbered from 0. The body's come first."""

    rule: PhraseRule
    scope: Scope
    entries: list[Arc]
    body_size: int
    occurrences: list[Occurrence]
    left_entries: list[Arc] | None
    left_occurrences: list[Occurrence]


class _Compiler:
    def __init__(self, links: Sequence[str], state_limit: int, report: Report) -> None:
        self.leaves: dict[Has, int] = {}
        self.checks: dict[Check, int] = {}
        self._links, self._state_limit, self._report = links, state_limit, report
        self._scopes: list[Scope] = []

    def step(self, step: list[PhraseRule] | ClauseRule | ChunkRule) -> Level | Clauses | Chunks:
        if isinstance(step, list):
            return self._level(step)
        heads = tuple(map(self._check_number, step.heads))
        if isinstance(step, ChunkRule):
            return Chunks(heads)
        return Clauses(Maker(step.rule, step.category, "", {}, {}, ()), heads)

    def _level(self, rules: Sequence[PhraseRule]) -> Level:
        drafts = [draft for rule in rules for draft in self._drafts(rule)]
        self._scopes += [draft.scope for draft in drafts]
        patterns: list[Pattern] = []
        positions: list[Position] = []
        left_positions: list[Position] = []
        body = recursive = 0
        needs = [0, 0, 0]
        for number, draft in enumerate(drafts):
            offset, left_offset = len(positions), len(left_positions)
            for occurrence in draft.occurrences:
                positions.append(
                    self._position(occurrence, offset, number, draft.scope.actions(occurrence, self._scopes))
                )
            left_positions += [self._position(o, left_offset, number, ()) for o in draft.left_occurrences]
            left = None if draft.left_entries is None else _shifted(draft.left_entries, left_offset)
            patterns.append(Pattern(draft.scope.maker(), _shifted(draft.entries, offset), left))
            body |= (1 << draft.body_size) - 1 << offset
            if any(draft.rule.category in o.element.categories for o in draft.occurrences[: draft.body_size]):
                recursive |= 1 << number
            for index, cut in enumerate(_cuts(draft)):
                needs[index] |= sum({1 << positions[offset + position].check for position in cut})
        return Level(
            tuple(patterns), tuple(positions), body, tuple(left_positions), recursive, tuple(sorted(set(needs)))
        )

    def _drafts(self, rule: PhraseRule) -> list[_Draft]:
        drafts = []
        size = 0
        try:
            for left, right in rule.contexts:
                draft = self._draft(rule, left, right, _ARCS_PER_STATE * self._state_limit // len(rule.contexts))
                drafts.append(draft)
                size += len(draft.occurrences) + len(draft.left_occurrences)
                if size > self._state_limit:
                    raise TooLargeError
        except TooLargeError:
            message = f"'{rule.rule.name}' needs more than the limit of {self._state_limit} automaton states allows"
            self._report.error(rule.place, message, "split the rule, or write '*' in place of many optional elements")
            return []
        if not drafts[0].entries:
            self._report.error(rule.place, f"'{rule.rule.name}' can never match a node")
        return drafts

    def _draft(self, rule: PhraseRule, left: Expression, right: Expression, step_limit: int) -> _Draft:
        builder = PositionBuilder(step_limit)
        entries = [arc for arc in builder.add(rule.body) if arc[0] != EXIT]
        body = list(builder.occurrences)
        for occurrence in body if rule.within_clauses else ():
            occurrence.arcs = [
                (target, INSIDE_CLAUSE if target != EXIT and allowed == ANY_BOUNDARY else allowed)
                for target, allowed in occurrence.arcs
            ]
        builder.connect(range(len(body)), builder.add(right))
        mirror = PositionBuilder(step_limit, backwards=True)
        left_entries = None if left is NOTHING else mirror.add(left)
        scope = Scope(rule, body, self._links, self._report)
        return _Draft(rule, scope, entries, len(body), builder.occurrences, left_entries, mirror.occurrences)

    def _position(self, occurrence: Occurrence, offset: int, pattern: int, actions: tuple[Action, ...]) -> Position:
        element = occurrence.element
        return Position(
            self._check_number(element.test), _shifted(occurrence.arcs, offset), pattern, actions, element.text
        )

    def _check_number(self, test: NodeTest) -> int:
        return self.checks.setdefault(self._check(test, negated=False), len(self.checks))

    def _check(self, test: NodeTest, *, negated: bool) -> Check:
        if isinstance(test, Has):
            bit = self.leaves.setdefault(test, 1 << len(BOUNDARIES) + len(self.leaves))
            return Check(forbidden=bit) if negated else Check(required=bit)
        if isinstance(test, Not):
            return self._check(test.test, negated=not negated)
        parts = [self._check(part, negated=negated) for part in test.tests]
        if len(parts) != 1 and isinstance(test, AllOf) == negated:
            return Check(choices=(tuple(parts),))
        required = forbidden = 0
        for part in parts:
            required |= part.required
            forbidden |= part.forbidden
        return Check(required, forbidden, tuple(group for part in parts for group in part.choices))


def _shifted(arcs: Iterable[Arc], offset: int) -> tuple[Arc, ...]:
    return tuple((target if target == EXIT else target + offset, allowed) for target, allowed in arcs)


def _cuts(draft: _Draft) -> tuple[set[int], set[int], set[int]]:
    """Three sets of positions that every match must touch: its first, its last, and one that is hard to avoid."""
    first = {target for target, _ in draft.entries}
    onward = [{target for target, _ in occurrence.arcs} for occurrence in draft.occurrences]
    last = {position for position, targets in enumerate(onward) if EXIT in targets}
    second = {target for position in first for target in onward[position]}
    return first, last, first if EXIT in second else second
