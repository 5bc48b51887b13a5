"""The expectations that judge an analysis, and do not parse: `accepts`, `rejects` and `prefers`."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import cast

from arcloom.errors import ArcloomError
from arcloom.model import Rule, Sentence
from arcloom.pipeline import Parser, stages_of
from arcloom.workbench.examples.expectations import Choice, spell_words
from arcloom.workbench.examples.pinning import NotMappedError, pinned
from arcloom.workbench.examples.reading import Clause, Example

#: A smaller charge than this is no preference: it changes the odds by less than 5%.
_LEAST_CHARGE = 0.05


def wrong_verdicts(parser: Parser, example: Example, sentences: list[Sentence]) -> Iterator[str]:
    judges = {"accepts": _survival, "rejects": _survival, "prefers": _preference}
    for clause in example.clauses:
        if judge := judges.get(clause.keyword):
            try:
                problem = judge(parser, example.rule, clause, sentences)
            except ArcloomError as error:
                problem = str(error)
            if problem:
                yield f"{clause}: {problem}"


def _preference(parser: Parser, rule: Rule, clause: Clause, sentences: list[Sentence]) -> str:
    """What is wrong, if anything. No other cost counts, so that fitting the grammar's costs breaks no example."""
    stage = stages_of(parser)["constraints"]
    assert stage, "only a constraint's examples come here"
    if rule not in stage.soft_rules:
        return "only a soft constraint prefers; use 'rejects'"
    sides = cast("Sequence[Sequence[Choice]]", (clause.expectations, clause.rival))
    # Clause boundaries are an easy way round a constraint, so they are opened only if the sentence needs them.
    for one_clause in (True, False):
        analyses = [pinned(parser, sentences, side, one_clause=one_clause) for side in sides]
        conflicts = [_conflict(parser, analysis) for analysis in analyses]
        if not any(conflicts):
            break
    else:
        return f"the {'first' if conflicts[0] else 'second'} is rejected by {conflicts[0] or conflicts[1]}"
    preferred, rival = ([stage.least_charged(sentence, rule) for sentence in analysis] for analysis in analyses)
    own, other = (sum(charge for charge, _ in side) for side in (preferred, rival))
    if round(other - own, 3) >= _LEAST_CHARGE:
        return ""
    if not other:
        return f"the second escapes this constraint as: {spell_words(w for _, words in rival for w in words)}"
    return f"this constraint charges the first {own:g} and the second {other:g}, not {_LEAST_CHARGE} more"


def _survival(parser: Parser, rule: Rule, clause: Clause, sentences: list[Sentence]) -> str:
    """What is wrong, if anything."""
    stage = stages_of(parser)["constraints"]
    assert stage, "only a constraint's examples come here"
    rejects = clause.keyword == "rejects"
    try:
        # Were boundaries left open, almost any analysis could escape a constraint by starting a new clause.
        analysis = pinned(parser, sentences, cast("Sequence[Choice]", clause.expectations), one_clause=rejects)
    except NotMappedError as error:
        return "" if rejects and rule in stage.mappings else str(error)
    if not rejects:
        return (names := _conflict(parser, analysis)) and f"it is rejected by {names}"
    if _conflict(parser, analysis, [rule]):
        return ""
    if not _conflict(parser, analysis):
        return "the constraints accept it"
    without = _conflict(parser, analysis, [other for other in stage.rules if other != rule])
    return without and f"this constraint is not what rejects it: {without}"


def _conflict(parser: Parser, analysis: list[Sentence], among: Collection[Rule] | None = None) -> str:
    stage = stages_of(parser)["constraints"]
    assert stage, "only a constraint's examples come here"
    return ", ".join(rule.name for sentence in analysis for rule in stage.conflict(sentence, among))
