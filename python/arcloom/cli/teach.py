"""`arcloom teach`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from arcloom import formats
from arcloom.cli import shared
from arcloom.errors import MissingDependencyError
from arcloom.model import Sentence
from arcloom.pipeline import load
from arcloom.system import progress
from arcloom.system.output import encode, open_output, refuse_overwriting


@click.command()
@click.option("-g", "--grammar", required=True, metavar="GRAMMAR", help="Gives the text its words and lemmas.")
@click.option("--treebank", type=shared.PATH, multiple=True, required=True, metavar="FILE", help="CoNLL-U. Repeatable.")
@click.option(
    "--related", type=shared.PATH, multiple=True, metavar="FILE", help="A treebank of a related language. Repeatable."
)
@click.option(
    "--encoder",
    default="FacebookAI/xlm-roberta-base",
    show_default=True,
    metavar="NAME",
    help="A pretrained encoder: its name on Hugging Face, or its folder.",
)
@click.option("--layers", type=click.IntRange(1), default=7, show_default=True, help="The encoder's layers to use.")
@click.option("--epochs", type=click.IntRange(1), default=20, show_default=True, help="Passes over the treebank.")
@click.option(
    "--teacher", "saved", type=shared.PATH, metavar="FILE", help="Save the teacher here, or use the one saved here."
)
@click.option("--score", type=shared.PATH, metavar="FILE", help="Print the teacher's LAS on this treebank.")
@shared.encoding_option
@shared.output_option
@shared.files_argument
def command(
    grammar: str,
    treebank: tuple[Path, ...],
    related: tuple[Path, ...],
    encoder: str,
    layers: int,
    epochs: int,
    saved: Path | None,
    score: Path | None,
    encoding: str | None,
    output: Path | None,
    files: tuple[Path, ...],
) -> None:
    """Train a neural teacher on a treebank, and label plain text with it for `train --silver`."""
    try:
        from arcloom.teacher.teaching import Teacher
    except ModuleNotFoundError:
        raise MissingDependencyError(
            "the teacher needs PyTorch and transformers: install the extra 'teacher'"
        ) from None

    def trees(paths: Sequence[Path]) -> Iterator[Sentence]:
        return (item for item in shared.read_files(paths, "conllu", encoding) if isinstance(item, Sentence))

    inputs = [*(files or [Path("-")]), *treebank, *related, *filter(None, [score, saved])]
    refuse_overwriting(output, inputs)
    text = load(grammar, until="morphology").run(shared.read_files(files, "text", encoding))
    scored = list(trees([score])) if score else []
    if saved and saved.exists():
        teacher = Teacher.read(saved)
        click.echo(f"Using the teacher saved in {saved}", err=True)
    else:
        teacher = Teacher.trained(trees(treebank), encoder, layers, epochs, trees(related) if related else ())
        if saved:
            teacher.write(saved)
    if score:
        click.echo(f"The teacher's LAS on {score}, from its own words: {teacher.score(scored):.2f}", err=True)
    writer, words = formats.writer("conllu"), 0
    notice = f"# labels = model-labelled by arcloom teach, with {teacher.encoder_name}\n"
    with open_output(output, inputs=inputs) as file:
        for sentence in teacher.label(progress.track(text, "Labelling", "sentences")):
            file.write(encode(notice + writer.render(sentence)))
            words += len(sentence.words)
    click.echo(f"Wrote {words:,} model-labelled words", err=True)
