"""Writing a sentence as the Prolog term that sentence.pl and relations.pl read.

Prolog gets a mask for each elementary test that some node passes, and the text of only those attributes that rules
read as values. So tests, regular expressions included, are evaluated once for each distinct word.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, compress
from operator import add

from arcloom.bridge import atom, string
from arcloom.model import Node, Phrase, Relation, Sentence, Word, features_of, tags_of
from arcloom.notation.node_tests import BUILT_IN, Has
from arcloom.rules.program import ALL_FEATURES, FIRST, FIXED_MASKS, LAST, RELATION, Program
from arcloom.spelling import normalise

_LEXICAL = ("form", "lemma", "lower")
_REMEMBERED_CLASSES = 10_000
_REMEMBERED_WORDS = 12_000
# Decimal is quicker to write, but Python refuses it for very long integers.
_MOST_NODES_IN_DECIMAL = 2_000

#: The masks of the tests that a node passes, and its values for the columns.
_Profile = tuple[tuple[int, ...], tuple[str, ...]]


@dataclass(slots=True)
class Encoded:
    """A sentence as it stood before the rules. Prolog's numbers for nodes and relations are places in these lists."""

    sentence: Sentence
    #: The arguments of the term `s`, from the third.
    text: str
    #: The list starts with a placeholder, since nodes count from 1.
    nodes: list[Node]
    relations: list[Relation]


class _Tests:
    """The elementary tests on some of the attributes, indexed by value."""

    def __init__(self, tests: Mapping[Has, int], columns: Iterable[str]) -> None:
        self.columns = list(columns)
        self.by_value: dict[tuple[str, str], list[int]] = {}
        self.others: dict[str, list[tuple[Has, int]]] = {}
        for test, slot in tests.items():
            if test.patterns or not test.values:
                self.others.setdefault(test.attribute, []).append((test, slot))
            else:
                for value in test.values:
                    self.by_value.setdefault((test.attribute, value), []).append(slot)

    def passed(self, attribute: str, value: str) -> list[int]:
        """The masks of the tests that the value passes."""
        if "," in value and attribute not in BUILT_IN:
            slots = [slot for each in (value, *value.split(",")) for slot in self.by_value.get((attribute, each), ())]
        else:
            slots = self.by_value.get((attribute, value), []) if value else []
        if attribute in self.others:
            return slots + [slot for test, slot in self.others[attribute] if test.accepts(value)]
        return slots


class Encoder:
    def __init__(self, program: Program) -> None:
        self.program = program
        tests = {test: slot for test, slot in program.masks.items() if test not in FIXED_MASKS}
        self._relation_slots = {test.values[0]: slot for test, slot in tests.items() if test.attribute == RELATION}
        self._lexical = _Tests(
            {test: slot for test, slot in tests.items() if test.attribute in _LEXICAL},
            (name for name in program.columns if name in _LEXICAL),
        )
        self._grammatical = _Tests(
            {test: slot for test, slot in tests.items() if test.attribute not in (*_LEXICAL, RELATION)},
            (name for name in program.columns if name not in _LEXICAL),
        )
        written = [*self._grammatical.columns, *self._lexical.columns]
        self._column_order = [written.index(name) for name in program.columns]
        self._first, self._last = program.masks[FIRST], program.masks[LAST]
        self._no_masks = [0] * (len(program.masks) + 1)
        self._slot_texts = [f"{slot}," for slot in range(len(self._no_masks))]
        self._passed = lru_cache(_REMEMBERED_CLASSES)(self._grammatical.passed)
        self._class_profile = lru_cache(_REMEMBERED_CLASSES)(self._profile_class)
        self._word_profile = lru_cache(_REMEMBERED_WORDS)(self._profile_word)
        self._label = lru_cache(1024)(self._write_label)

    def _profile_class(self, category: str, tags: tuple[str, ...], xpos: str, function: str, boundary: str) -> _Profile:
        values = {name: normalise(value) for name, value in features_of(tags).items()}
        if ALL_FEATURES in self.program.columns:
            values[ALL_FEATURES] = "\t".join(part.replace("\t", " ") for pair in values.items() for part in pair)
        values |= {"cat": normalise(category), "xpos": xpos, "fn": function, "boundary": boundary}
        slots = tuple(chain.from_iterable(map(self._passed, values, values.values())))
        return slots, tuple([values.get(attribute, "") for attribute in self._grammatical.columns])

    def _profile_word(self, form: str, lemma: str) -> _Profile:
        form = normalise(form)
        values = {"form": form, "lemma": normalise(lemma) or form, "lower": form.lower()}
        passed = self._lexical.passed
        slots = (*passed("form", form), *passed("lemma", values["lemma"]), *passed("lower", values["lower"]))
        return slots, tuple(map(values.__getitem__, self._lexical.columns))

    def _write_label(self, name: str) -> str:
        return f"{self._relation_slots.get(name, 0)},{atom(name)}"

    def encode(self, sentence: Sentence) -> Encoded:
        words = sentence.words
        if not words:
            return Encoded(sentence, "", [], [])
        nodes: list[Node] = [words[0], *words]
        masks = self._no_masks.copy()
        rows: list[tuple[str, ...]] = []
        class_profile, word_profile = self._class_profile, self._word_profile
        bit = 1
        for word in words:
            bit <<= 1
            if word.readings:
                lemma, category, tags, _, _, xpos, _, _ = word.readings[0]
            else:
                lemma, category, tags, xpos = "", "", (), ""
            if word.assigned:
                tags = tags_of(word.features)
            slots, values = class_profile(category, tags, xpos, word.function, word.boundary)
            more_slots, more_values = word_profile(word.form, lemma)
            for slot in slots + more_slots:
                masks[slot] |= bit
            rows.append(values + more_values)
        phrases = self._phrases(sentence, nodes, masks, rows) if self.program.sees_phrases else ""
        relations, links = self._relations(sentence, nodes)
        if len(relations) < len(sentence.relations) and not phrases:
            phrases = self._phrases(sentence, nodes, masks, rows)
            relations, links = self._relations(sentence, nodes)
        clauses = _clause_masks(words) if self.program.sees_clauses else []
        spell = str if len(nodes) < _MOST_NODES_IN_DECIMAL else hex
        passing = ",".join(map(add, compress(self._slot_texts, masks), map(spell, filter(None, masks))))
        clause_list = ",".join(map(spell, clauses))
        text = (
            f"{len(words)},{len(nodes) - 1},[{passing}],[{phrases}],[{clause_list}],c({self._columns(rows)}),"
            f"[{','.join(links)}]"
        )
        return Encoded(sentence, text, nodes, relations)

    def _columns(self, rows: list[tuple[str, ...]]) -> str:
        columns = list(zip(*rows, strict=False))
        written = []
        for place in self._column_order:
            joined = "|".join(columns[place])
            is_plain = joined.count("|") < len(rows)
            written.append(string(joined) if is_plain else f"values({','.join(map(atom, columns[place]))})")
        return ",".join(written)

    def _phrases(self, sentence: Sentence, nodes: list[Node], masks: list[int], rows: list[tuple[str, ...]]) -> str:
        """Number the phrases, mothers first, and add them to `nodes`, `masks` and `rows`."""
        written = []
        first = last = 0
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
            first |= 1 << daughters[0]
            last |= 1 << daughters[-1]
            tags, head = tags_of(phrase.features) if phrase.features else (), phrase.head
            if head:
                lemma, xpos = (head.readings[0].lemma, head.readings[0].xpos) if head.readings else ("", "")
                slots, values = self._class_profile(phrase.category, tags, xpos, head.function, head.boundary)
                more_slots, more_values = self._word_profile(head.form, lemma)
            else:
                slots, values = self._class_profile(phrase.category, tags, "", "", "")
                more_slots, more_values = self._word_profile("", "")
            bit = 1 << number
            for slot in slots + more_slots:
                masks[slot] |= bit
            rows.append(values + more_values)
            written.append(f"p({head.id if head else 0},{daughters})")
            number += 1
        masks[self._first], masks[self._last] = first, last
        return ",".join(reversed(written))

    def _relations(self, sentence: Sentence, nodes: list[Node]) -> tuple[list[Relation], list[str]]:
        """The relations whose arguments are all among `nodes`, and their terms."""
        index, label = sentence.words[0].sentence_index, self._label
        numbers: dict[Node, int] = {}
        relations, written = [], []
        for relation in sentence.relations:
            args, name = relation.args, relation.name
            if len(args) == 2 and not relation.features and relation.layer == "basic" and name != "root":
                head, dependent = args
                if (
                    type(head) is Word
                    and type(dependent) is Word
                    and head.sentence_index == dependent.sentence_index == index
                ):
                    written.append(f"l({label(name)},{head.id},{dependent.id})")
                    relations.append(relation)
                    continue
            numbers = numbers or {node: number for number, node in enumerate(nodes)}
            if args and all(node in numbers for node in args):
                written.append(f"r({label(name)},{_details(relation)},{[numbers[node] for node in args]})")
                relations.append(relation)
        return relations, written


def _details(relation: Relation) -> str:
    features = ",".join(f"{atom(name)} = {atom(value)}" for name, value in sorted(relation.features.items()))
    view = relation.layer if relation.layer in ("packed", "enhanced") else "plain"
    is_link = relation.layer == "basic" and len(relation.args) == (1 if relation.name == "root" else 2)
    return f"[{features}],{view},{'true' if is_link and all(node.head for node in relation.args) else 'false'}"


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
