"""`arcloom train`."""

from __future__ import annotations

from pathlib import Path

import click

from arcloom import training, weights
from arcloom.cli import shared
from arcloom.cli.silver import read_silver, silver_option
from arcloom.errors import Report, shown
from arcloom.grammar import DERIVED, read_grammar
from arcloom.model import Sentence
from arcloom.system import progress
from arcloom.training.settings import CREDIT


@click.command()
@click.option("-g", "--grammar", required=True, metavar="GRAMMAR", help="A grammar folder or a shipped grammar's name.")
@click.option(
    "-o",
    "--output",
    type=shared.PATH,
    metavar="FOLDER",
    help="Leave GRAMMAR as it is, and write a grammar that extends it to this folder.",
)
@click.option("--keep-weights", is_flag=True, help="Derive everything but the weights, which take longest.")
@silver_option
@shared.encoding_option
@shared.skip_bad_option
@click.argument("files", nargs=-1, type=shared.PATH, metavar="[TREEBANK]...")
def command(
    grammar: str,
    output: Path | None,
    keep_weights: bool,
    silver: tuple[Path, ...],
    encoding: str | None,
    skip_bad: bool,
    files: tuple[Path, ...],
) -> None:
    """Derive a lexicon, weights and lexical tables from CoNLL-U treebanks."""
    report = Report()
    source = read_grammar(grammar, report)
    report.raise_errors()
    items = progress.track(shared.read_files(files, "conllu", encoding, skip_bad), "Reading", "sentences")
    sentences = [item for item in items if isinstance(item, Sentence)]
    folder = training.train(source, sentences, output, silver=read_silver(silver, encoding), keep_weights=keep_weights)
    click.echo(f"Wrote {shown(folder / DERIVED)}\n{(folder / CREDIT).read_text('utf-8')}", err=True, nl=False)
    # Loading the result shows at once which function tags the grammar has yet to declare.
    weights.load(read_grammar(folder, report), report)
    for diagnostic in dict.fromkeys(report.diagnostics):
        click.echo(diagnostic, err=True)
