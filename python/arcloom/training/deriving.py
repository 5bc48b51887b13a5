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


def text_files(
    grammar: Grammar, training: Training, sentences: Sequence[Sentence], silver: Sequence[Sentence] = ()
) -> dict[str, bytes]:
    """Every derived file but the weights, by its name within the grammar's folder."""
    notice = [f"Derived by 'arcloom train' from a treebank of {_size(sentences)}.", *training.credits]
    heading = _comments(notice)
    if silver:
        notice += [f"The weights and tables also learned from model-labelled text of {_size(silver)}."]
        notice += training.silver_credits
    with progress.working("Deriving the lexicon and the tables"):
        files = {CREDIT: "\n".join(notice) + "\n", morphology.LEXICON: heading + morphology.derive_lexicon(sentences)}
        if (splitting := tokens.derive(grammar, sentences)) is not None:
            files[tokens.MODEL] = heading + splitting
        trees = [GoldTree.of(sentence) for sentence in sentences] if training.tables else []
        silver_trees = [GoldTree.of(sentence) for sentence in silver] if training.tables else []
        for table in training.tables:
            files[f"{DERIVED}/{grammar.tables[table.name].name}"] = _comments(notice) + table.text(trees, silver_trees)
    return {name: encode(text) for name, text in files.items()}


def _size(sentences: Sequence[Sentence]) -> str:
    return f"{len(sentences):,} sentences, {sum(len(sentence.words) for sentence in sentences):,} words"


def _comments(lines: list[str]) -> str:
    return "".join(f"// {line}\n" for line in lines)


def function_tags(training: Training, sentences: Sequence[Sentence]) -> list[str]:
    return training.functions.inventory(map(GoldTree.of, sentences))


def weights_file(
    grammar: Grammar,
    training: Training,
    sentences: Sequence[Sentence],
    functions: list[str],
    silver: Sequence[Sentence] = (),
) -> bytes:
    gold, labelled = examples(grammar, training, sentences, silver, functions)
    return to_bytes(learn(gold, functions, training.learning, labelled))
