"""Warnings of a `map` statement or a `[weights]` setting that can have no effect."""

from __future__ import annotations

from arcloom.errors import Report, did_you_mean
from arcloom.grammar import Grammar
from arcloom.model import PRESENT, Rule
from arcloom.notation.statements import Statement
from arcloom.pipeline import Parser, stages_of
from arcloom.weights.settings import learned_file, read_pruning

_USE_A_CONSTRAINT = "to prefer a tag, write a constraint that charges its rivals"


def warn_of_no_effect(parser: Parser, rules: dict[Rule, Statement], report: Report) -> None:
    grammar = stages_of(parser).grammar
    has_learned = learned_file(grammar, Report()) is not None
    _settings(grammar, report)
    if not (stage := stages_of(parser)["constraints"]):
        return
    # The most basic grammar's costs serve for parsing without its weights. One that extends it means to correct it.
    corrections = [
        rule for rule in stage.mappings if has_learned and rule in rules and rule.file in grammar.added_files
    ]
    for rule in stage.idle_mappings(corrections, counts_costs=False):
        message = f"'{rule.name}' offers no new tag, and the learned weights take the place of its costs"
        report.warning(rules[rule].place(), message, _USE_A_CONSTRAINT)
    others = [rule for rule in stage.mappings if rule in rules and rule not in corrections]
    for rule in stage.idle_mappings(others, counts_costs=True):
        message = f"'{rule.name}' has no effect: other 'map' statements offer its tags, at no higher cost"
        report.warning(rules[rule].place(), message, "a 'map' can only add tags; to remove one, write a constraint")


def _settings(grammar: Grammar, report: Report) -> None:
    settings, pruning = grammar.settings("weights", report), read_pruning(grammar, Report())
    if not settings.get("learned", True):
        own = grammar.manifests[-1].values.get("weights", {})
        for name in {"function_threshold", "boundary_threshold"}.intersection(own):
            report.warning(settings.place(name), f"'{name}' has no effect without learned weights")
    if pruning.protected and not pruning.threshold:
        report.warning(settings.place("protected"), "'protected' has no effect, as a 'threshold' of 0 prunes nothing")
    declared = grammar.declarations
    tags = {name if v == PRESENT else f"{name}={v}" for name, values in declared.features.items() for v in values}
    known = {*declared.categories, *tags}
    for tag in sorted(frozenset[str]().union(*pruning.protected)):
        if tag in declared.functions or tag.startswith('"'):
            message = f"'protected' takes a reading's category and tags, so '{tag}' protects nothing"
            report.warning(settings.place("protected"), message, _USE_A_CONSTRAINT)
        elif declared.categories and tags and tag not in known and "," not in tag:
            message = f"'{tag}' is not declared, so it protects nothing"
            report.warning(settings.place("protected"), message, did_you_mean(tag, known))
