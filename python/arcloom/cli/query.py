"""`arcloom query`."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, cast

import click

from arcloom.cli import shared
from arcloom.errors import InputError, warn
from arcloom.jobs.reading import check_files
from arcloom.model import Sentence, TextPiece, numbered
from arcloom.pipeline.parser import load_pipeline
from arcloom.pipeline.pipeline import Choices
from arcloom.query import marking, showing
from arcloom.query.answering import Prolog
from arcloom.query.corpus import Corpus
from arcloom.query.streaming import UNITS, Search
from arcloom.system import progress
from arcloom.system.output import encode, open_output

_TABLES = ("tsv", "csv", "jsonl")
_OTHER_SHAPES: dict[str, type[showing.Shape]] = {
    "count": showing.Count,
    "matches": marking.Matches,
    "conllu": marking.MarkedConllu,
    "html": marking.MarkedPage,
}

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
    "--to",
    type=click.Choice([*_TABLES, *_OTHER_SHAPES]),
    default="tsv",
    show_default=True,
    help="How to give the answers.",
)
@click.option("--where", is_flag=True, help="Start each row of a table with its file and sent_id.")
@click.option("--count-by", multiple=True, metavar="VARIABLES", help="Count the answers by these variables, as in L,C.")
@click.option("--each", type=click.Choice(UNITS), help="Ask of one at a time, so that the corpus may be of any size.")
@shared.keep_option
@consult_option
@shared.skip_option
@shared.analyser_option
@shared.tag_map_option
@shared.encoding_option
@shared.skip_bad_option
@shared.output_option
@click.argument("goal")
@shared.files_argument
def command(
    grammar: str | None,
    input_format: str | None,
    to: str,
    where: bool,
    count_by: tuple[str, ...],
    each: str | None,
    keep: str | None,
    consult: tuple[Path, ...],
    encoding: str | None,
    skip_bad: bool,
    output: Path | None,
    goal: str,
    files: tuple[Path, ...],
    **choices: Any,
) -> None:
    """Answer a Prolog goal over parses.

    Without -g, annotated input is taken as it stands.
    """
    if (count_by or where) and to not in _TABLES:
        raise click.UsageError(f"{'--count-by' if count_by else '--where'} needs --to tsv, csv or jsonl")
    if not grammar:
        refuse_parsing_options(keep=keep, **choices)
    check_files(consult)
    items = shared.read_files(files, input_format, encoding, skip_bad)
    with open_output(output, [*(files or [Path("-")]), *consult]) as stream, closing(Prolog(goal, consult)) as prolog:
        shape = _shape(to, prolog.names, where, count_by)
        pipeline = load_pipeline(grammar, cast("Choices", {**choices, "trace": to == "html"})) if grammar else None
        parses = pipeline.finish(pipeline.prepare(items, keep)) if pipeline else as_it_stands(items)
        if each:
            entries = Search(goal, consult, each, shape).entries(
                prolog, progress.track(parses, "Searching", "sentences"), warn
            )
        else:
            corpus = Corpus()
            entries = shape.entries(prolog.ask(corpus, loading(parses), warn), corpus)
        is_terminal = stream.isatty()
        for text in shape.text(entries):
            if is_terminal:
                progress.clear()
            stream.write(encode(text))
            if is_terminal:
                stream.flush()


def _shape(to: str, names: list[str], where: bool, count_by: Sequence[str]) -> showing.Shape:
    if to in _OTHER_SHAPES:
        return _OTHER_SHAPES[to](names)
    return showing.table(names, to, where, [name.strip() for names in count_by for name in names.split(",")])


def refuse_parsing_options(**options: object) -> None:
    for name, value in options.items():
        if value:
            flag = name.replace("_", "-")
            raise click.UsageError(f"--{flag} needs -g: without a grammar, the input is taken as it stands")


def loading(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Every sentence stays in memory, so spare the garbage collector from going over them again and again."""
    for sentence in progress.track(sentences, "Loading", "sentences"):
        yield sentence
        gc.freeze()


def as_it_stands(items: Iterable[Sentence | TextPiece]) -> Iterator[Sentence]:
    return numbered(_annotated(items))


def _annotated(items: Iterable[Sentence | TextPiece]) -> Iterator[Sentence]:
    for item in items:
        if isinstance(item, Sentence):
            yield item
        elif item.text.strip():
            raise InputError("raw text must be parsed first: give a grammar, such as '-g en', or --from", item.source)
