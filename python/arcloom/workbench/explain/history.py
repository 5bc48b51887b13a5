"""One input as it stands after each stage, so that a question can be put to the stage that decided the matter."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

from arcloom.model import INPUT, STAGES, Node, Phrase, Sentence, Word
from arcloom.pipeline import Parser
from arcloom.workbench.examples.expectations import Parse


class History:
    def __init__(self, parser: Parser, sentences: Sequence[Sentence]) -> None:
        """The sentences are left unchanged. A finished parse is taken back to where the constraints left it."""
        self.parser = parser
        self._inputs = [_rewound(sentence) for sentence in sentences]
        self._after: dict[str, Parse] = {}

    @property
    def final(self) -> Parse:
        return self.after(STAGES[-1])

    def after(self, stage: str) -> Parse:
        if stage not in self._after:
            parser = self.parser.using(until=stage, trace=True)
            self._after[stage] = Parse(list(parser.run(copy.deepcopy(self._inputs))))
        return self._after[stage]

    def has_seen(self, stage: str) -> bool:
        """Whether the stage ran here, and not before the input was saved."""
        return all(STAGES.index(sentence.stage) < STAGES.index(stage) for sentence in self._inputs)

    def sentence_after(self, stage: str, word: Word) -> Sentence:
        """The sentence of a word of the final parse, as it stood then."""
        return self.after(stage).sentences[self.final.sentences.index(self.final.sentence_of(word))]

    def node_after(self, stage: str, node: Node) -> Node:
        """A node of the final parse, as it stood then. Phrases stand from the cascade on."""
        first = node.words[0]
        sentence = self.sentence_after(stage, first)
        if isinstance(node, Word):
            return sentence.words[node.id - 1]
        # With no cascade, the sentence gets its own node only once a rule names it.
        sentence.root = sentence.root or Phrase("S", list(sentence.words))
        return sentence.phrases[self.final.sentence_of(first).phrases.index(node)]


def _given_nodes(phrase: Phrase) -> list[Node]:
    """The outermost nodes under the phrase that no rule built."""
    nodes: list[Node] = []
    for child in phrase.children:
        nodes += _given_nodes(child) if isinstance(child, Phrase) and child.rule else [child]
    return nodes


def _rewound(sentence: Sentence) -> Sentence:
    if sentence.stage != STAGES[-1]:
        return replace(sentence, stage=sentence.stage or STAGES[0])
    given = [relation for relation in sentence.relations if relation.rule == INPUT]
    root = None
    if sentence.root and not all(phrase.rule for phrase in sentence.phrases[1:]):
        root = replace(sentence.root, children=_given_nodes(sentence.root), rule=None)
    rewound = copy.deepcopy(replace(sentence, relations=given, root=root, stage="constraints"))
    for word in rewound.words:
        word.assigned = None
    return rewound
