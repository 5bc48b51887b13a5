"""The option `--silver`, which every command that trains takes."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import click

from arcloom import formats
from arcloom.cli import shared
from arcloom.errors import InputError
from arcloom.model import Sentence

silver_option = click.option(
    "--silver",
    type=shared.PATH,
    multiple=True,
    metavar="FILE",
    help="Learn also from this CoNLL-U, which a stronger parser labelled. Repeatable.",
)


def read_silver(files: Sequence[Path], encoding: str | None) -> list[Sentence]:
    if not files:
        return []
    from arcloom.training import Silver

    silver = Silver()
    for file in files:
        before = len(silver.sentences)
        silver.add(formats.read(file, "conllu", encoding=encoding, on_error=silver.pass_over))
        if len(silver.sentences) == before:
            raise InputError("has no sentence with categories and a whole tree", str(file))
    counts = f"{len(silver.sentences):,} sentences read, and {silver.passed_over:,} passed over that are not trees"
    click.echo(f"Silver: {counts}", err=True)
    return silver.sentences
