"""`arcloom convert`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from arcloom import formats
from arcloom.cli import shared
from arcloom.errors import InputError
from arcloom.jobs.writing import render, write_all
from arcloom.model import Sentence, TextPiece, numbered
from arcloom.system.output import open_output


@click.command()
@shared.from_option
@shared.to_option
@shared.encoding_option
@shared.skip_bad_option
@shared.output_option
@shared.files_argument
def command(
    input_format: str | None,
    output_format: str,
    encoding: str | None,
    skip_bad: bool,
    output: Path | None,
    files: tuple[Path, ...],
) -> None:
    """Convert between formats. No grammar runs."""
    sentences = numbered(_sentences(shared.read_files(files, input_format, encoding, skip_bad)))
    writer = formats.writer(output_format)
    with open_output(output) as stream:
        write_all(render(sentences, writer), writer, stream, "Converting")


def _sentences(items: Iterable[Sentence | TextPiece]) -> Iterator[Sentence]:
    for item in items:
        if isinstance(item, Sentence):
            yield item
        elif item.text.strip():
            cause = "raw text needs a grammar to find its words: use 'arcloom parse --until tokens', or give --from"
            raise InputError(cause, item.source)
