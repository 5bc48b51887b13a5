"""Deriving a grammar's lexicon, weights and lexical tables from a treebank."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.model import Sentence
from arcloom.training import deriving, folders
from arcloom.training.annotating import annotate
from arcloom.training.folds import held_out
from arcloom.training.settings import checked_training
from arcloom.training.silver import Silver
from arcloom.weights.settings import WEIGHTS, wants_learned

__all__ = ["Silver", "annotate", "held_out", "train"]


def train(
    grammar: Grammar,
    sentences: Sequence[Sentence],
    output: Path | None = None,
    *,
    silver: Sequence[Sentence] = (),
    keep_weights: bool = False,
) -> Path:
    """Write the derived files into the grammar's folder, or into `output` as a grammar that extends it.

    Returns the folder. The same grammar and sentences give the same bytes.
    """
    checked_training(grammar)
    sentences = deriving.usable(sentences)
    grammar = folders.destination(grammar, output)
    training = checked_training(grammar)
    files = deriving.text_files(grammar, training, sentences, silver)
    if wants_learned(grammar, Report()) and not keep_weights:
        functions = deriving.function_tags(training, sentences)
        files[WEIGHTS] = deriving.weights_file(grammar, training, sentences, functions, silver)
    folders.write_files(grammar.folder, files)
    return grammar.folder
