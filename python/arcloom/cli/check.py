"""`arcloom check`."""

from __future__ import annotations

from pathlib import Path

import click

from arcloom.cli import shared
from arcloom.workbench.check.findings import check
from arcloom.workbench.wording import counted


@click.command()
@shared.grammar_option()
@click.option("--style", is_flag=True, help="Demand a name and an example of each rule, and 'prefers' of a soft one.")
@shared.from_option
@shared.keep_option
@shared.skip_option
@shared.analyser_option
@shared.tag_map_option
@shared.encoding_option
@shared.files_argument
def command(
    grammar: str,
    style: bool,
    input_format: str | None,
    keep: str | None,
    skip: tuple[str, ...],
    analyser: str | None,
    tag_map: str | None,
    encoding: str | None,
    files: tuple[Path, ...],
) -> None:
    """Report a grammar's errors and warnings. Given a corpus, also the rules that never fire on it."""
    corpus = shared.read_files(files, input_format, encoding) if files else None
    found = check(
        grammar, corpus, keep=keep, style=style, choices={"skip": skip, "analyser": analyser, "tag_map": tag_map}
    )
    errors = sum(diagnostic.is_error for diagnostic in found)
    for diagnostic in found:
        click.echo(f"{diagnostic}\n", err=True)
    click.echo(f"{counted(errors, 'error')}, {counted(len(found) - errors, 'warning')}")
    if errors:
        raise click.exceptions.Exit(1)
