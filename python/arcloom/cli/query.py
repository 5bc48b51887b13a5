"""`arcloom query`."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from arcloom.cli import shared
from arcloom.errors import InputError
from arcloom.jobs.reading import check_files
from arcloom.model import Sentence, TextPiece, numbered
from arcloom.pipeline import Parser, load
from arcloom.query.answering import query_stream
from arcloom.query.corpus import Corpus
from arcloom.query.showing import SHAPES
from arcloom.system import progress
from arcloom.system.output import encode, open_output

consult_option = click.option(
    "--consult",
    type=click.Path(path_type=Path, readable=False),
    multiple=True,
    metavar="FILE",
    help="Load your own Prolog predicates. Repeatable.",
)


@click.command()
@shared.grammar_option(None)
@shared.from_option
@click.option(
    "--to", "shape", type=click.Choice(list(SHAPES)), default="tsv", show_default=True, help="How to give the answers."
)
@shared.keep_option
@consult_option
@shared.encoding_option
@shared.skip_bad_option
@shared.output_option
@click.argument("goal")
@shared.files_argument
def command(
    grammar: str | None,
    input_format: str | None,
    shape: str,
    keep: str | None,
    consult: tuple[Path, ...],
    encoding: str | None,
    skip_bad: bool,
    output: Path | None,
    goal: str,
    files: tuple[Path, ...],
) -> None:
    """Answer a Prolog goal over parses.

    Without -g, annotated input is taken as it stands.
    """
    check_files(consult)
    items = shared.read_files(files, input_format, encoding, skip_bad)
    sentences = sentences_to_query(items, load(grammar) if grammar else None, keep)
    corpus = Corpus()
    with open_output(output) as stream, query_stream(corpus, goal, sentences, consult) as (names, rows):
        is_terminal = stream.isatty()
        for line in SHAPES[shape](names, rows, corpus):
            stream.write(encode(line + "\n"))
            if is_terminal:
                stream.flush()


def sentences_to_query(
    items: Iterable[Sentence | TextPiece], parser: Parser | None, keep: str | None
) -> Iterator[Sentence]:
    if keep and not parser:
        raise click.UsageError("--keep needs -g: without a grammar, the input is taken as it stands")
    sentences = parser.run(items, keep) if parser else numbered(_annotated(items))
    return progress.track(_kept_for_good(sentences), "Loading", "sentences")


def _kept_for_good(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Every sentence stays in memory, so spare the garbage collector from going over them again and again."""
    for sentence in sentences:
        yield sentence
        gc.freeze()


def _annotated(items: Iterable[Sentence | TextPiece]) -> Iterator[Sentence]:
    for item in items:
        if isinstance(item, Sentence):
            yield item
        elif item.text.strip():
            raise InputError("raw text must be parsed first: give a grammar, such as '-g en', or --from", item.source)
