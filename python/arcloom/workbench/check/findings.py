"""Everything that is wrong or doubtful in a grammar."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from arcloom.errors import Diagnostic, GrammarError, Report
from arcloom.grammar import Grammar, read_grammar
from arcloom.grammar.assembling import STOCK
from arcloom.model import STAGES, Rule, Sentence, TextPiece
from arcloom.notation.statements import STRING, Statement
from arcloom.pipeline import Parser, stages_of
from arcloom.pipeline.pipeline import Choices, Pipeline
from arcloom.pipeline.stages import Stages
from arcloom.system import progress
from arcloom.text.spelling import normalise
from arcloom.training.settings import read_training
from arcloom.workbench.check.effects import warn_of_no_effect
from arcloom.workbench.examples.firing import fired_in
from arcloom.workbench.examples.reading import Example, read_examples

_SET_USE = re.compile(rf"{STRING}|\$(\w[\w-]*)")
_TOKEN = re.compile(rf"{STRING}|#\d+|[\w<>@/=-]+|\.+|\S")


def check(
    name: str,
    corpus: Iterable[Sentence | TextPiece] | None = None,
    *,
    keep: str | None = None,
    style: bool = False,
    choices: Choices | None = None,
) -> list[Diagnostic]:
    """Errors and warnings, by file and line. With `style`, a rule without a name or an example is an error."""
    report = Report()
    grammar = read_grammar(name, report)
    read_training(grammar, report)
    stages = Stages(grammar)
    with contextlib.suppress(GrammarError):  # The report has it all.
        stages.load(STAGES, report)
    is_usable = not report.errors
    examples = read_examples(grammar, report)
    _unused_sets(grammar, report)
    if is_usable:
        parser = Parser(Pipeline(stages, choices or {}, Report()))
        rules = dict(_rules(parser))
        _duplicates(rules, report)
        warn_of_no_effect(parser, rules, report)
        if style:
            _style(parser, rules, report)
            _preferences(parser, rules, examples, report)
        if corpus is not None:
            _idle(parser, rules, parser.using(until="tokens").run(corpus, keep), report)
    return sorted(dict.fromkeys(report.diagnostics), key=lambda found: (found.place.file, found.place.line))


def _rules(parser: Parser) -> Iterator[tuple[Rule, Statement]]:
    """The statements that are rules, and the grammar's own."""
    for name, statements in stages_of(parser).grammar.statements.items():
        rules = set(stage.rules) if (stage := stages_of(parser)[name]) else set()
        for statement in statements:
            if statement.rule(name) in rules and not _is_stock(statement.file):
                yield statement.rule(name), statement


def _is_stock(file: str) -> bool:
    return Path(file).resolve().is_relative_to(STOCK.resolve())


def _sets_in(text: str) -> set[str]:
    return {name for name in _SET_USE.findall(normalise(text)) if name}


def _unused_sets(grammar: Grammar, report: Report) -> None:
    """A set that only unused sets name is unused too."""
    used = {name for statements in grammar.statements.values() for s in statements for name in _sets_in(s.text)}
    used.update(re.findall(r"\$(\w[\w-]*)", normalise(repr([manifest.values for manifest in grammar.manifests]))))
    # A set is defined before it is used, so one pass from the last declaration finds them all.
    for statement in reversed(grammar.declaring):
        if statement.keyword != "set" or not used.isdisjoint(re.findall(r"^set\s+([\w-]+)", normalise(statement.text))):
            used |= _sets_in(statement.text)
    for name, place in grammar.declarations.set_places.items():
        if name not in used and not _is_stock(place.file):
            report.warning(place, f"no rule uses the set '{name}'")


def _duplicates(rules: dict[Rule, Statement], report: Report) -> None:
    first: dict[tuple[str, ...], Rule] = {}
    for rule, statement in rules.items():
        variables: dict[str, str] = {}
        tokens = (
            variables.setdefault(token, f"#{len(variables)}") if token.startswith("#") else token
            for token in _TOKEN.findall(normalise(statement.text))
        )
        if (original := first.setdefault((rule.stage, *tokens), rule)) != rule:
            message = f"'{rule.name}' repeats '{original.name}' at {original.file}:{original.line}"
            report.warning(statement.place(), message)


def _style(parser: Parser, rules: dict[Rule, Statement], report: Report) -> None:
    stage = stages_of(parser)["constraints"]
    for rule, statement in rules.items():
        if stage and rule in stage.adjustments:  # These are entries of a table, more than rules.
            continue
        if not statement.name:
            report.error(statement.place(), "the rule has no name")
        if not statement.examples:
            report.error(statement.place(), f"'{rule.name}' has no example")


def _preferences(parser: Parser, rules: dict[Rule, Statement], examples: list[Example], report: Report) -> None:
    """With weights or `map` costs on its side, a `has` holds whatever a soft constraint costs."""
    stage = stages_of(parser)["constraints"]
    shown = {example.rule for example in examples if any(clause.rival for clause in example.clauses)}
    for rule, statement in rules.items():
        if stage and rule in stage.soft_rules and rule not in shown and statement.examples:
            report.error(statement.place(), f"the soft constraint '{rule.name}' has no example with 'prefers'")


def _idle(parser: Parser, rules: dict[Rule, Statement], sentences: Iterable[Sentence], report: Report) -> None:
    fired = fired_in(parser, progress.track(sentences, "Parsing", "sentences"))
    constraints = stages_of(parser)["constraints"]
    for rule, statement in rules.items():
        # A mapping only offers tags, so there is no moment at which it fires.
        if rule not in fired and not (constraints and rule in constraints.mappings):
            report.warning(statement.place(), f"'{rule.name}' never fires on this corpus")
