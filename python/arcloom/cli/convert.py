"""`arcloom convert`."""

from __future__ import annotations

from pathlib import Path

import click

from arcloom.cli import shared
from arcloom.jobs.reading import Reader, annotated
from arcloom.jobs.writing import Rendering, checked_for, write_all
from arcloom.model import numbered
from arcloom.system.output import open_output


@click.command()
@shared.from_option
@shared.to_option
@shared.plain_option
@shared.encoding_option
@shared.skip_bad_option
@shared.output_option
@shared.files_argument
def command(
    input_format: str | None,
    output_format: str,
    plain: bool,
    encoding: str | None,
    skip_bad: bool,
    output: Path | None,
    files: tuple[Path, ...],
) -> None:
    """Convert between formats. No grammar runs."""
    reader = Reader(input_format, encoding, skip_bad)
    paths = reader.present(files)
    items = checked_for(output, output_format, paths, reader).read(paths)
    sentences = numbered(annotated(items, "use 'arcloom parse --until tokens'"))
    rendering = Rendering(output_format, plain).for_inputs(paths, encoding)
    with open_output(output) as stream:
        write_all((rendering([sentence]) for sentence in sentences), rendering.writer, stream, "Converting")
