"""The contents of a grammar's derived files."""

from __future__ import annotations

from collections.abc import Sequence

from arcloom import morphology, tokens
from arcloom.errors import ArcloomError
from arcloom.grammar import DERIVED, Grammar
from arcloom.model import Sentence
from arcloom.system import progress
from arcloom.system.output import encode
from arcloom.training.gold import GoldTree
from arcloom.training.jackknife import examples
from arcloom.training.network.learning import learn
from arcloom.training.settings import CREDIT, Training
from arcloom.weights.storage import to_bytes


def usable(sentences: Sequence[Sentence]) -> list[Sentence]:
    """The sentences that have words, which must be tagged."""
    found = [sentence for sentence in sentences if sentence.words]
    if not found:
        raise ArcloomError("the treebank has no sentences")
    if not any(word.category for sentence in found for word in sentence.words):
        raise ArcloomError(f"{found[0].source or 'the treebank'}: no word has a category, so there is nothing to learn")
    return found


def text_files(grammar: Grammar, training: Training, sentences: Sequence[Sentence]) -> dict[str, bytes]:
    """Every derived file but the weights, by its name within the grammar's folder."""
    size = f"{len(sentences):,} sentences, {sum(len(sentence.words) for sentence in sentences):,} words"
    notice = [f"Derived by 'arcloom train' from a treebank of {size}.", *training.credits]
    heading = "".join(f"// {line}\n" for line in notice)
    with progress.working("Deriving the lexicon and the tables"):
        files = {CREDIT: "\n".join(notice) + "\n", morphology.LEXICON: heading + morphology.derive_lexicon(sentences)}
        if (splitting := tokens.derive(grammar, sentences)) is not None:
            files[tokens.MODEL] = heading + splitting
        trees = [GoldTree.of(sentence) for sentence in sentences] if training.tables else []
        for table in training.tables:
            files[f"{DERIVED}/{grammar.tables[table.name].name}"] = heading + table.text(trees)
    return {name: encode(text) for name, text in files.items()}


def function_tags(training: Training, sentences: Sequence[Sentence]) -> list[str]:
    return training.functions.inventory(map(GoldTree.of, sentences))


def weights_file(grammar: Grammar, training: Training, sentences: Sequence[Sentence], functions: list[str]) -> bytes:
    return to_bytes(learn(examples(grammar, training, sentences, functions), functions, training.learning))
