"""Grammars trained without a part of the treebank, so that scores on that part are honest."""

from __future__ import annotations

import atexit
import shutil
import tempfile
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from arcloom.errors import ArcloomError, Report
from arcloom.grammar import MANIFEST, Grammar
from arcloom.model import Sentence
from arcloom.notation.items import file_key
from arcloom.system import cache
from arcloom.training import deriving, folders
from arcloom.training.gold import GoldTree
from arcloom.training.jackknife import blocks
from arcloom.training.settings import Training, checked_training
from arcloom.version import __version__
from arcloom.weights.settings import WEIGHTS, learned_file, wants_learned


def held_out(
    grammar: Grammar,
    sentences: Sequence[Sentence],
    folds: int,
    only: Collection[int] = (),
    silver: Sequence[Sentence] = (),
) -> Iterator[tuple[Path, list[int]]]:
    """For each fold, a grammar folder trained on the other folds, and the indexes of the fold's own sentences.

    A fold is a stretch of the treebank, and is trained only when it is asked for. `only` picks folds, from 0.
    Every fold learns from all the silver sentences, and none holds any.
    """
    training = checked_training(grammar)
    everything = deriving.usable(sentences)
    if not 2 <= folds <= len(everything):
        raise ArcloomError(f"the number of folds must be from 2 to the number of sentences ({len(everything):,})")
    places = [place for place, sentence in enumerate(sentences) if sentence.words]
    treebank = cache.digest(map(_fingerprint, [*everything, *silver]))
    # Every fold has the whole treebank's tags, which are the ones that the rules are written for.
    functions = deriving.function_tags(training, everything)
    for number, block in enumerate(blocks(everything, folds)):
        if only and number not in only:
            continue
        rest = [*everything[: block.start], *everything[block.stop :]]
        key = [treebank, repr(block)]
        files = deriving.text_files(grammar, training, rest, silver)
        if wants_learned(grammar, Report()):
            entry = cache.folder() / f"held-out-{cache.digest([*key, *_learning_key(grammar, training)])[:40]}.entry"
            weights = cache.fetch(entry)
            if not isinstance(weights, bytes):
                weights = deriving.weights_file(grammar, training, rest, functions, silver)
                cache.store(entry, weights)
            files[WEIGHTS] = weights
        yield _write(grammar, cache.digest([str(grammar.folder), *key])[:20], files), [places[n] for n in block]


def _fingerprint(sentence: Sentence) -> str:
    tree = GoldTree.of(sentence)
    words = [(word.form, word.lemma, word.category, dict(word.features)) for word in sentence.words]
    return repr((words, tree.heads, tree.labels, sentence.starts_document))


def _learning_key(grammar: Grammar, training: Training) -> list[str | bytes]:
    """Learning is slow, so an edit to the morphology counts only once the grammar's own weights are trained on it."""
    report = Report()
    key: list[str | bytes] = [__version__, repr((training.learning, training.functions, training.clauses))]
    if own := learned_file(grammar, report):
        return [*key, own.read_bytes()]
    settings = grammar.settings("morphology", report)
    return [*key, settings.key(), *file_key(settings.paths("lexicon") + settings.paths("files"))]


def _write(grammar: Grammar, name: str, files: dict[str, bytes]) -> Path:
    folder = cache.folder().resolve() / "held-out" / name
    try:
        folders.write_files(folder, {**files, MANIFEST: folders.extending(grammar, folder)})
    except (ArcloomError, OSError):  # The cache is read-only.
        folder = Path(tempfile.mkdtemp(prefix="arcloom-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        folders.write_files(folder, {**files, MANIFEST: folders.extending(grammar, folder)})
    return folder
