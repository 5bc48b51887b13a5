"""Taking up the phrases that came with the input, so that later rules can build on them."""

from __future__ import annotations

from dataclasses import replace

from arcloom.model import Node, Phrase, Word
from arcloom.phrases.program import ANY_BOUNDARY, Chunks
from arcloom.phrases.running.classes import Classifier, NodeClass
from arcloom.phrases.running.plans import Work


class ChunkMachine:
    needs: tuple[int, ...] = ()

    def __init__(self, step: Chunks, classifier: Classifier) -> None:
        self._heads, self._classifier = step.heads, classifier

    def run(self, work: Work) -> None:
        """Make copies of the given phrases, if any, the outermost nodes. One that has no head gets one."""
        if not (root := work.given):
            return
        done: dict[Node, tuple[Node, NodeClass]] = {}
        for node in reversed(list(root.walk())[1:]):
            if isinstance(node, Word):
                done[node] = node, work.word_classes[node.id - 1]
            else:
                done[node] = self._copy(node, [done[child] for child in node.children], work)
        work.nodes, work.classes = [done[node][0] for node in root.children], [done[node][1] for node in root.children]

    def _copy(self, phrase: Phrase, daughters: list[tuple[Node, NodeClass]], work: Work) -> tuple[Node, NodeClass]:
        classifier = self._classifier
        passing = (node for check in self._heads for node, node_class in daughters if node_class.checks >> check & 1)
        head = phrase.head or next(passing, daughters[-1][0]).head
        facts = classifier.facts_of(phrase.category, phrase.features) | daughters[0][1].facts & ANY_BOUNDARY
        if head:
            facts |= work.word_classes[head.id - 1].facts & classifier.of_head_word
        node_class = classifier.class_of(facts)
        work.present |= node_class.checks
        return replace(phrase, children=[node for node, _ in daughters], head=head), node_class
