"""Giving each treebank word the readings that it would get in new text, where some words are unknown."""

from __future__ import annotations

import sys
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise

from arcloom import morphology
from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.model import Reading, Sentence, Word
from arcloom.model.nodes import NO_READING
from arcloom.model.stage import Options
from arcloom.system import progress
from arcloom.system.memo import Memo
from arcloom.training.cores import cores
from arcloom.training.gold import GoldTree
from arcloom.training.network.examples import Example
from arcloom.training.settings import Training
from arcloom.training.silver import is_name
from arcloom.weights.local import disambiguate
from arcloom.weights.settings import read_pruning

_BLOCKS = 8
_AT_ONCE = 2000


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
    grammar: Grammar,
    training: Training,
    sentences: Sequence[Sentence],
    silver: Sequence[Sentence],
    inventory: Sequence[str],
) -> tuple[list[list[Example]], list[list[Example]]]:
    """The gold and the silver examples.

    Each stretch of the treebank is looked up in a lexicon derived from the rest, and silver text in the whole's.
    """
    compound_cost, known = read_pruning(grammar, Report()).compound_cost, set(inventory)

    def looked_up(own: Iterator[GoldTree], lexicon: Sequence[Sentence], is_silver: bool) -> Iterator[list[Example]]:
        report = Report()
        stage = morphology.from_sentences(grammar, lexicon, report)
        report.raise_errors()
        # An outside pipeline may give one form other readings in another place.
        offered: Memo[tuple[Reading, ...], tuple[Reading, ...]] = Memo(
            lambda readings: tuple(disambiguate(list(readings) or [NO_READING], compound_cost))
        )
        while part := list(islice(own, _AT_ONCE)):
            numbered = [list(enumerate(tree.words, 1)) for tree in part]
            bare = [Sentence([Word(n, word.form) for n, word in words]) for words in numbered]
            tagged = [Sentence([Word(n, w.form, readings=w.readings[:1]) for n, w in words]) for words in numbered]
            stage.run(bare + tagged, Options())
            for tree, unknown, with_classes in zip(part, bare, tagged, strict=True):
                functions = training.functions.tags(tree, known)
                boundaries = training.clauses.boundaries(tree) if all(tree.labels) else [""] * len(functions)
                yield [
                    Example(
                        form=word.form,
                        gold=word.readings[0],
                        offered=offered[tuple(found.readings)],
                        function=sys.intern(function),
                        boundary=boundary,
                        is_private=is_silver and (is_name(word) or word.form != word.form.lower()),
                    )
                    for word, found, function, boundary in zip(
                        with_classes.words, unknown.words, functions, boundaries, strict=True
                    )
                ]

    gold: list[list[Example]] = []
    stretches = blocks(sentences, min(_BLOCKS, len(sentences)))
    for block in progress.track(stretches, "Looking words up", "parts", len(stretches)):
        rest = [*sentences[: block.start], *sentences[block.stop :]]
        gold += looked_up(map(GoldTree.of, sentences[block.start : block.stop]), rest or sentences, False)
    trees = map(GoldTree.of, progress.track(silver, "Looking silver words up", "sentences", len(silver)))
    with_cores = (each for tree in trees for each in (tree, *cores(tree)))
    return gold, list(looked_up(with_cores, sentences, True)) if silver else []
