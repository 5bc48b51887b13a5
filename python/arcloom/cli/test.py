"""`arcloom test`."""

from __future__ import annotations

from pathlib import Path

import click

from arcloom.cli import shared
from arcloom.errors import ArcloomError
from arcloom.system.output import encode, open_output
from arcloom.workbench.examples.runner import run_examples
from arcloom.workbench.wording import counted


@click.command()
@shared.grammar_option()
@click.option("--rule", "rules", multiple=True, metavar="NAME", help="Only this rule; * is a wildcard. Repeatable.")
@shared.files_argument
def command(grammar: str, rules: tuple[str, ...], files: tuple[Path, ...]) -> None:
    """Run the examples beside a grammar's rules, or those in some of its files."""
    outcome = run_examples(grammar, rules, files)
    if not outcome.count:
        raise ArcloomError("there is no example to run")
    summary = f"{counted(outcome.count, 'example')}, {len(outcome.failures)} failed"
    with open_output(None) as output:
        output.write(encode("\n\n".join([*map(str, outcome.failures), summary]) + "\n"))
    if outcome.failures:
        raise click.exceptions.Exit(1)
