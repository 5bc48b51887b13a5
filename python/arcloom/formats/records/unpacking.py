"""Records to sentences, refusing any that the stages could not rely on."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple, get_args

from arcloom.formats.base import MAX_NESTING, TOO_DEEP, Malformed
from arcloom.formats.records.packing import WINDOW
from arcloom.formats.records.schema import Record, check
from arcloom.model import (
    INPUT,
    STAGES,
    Arc,
    Lattice,
    Layer,
    MultiwordToken,
    Node,
    Phrase,
    Reading,
    Relation,
    Rule,
    Sentence,
    Support,
    Variable,
    Weighted,
    Word,
)
from arcloom.model.lattice import BOUNDARIES


class _Known(NamedTuple):
    """What later records can refer to in a sentence."""

    nodes: dict[str, Node]
    relations: list[Relation]


class Unpacker:
    """Unpacks the records of one stream, in order."""

    def __init__(self) -> None:
        self._window: deque[_Known] = deque(maxlen=WINDOW + 1)

    def skip(self) -> None:
        """Count a record that could not be read, so that later references still reach the right sentence."""
        self._window.append(_Known({}, []))

    def unpack(self, record: Record) -> Sentence:
        if record.get("starts_document"):
            self._window.clear()
        self.skip()
        try:
            return self._sentence(record)
        except Malformed:
            self._window[-1].nodes.clear()
            raise

    def _sentence(self, record: Record) -> Sentence:
        check(record)
        plain = {name: value for name, value in record.items() if not isinstance(value, list) and name != "lattice"}
        sentence = Sentence([_word(word, number) for number, word in enumerate(record.get("words", ()), 1)], **plain)
        if sentence.stage not in ("", *STAGES):
            raise Malformed(f"unknown stage {sentence.stage[:40]!r}; the stages are {', '.join(STAGES)}")
        self._window[-1].nodes.update((str(word.id), word) for word in sentence.words)
        sentence.multiword_tokens = _tokens(record.get("multiword_tokens", []), len(sentence.words))
        sentence.root = self._root(record.get("phrases", []), sentence)
        sentence.relations = self._relations(record.get("relations", []), record.get("premises", []))
        sentence.lattice = _lattice(record["lattice"]) if "lattice" in record else None
        sentence.relaxed = tuple(Rule(**rule) for rule in record.get("relaxed", ()))
        return sentence

    def _node(self, reference: str) -> Node:
        back, _, name = reference.rpartition(":")
        distance = int(back[1:]) if back[:1] == "-" and back[1:].isdecimal() and len(back) < 10 else 0
        if distance > WINDOW:
            raise Malformed(f"{reference!r} reaches back past the limit of {WINDOW:,} sentences")
        if (
            bool(back) != bool(distance)
            or distance >= len(self._window)
            or name not in self._window[-1 - distance].nodes
        ):
            raise Malformed(f"{reference[:40]!r} names no word or phrase")
        return self._window[-1 - distance].nodes[name]

    def _own_word(self, reference: str) -> Word:
        word = self._window[-1].nodes.get(reference)
        if not isinstance(word, Word):
            raise Malformed(f"{reference[:40]!r} names no word of the sentence")
        return word

    def _root(self, records: list[Record], sentence: Sentence) -> Phrase | None:
        if not records:
            return None
        nodes = self._window[-1].nodes
        unclaimed = dict.fromkeys(nodes, 0)
        # Daughters are listed after their mothers.
        for record in reversed(records):
            name, children = record["id"], record["children"]
            if name in nodes or not children or len(set(children) & unclaimed.keys()) != len(children):
                raise Malformed(
                    f"phrase {name[:40]!r} needs its own id, and children that follow it and have no other mother"
                )
            unclaimed[name] = 1 + max(unclaimed.pop(child) for child in children)
            # The cascade's own phrases may nest as deeply as its rules make them.
            if unclaimed[name] > MAX_NESTING + 1 + (len(sentence.words) if sentence.stage else 0):
                raise Malformed(TOO_DEEP)
            root = nodes[name] = Phrase(
                record["category"],
                [nodes[child] for child in children],
                record.get("features", {}),
                {variable["name"]: self._variable(variable) for variable in record.get("variables", ())},
                self._own_word(record["head"]) if "head" in record else None,
                Rule(**record["rule"]) if "rule" in record else None,
            )
        if len(unclaimed) > 1 or root.words != sentence.words or root.category != "S":
            raise Malformed("the first phrase must be an S over all the other phrases, and over all the words in order")
        return root

    def _variable(self, record: Record) -> Variable:
        def words(holder: Record) -> list[Word]:
            return [self._own_word(reference) for reference in holder.get("words", ())]

        if record.get("indexed"):
            return {self._own_word(entry["key"]): words(entry) for entry in record.get("entries", ())}
        return words(record)

    def _relations(self, own: list[Record], premises: list[Record]) -> list[Relation]:
        relations = [self._relation(record) for record in own]
        self._window[-1].relations.extend(relations)
        relations += [self._premise(record) for record in premises]
        by_number = {str(number): relation for number, relation in enumerate(relations, 1)}
        for record, relation in zip(own + premises, relations, strict=True):
            if (support := record.get("support")) is not None:
                if unknown := set(support.get("relations", ())) - by_number.keys():
                    raise Malformed(f"a support names relation {min(unknown)[:20]!r}, which the sentence lacks")
                nodes = tuple((match["name"], self._node(match["node"])) for match in support.get("nodes", ()))
                relation.support = Support(nodes, tuple(by_number[number] for number in support.get("relations", ())))
        return relations[: len(own)]

    def _relation(self, record: Record) -> Relation:
        layer = record.get("layer", "basic")
        if layer not in get_args(Layer):
            raise Malformed(f"unknown layer {layer[:40]!r}; the layers are {', '.join(get_args(Layer))}")
        if not record["args"] or not record["name"]:
            raise Malformed("a relation needs a name and an argument")
        rule = Rule(**record["rule"]) if "rule" in record else INPUT
        return Relation(record["name"], tuple(map(self._node, record["args"])), record.get("features", {}), rule, layer)

    def _premise(self, record: Record) -> Relation:
        """The earlier sentence's own relation where it has this one, because that one has its support."""
        copy = self._relation(record)
        distance = min(-int(reference.rpartition(":")[0] or 0) for reference in record["args"])
        for relation in self._window[-1 - distance].relations if distance else ():
            if all(getattr(relation, name) == getattr(copy, name) for name in ("args", "name", "features", "rule")):
                return relation
        return copy


def _word(record: Record, number: int) -> Word:
    word = Word(**record)
    word.readings = [_reading(reading) for reading in record.get("readings", ())]
    word.boundaries = _choices(record.get("boundaries", []))
    if word.id != number or not word.form:
        raise Malformed(f"word {number} must have the id {number} and a form")
    if unknown := {word.boundary or "@", *dict(word.boundaries)}.difference(BOUNDARIES):
        raise Malformed(f"unknown boundary {min(unknown)[:20]!r}; the boundaries are {' '.join(BOUNDARIES)}")
    return word


def _reading(record: Record) -> Reading:
    inner = {"tags": tuple(filter(None, record.get("tags", ()))), "functions": _choices(record.get("functions", []))}
    fields: Record = {"lemma": "", "category": "", **record, **inner}
    return Reading(**fields)


def _choices(records: list[Record]) -> Weighted:
    return tuple((record["name"], float(record.get("weight", 0))) for record in records)


def _tokens(records: list[Record], length: int) -> list[MultiwordToken]:
    tokens = [MultiwordToken(**record) for record in records]
    covered = 0
    for token in tokens:
        if not covered < token.first <= token.last <= length:
            raise Malformed(f"the token {token.first}-{token.last} overlaps another or lies outside the sentence")
        covered = token.last
    return tokens


def _lattice(record: Record) -> Lattice:
    states, arcs = record["states"], record.get("arcs", [])
    if states > 2 * len(arcs) + 2:
        raise Malformed("the lattice has more states than its arcs can reach")
    lattice = Lattice([[] for _ in range(states)])
    for arc in arcs:
        if not arc["source"] < arc["target"] < states:
            raise Malformed("an arc must lead to a higher state of its lattice")
        lattice.arcs[arc["source"]].append(Arc(arc["symbol"], arc["target"], float(arc.get("weight", 0))))
    return lattice
