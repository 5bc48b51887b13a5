"""`arcloom evaluate`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import click

from arcloom.cli import shared
from arcloom.system.output import encode, open_output
from arcloom.workbench.evaluate import report
from arcloom.workbench.evaluate.evaluation import SECTIONS, Trial, evaluate
from arcloom.workbench.evaluate.mistakes import CAUSES, Focus
from arcloom.workbench.evaluate.treebank import LEVELS

_FILE = click.Path(path_type=Path, readable=False)
_DEFAULT_TOP = 8


@click.command()
@shared.grammar_option()
@click.option(
    "--from",
    "level",
    type=click.Choice(LEVELS),
    default="tags",
    show_default=True,
    help="What the parser is given: gold tags, gold words, or the running text.",
)
@click.option("--limit", type=click.IntRange(1), metavar="N", help="Score N sentences, taken from all over.")
@click.option("--folds", type=click.IntRange(2), metavar="K", help="Parse each of K parts as trained on the others.")
@click.option("--fold", type=click.IntRange(1), multiple=True, metavar="I", help="Only this part. Repeatable.")
@click.option("--show", type=click.Choice(SECTIONS), multiple=True, help="Only this section. Repeatable.")
@click.option("--relation", multiple=True, metavar="NAME", help="Only errors of this relation. Repeatable.")
@click.option("--rule", multiple=True, metavar="NAME", help="Only errors of this rule. Repeatable.")
@click.option("--cause", type=click.Choice(CAUSES), multiple=True, help="Only errors of this cause. Repeatable.")
@click.option("--top", type=click.IntRange(0), metavar="N", help="List N rows of each kind; 0 lists all.")
@click.option("--examples", type=click.IntRange(0), metavar="N", help="Quote N examples for each group of errors.")
@click.option("--save", type=_FILE, metavar="FILE", help="Save the run for --against.")
@click.option("--against", type=_FILE, metavar="FILE", help="Show what was fixed and broken since a saved run.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON.")
@shared.skip_option
@shared.analyser_option
@shared.tag_map_option
@shared.encoding_option
@click.argument("treebank", type=_FILE)
def command(
    grammar: str,
    treebank: Path,
    level: str,
    limit: int | None,
    folds: int | None,
    fold: tuple[int, ...],
    show: tuple[str, ...],
    relation: tuple[str, ...],
    rule: tuple[str, ...],
    cause: tuple[str, ...],
    top: int | None,
    examples: int | None,
    save: Path | None,
    against: Path | None,
    as_json: bool,
    encoding: str | None,
    **choices: Any,
) -> None:
    """Score a grammar against a CoNLL-U treebank."""
    if fold and max(fold) > (folds or 0):
        raise click.UsageError(f"--fold {max(fold)} needs --folds {max(2, *fold)} or more")
    if save and save.exists() and treebank.exists() and save.samefile(treebank):
        raise click.UsageError("--save would write over the treebank")
    is_narrowed = bool(relation or rule or cause)
    if top is None:
        top = 0 if (as_json or show) and not {"errors", "constraints"} & {*show} else _DEFAULT_TOP
    focus = Focus(relation, rule, cause, (3 if is_narrowed else 1) if examples is None else examples, top)
    trial = Trial(grammar, treebank, level, limit, folds, fold, encoding, choices)
    sections = show or (() if against else ("relations", "rules", "errors"))
    results = evaluate(trial, sections, focus, save, against)
    with open_output(None) as output:
        text = json.dumps(results, ensure_ascii=False, indent=1) if as_json else report.render(results)
        output.write(encode(text + "\n"))
