"""`arcloom fit`."""

from __future__ import annotations

from pathlib import Path

import click

from arcloom.cli import shared
from arcloom.cli.silver import read_silver, silver_option
from arcloom.errors import shown
from arcloom.model.stage import Options
from arcloom.system.output import encode, open_output
from arcloom.workbench.evaluate.treebank import read_treebank
from arcloom.workbench.fit.draft import Draft
from arcloom.workbench.fit.fitting import KINDS, PASSES, SENTENCES, Request, fit, summary
from arcloom.workbench.fit.folds import LEVELS


@click.command()
@click.option("-g", "--grammar", required=True, metavar="GRAMMAR", help="The grammar folder or rule file to change.")
@click.option("--only", type=click.Choice(list(KINDS)), help="Fit only the constraints' costs, or the rules' scores.")
@click.option("--rule", multiple=True, metavar="NAME", help="Fit only this rule, or this file's rules. Repeatable.")
@click.option("--lexical", type=shared.PATH, metavar="FILE", help="Give common words costs of their own, in this file.")
@click.option(
    "--from", "level", type=click.Choice(LEVELS), help="Fit for gold tags alone, or gold words alone. Default: both."
)
@click.option(
    "--limit",
    type=click.IntRange(8),
    default=SENTENCES,
    show_default=True,
    metavar="N",
    help="Use N sentences at most.",
)
@click.option(
    "--passes", type=click.IntRange(1), default=PASSES, show_default=True, metavar="N", help="Passes for the costs."
)
@click.option("--with-weights", is_flag=True, help="Fit the parse that uses the weights. TREEBANK must be new to them.")
@click.option("--dry-run", is_flag=True, help="Show the changes, and write nothing.")
@silver_option
@shared.analyser_option
@shared.tag_map_option
@shared.encoding_option
@click.argument("treebank", type=shared.PATH)
def command(
    grammar: str,
    treebank: Path,
    only: str | None,
    rule: tuple[str, ...],
    lexical: Path | None,
    level: str | None,
    limit: int,
    passes: int,
    with_weights: bool,
    dry_run: bool,
    silver: tuple[Path, ...],
    analyser: str | None,
    tag_map: str | None,
    encoding: str | None,
) -> None:
    """Learn a grammar's costs and scores from a treebank."""
    if lexical and only == "scores":
        raise click.UsageError("--lexical adds costs, so it cannot go with --only scores")
    if with_weights and (lexical or silver):
        raise click.UsageError(
            "--with-weights changes no lexical costs and counts no tables: leave out --lexical and --silver"
        )
    draft = Draft(grammar)
    if not dry_run:
        draft.check_writable()
    options = Options(analyser=analyser, tag_map=tag_map)
    kinds, levels = [only] if only else KINDS, [level] if level else []
    request = Request(kinds, rule, levels, lexical, limit, passes, options, with_weights=with_weights)
    outcome = fit(draft, read_treebank(treebank, encoding), request, read_silver(silver, encoding))
    if not dry_run:
        draft.save()
    with open_output(None) as output:
        output.write(encode(draft.diff()))
    files = shown(draft.changed[0]) if len(draft.changed) == 1 else f"{len(draft.changed)} files" * bool(draft.changed)
    ending = (
        "No number changed."
        if not files
        else f"Would change {files}."
        if dry_run
        else f"Changed {files}. Now run arcloom test."
    )
    click.echo(f"{summary(outcome, with_weights=with_weights)}\n{ending}", err=True)
