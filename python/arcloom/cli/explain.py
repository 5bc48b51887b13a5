"""`arcloom explain`."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from arcloom.api import render
from arcloom.cli import shared
from arcloom.cli.evaluate import replay_options, trial_to_replay
from arcloom.errors import ArcloomError
from arcloom.model import Sentence
from arcloom.pipeline import load
from arcloom.system.output import encode, open_output, refuse_overwriting
from arcloom.workbench.evaluate.replaying import replay
from arcloom.workbench.explain import links
from arcloom.workbench.explain.history import History
from arcloom.workbench.explain.rejected import note_rejected


@click.command()
@shared.grammar_option()
@click.option(
    "--why",
    "--why-not",
    "questions",
    multiple=True,
    metavar="WHAT",
    help="Why the parse has, or lacks, a relation, phrase or reading: obj(ate,cake), NP{the cake}, can/NOUN.",
)
@click.option("--prolog", "rules", multiple=True, metavar="RULE", help="Print the Prolog that this rule became.")
@click.option("--line", type=click.IntRange(1), metavar="N", help="Only the sentence at this line of annotated input.")
@click.option(
    "--html",
    type=shared.PATH,
    metavar="FILE",
    help="Also draw the parse, with each word's rejected readings.",
)
@replay_options
@shared.keep_option
@shared.skip_option
@shared.analyser_option
@shared.tag_map_option
@shared.encoding_option
@shared.files_argument
def command(
    grammar: str,
    questions: tuple[str, ...],
    rules: tuple[str, ...],
    line: int | None,
    html: Path | None,
    input_format: str | None,
    folds: int | None,
    fold: int | None,
    silver: tuple[Path, ...],
    keep: str | None,
    encoding: str | None,
    files: tuple[Path, ...],
    **choices: Any,
) -> None:
    """Explain a parse. With no question: each relation's rule, and the constraints that left no reading."""
    inputs = [*(files or [Path("-")]), *silver]
    refuse_overwriting(html, inputs)
    trial = trial_to_replay(grammar, files, input_format, keep, folds, fold, silver, encoding, choices, line)
    parser, sentences = replay(trial, line) if trial else (load(grammar, **choices), [])
    answers = [links.prolog_of(parser, rule) for rule in rules]
    if questions or files or html or not rules:
        if not trial:
            read = parser.using(until="tokens").run(shared.read_files(files, input_format, encoding), keep)
            sentences = [_at_line(read, line)] if line else list(read)
        history = History(parser, sentences)
        answers += [links.answer(history, question) for question in questions] or [links.overview(history)]
        if html:
            note_rejected(history, history.final.sentences)
            with open_output(html) as output:
                output.write(encode(render(history.final.sentences, "html")))
    if str(html) == "-":
        return
    with open_output(None, inputs) as output:
        output.write(encode("\n\n".join(answers) + "\n"))


def _at_line(sentences: Iterable[Sentence], line: int) -> Sentence:
    found = None
    for sentence in sentences:
        if not 0 < sentence.line <= line:
            break
        found = sentence
    if found is None:
        raise ArcloomError(f"no sentence starts at or before line {line}; raw text is not read by lines")
    return found
