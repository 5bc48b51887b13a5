"""Clause phrases, from the boundaries that the constraints chose."""

from __future__ import annotations

from dataclasses import dataclass, field

from arcloom.model import Node, Phrase, Word
from arcloom.phrases.program import ANY_BOUNDARY, BOUNDARIES, Clauses
from arcloom.phrases.running.classes import Classifier, NodeClass
from arcloom.phrases.running.plans import Work

_NEXT, _OPEN, _CLOSE = (BOUNDARIES[symbol] for symbol in ("@/", "@<", "@>"))


@dataclass(slots=True)
class _Clause:
    nodes: list[Node] = field(default_factory=list)
    classes: list[NodeClass] = field(default_factory=list)


class ClauseMachine:
    needs: tuple[int, ...] = ()

    def __init__(self, step: Clauses, classifier: Classifier) -> None:
        self._step, self._classifier = step, classifier
        self._facts = classifier.facts_of(step.maker.category, {})

    def run(self, work: Work) -> None:
        """A phrase that already spans a boundary goes into the clause of its first word."""
        starting = {_first_word(node).id: index for index, node in enumerate(work.nodes)}
        sentence = _Clause()
        stack = [sentence, _Clause()]
        for word_id, word_class in enumerate(work.word_classes, 1):
            boundary = word_class.facts & ANY_BOUNDARY
            if boundary in (_NEXT, _CLOSE):
                self._close(stack, work)
            # A `@>` with no embedding to close leaves no clause open, and so acts as `@/`.
            if boundary in (_NEXT, _OPEN) or len(stack) == 1:
                stack.append(_Clause())
            if word_id in starting:
                stack[-1].nodes.append(work.nodes[starting[word_id]])
                stack[-1].classes.append(work.classes[starting[word_id]])
        while len(stack) > 1:
            self._close(stack, work)
        work.nodes, work.classes = sentence.nodes, sentence.classes

    def _close(self, stack: list[_Clause], work: Work) -> None:
        clause = stack.pop()
        if not clause.nodes:
            return
        head = self._head(clause)
        facts = self._facts | clause.classes[0].facts & ANY_BOUNDARY
        if head:
            facts |= work.word_classes[head.id - 1].facts & self._classifier.of_head_word
        node_class = self._classifier.class_of(facts)
        maker = self._step.maker
        stack[-1].nodes.append(Phrase(maker.category, clause.nodes, {}, {}, head, maker.rule))
        stack[-1].classes.append(node_class)
        work.present |= node_class.checks

    def _head(self, clause: _Clause) -> Word | None:
        rule = self._step.maker.rule
        for check in self._step.heads:
            for node, node_class in zip(clause.nodes, clause.classes, strict=True):
                if node_class.checks >> check & 1 and not (isinstance(node, Phrase) and node.rule is rule):
                    return node.head
        return None


def _first_word(node: Node) -> Word:
    while isinstance(node, Phrase):
        node = node.children[0]
    return node
