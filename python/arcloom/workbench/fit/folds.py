"""The treebank as the grammar would meet it if it were new text.

The lexicon and the lexical tables come from this very treebank, and know its sentences too well. So each fold is
given a lexicon and tables derived from the other folds.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from arcloom import morphology, training
from arcloom.errors import ArcloomError, Report
from arcloom.grammar import Grammar
from arcloom.grammar.settings import is_file
from arcloom.model import Sentence, Word
from arcloom.model.stage import Options, Stage
from arcloom.pipeline.stages import Stages
from arcloom.system import progress
from arcloom.system.output import encode
from arcloom.training.gold import GoldTree
from arcloom.training.jackknife import blocks
from arcloom.training.settings import checked_training
from arcloom.workbench.evaluate.treebank import sample

#: What the parser is given.
LEVELS = ("tags", "words")
_FOLDS = 4
FEWEST_SENTENCES = 2 * _FOLDS
#: A fold is this many stretches from all over the treebank, so that it has every kind of text.
_STRETCHES = 10
#: This share of the sentences that are used is kept for the test.
_TEST_SHARE = 0.1


@dataclass(slots=True)
class Case:
    """A treebank sentence. Its words have their gold function tags and boundaries."""

    gold: GoldTree
    #: By level, the words with the readings that morphology gives them, and perhaps the costs that the weights do.
    inputs: dict[str, list[Word]]

    def sentence(self, level: str) -> Sentence:
        """A fresh copy, ready for the constraints."""
        words = [replace(word, readings=word.readings.copy()) for word in self.inputs[level]]
        return Sentence(words, stage="weights", starts_document=True)

    def analysed(self) -> Sentence:
        """A fresh copy, as the constraints would leave it if they made no mistake."""
        sentence = self.sentence("tags")
        for word, gold in zip(sentence.words, self.gold.words, strict=True):
            word.function, word.boundary = gold.function, gold.boundary
        sentence.stage = "constraints"
        return sentence


@dataclass(slots=True)
class Fold:
    #: The sentences to learn from, and those on which the result is measured.
    lessons: list[Case]
    test: list[Case]
    tables: dict[str, Path]

    def of(self, grammar: Grammar) -> Grammar:
        """The grammar with this fold's tables."""
        return replace(grammar, tables=grammar.tables | self.tables)


def has_derived_lexicon(grammar: Grammar) -> bool:
    return any(is_file(manifest.folder / morphology.LEXICON) for manifest in grammar.manifests)


def make_folds(
    grammar: Grammar,
    sentences: Sequence[Sentence],
    silver: Sequence[Sentence],
    levels: Sequence[str],
    limit: int,
    options: Options,
    scratch: Path,
) -> list[Fold]:
    """At most `limit` sentences are used, but the lexicons and tables come from all."""
    sentences = _whole(sentences)
    trees = list(map(GoldTree.of, sentences))
    stretches = blocks(sentences, min(_FOLDS * _STRETCHES, len(sentences)))
    chosen = set(sample(range(len(sentences)), limit))
    training.annotate(grammar, *(sentences[place] for place in sorted(chosen)))
    derives_lexicon = has_derived_lexicon(grammar) and "words" in levels
    report, folds, silver_trees = Report(), [], [GoldTree.of(sentence) for sentence in silver]
    stage = None if derives_lexicon else morphology.load(grammar, report)
    for number in progress.track(range(_FOLDS), "Deriving the folds", "folds", _FOLDS):
        own = {place for stretch in stretches[number::_FOLDS] for place in stretch}
        rest = [place for place in range(len(sentences)) if place not in own]
        if derives_lexicon:
            stage = morphology.from_sentences(grammar, [sentences[place] for place in rest], report)
        report.raise_errors()
        cases = _cases([trees[place] for place in sorted(own & chosen)], stage, levels, options)
        folds.append(
            Fold(cases, [], _tables(grammar, [trees[place] for place in rest], silver_trees, scratch / str(number)))
        )
    return [fold for fold in folds if fold.lessons]


def unseen_fold(
    stages: Stages, sentences: Sequence[Sentence], levels: Sequence[str], limit: int, options: Options
) -> Fold:
    """Sentences that the grammar was not trained on, as its own lexicon and weights leave them."""
    whole = _whole(sentences)
    chosen = [whole[place] for place in sample(range(len(whole)), limit)]
    training.annotate(stages.grammar, *chosen)
    cases = _cases(list(map(GoldTree.of, chosen)), stages["morphology"], levels, options)
    weights = stages["weights"]
    assert weights
    weights.run([Sentence(words) for case in cases for words in case.inputs.values()], options)
    return Fold(cases, [], {})


def _whole(sentences: Sequence[Sentence]) -> list[Sentence]:
    whole = [sentence for sentence in sentences if all(GoldTree.of(sentence).labels)]
    if len(whole) < FEWEST_SENTENCES:
        raise ArcloomError(
            f"fitting needs at least {FEWEST_SENTENCES} sentences with whole trees, and there are {len(whole)}"
        )
    return whole


def set_test_aside(folds: Sequence[Fold]) -> None:
    """It is taken from the first fold, so that one set of tables serves."""
    cases, size = folds[0].lessons, round(_TEST_SHARE * sum(len(fold.lessons) for fold in folds))
    tested = set(sample(range(len(cases)), max(1, size)))
    folds[0].test = [case for place, case in enumerate(cases) if place in tested]
    folds[0].lessons = [case for place, case in enumerate(cases) if place not in tested]


def _cases(trees: Sequence[GoldTree], stage: Stage | None, levels: Sequence[str], options: Options) -> list[Case]:
    cases = [Case(tree, {}) for tree in trees]
    for level in dict.fromkeys(["tags", *levels]):
        for case in cases:
            case.inputs[level] = [
                Word(word.id, word.form, word.start, word.end, word.readings[:1] if level == "tags" else [])
                for word in case.gold.words
            ]
        if stage:
            stage.run([Sentence(case.inputs[level]) for case in cases], options)
    return cases


def _tables(grammar: Grammar, trees: Sequence[GoldTree], silver: Sequence[GoldTree], folder: Path) -> dict[str, Path]:
    """A table that has yet to be derived stays empty, as it is when the grammar runs."""
    folder.mkdir()
    paths = {}
    for number, table in enumerate(checked_training(grammar).tables):
        if is_file(grammar.tables[table.name]):
            paths[table.name] = folder / f"{number}.tsv"
            paths[table.name].write_bytes(encode(table.text(trees, silver)))
    return paths
