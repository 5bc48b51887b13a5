"""Scores term by term: what `explain` shows of one link, and what `fit` learns from.

For each scored rule a probe lists all its matches, just before the rule runs, with the value of each term.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from arcloom.bridge import atom
from arcloom.errors import Place
from arcloom.model import Node, Relation, Rule, Sentence
from arcloom.rules.compiling.clause import Clause, clause_text, enclosed
from arcloom.rules.compiling.compiler import Compilation
from arcloom.rules.compiling.planner import Planner
from arcloom.rules.compiling.translation import Translation, features_text, tree_shape
from arcloom.rules.logic import Arithmetic, Constant, Form, LogicalRule, Result, conjoin
from arcloom.rules.reading.statements import Block
from arcloom.rules.reading.vocabulary import Vocabulary
from arcloom.rules.running.engine import Engine
from arcloom.rules.running.replay import Replay

#: Sentences go to Prolog in parts of about this size, as it holds all the matches of a part.
_MOST_SENTENCES = 200


class ScoreTerm(NamedTuple):
    """One part of a score's sum: `coefficient` times a value."""

    #: The value as written. Empty for a number that stands alone, whose value is 1.
    text: str
    #: The whole term, without the sign before it.
    place: Place
    coefficient: float
    #: -1 if the coefficient is minus the number as written.
    sign: int
    #: Where that number is, if there is one, and whether it ends in `!`.
    literal: Place | None
    fixed: bool
    value: Form


class Candidate(NamedTuple):
    """A match of a scored rule."""

    rule: Rule
    sentence: Sentence
    #: The arguments and the label of the rule's first relation. The label is empty if the rule does not decide it.
    args: tuple[Node, ...]
    label: str
    per: tuple[Node, ...]
    #: One for each of the rule's terms, without its coefficient.
    values: tuple[float, ...]
    score: float
    #: Whether the tree, as it stood before the rule, would refuse the link.
    refused: bool


def terms_of(score: Form, sign: int = 1) -> Iterator[ScoreTerm]:
    """A sum is followed through brackets and definitions, unless they have a coefficient."""
    operator = score.operator if isinstance(score, Arithmetic) else ""
    if operator in ("+", "-"):
        for part in score.parts[:-1]:
            yield from terms_of(part, sign)
        yield from terms_of(score.parts[-1], -sign if operator == "-" else sign)
        return
    assert score.source
    factors = [score.parts, score.parts[::-1]] if operator == "*" else [(score, Constant(1))]
    for number, value in factors:
        flip = 1
        while isinstance(number, Arithmetic) and number.operator == "-" and len(number.parts) == 1:
            number, flip = number.parts[0], -flip
        if isinstance(number, Constant) and number.source:
            written, text = number.source, value.source.text if value.source else ""
            coefficient, fixed = sign * flip * float(number.value), written.text.endswith("!")
            yield ScoreTerm(text, score.source.place, coefficient, sign * flip, written.place, fixed, value)
            return
    yield ScoreTerm(score.source.text, score.source.place, sign, sign, None, False, score)


def _main_result(rule: LogicalRule) -> Result:
    return next((result for result in rule.results if result.kind != "set"), rule.results[0])


class Scorer:
    def __init__(self, blocks: Sequence[Block], vocabulary: Vocabulary, engine: Engine) -> None:
        self._blocks, self._vocabulary, self._engine = blocks, vocabulary, engine
        self._scored = [rule for block in blocks for rule in block.rules if rule.score]
        self.terms = {rule.rule: list(terms_of(rule.score)) for rule in self._scored if rule.score}
        self._probing: tuple[list[LogicalRule], Engine] | None = None

    def candidates(self, sentences: Sequence[Sentence], rules: Collection[Rule] | None = None) -> list[Candidate]:
        """Every match of these rules, or of all scored rules. The sentences are as before the stage, and stay so."""
        chosen = [rule for rule in self._scored if rules is None or rule.rule in rules]
        if not self._probing or self._probing[0] != chosen:
            self._probing = chosen, self._probing_engine(chosen)
        engine = self._probing[1]
        return [
            candidate
            for part in _parts(sentences, whole_documents=bool(engine.program.reach))
            for replay in engine.run(engine.encoder.encode(part), probing=True)
            for outcome in replay.outcomes
            for number, matches in outcome.findings
            for candidate in self._read(chosen[number], matches, outcome.encoded.sentence, replay)
        ]

    def compete(self, one: Candidate, other: Candidate) -> bool:
        """Whether two matches of a rule are after the same thing: a `per` key, a word's head, or a head's one place."""
        name = one.label.partition(":")[0]
        if one.per and one.per == other.per:
            return True
        if not self._vocabulary.tree or (name and name not in self._vocabulary.tree):
            return False
        if name == "root":
            return one.sentence is other.sentence
        has_one_place = any(name in once.names for once in self._vocabulary.once)
        return one.args[-1] is other.args[-1] or (has_one_place and one.args[0] is other.args[0])

    def _probing_engine(self, rules: list[LogicalRule]) -> Engine:
        compilation, usual = Compilation.start(self._blocks, self._vocabulary), self._engine
        probes = [_probe(number, compilation.translations[rule]) for number, rule in enumerate(rules)]
        program = compilation.finish(usual.limits)
        program.driver += "".join(["wanted(all).\nprobe_of(never, none, 0).\n", *probes])
        return Engine(program, usual.tables, usual.own, usual.limits)

    @staticmethod
    def _read(rule: LogicalRule, matches: list[Any], sentence: Sentence, replay: Replay) -> Iterator[Candidate]:
        result = _main_result(rule)
        stated = Relation(result.name, (), dict(result.features)).label if result.name else ""
        for references, keys, chosen, values, score, refused in matches:
            args = tuple(replay.nodes((), references))
            if result.kind in ("link", "reattach", "choose"):
                args = tuple(node.head or node.words[-1] for node in args)
            label, per = replay.relation(chosen).label if chosen else stated, tuple(replay.nodes((), keys))
            yield Candidate(rule.rule, sentence, args, label, per, tuple(values), score, bool(refused))


def _parts(sentences: Sequence[Sentence], *, whole_documents: bool) -> Iterator[Sequence[Sentence]]:
    start = 0
    for end, sentence in enumerate(sentences):
        if end - start >= _MOST_SENTENCES and (sentence.starts_document or not whole_documents):
            yield sentences[start:end]
            start = end
    yield sentences[start:]


def _probe(number: int, translation: Translation) -> str:
    rule, own, result = translation.rule, translation.planner, _main_result(translation.rule)
    assert rule.score
    planner = Planner(own.program, own.tables, f"scores {number}", own.across, own.spanning)
    clauses = []
    for body in rule.bodies:
        clause = Clause(own.program)
        planner.plan(clause, conjoin([body, *translation.unattached]))
        chosen, label = "0", f"{atom(result.name)} - {features_text(result.features)}"
        if result.kind == "choose" and result.target:
            relation = planner.captures[result.target] = clause.fresh("Relation")
            chosen, name, features = map(clause.fresh, ("Chosen", "Name", "Features"))
            clause.goals.append(f"once({enclosed(planner.inner(clause, result.target).goals)})")
            clause.goals.append(f"{relation} = relation({chosen}, {name}, {features}, _, _, _)")
            label = f"{name} - {features}"
        forms = [*(term.value for term in terms_of(rule.score)), rule.score]
        *values, score = (clause.named("Term", planner.values.number(clause, form)) for form in forms)
        args, per = (f"[{', '.join(map(clause.reference, each))}]" for each in (result.arguments, rule.per))
        refused = clause.fresh("Refused")
        is_link = result.kind in ("link", "choose") and translation.vocabulary.tree
        obstacle = f"obstacle(S, {tree_shape(result, translation.vocabulary)}, {label}, {args}, _)"
        clause.goals.append(f"holds({refused}, {obstacle if is_link else 'fail'})")
        clause.goals.append(f"Match = [{args}, {per}, {chosen}, [{', '.join(values)}], {score}, {refused}]")
        clauses.append(clause_text(f"scored({number}, S, Match)", clause.goals))
    gathering = [f"findall(Match, scored({number}, S, Match), Found)", "Found \\== []", "sort(Found, Matches)"]
    listing = f"probe_of(before, {translation.key}, {number}).\n"
    return "".join([listing, clause_text(f"probe({number}, S, Matches)", gathering), *clauses, *planner.helpers])
