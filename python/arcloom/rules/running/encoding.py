"""Writing a sentence as the Prolog term that sentence.pl and relations.pl read.

Prolog gets a mask for each elementary test that some node passes, and the text of only those attributes that rules
read as values. So tests, regular expressions included, are evaluated once for each distinct word.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

from arcloom.bridge import atom, needs_escapes, string
from arcloom.model import Node, Phrase, Relation, Rule, Sentence, Word, features_of, tags_of
from arcloom.model.nodes import NO_READING
from arcloom.notation.node_tests import ANNOTATIONS, annotations_of, is_feature
from arcloom.notation.value_index import by_attribute
from arcloom.rules.program import ALL_FEATURES, FIRST, FIXED_MASKS, LAST, RELATION, Program
from arcloom.rules.running.once import OnceCheck
from arcloom.rules.running.transposing import masks_of
from arcloom.system.memo import Memo
from arcloom.text.spelling import normalise

_LEXICAL = ("form", "lemma", "lower")
#: The short terms for a link between two words, by its layer.
_SHORT_TERMS = {"basic": "l", "packed": "p"}
_REMEMBERED_CLASSES = 10_000
_REMEMBERED_WORDS = 12_000
#: More sentences are encoded in parts, so that the arrays stay small.
_MOST_SENTENCES = 1000
# Decimal is quicker to write, but Python refuses it for very long integers.
_MOST_NODES_IN_DECIMAL = 2_000

#: A bit for the slot of each test that a node passes, and the node's values for the columns.
_Profile = tuple[int, tuple[str, ...]]
#: Each node's grammatical values, its spellings, and its annotations.
_Rows = tuple[list[tuple[str, ...]], list[tuple[str, ...]], list[tuple[str, ...]]]


@dataclass(slots=True)
class Encoded:
    """A sentence as it stood before the rules. Prolog's numbers for nodes and relations are places in these lists."""

    sentence: Sentence
    #: The arguments of the term `s`, from the third.
    text: str
    #: The list starts with a placeholder, since nodes count from 1.
    nodes: list[Node]
    relations: list[Relation]
    #: The cascade's links that the tree refuses, and which rules never see.
    refused: dict[Relation, Rule] = field(default_factory=dict)


class Encoder:
    def __init__(self, program: Program) -> None:
        self.program = program
        tests = {test: slot for test, slot in program.masks.items() if test not in FIXED_MASKS}
        self._relation_slots = {test.values[0]: slot for test, slot in tests.items() if test.attribute == RELATION}
        self._indexes = by_attribute((test, 1 << slot) for test, slot in tests.items() if test.attribute != RELATION)
        self._lexical_tests = [
            (_LEXICAL.index(name), self._indexes[name]) for name in _LEXICAL if name in self._indexes
        ]
        self._lexical_bits = sum(1 << slot for test, slot in tests.items() if test.attribute in _LEXICAL)
        self._annotations = [name for name in {**self._indexes, **program.columns} if name.startswith(ANNOTATIONS)]
        self._grammatical_columns = [name for name in program.columns if name not in (*_LEXICAL, *self._annotations)]
        kinds = self._grammatical_columns, _LEXICAL, self._annotations
        places = {name: (kind, place) for kind, names in enumerate(kinds) for place, name in enumerate(names)}
        self._places = [places[name] for name in program.columns]
        self.once = OnceCheck(program.once)
        self._first, self._last = 1 << program.masks[FIRST], 1 << program.masks[LAST]
        self._passed_memo = Memo(self._passed_by, _REMEMBERED_CLASSES)
        self._class_profile = Memo(self._profile_class, _REMEMBERED_CLASSES)
        self._tags_profile = Memo(self._profile_tags, _REMEMBERED_CLASSES)
        self._word_profile = Memo(self._profile_word, _REMEMBERED_WORDS)
        self._labels = Memo(self._write_label, 1024)

    def _passed(self, attribute: str, value: str) -> int:
        return self._passed_memo[attribute, value]

    def _passed_by(self, key: tuple[str, str]) -> int:
        attribute, value = key
        return self._indexes[attribute].passed(value) if attribute in self._indexes else 0

    def _profile_tags(self, key: tuple[str, tuple[str, ...], str]) -> tuple[int, dict[str, str]]:
        category, tags, xpos = key
        values = {name: normalise(value) for name, value in features_of(tags).items()}
        if ALL_FEATURES in self.program.columns:
            values[ALL_FEATURES] = "\t".join(part.replace("\t", " ") for pair in values.items() for part in pair)
        values = {name: value for name, value in values.items() if is_feature(name)}
        values |= {"cat": normalise(category), "xpos": xpos}
        return sum(map(self._passed, values, values.values())), values

    def _profile_class(self, key: tuple[str, tuple[str, ...], str, str, str]) -> _Profile:
        category, tags, xpos, function, boundary = key
        passed, values = self._tags_profile[category, tags, xpos]
        passed |= self._passed("fn", function) | self._passed("boundary", boundary)
        values = {**values, "fn": function, "boundary": boundary}
        return passed, tuple(map(values.get, self._grammatical_columns, repeat("")))

    def _profile_word(self, key: tuple[str, str]) -> _Profile:
        form = normalise(key[0])
        values, passed = (form, normalise(key[1]) or form, form.lower()), 0
        for place, index in self._lexical_tests:
            passed |= index.passed(values[place])
        return passed, values

    def _write_label(self, key: tuple[Any, ...]) -> str:
        name, *features = key
        settings = ",".join(f"{atom(feature)} = {atom(value)}" for feature, value in sorted(features))
        return f"{self._relation_slots.get(name, 0)},{atom(name)},[{settings}]"

    def encode(self, sentences: Sequence[Sentence]) -> list[Encoded]:
        encoded = [Encoded(sentence, "", [], []) for sentence in sentences]
        worded = [each for each in encoded if each.sentence.words]
        for start in range(0, len(worded), _MOST_SENTENCES):
            part, passed = worded[start : start + _MOST_SENTENCES], list[int]()
            rests = [self._describe(each, passed) for each in part]
            sizes = [len(each.nodes) - 1 for each in part]
            all_masks = masks_of(passed, sizes, len(self.program.masks))
            for each, size, masks, rest in zip(part, sizes, all_masks, rests, strict=True):
                each.text = f"{len(each.sentence.words)},{size},{_numbers(masks, size)},{rest}"
        return encoded

    def _describe(self, encoded: Encoded, all_passed: list[int]) -> str:
        """List the nodes and relations, and add the tests that each node passes. Returns the text after the masks."""
        sentence = encoded.sentence
        words = sentence.words
        nodes: list[Node] = [words[0], *words]
        passed: list[int] = []
        rows: _Rows = [], [], []
        grammatical, lexical, annotated = rows
        class_profile, word_profile = self._class_profile, self._word_profile
        for word in words:
            reading = word.readings[0] if word.readings else NO_READING
            tags = tags_of(word.features) if word.assigned else reading.tags
            by_class, values = class_profile[reading.category, tags, reading.xpos, word.function, word.boundary]
            by_word, spellings = word_profile[word.form, reading.lemma]
            passed.append(by_class | by_word)
            grammatical.append(values)
            lexical.append(spellings)
        phrases = self._phrases(sentence, nodes, passed, rows) if self.program.sees_phrases else ""
        given = sentence.relations
        if refused := self.once.surplus(words, given, packed=False):
            encoded.refused, given = refused, [relation for relation in given if relation not in refused]
        relations, links = self._relations(given, nodes)
        if len(relations) < len(given) and not phrases:
            phrases = self._phrases(sentence, nodes, passed, rows)
            relations, links = self._relations(given, nodes)
        if self._annotations:
            annotated += annotations_of(sentence, nodes[1:], self._annotations)
            for place, row in enumerate(annotated):
                passed[place] |= sum(map(self._passed, self._annotations, row))
        encoded.nodes, encoded.relations = nodes, relations
        all_passed += passed
        clauses = _numbers(_clause_masks(words) if self.program.sees_clauses else [], len(words))
        return f"[{phrases}],{clauses},c({self._columns(rows)}),[{','.join(links)}]"

    def _columns(self, rows: _Rows) -> str:
        size, kinds = len(rows[0]), [list(zip(*own, strict=False)) for own in rows]
        columns = [kinds[kind][place] for kind, place in self._places]
        joined = list(map("|".join, columns))
        whole = "".join(joined)
        if whole.count("|") > len(joined) * (size - 1):
            return ",".join(f"values({','.join(map(atom, column))})" for column in columns)
        if needs_escapes(whole):
            return ",".join([string(text) if len(text) >= size else "none" for text in joined])
        return ",".join([f'"{text}"' if len(text) >= size else "none" for text in joined])

    def _phrases(self, sentence: Sentence, nodes: list[Node], passed: list[int], rows: _Rows) -> str:
        """Number the phrases, mothers first, and add them to `nodes`, `passed` and `rows`."""
        written, ends = [], []
        class_profile, (grammatical, lexical, _) = self._class_profile, rows
        number = len(nodes)
        nodes.append(sentence.root or Phrase("S", list(sentence.words)))
        while number < len(nodes):
            phrase = nodes[number]
            assert isinstance(phrase, Phrase)
            daughters = []
            for child in phrase.children:
                if isinstance(child, Word):
                    daughters.append(child.id)
                else:
                    daughters.append(len(nodes))
                    nodes.append(child)
            ends.append((daughters[0], daughters[-1]))
            tags, head = tags_of(phrase.features) if phrase.features else (), phrase.head
            if head:
                xpos = head.readings[0].xpos if head.readings else ""
                by_class, values = class_profile[phrase.category, tags, xpos, head.function, head.boundary]
                passed.append(by_class | passed[head.id - 1] & self._lexical_bits)
                lexical.append(lexical[head.id - 1])
            else:
                by_class, values = class_profile[phrase.category, tags, "", "", ""]
                passed.append(by_class)
                lexical.append(("",) * len(_LEXICAL))
            grammatical.append(values)
            written.append(f"p({head.id if head else 0},{daughters})")
            number += 1
        for first, last in ends:
            passed[first - 1] |= self._first
            passed[last - 1] |= self._last
        return ",".join(reversed(written)).replace(" ", "")

    def _relations(self, given: list[Relation], nodes: list[Node]) -> tuple[list[Relation], list[str]]:
        """The relations whose arguments are all among `nodes`, and their terms."""
        index, labels = nodes[0].words[0].sentence_index, self._labels
        numbers: dict[Node, int] = {}
        relations, written = [], []
        for relation in given:
            args, name = relation.args, relation.name
            label = labels[(name, *relation.features.items()) if relation.features else (name,)]
            if len(args) == 2 and relation.layer in _SHORT_TERMS and name != "root":
                head, dependent = args
                if (
                    type(head) is Word
                    and type(dependent) is Word
                    and head.sentence_index == dependent.sentence_index == index
                ):
                    written.append(f"{_SHORT_TERMS[relation.layer]}({label},{head.id},{dependent.id})")
                    relations.append(relation)
                    continue
            numbers = numbers or {node: number for number, node in enumerate(nodes)}
            if args and all(node in numbers for node in args):
                written.append(f"r({label},{_details(relation)},{[numbers[node] for node in args]})")
                relations.append(relation)
        return relations, written


def _numbers(masks: list[int], nodes: int) -> str:
    return str(masks).replace(" ", "") if nodes < _MOST_NODES_IN_DECIMAL else f"[{','.join(map(hex, masks))}]"


def _details(relation: Relation) -> str:
    view = relation.layer if relation.layer in ("packed", "enhanced") else "plain"
    is_link = relation.layer == "basic" and len(relation.args) == (1 if relation.name == "root" else 2)
    return f"{view},{'true' if is_link and all(node.head for node in relation.args) else 'false'}"


def _clause_masks(words: Sequence[Word]) -> list[int]:
    """A clause that an embedded one interrupts goes on after it."""
    clauses, open_clauses = [0], [0]
    bit = 1
    for word in words:
        bit <<= 1
        if word.boundary in ("@/", "@<", "@>"):
            if word.boundary != "@<":
                open_clauses.pop()
            if word.boundary != "@>" or not open_clauses:
                open_clauses.append(len(clauses))
                clauses.append(0)
        clauses[open_clauses[-1]] |= bit
    return clauses
