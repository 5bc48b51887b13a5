"""`arcloom new`."""

from __future__ import annotations

import shlex
from pathlib import Path

import click

from arcloom.cli import shared
from arcloom.grammar import shipped_grammars
from arcloom.workbench.new.analyser import OutsideAnalyser
from arcloom.workbench.new.template import new_grammar


@click.command()
@click.option("--treebank", type=shared.PATH, metavar="FILE", help="Derive the grammar from this CoNLL-U treebank.")
@click.option(
    "--pipeline", metavar="PROGRAMS", help="Take readings from these programs: 'lt-proc a.bin | cg-proc b.bin'."
)
@click.option(
    "--tag-map-file", type=shared.PATH, metavar="FILE", help="The map for their tags, unless they are Apertium's."
)
@shared.encoding_option
@click.argument("folder", type=shared.PATH)
def command(
    folder: Path, treebank: Path | None, pipeline: str | None, tag_map_file: Path | None, encoding: str | None
) -> None:
    """Make a small working grammar in a new folder."""
    if tag_map_file and not pipeline:
        raise click.UsageError("--tag-map-file needs --pipeline")
    new_grammar(folder, treebank, encoding, OutsideAnalyser(pipeline, tag_map_file) if pipeline else None)
    name = shlex.quote(f"./{folder}" if str(folder) in shipped_grammars() else str(folder))
    if treebank:
        step = f"arcloom evaluate -g {name} {shlex.quote(str(treebank))} --folds 5 --fold 1"
    else:
        step = f"echo 'The old dog watches ducks.' | arcloom parse -g {name}"
    click.echo(f"Wrote {folder}. Try:\n  {step}\n  arcloom test -g {name}", err=True)
