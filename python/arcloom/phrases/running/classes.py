"""Sorting nodes into classes: two nodes of one class pass the same tests, so the machines read classes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial

from arcloom.model import Sentence, features_of, tags_of
from arcloom.model.nodes import NO_READING
from arcloom.notation.node_tests import ANNOTATIONS, Has, annotations_of, is_feature
from arcloom.notation.value_index import by_attribute
from arcloom.phrases.program import ANY_BOUNDARY, BOUNDARIES, EDGE, INSIDE_CLAUSE, Program
from arcloom.system.memo import Memo
from arcloom.text.spelling import normalise

#: The most spellings, or kinds of word, that a table remembers.
_MEMO_SIZE = 20_000


class Growth:
    """Counts the entries added to the tables that are filled as input needs them."""

    entries = 0


@dataclass(slots=True, eq=False)
class NodeClass:
    facts: int
    #: The checks that its nodes pass.
    checks: int


class Classifier:
    def __init__(self, program: Program, growth: Growth) -> None:
        self.classes: dict[int, NodeClass] = {}
        self._checks, self._growth = program.checks, growth
        self._leaves: dict[str, list[tuple[Has, int]]] = {}
        for number, leaf in enumerate(program.leaves, len(BOUNDARIES)):
            self._leaves.setdefault(leaf.attribute, []).append((leaf, 1 << number))
        self._by_value = by_attribute(pair for leaves in self._leaves.values() for pair in leaves)
        #: The facts that a phrase shares with its head word.
        self.of_head_word = self.facts_about(name for name in self._leaves if name != "cat" and not is_feature(name))
        self.of_features = self.facts_about(filter(is_feature, self._leaves))
        self._annotations = [attribute for attribute in self._leaves if attribute.startswith(ANNOTATIONS)]
        self._reads_forms = "form" in self._leaves or "lower" in self._leaves
        self._lemmas = Memo(partial(self._facts, "lemma"), _MEMO_SIZE)
        self._forms = Memo(self._form_facts, _MEMO_SIZE)
        self._readings = Memo(self._reading_facts, _MEMO_SIZE)
        self._functions = Memo(self._function_facts, _MEMO_SIZE)

    def forget(self) -> None:
        for table in (self.classes, self._lemmas, self._forms, self._readings, self._functions):
            table.clear()

    def facts_about(self, attributes: Iterable[str]) -> int:
        return sum(bit for attribute in set(attributes) for _, bit in self._leaves.get(attribute, ()))

    def facts_of(self, category: str, features: Mapping[str, str]) -> int:
        facts = self._facts("cat", category)
        for name, value in features.items():
            if is_feature(name):
                facts |= self._facts(name, value)
        return facts

    def class_of(self, facts: int) -> NodeClass:
        found = self.classes.get(facts)
        if found is None:
            checks = sum(1 << number for number, check in enumerate(self._checks) if check.passes(facts))
            found = self.classes[facts] = NodeClass(facts, checks)
            self._growth.entries += 4
        return found

    def classify(self, sentence: Sentence) -> list[NodeClass]:
        """The classes of a sentence's words."""
        lemmas, forms, readings, functions = self._lemmas, self._forms, self._readings, self._functions
        reads_forms, known = self._reads_forms, self.classes.get
        classes = []
        for word in sentence.words:
            reading = word.readings[0] if word.readings else NO_READING
            tags = tags_of(word.features) if word.assigned else reading.tags
            facts = readings[reading.category, tags, reading.xpos] | functions[word.function, word.boundary]
            facts |= lemmas[reading.lemma or word.form]
            if reads_forms:
                facts |= forms[word.form]
            classes.append(known(facts) or self.class_of(facts))
        if self._annotations:
            for place, row in enumerate(annotations_of(sentence, sentence.words, self._annotations)):
                classes[place] = self.class_of(classes[place].facts | sum(map(self._facts, self._annotations, row)))
        classes[0] = self.class_of(classes[0].facts & ~ANY_BOUNDARY | EDGE)
        return classes

    def _form_facts(self, form: str) -> int:
        return self._facts("form", form) | self._facts("lower", normalise(form).lower())

    def _reading_facts(self, key: tuple[str, tuple[str, ...], str]) -> int:
        category, tags, xpos = key
        return self.facts_of(category, features_of(tags)) | self._facts("xpos", xpos)

    def _function_facts(self, key: tuple[str, str]) -> int:
        function, boundary = key
        return self._facts("fn", function) | self._facts("boundary", boundary) | BOUNDARIES.get(boundary, INSIDE_CLAUSE)

    def _facts(self, attribute: str, value: str) -> int:
        index = self._by_value.get(attribute)
        return index.passed(normalise(value)) if index and value else 0
