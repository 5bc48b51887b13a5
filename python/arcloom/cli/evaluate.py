"""`arcloom evaluate`."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from arcloom import formats
from arcloom.cli import shared
from arcloom.cli.silver import read_silver, silver_option
from arcloom.system.output import encode, open_output, refuse_overwriting
from arcloom.workbench.evaluate import report
from arcloom.workbench.evaluate.evaluation import SECTIONS, Trial, evaluate
from arcloom.workbench.evaluate.mistakes import CAUSES, Focus
from arcloom.workbench.evaluate.treebank import LEVELS

_DEFAULT_TOP = 8


def replay_options(command: shared.F) -> shared.F:
    """The options with which another command sees a treebank as `evaluate` does."""
    levels = [level for level in LEVELS if level not in formats.INPUT_FORMATS]
    options = (
        click.option(
            "--from",
            "input_format",
            type=click.Choice([*formats.INPUT_FORMATS, *levels]),
            help="The input's format, which is guessed when absent; or, for a treebank, as in 'evaluate'.",
        ),
        click.option(
            "--folds", type=click.IntRange(2), metavar="K", help="Parse a treebank as 'evaluate --folds' does."
        ),
        click.option("--fold", type=click.IntRange(1), metavar="I", help="Take this one of the K parts."),
        silver_option,
    )
    for option in reversed(options):
        command = option(command)
    return command


def trial_to_replay(
    grammar: str | None,
    files: Sequence[Path],
    input_format: str | None,
    keep: str | None,
    folds: int | None,
    fold: int | None,
    silver: Sequence[Path],
    encoding: str | None,
    choices: dict[str, Any],
    line: int | None = None,
) -> Trial | None:
    """None if the options ask for ordinary input."""
    _check_folds(folds, [fold] if fold else [], silver)
    if not (folds or input_format in ("tags", "words") or (input_format == "text" and line)):
        return None
    level = input_format if input_format in LEVELS else keep or "tags"
    if not grammar or len(files) != 1 or str(files[0]) == "-":
        raise click.UsageError("to parse as 'evaluate' does, give -g and the file of one treebank")
    if input_format not in (None, "conllu", *LEVELS) or level not in LEVELS or keep not in (None, level):
        raise click.UsageError("to parse as 'evaluate' does, give one of --from tags, words or text, and no --keep")
    if folds and not (fold or line):
        raise click.UsageError("--folds needs --fold, since each part has a parser of its own")
    return Trial(
        grammar, files[0], level, None, folds, [fold] if fold else [], encoding, choices, read_silver(silver, encoding)
    )


def _check_folds(folds: int | None, chosen: Sequence[int], silver: Sequence[Path]) -> None:
    if silver and not folds:
        raise click.UsageError("--silver needs --folds: without them nothing is trained")
    if chosen and max(chosen) > (folds or 0):
        raise click.UsageError(f"--fold {max(chosen)} needs --folds {max(2, *chosen)} or more")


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
@silver_option
@click.option("--show", type=click.Choice(SECTIONS), multiple=True, help="Only this section. Repeatable.")
@click.option("--relation", multiple=True, metavar="NAME", help="Only errors of this relation. Repeatable.")
@click.option("--rule", multiple=True, metavar="NAME", help="Only errors of this rule. Repeatable.")
@click.option("--cause", type=click.Choice(CAUSES), multiple=True, help="Only errors of this cause. Repeatable.")
@click.option("--top", type=click.IntRange(0), metavar="N", help="List N rows of each kind; 0 lists all.")
@click.option("--examples", type=click.IntRange(0), metavar="N", help="Quote N examples for each group of errors.")
@click.option("--save", type=shared.PATH, metavar="FILE", help="Save the run for --against.")
@click.option("--against", type=shared.PATH, metavar="FILE", help="Show what was fixed and broken since a saved run.")
@click.option("--html", type=shared.PATH, metavar="FILE", help="Also write a page that shows every wrong sentence.")
@click.option("--json", "as_json", is_flag=True, help="Write JSON.")
@shared.skip_option
@shared.analyser_option
@shared.tag_map_option
@shared.encoding_option
@click.argument("treebank", type=shared.PATH)
def command(
    grammar: str,
    treebank: Path,
    level: str,
    limit: int | None,
    folds: int | None,
    fold: tuple[int, ...],
    silver: tuple[Path, ...],
    show: tuple[str, ...],
    relation: tuple[str, ...],
    rule: tuple[str, ...],
    cause: tuple[str, ...],
    top: int | None,
    examples: int | None,
    save: Path | None,
    against: Path | None,
    html: Path | None,
    as_json: bool,
    encoding: str | None,
    **choices: Any,
) -> None:
    """Score a grammar against a CoNLL-U treebank."""
    _check_folds(folds, fold, silver)
    if save and save.exists() and treebank.exists() and save.samefile(treebank):
        raise click.UsageError("--save would write over the treebank")
    if save:
        refuse_overwriting(save, silver)
    if html:
        refuse_overwriting(html, [treebank, *silver, *filter(None, [against])])
        if save and save.resolve() == html.resolve():
            raise click.UsageError("--save and --html name the same file")
    is_narrowed = bool(relation or rule or cause)
    if top is None:
        top = 0 if (as_json or show) and not {"errors", "constraints"} & {*show} else _DEFAULT_TOP
    focus = Focus(relation, rule, cause, (3 if is_narrowed else 1) if examples is None else examples, top)
    trial = Trial(grammar, treebank, level, limit, folds, fold, encoding, choices, read_silver(silver, encoding))
    sections = show or (() if against else ("relations", "rules", "errors"))
    results = evaluate(trial, sections, focus, save, against, html)
    if str(html) == "-":
        return
    with open_output(None, [treebank]) as output:
        text = json.dumps(results, ensure_ascii=False, indent=1) if as_json else report.render(results)
        output.write(encode(text + "\n"))
