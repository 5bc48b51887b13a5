"""`arcloom parse`."""

from __future__ import annotations

from typing import Any

import click

from arcloom.cli import shared
from arcloom.jobs.files import parse_files
from arcloom.model import STAGES


@click.command()
@shared.grammar_option()
@shared.from_option
@shared.to_option
@shared.plain_option
@shared.keep_option
@click.option("--until", type=click.Choice(STAGES), help="Stop after this stage.")
@shared.skip_option
@click.option("--strict", is_flag=True, help="Constraints never give way: a sentence may be left with no reading.")
@click.option("--all-readings", is_flag=True, help="Keep every reading that survives the constraints.")
@shared.analyser_option
@shared.tag_map_option
@shared.encoding_option
@shared.skip_bad_option
@click.option("--jobs", type=click.IntRange(min=1), default=1, metavar="N", help="Parse in this many processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Parse on the workers of this Dask scheduler.")
@shared.output_option
@click.option(
    "--output-dir",
    type=shared.PATH,
    metavar="FOLDER",
    help="Write one file for each input file, and pass over those that an earlier run finished.",
)
@shared.files_argument
def command(**options: Any) -> None:
    """Parse files, or standard input."""
    if options["output"] and options["output_dir"]:
        raise click.UsageError("give -o or --output-dir, not both")
    if options["scheduler"] and options["jobs"] > 1:
        raise click.UsageError("give --jobs or --scheduler, not both")
    parse_files(**options)
