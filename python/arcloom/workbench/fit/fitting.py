"""One run of `arcloom fit`, from the treebank to the changed files."""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path

from arcloom.errors import ArcloomError, ArcloomWarning, Report, did_you_mean, shown
from arcloom.grammar import Grammar
from arcloom.model import Rule, Sentence, numbered, split_label
from arcloom.model.stage import Options
from arcloom.notation.statements import Statement
from arcloom.pipeline.pipeline import Pipeline
from arcloom.pipeline.stages import Stages
from arcloom.system import progress
from arcloom.training.gold import GoldTree
from arcloom.weights.settings import learned_file
from arcloom.workbench.fit.draft import Draft
from arcloom.workbench.fit.folds import LEVELS, Case, Fold, has_derived_lexicon, make_folds, set_test_aside, unseen_fold

#: The kinds of number, each with the stage whose rules hold it.
KINDS = {"costs": "constraints", "scores": "rules"}
SENTENCES, PASSES = 3000, 2
_BEFORE_CONSTRAINTS = ("tokens", "morphology", "weights")


@dataclass(frozen=True, slots=True)
class Request:
    kinds: Collection[str] = tuple(KINDS)
    #: Names of rules, or their files. None means all.
    rules: Collection[str] = ()
    #: What the parser is given. None means tags, and words too if the grammar has a morphology.
    levels: Sequence[str] = ()
    #: The constraints file that gets a `+=` statement for each common word.
    lexical: Path | None = None
    limit: int = SENTENCES
    passes: int = PASSES
    options: Options = field(default_factory=Options)
    #: Whether to keep some sentences from the fit, and measure it on them.
    is_measured: bool = True
    #: Whether to fit the parse that uses the weights. They must not have learned from the sentences.
    with_weights: bool = False


@dataclass(slots=True)
class Outcome:
    sentences: int = 0
    test_sentences: int = 0
    #: By level, the LAS of the test sentences before and after.
    las: dict[str, tuple[float, float]] = field(default_factory=dict)
    #: Soft constraints that told no analysis from another, and those that cost the least that they can.
    unused: list[Rule] = field(default_factory=list)
    worthless: list[Rule] = field(default_factory=list)
    #: The share of sentences whose right analysis the hard constraints do not allow.
    impossible: float = 0.0
    #: The terms taken out of scores, each with its rule.
    dropped: list[tuple[str, str]] = field(default_factory=list)


def fit(draft: Draft, sentences: Sequence[Sentence], request: Request, silver: Sequence[Sentence] = ()) -> Outcome:
    """Change the draft. The same grammar, sentences and request give the same text."""
    _check(draft, request)
    stages = Stages(draft.grammar)
    levels = request.levels or (LEVELS if _has_morphology(draft.grammar) else LEVELS[:1])
    with tempfile.TemporaryDirectory(prefix="arcloom-") as scratch, warnings.catch_warnings():
        stages.load(["constraints", "phrases"], Report())
        # A sentence that is too hard for one trial says nothing of the grammar that results.
        warnings.simplefilter("ignore", ArcloomWarning)
        if request.with_weights:
            folds = [unseen_fold(stages, sentences, levels, request.limit, request.options)]
        else:
            folds = make_folds(draft.grammar, sentences, silver, levels, request.limit, request.options, Path(scratch))
        measured = levels if request.is_measured else ()
        if measured:
            set_test_aside(folds)
        outcome = Outcome(sum(len(fold.lessons) for fold in folds), len(folds[0].test))
        before = _measure(draft.grammar, folds[0], measured)
        if "costs" in request.kinds and draft.grammar.statements["constraints"]:
            _fit_costs(draft, folds, levels, request, outcome)
        if "scores" in request.kinds and draft.grammar.statements["rules"]:
            _fit_scores(draft, folds, levels, request, outcome)
        after = _measure(draft.grammar, folds[0], measured) if draft.changed else before
    outcome.las = {level: (before[level], after[level]) for level in measured}
    return outcome


def _has_morphology(grammar: Grammar) -> bool:
    return has_derived_lexicon(grammar) or bool(grammar.settings("morphology", Report()).names())


def _check(draft: Draft, request: Request) -> None:
    statements = [(stage, each) for stage in KINDS.values() for each in draft.grammar.statements[stage]]
    for name in request.rules:
        named = [each for stage, each in statements if _is_called(each, stage, name)]
        if not named:
            known = [each.name for _, each in statements if each.name]
            raise ArcloomError(f"unknown rule or rule file '{name}'; {did_you_mean(name, known)}".rstrip("; "))
        if not any(draft.owns(each.file) for each in named):
            raise ArcloomError(f"'{name}' is another grammar's ({named[0].file}); copy it into this one to fit it")
    if request.with_weights and not learned_file(draft.grammar, Report()):
        raise ArcloomError(f"'{draft.grammar.name}' has no weights to fit with; run 'arcloom train' first")
    if request.lexical:
        listed = draft.grammar.settings("constraints", Report()).paths("files")
        if request.lexical.resolve() not in map(Path.resolve, listed) or not draft.owns(request.lexical):
            raise ArcloomError(f"{shown(request.lexical)} is not one of the grammar's own files under [constraints]")


def _is_called(statement: Statement, stage: str, name: str) -> bool:
    return name in (statement.rule(stage).name, Path(statement.file).name) or (
        Path(name).resolve() == Path(statement.file).resolve()
    )


def _is_chosen(draft: Draft, request: Request, statement: Statement, stage: str) -> bool:
    names = [*request.rules, *([str(request.lexical)] if request.rules and request.lexical else [])]
    return draft.owns(statement.file) and (not names or any(_is_called(statement, stage, name) for name in names))


def _fit_costs(draft: Draft, folds: list[Fold], levels: Sequence[str], request: Request, outcome: Outcome) -> None:
    from arcloom.constraints.trials import Trials
    from arcloom.workbench.fit.cost_learning import learn_costs, lesson
    from arcloom.workbench.fit.costs import WORTHLESS, CostVector, lexical_statements

    cases = [case for fold in folds for case in fold.lessons]
    if request.lexical:
        draft.append(request.lexical, lexical_statements(draft.grammar, cases))
    stage = Stages(draft.grammar)["constraints"]
    assert stage
    trials = Trials(stage, with_weights=request.with_weights)
    vector = CostVector(draft.grammar, trials, lambda each: _is_chosen(draft, request, each, "constraints"))
    if not vector.is_free.any():
        return
    lessons = [lesson(trials, c.inputs[level], c.gold.words, c.inputs["tags"]) for c in cases for level in levels]
    learned = learn_costs(trials, vector, lessons, request.passes)
    outcome.impossible = learned.impossible
    for rule, (_, place) in vector.soft.items():
        if not learned.uses[place]:
            outcome.unused.append(rule)
        elif round(learned.values[place], 1) <= WORTHLESS:
            outcome.worthless.append(rule)
    draft.change(*vector.edits(learned.values, has_weights=learned_file(draft.grammar, Report()) is not None))


def _fit_scores(draft: Draft, folds: list[Fold], levels: Sequence[str], request: Request, outcome: Outcome) -> None:
    """Weights choose better tags than the constraints alone do, and worse than the treebank's. So both are shown."""
    from arcloom.workbench.fit.score_learning import Contests
    from arcloom.workbench.fit.scores import ScoreVector

    stages = Stages(draft.grammar)
    stage = stages["rules"]
    assert stage
    vector = ScoreVector(draft.grammar, stage.scorer().terms, lambda each: _is_chosen(draft, request, each, "rules"))
    if not vector.rules:
        return
    contests, pipeline = Contests(vector), Pipeline(stages, {"skip": _BEFORE_CONSTRAINTS, "until": "phrases"}, Report())
    for fold in progress.track(folds, "Fitting the scores", "folds", len(folds)):
        golds = {case.sentence(level): case.gold for case, level in zip(fold.lessons, cycle(levels))}
        chooses_tags = draft.grammar.statements["constraints"] or learned_file(draft.grammar, Report())
        if chooses_tags and not request.with_weights:
            golds |= {case.analysed(): case.gold for case in fold.lessons}
        own = Stages(fold.of(draft.grammar))["rules"] if fold.tables else stage
        assert own
        candidates = own.scorer().candidates(list(pipeline.finish(numbered(golds))), vector.rules)
        contests.add(candidates, golds, len(fold.lessons) / max(len(golds), 1))
    edits, dropped = vector.edits(*contests.learn())
    for statement, (start, end), *_ in sorted(dropped, key=lambda each: (each.statement.file, each.statement.line)):
        outcome.dropped.append((statement.rule("rules").name, " ".join(statement.text[start:end].split())))
    draft.change(edits)


def _measure(grammar: Grammar, fold: Fold, levels: Sequence[str]) -> dict[str, float]:
    if not levels:
        return {}
    pipeline = Pipeline(Stages(fold.of(grammar)), {"skip": _BEFORE_CONSTRAINTS}, Report())
    words = sum(len(case.gold.words) for case in fold.test)
    scores = {}
    for level in levels:
        parsed = pipeline.finish(numbered(case.sentence(level) for case in fold.test))
        tracked = progress.track(parsed, f"Measuring from {level}", "sentences", len(fold.test))
        scores[level] = 100 * sum(map(_right_links, tracked, fold.test)) / words
    return scores


def _right_links(sentence: Sentence, case: Case) -> int:
    found = GoldTree.of(sentence)
    return sum(
        head == right_head and split_label(link.label)[0] == split_label(label)[0]
        for link, head, right_head, label in zip(
            sentence.tree(), found.heads, case.gold.heads, case.gold.labels, strict=True
        )
    )


def summary(outcome: Outcome, *, with_weights: bool) -> str:
    mode = "with weights" if with_weights else "without weights"
    lines = [
        f"Fitted on {outcome.sentences:,} sentences. LAS {mode}, on {outcome.test_sentences:,} others:",
        *(
            f"  from {level:<5}  {old:.1f} -> {new:.1f}  ({new - old:+.1f})"
            for level, (old, new) in outcome.las.items()
        ),
    ]
    if outcome.impossible >= 0.005:
        lines.append(f"In {outcome.impossible:.0%} of the sentences, a hard constraint forbids the right analysis.")
    for title, rules in (
        ("Soft constraints that earn nothing" + " with weights" * with_weights, outcome.worthless),
        ("Soft constraints that never came into play", outcome.unused),
    ):
        if rules:
            lines += [f"{title}:", *(f"  {rule.name} ({rule.file}:{rule.line})" for rule in rules)]
    if outcome.dropped:
        lines += ["Terms dropped, as they did nothing:", *(f"  {rule}: {term}" for rule, term in outcome.dropped)]
    return "\n".join(lines)
