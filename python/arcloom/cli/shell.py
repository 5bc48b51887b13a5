"""`arcloom shell`."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import click

from arcloom.cli import shared
from arcloom.cli.query import consult_option, sentences_to_query
from arcloom.jobs.reading import check_files
from arcloom.model import Sentence
from arcloom.query.commands import Commands
from arcloom.query.toplevel import run_toplevel


@click.command()
@shared.grammar_option(None)
@shared.from_option
@shared.keep_option
@consult_option
@shared.encoding_option
@shared.skip_bad_option
@shared.files_argument
def command(
    grammar: str | None,
    input_format: str | None,
    keep: str | None,
    consult: tuple[Path, ...],
    encoding: str | None,
    skip_bad: bool,
    files: tuple[Path, ...],
) -> None:
    """Open a Prolog toplevel over parses.

    Without -g, annotated input is taken as it stands, and new text is parsed as English.
    """
    if Path("-") in files:
        raise click.UsageError("the shell reads goals from standard input, so its parses must come from files")
    check_files(consult)
    commands = Commands(grammar, consult)
    sentences: Iterable[Sentence] = ()
    if files:
        items = shared.read_files(files, input_format, encoding, skip_bad)
        sentences = sentences_to_query(items, commands.parser if grammar else None, keep)
    click.get_current_context().exit(run_toplevel(commands, sentences))
