"""`arcloom query`."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, cast

import click

from arcloom.cli import shared
from arcloom.errors import Report, warn
from arcloom.grammar import Grammar, read_grammar
from arcloom.jobs.reading import Reader, check_files
from arcloom.jobs.run import running
from arcloom.jobs.worker import Job, Worker
from arcloom.model import Sentence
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
    type=shared.PATH,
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
@click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="With --each, use this many processes.")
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
    jobs: int,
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
    if jobs > 1 and not each:
        raise click.UsageError("--jobs needs --each: a goal over the whole corpus cannot be shared out")
    if (count_by or where) and to not in _TABLES:
        raise click.UsageError(f"{'--count-by' if count_by else '--where'} needs --to tsv, csv or jsonl")
    if not grammar:
        refuse_parsing_options(keep=keep, **choices)
    check_files(consult)
    reader = Reader(input_format, encoding, skip_bad)
    inputs = reader.present(files)
    source = _read(grammar)
    rule_files = source.files if source else []
    with ExitStack() as stack:
        stream = stack.enter_context(open_output(output, [*inputs, *consult, *rule_files]))
        prolog = stack.enter_context(closing(Prolog(goal, consult)))
        shape = _shape(to, prolog.names, where, count_by)
        job = Job(source, cast("Choices", {**choices, "trace": to == "html"}), reader, keep)
        if each and jobs > 1:
            run = stack.enter_context(running(replace(job, whole_documents=each == "document"), jobs))
            entries = Search(goal, consult, each, shape).entries_in_parallel(run, inputs)
        elif each:
            parses = progress.track(_parses(job, inputs), "Searching", "sentences")
            entries = Search(goal, consult, each, shape).entries(prolog, parses, warn)
        else:
            corpus = Corpus()
            entries = shape.entries(prolog.ask(corpus, loading(_parses(job, inputs)), warn), corpus)
        _write(shape.text(entries), stream)


def _read(grammar: str | None) -> Grammar | None:
    if not grammar:
        return None
    report = Report()
    source = read_grammar(grammar, report)
    if report.errors:
        load_pipeline(grammar, {})  # Raises them together with the errors of the stages.
    return source


def _parses(job: Job, files: Sequence[Path]) -> Iterator[Sentence]:
    worker = Worker(job)
    return worker.finish(worker.prepare(job.reader.read(files)))


def _write(texts: Iterable[str], stream: BinaryIO) -> None:
    is_terminal = stream.isatty()
    for text in texts:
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
