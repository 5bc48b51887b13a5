"""Silver sentences: text that a stronger parser has labelled, which teaches beside the treebank.

They teach the network and the lexical tables. They never enter the lexicon, where a slip would stand as a fact.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from arcloom.model import Reading, Sentence, TextPiece, Word
from arcloom.system import progress
from arcloom.training.gold import is_tree

#: What a silver link counts for in a lexical table, where a link of the treebank counts for 1.
LINK_WEIGHT = 0.5


@dataclass(slots=True)
class Silver:
    sentences: list[Sentence] = field(default_factory=list)
    #: How many were not trees.
    passed_over: int = 0

    def add(self, items: Iterable[Sentence | TextPiece]) -> None:
        """Keep the trees, and of them only what learning needs, as there may be millions of words."""
        readings: dict[Reading, list[Reading]] = {}
        for sentence in progress.track(items, "Reading silver", "sentences"):
            if not isinstance(sentence, Sentence) or not sentence.words:
                continue
            if not is_tree(sentence):
                self.passed_over += 1
                continue
            for word in sentence.words:
                word.readings, word.extras = readings.setdefault(word.readings[0], word.readings[:1]), None
            self.sentences.append(Sentence(sentence.words, relations=sentence.tree()))

    def pass_over(self, _error: Exception) -> None:
        """Count a sentence that could not be read, such as one whose heads form a cycle."""
        self.passed_over += 1


def is_name(word: Word) -> bool:
    """Names in silver text are not kept in derived files: the text is often other people's, and names teach little."""
    return word.category == "PROPN" or word.lemma != word.lemma.lower()
