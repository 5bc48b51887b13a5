"""Running a grammar over a treebank and gathering the results."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from arcloom import training
from arcloom.errors import ArcloomError, Report, did_you_mean
from arcloom.grammar import read_grammar
from arcloom.model import FALLBACK, Sentence
from arcloom.pipeline import Parser, load, stages_of
from arcloom.system import progress
from arcloom.system.output import encode, open_output
from arcloom.workbench.evaluate import page, saved_runs
from arcloom.workbench.evaluate.constraint_scores import ConstraintScores
from arcloom.workbench.evaluate.mistakes import Focus, Mistakes
from arcloom.workbench.evaluate.scoring import Comparison, overall_scores, percent, relation_tallies, rule_tallies
from arcloom.workbench.evaluate.sheet import Sheet
from arcloom.workbench.evaluate.treebank import Gold, gold_of, parser_input, read_treebank, sample

#: The scores are always given; asking for them alone leaves the rest out.
SECTIONS = ("scores", "relations", "rules", "errors", "constraints")
#: The version of the results' layout, which `--json` writes.
VERSION = 1


@dataclass(frozen=True, slots=True)
class Trial:
    """What to parse, and with what."""

    grammar: str | Path
    treebank: Path
    level: str = "tags"
    limit: int | None = None
    folds: int | None = None
    #: The folds to run, from 1. None chosen means all.
    only_folds: Collection[int] = ()
    encoding: str | None = None
    #: Keywords for `arcloom.load`.
    choices: dict[str, Any] = field(default_factory=dict)
    #: Model-labelled sentences that every fold also learns from.
    silver: Sequence[Sentence] = ()

    @property
    def keep(self) -> str | None:
        return "words" if self.level == "words" else None


def evaluate(
    trial: Trial,
    sections: Collection[str],
    focus: Focus,
    save: Path | None = None,
    against: Path | None = None,
    html: Path | None = None,
) -> dict[str, Any]:
    saved = saved_runs.read_run(against) if against else None
    if saved and saved.level != trial.level:
        raise ArcloomError(
            f"{against}: the run was saved with --from {saved.level}, and this one is from {trial.level}"
        )
    constraints = ConstraintScores() if "constraints" in sections else None
    golds: list[Gold] = []
    wanted, found = Sheet(), Sheet()
    for parser, part in parts(trial):
        _check_rules(parser, focus.rules, saved)
        training.annotate(stages_of(parser).grammar, *(gold.sentence for gold in part))
        for gold in part:
            wanted.add(*gold)
        with progress.working("Parsing", "words", sum(len(gold.sentence.words) for gold in part)) as task:
            for sentence in parser.run(parser_input(part, trial.level), trial.keep):
                found.add(sentence)
                task.advance(len(sentence.words))
                if constraints:
                    constraints.count_giving_way(sentence)
        if constraints:
            constraints.measure(parser, part, trial.level, "weights" not in trial.choices.get("skip", ()))
        golds += part
    comparison = Comparison(wanted, found)
    _check_relations(comparison, focus.relations)
    mistakes = Mistakes(comparison, [gold.sentence for gold in golds])
    results: dict[str, Any] = {
        "version": VERSION,
        "from": trial.level,
        "folds": trial.folds,
        "sentences": len(golds),
        "words": len(wanted.rows),
        "scores": overall_scores(comparison),
    }
    if "relations" in sections:
        results["relations"] = _relations(comparison, focus)
    if "rules" in sections:
        results["rules"] = _rules(comparison, focus)
    if "errors" in sections:
        results["errors"] = mistakes.grouped(focus)
    if constraints:
        results["constraints"] = constraints.results(focus)
    if saved:
        results["changes"] = saved_runs.changes(saved, comparison, golds, mistakes, focus)
    if save:
        saved_runs.save_run(save, trial.level, results["scores"], comparison, golds)
    if html:
        whole = replace(focus, top=0)
        tables = {"rules": _rules(comparison, whole), "relations": _relations(comparison, whole)}
        title = f"{trial.grammar} on {trial.treebank.name}"
        with open_output(html) as output:
            sentences = [gold.sentence for gold in golds]
            output.writelines(map(encode, page.render(results | tables, comparison, sentences, focus, title)))
    return results


def parts(trial: Trial, treebank: Sequence[Sentence] = ()) -> Iterator[tuple[Parser, list[Gold]]]:
    """Each parser that is to run, with its sentences. The treebank may be given if it has been read."""

    def chosen(sentences: Sequence[Sentence], indexes: Sequence[int], limit: int | None) -> list[Gold]:
        return [gold_of(sentences[index]) for index in sample(indexes, limit)]

    if not trial.folds:
        parser = load(trial.grammar, **trial.choices)
        sentences = treebank or read_treebank(trial.treebank, trial.encoding)
        yield parser, chosen(sentences, range(len(sentences)), trial.limit)
        return
    report = Report()
    grammar = read_grammar(trial.grammar, report)
    report.raise_errors()
    sentences = treebank or read_treebank(trial.treebank, trial.encoding)
    if len(sentences) < trial.folds:
        raise ArcloomError(f"{trial.treebank}: {len(sentences)} sentences are too few for {trial.folds} folds")
    only = sorted({fold - 1 for fold in trial.only_folds} or range(trial.folds))
    for place, (folder, indexes) in enumerate(training.held_out(grammar, sentences, trial.folds, only, trial.silver)):
        share = None if trial.limit is None else len(range(place, trial.limit, len(only)))
        if part := chosen(sentences, indexes, share):
            yield load(folder, **trial.choices), part


def _check_rules(parser: Parser, names: Collection[str], saved: saved_runs.SavedRun | None) -> None:
    statements = stages_of(parser).grammar.statements
    known = {FALLBACK.name} | {statement.rule(stage).name for stage in statements for statement in statements[stage]}
    if names and saved:
        known |= {rule for words in saved.sentences.values() for _, rule in words}
    for name in names:
        if name not in known:
            raise ArcloomError(f"unknown rule '{name}'; {did_you_mean(name, known)}".rstrip("; "))


def _check_relations(comparison: Comparison, names: Collection[str]) -> None:
    for name in names:
        rows = [*comparison.gold.rows, *comparison.found.rows]
        known = {row.label for row in rows} | {row.relation for row in rows}
        if name not in known:
            raise ArcloomError(f"no word has the relation '{name}'; {did_you_mean(name, known)}".rstrip("; "))


def _relations(comparison: Comparison, focus: Focus) -> list[dict[str, Any]]:
    named = {name.partition(":")[0] for name in focus.relations}
    rows: list[dict[str, Any]] = [
        {"name": name, "gold": tally.wanted, "found": tally.found, "missed": tally.wanted - tally.right}
        | {"precision": tally.precision, "recall": tally.recall}
        for name, tally in relation_tallies(comparison).items()
        if not named or name in named
    ]
    return sorted(rows, key=lambda row: -row["missed"])[: focus.top or None]


def _rules(comparison: Comparison, focus: Focus) -> list[dict[str, Any]]:
    tallies = rule_tallies(comparison, lambda row: focus.wants_relation(row.relation, row.label))
    return [
        {"name": rule.name, "file": rule.file, "line": rule.line, "fired": tally.fired, "right": tally.right}
        | {"precision": percent(tally.right, tally.fired)}
        | {"wrong_head": tally.wrong_head, "wrong_label": tally.wrong_label}
        for rule, tally in tallies.items()
        if focus.wants_rule(rule.name)
    ][: focus.top or None]
