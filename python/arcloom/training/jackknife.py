"""Giving each treebank word the readings that it would get in new text, where some words are unknown."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise

from arcloom import morphology
from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options
from arcloom.system import progress
from arcloom.training.gold import GoldTree
from arcloom.training.network.examples import Example
from arcloom.training.settings import Training
from arcloom.weights.features import UNKNOWN
from arcloom.weights.local import disambiguate
from arcloom.weights.settings import read_pruning

_BLOCKS = 8


def blocks(sentences: Sequence[Sentence], count: int) -> list[range]:
    """Cut into stretches of about as many words each, at the start of a document where one is near."""
    sizes = [0, *accumulate(len(sentence.words) for sentence in sentences)]
    documents = [place for place, sentence in enumerate(sentences) if sentence.starts_document]
    cuts = [0]
    for number in range(1, count):
        goal = sizes[-1] * number / count
        near = [place for place in documents if abs(sizes[place] - goal) <= sizes[-1] / count / 4]
        cut = min(near, key=lambda place: abs(sizes[place] - goal), default=bisect_left(sizes, goal))
        cuts.append(min(max(cut, cuts[-1] + 1), len(sentences) - (count - number)))
    return [range(start, end) for start, end in pairwise([*cuts, len(sentences)])]


def examples(
    grammar: Grammar, training: Training, sentences: Sequence[Sentence], inventory: Sequence[str]
) -> list[list[Example]]:
    """Each stretch of the treebank is looked up in a lexicon derived from the rest."""
    report = Report()
    compound_cost = read_pruning(grammar, report).compound_cost
    known = set(inventory)
    found = []
    stretches = blocks(sentences, min(_BLOCKS, len(sentences)))
    for block in progress.track(stretches, "Looking words up", "parts", len(stretches)):
        rest = [*sentences[: block.start], *sentences[block.stop :]]
        stage = morphology.from_sentences(grammar, rest or sentences, report)
        report.raise_errors()
        own = sentences[block.start : block.stop]
        bare = [Sentence([Word(word.id, word.form) for word in sentence.words]) for sentence in own]
        tagged = [Sentence([Word(w.id, w.form, readings=w.readings[:1]) for w in sentence.words]) for sentence in own]
        stage.run(bare + tagged, Options())
        offered: dict[str, tuple[Reading, ...]] = {}
        for word in (word for sentence in bare for word in sentence.words if word.form not in offered):
            offered[word.form] = tuple(disambiguate(word.readings or [UNKNOWN], compound_cost))
        for sentence, with_classes in zip(own, tagged, strict=True):
            tree = GoldTree.of(sentence)
            functions = training.functions.tags(tree, known)
            boundaries = training.clauses.boundaries(tree) if all(tree.labels) else [""] * len(functions)
            found.append(
                [
                    Example(word.form, word.readings[0], offered[word.form], function, boundary)
                    for word, function, boundary in zip(with_classes.words, functions, boundaries, strict=True)
                ]
            )
    return found
