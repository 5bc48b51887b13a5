"""Options and input handling that several commands have in common."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from arcloom import formats
from arcloom.jobs.reading import read_files as read_files
from arcloom.model import STAGES
from arcloom.pipeline import KEEP_LEVELS

F = TypeVar("F", bound=Callable[..., Any])


def grammar_option(default: str | None = "en") -> Callable[[F], F]:
    text = "A shipped grammar's name, a grammar folder, or one rule file."
    return click.option("-g", "--grammar", default=default, show_default=True, metavar="GRAMMAR", help=text)


# Files are checked when they are read, since a missing one is bad input and not bad usage.
PATH = click.Path(path_type=Path, readable=False)
files_argument = click.argument("files", nargs=-1, type=PATH, metavar="[FILE]...")
from_option = click.option(
    "--from", "input_format", type=click.Choice(formats.INPUT_FORMATS), help="The input's format. Guessed when absent."
)
to_option = click.option(
    "--to",
    "output_format",
    type=click.Choice(formats.OUTPUT_FORMATS),
    default="relations",
    show_default=True,
    help="The output's format.",
)
plain_option = click.option(
    "--plain", is_flag=True, help="In cg and apertium, write the surviving readings and no syntax."
)
encoding_option = click.option("--encoding", metavar="NAME", help="The input's encoding, where it is in doubt.")
skip_bad_option = click.option("--skip-bad", is_flag=True, help="Report each bad sentence or file, and go on.")
keep_option = click.option(
    "--keep",
    type=click.Choice(KEEP_LEVELS),
    help="How much of annotated input to trust. The default is tags, or all of a parse that Arcloom saved.",
)
skip_option = click.option("--skip", type=click.Choice(STAGES), multiple=True, help="Leave a stage out. Repeatable.")
analyser_option = click.option("--analyser", metavar="NAME", help="Take readings from this outside analyser.")
tag_map_option = click.option("--tag-map", metavar="NAME", help="Map the input's tags with this tag map.")
output_option = click.option("-o", "--output", type=PATH, metavar="FILE", help="Write to this file.")
