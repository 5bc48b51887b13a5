"""`arcloom shell`."""

from __future__ import annotations

import functools
import pickle
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from arcloom.cli import shared
from arcloom.cli.evaluate import replay_options, trial_to_replay
from arcloom.cli.query import consult_option, loading, refuse_parsing_options
from arcloom.jobs.reading import annotated, check_files
from arcloom.model import Sentence, numbered
from arcloom.pipeline import Parser, load
from arcloom.query.commands import Commands
from arcloom.query.toplevel import run_toplevel
from arcloom.workbench.evaluate.replaying import replay


@click.command()
@shared.grammar_option(None)
@replay_options
@shared.keep_option
@consult_option
@shared.skip_option
@shared.analyser_option
@shared.tag_map_option
@shared.encoding_option
@shared.skip_bad_option
@shared.files_argument
def command(
    grammar: str | None,
    input_format: str | None,
    folds: int | None,
    fold: int | None,
    silver: tuple[Path, ...],
    keep: str | None,
    consult: tuple[Path, ...],
    encoding: str | None,
    skip_bad: bool,
    files: tuple[Path, ...],
    **choices: Any,
) -> None:
    """Open a Prolog toplevel over parses.

    Without -g, annotated input is taken as it stands, and new text is parsed as English.
    """
    if Path("-") in files:
        raise click.UsageError("the shell reads goals from standard input, so its parses must come from files")
    check_files(consult)
    trial = trial_to_replay(grammar, files, input_format, keep, folds, fold, silver, encoding, choices)
    if files and not grammar:
        refuse_parsing_options(keep=keep, **choices)

    @functools.cache
    def pickled_input() -> bytes:
        """Parsing changes its input, and a file may be a pipe that cannot be read again after an edit."""
        return pickle.dumps(list(shared.read_files(files, input_format, encoding, skip_bad)))

    def parse_files() -> tuple[Parser | None, Iterable[Sentence]]:
        if trial:
            parser, sentences = replay(trial)
            parser = parser.using(trace=True)
            return parser, loading(parser.run(sentences))
        if not files:
            return None, ()
        if not grammar:
            items = shared.read_files(files, input_format, encoding, skip_bad)
            return None, loading(numbered(annotated(items, "give one with -g")))
        parser = load(grammar, **{**choices, "trace": True})
        return parser, loading(parser.run(pickle.loads(pickled_input()), keep))

    click.get_current_context().exit(run_toplevel(Commands(grammar, choices, consult, parse_files)))
