"""What to do for one way of matching a rule. It is worked out once, as most phrases have one of a few shapes."""

from __future__ import annotations

from collections.abc import Sequence

from arcloom.model import Node, Phrase, Relation
from arcloom.phrases.program import ANY_BOUNDARY, Action, Maker
from arcloom.phrases.running.classes import Classifier, NodeClass
from arcloom.phrases.running.variables import set_indexed, set_unindexed


class Work:
    """A sentence on its way through the cascade."""

    __slots__ = ("classes", "given", "links", "nodes", "present", "trace", "word_classes")

    def __init__(self, nodes: list[Node], classes: list[NodeClass], given: Phrase | None, trace: bool) -> None:
        #: The outermost nodes so far, and their classes. Steps replace these lists, and never change them.
        self.nodes, self.classes = nodes, classes
        self.word_classes = classes
        self.links: list[Relation] = []
        #: The sentence's own node, if the input came with phrases.
        self.given = given
        self.trace = trace
        present = 0
        for node_class in classes:
            present |= node_class.checks
        #: The checks that some node has passed.
        self.present = present


class Plan:
    def __init__(self, maker: Maker, actions: Sequence[Sequence[Action]], classifier: Classifier) -> None:
        """`actions` holds those of each daughter in turn."""
        self.maker, self._classifier = maker, classifier
        steps = [(daughter, action) for daughter, own in enumerate(actions) for action in own]
        self._unindexed = [step for step in steps if not step[1].indexed]
        self._indexed = [step for step in steps if step[1].indexed]
        self._facts = classifier.facts_of(maker.category, maker.features)
        passed = classifier.of_features if maker.passed is None else classifier.facts_about(maker.passed)
        self._passed_facts = passed & classifier.of_features & ~classifier.facts_about(maker.features)
        self._passes = maker.passed != ()

        # The usual shape has a short cut: one daughter is the head, and the others are linked to it.
        simple = (
            [action for _, action in self._unindexed] == [Action(maker.head)]
            and all(action.key == maker.head and not action.source for _, action in self._indexed)
            and all(daughter != self._unindexed[0][0] for daughter, _ in self._indexed)
        )
        self._head_daughter = self._unindexed[0][0] if simple else None
        self._dependents = [(d, action.target, *maker.links[action.target]) for d, action in self._indexed if simple]

    def build(self, work: Work, start: int, end: int) -> tuple[Phrase, NodeClass]:
        """The phrase over these nodes, and its class. Its links are added to the work."""
        maker, classifier = self.maker, self._classifier
        children = work.nodes[start:end]
        daughter = self._head_daughter
        head = None if daughter is None or work.trace else children[daughter].head
        if head is None:
            phrase = Phrase(maker.category, children, maker.features.copy(), {}, None, maker.rule)
            daughter = self._set_variables(phrase, work)
            head = phrase.head
        else:
            phrase = Phrase(maker.category, children, maker.features.copy(), {maker.head: [head]}, head, maker.rule)
            for offset, variable, name, features, kept in self._dependents:
                if word := children[offset].head:
                    work.links.append(Relation(name, (head, word), features, maker.rule))
                    if not kept:
                        continue
                    entries = phrase.variables.get(variable)
                    if isinstance(entries, dict):
                        entries[head].append(word)
                    else:
                        phrase.variables[variable] = {head: [word]}
        facts = self._facts | work.classes[start].facts & ANY_BOUNDARY
        if head is not None and daughter is not None:
            facts |= work.word_classes[head.id - 1].facts & classifier.of_head_word
            if self._passes:
                facts |= work.classes[start + daughter].facts & self._passed_facts
                self._pass_features(phrase, children[daughter])
        return phrase, classifier.classes.get(facts) or classifier.class_of(facts)

    def _set_variables(self, phrase: Phrase, work: Work) -> int | None:
        """Returns the index of the head daughter."""
        origins = set_unindexed(phrase, self._unindexed)
        if self._indexed:
            work.links += set_indexed(phrase, self.maker, self._indexed, origins, trace=work.trace)
        if self.maker.head not in origins:
            return None
        phrase.head, daughter = next(iter(origins[self.maker.head].items()))
        return daughter

    def _pass_features(self, phrase: Phrase, daughter: Node) -> None:
        features, passed = daughter.features, self.maker.passed
        for name in features if passed is None else passed:
            if name in features:
                phrase.features.setdefault(name, features[name])
