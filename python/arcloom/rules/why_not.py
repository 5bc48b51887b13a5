"""Why a relation was not made.

For each rule that could make it, its goals become probes: the first goal, the first two, and so on, with the result's
variables bound to the wanted nodes. Prolog runs them just before the rule. The first probe to fail names the test.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from arcloom.bridge import atom, term
from arcloom.errors import ArcloomError, Place
from arcloom.model import Node, Relation, Rule, Sentence, documents
from arcloom.notation.node_tests import AllOf, NodeTest, leaves
from arcloom.rules.compiling.clause import SENTENCE, Clause, clause_text
from arcloom.rules.compiling.compiler import Compilation
from arcloom.rules.compiling.planner import Planner, StuckError, settle_ranges
from arcloom.rules.compiling.translation import Translation, features_text, tree_shape
from arcloom.rules.logic import (
    LARGEST_RULE,
    Form,
    Result,
    Source,
    Structure,
    Test,
    TooComplexError,
    bound_by,
    conjoin,
    conjuncts,
    is_gap,
    mentioned,
)
from arcloom.rules.masks import as_test
from arcloom.rules.program import NODE, Action
from arcloom.rules.reading.statements import Block
from arcloom.rules.reading.vocabulary import Vocabulary
from arcloom.rules.running.engine import Engine
from arcloom.rules.running.replay import Replay

_LINKING = ("link", "reattach", "choose")
_REFUSALS = {
    "cycle": "the link would close a cycle",
    "crossing": "the link would cross another",
    "leaving": "a link cannot leave its sentence",
}
_REMOVALS = {"rename": "renamed", "refine": "refined", "reattach": "moved", "keep": "dropped"}


class Obstacle(NamedTuple):
    """What kept one rule from making a relation. The kind `made` says that nothing did."""

    rule: Rule
    kind: Literal["test", "tree", "rival", "removed", "made"]
    reason: str
    #: Where the test that failed is written.
    place: Place | None = None
    #: The nodes that the rule had found by then, by variable.
    nodes: tuple[tuple[str, Node], ...] = ()
    #: The tests that the rule puts to each of the relation's arguments, or to its head word. Empty if no other
    #: analysis of these words would help: the rule changes relations, or wants the words in another order.
    demands: tuple[tuple[NodeTest, ...], ...] = ()


class _Wanted(NamedTuple):
    name: str
    features: Mapping[str, str]
    args: tuple[Node, ...]

    def has_features(self, features: Mapping[str, str]) -> bool:
        return all(features.get(name) == value for name, value in self.features.items())

    def is_met_by(self, relation: Relation) -> bool:
        return (relation.name, relation.args) == (self.name, self.args) and self.has_features(relation.features)

    def could_come_from(self, result: Result) -> bool:
        target, features = result.target, dict(result.features)
        if result.kind in ("set", "delete", "keep") or len((target or result).arguments) != len(self.args):
            return False
        if result.name:
            return result.name == self.name and self.has_features(features)
        if result.kind == "refine" and not features.items() & self.features.items():
            return False
        return not target or not target.names or self.name in target.names


class _Probe(NamedTuple):
    number: int
    #: The last goal in it. None for the probe of the whole rule.
    source: Source | None
    variables: list[str]


@dataclass(slots=True)
class _Attempt:
    """One way in which a rule could make the relation."""

    translation: Translation
    result: Result
    demands: tuple[tuple[NodeTest, ...], ...]
    probes: list[_Probe] = field(default_factory=list)
    #: The number of the probe that asks the tree, after the rule.
    refusal: int = 0


class Explainer:
    def __init__(self, blocks: Sequence[Block], vocabulary: Vocabulary, engine: Engine) -> None:
        self.blocks, self.vocabulary, self.engine = blocks, vocabulary, engine

    def why_not(
        self, sentences: Sequence[Sentence], name: str, features: Mapping[str, str], args: Sequence[Node]
    ) -> list[Obstacle]:
        wanted = _Wanted(name, features, tuple(args))
        compilation = Compilation.start(self.blocks, self.vocabulary)
        writer = _ProbeWriter(wanted)
        attempts = [
            writer.attempt(translation, result, body)
            for rule, translation in compilation.translations.items()
            for result in rule.results
            if wanted.could_come_from(result)
            for body in rule.bodies
        ]
        if not attempts:
            return []
        program = compilation.finish(self.engine.limits)
        program.sees_phrases = True
        engine = Engine(program, self.engine.tables, self.engine.own, self.engine.limits)
        program.reach = 1  # Keeps the document in one stretch, so that every wanted node has a reference.
        window = engine.encoder.encode(_document_with(sentences, wanted.args[0]))
        places = {
            node: [index, number]
            for index, encoded in enumerate((encoded for encoded in window if encoded.text), 1)
            for number, node in enumerate(encoded.nodes)
        }
        if not all(node in places for node in wanted.args):
            raise ArcloomError("a relation's arguments must all be in one document")
        references = [places[node] for node in wanted.args]
        program.driver += "".join([f"wanted({term(references)}).\n", *writer.clauses])
        (replay,) = engine.run(window, probing=True)
        judge = _Judge(wanted, replay, len({index for index, _ in references}) > 1)
        best: dict[str, tuple[int, Obstacle]] = {}
        for attempt in attempts:
            progress, obstacle = judge.verdict(attempt)
            key = attempt.translation.key
            if key not in best or progress > best[key][0]:
                best[key] = progress, obstacle._replace(demands=attempt.demands)
        return [obstacle for _, obstacle in best.values()]


def _document_with(sentences: Sequence[Sentence], node: Node) -> list[Sentence]:
    word = node.words[0]
    return next((doc.sentences for doc in documents(sentences) if any(word in s.words for s in doc.sentences)), [])


def _fits_order(goals: list[Form], result: Result, wanted: _Wanted) -> bool:
    places = {variable: node.words[0].id for variable, node in zip(result.arguments, wanted.args, strict=True)}
    for goal in goals:
        if isinstance(goal, Structure) and len(goal.arguments) == 2 and places.keys() >= set(goal.arguments):
            step = places[goal.arguments[1]] - places[goal.arguments[0]]
            if not {"left": step < 0, "before": step > 0, "next": step == 1}.get(goal.name, True):
                return False
    return True


def _demands(goals: list[Form], variable: str) -> tuple[NodeTest, ...]:
    """The tests on the variable, and those on the function tag of a phrase that it heads."""
    heading = [goal.arguments for goal in goals if isinstance(goal, Structure) and goal.name == "head_word"]
    phrases = {phrase for phrase, word in heading if word == variable}
    is_phrase = any(goal.arguments == (variable,) and goal.test == NODE for goal in goals if isinstance(goal, Test))
    return tuple(
        test.test
        for test in filter(None, map(as_test, goals))
        if (test.arguments == (variable,) and not is_phrase)
        or (test.arguments[0] in (variable, *phrases) and all(leaf.attribute == "fn" for leaf in leaves(test.test)))
    )


class _ProbeWriter:
    def __init__(self, wanted: _Wanted) -> None:
        self.wanted = wanted
        self.clauses: list[str] = []

    def attempt(self, translation: Translation, result: Result, body: Form) -> _Attempt:
        goals = conjuncts(conjoin([body, result.target] if result.target else [body]))
        is_direct = not result.target and not result.enhanced and _fits_order(goals, result, self.wanted)
        demands = tuple(_demands(goals, variable) for variable in result.arguments) if is_direct else ()
        attempt = _Attempt(translation, result, demands)
        scope = bound_by(conjoin(goals))
        ranges = settle_ranges(Clause(translation.planner.program), goals)
        # A link's argument may be a phrase of the pattern, where the wanted relation has its head word.
        tie = "head_word" if result.kind in ("link", "reattach") else "same"
        arguments = (result.target or result).arguments
        ties = [Structure(tie, arguments=(variable, f"_wanted{place}")) for place, variable in enumerate(arguments)]
        ends = [(end, goal.source) for end, goal in enumerate(goals, 1) if goal.source]
        for end, source in [*ends, (len(goals), None)]:
            seen = [variable for variable in mentioned(conjoin([*ties, *goals[:end]])) if variable in scope]
            domains: list[Form] = [Test(AllOf(()), arguments=(variable,)) for variable in seen if not is_gap(variable)]
            domains += [test for test in ranges if test.arguments[0] in seen]
            try:
                self._write(attempt, conjoin([*ties, *domains, *goals[:end]]), scope, source)
            except (StuckError, TooComplexError):
                continue  # These goals only make sense together with later ones.
        if result.kind in _LINKING and translation.vocabulary.tree:
            shape = tree_shape(result, translation.vocabulary)
            label = f"{atom(self.wanted.name)} - {features_text(result.features or [*self.wanted.features.items()])}"
            goals_after = ["wanted(Wanted)", f"obstacle(S, {shape}, {label}, Wanted, Match)"]
            attempt.refusal = self._add(attempt, "after", goals_after)
        return attempt

    def _write(self, attempt: _Attempt, goal: Form, scope: list[str], source: Source | None) -> None:
        own, result = attempt.translation.planner, attempt.result
        planner = Planner(own.program, own.tables, f"probe {len(self.clauses)}", own.across, own.spanning)
        clause = Clause(own.program, settled=set(scope))
        references = [clause.fresh("Wanted") for _ in (result.target or result).arguments]
        clause.goals.append(f"wanted([{', '.join(references)}])")
        for place, reference in enumerate(references):
            variable = f"_wanted{place}"
            clause.settled.add(variable)
            if own.across:
                clause.follow(variable, reference)
            else:
                clause.goals.append(f"reference(S, {clause.bind(variable, SENTENCE)}, {reference})")
        planner.plan(clause, goal)
        if not source and (score := attempt.translation.rule.score):
            planner.values.number(clause, score)
        variables = [variable for variable in scope if variable.startswith("#") and variable in clause.nodes]
        clause.goals.append(f"Match = [{', '.join(map(clause.reference, variables))}]")
        attempt.probes.append(_Probe(self._add(attempt, "before", clause.goals, planner.helpers), source, variables))

    def _add(self, attempt: _Attempt, when: str, goals: list[str], helpers: Sequence[str] = ()) -> int:
        number = len(self.clauses) + 1
        listing = f"probe_of({when}, {attempt.translation.key}, {number}).\n"
        self.clauses.append("".join([listing, clause_text(f"probe({number}, S, Match)", goals), *helpers]))
        return number


class _Judge:
    def __init__(self, wanted: _Wanted, replay: Replay, spans_sentences: bool) -> None:
        self.wanted, self.replay, self.spans_sentences = wanted, replay, spans_sentences
        self.findings: dict[int, Any] = dict(finding for outcome in replay.outcomes for finding in outcome.findings)

    def verdict(self, attempt: _Attempt) -> tuple[int, Obstacle]:
        """How far the attempt got, and what stopped it."""
        rule = attempt.translation.rule.rule
        if self.spans_sentences and not attempt.translation.planner.across:
            return 0, Obstacle(rule, "test", "it sees one sentence at a time")
        nodes: tuple[tuple[str, Node], ...] = ()
        for progress, (number, source, variables) in enumerate(attempt.probes):
            if number not in self.findings:
                reason = f"{source.text} fails" if source else "it does not match these nodes, or has no score for them"
                return progress, Obstacle(rule, "test", reason, source.place if source else None, nodes)
            nodes = tuple(zip(variables, self.replay.nodes((), self.findings[number]), strict=True))
        return LARGEST_RULE, self._after_matching(attempt, rule)._replace(nodes=nodes)

    def _candidates(self, attempt: _Attempt) -> Iterator[tuple[Relation, dict[Relation, Action]]]:
        result = attempt.result
        for outcome in self.replay.outcomes:
            for relation in filter(self.wanted.is_met_by, outcome.relations):
                is_undecided = relation.layer == "packed" and result.kind in _LINKING
                if not is_undecided and (result.target or (relation.layer == "enhanced") == result.enhanced):
                    yield relation, dict(outcome.removed)

    def _after_matching(self, attempt: _Attempt, rule: Rule) -> Obstacle:
        found = list(self._candidates(attempt))
        for relation, removed in found:
            if relation not in removed:
                maker = "it" if relation.rule == rule else f"it matches, and '{relation.rule.name}'"
                return Obstacle(rule, "made", f"{maker} made {relation}")
        for relation, removed in found:
            if relation.rule == rule or attempt.result.kind == "add":
                verb = _REMOVALS.get(removed[relation].kind, "deleted")
                return Obstacle(rule, "removed", f"it matches, but '{removed[relation].rule.name}' {verb} {relation}")
        code, *holder = self.findings.get(attempt.refusal, [""])
        if holder:
            link = self.replay.relation(*holder)
            if link.rule == rule:
                return Obstacle(rule, "rival", f"it matches, but its match {link} ranks higher")
            if code == "once":
                reason = f"it matches, but a head has only one such link, and there is {link} from '{link.rule.name}'"
                return Obstacle(rule, "tree", reason)
            if attempt.result.kind == "reattach":
                return Obstacle(rule, "tree", f"it matches, but the tree refused to move {link}")
            return Obstacle(rule, "tree", f"it matches, but the tree already has {link} from '{link.rule.name}'")
        if code:
            return Obstacle(rule, "tree", f"it matches, but {_REFUSALS[code]}")
        if per := attempt.translation.rule.per:
            return Obstacle(rule, "rival", f"it matches, but another match for {' '.join(per)} ranks higher")
        return Obstacle(rule, "tree", "it matches, but one of its results was refused")
