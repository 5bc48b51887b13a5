"""A sentence to its record. Fields that hold their default are left out."""

from __future__ import annotations

from arcloom.formats.records.schema import FIELDS, Record
from arcloom.model import INPUT, Lattice, Node, Phrase, Reading, Relation, Rule, Sentence, Variable, Weighted, Word

#: How many sentences back a relation may reach and still be read.
WINDOW = 1000


def pack(sentence: Sentence) -> Record:
    index = sentence.words[0].sentence_index if sentence.words else sentence.index
    relations, premises = _relations(sentence, index)
    tokens = [_record("token", **token._asdict()) for token in sentence.multiword_tokens]
    return _record(
        "sentence",
        text=sentence.text,
        start=sentence.start,
        space_before=sentence.space_before,
        space_after=sentence.space_after,
        stage=sentence.stage,
        starts_document=sentence.starts_document,
        starts_paragraph=sentence.starts_paragraph,
        flush=sentence.flush,
        words=[_word(word) for word in sentence.words],
        multiword_tokens=tokens,
        phrases=[_phrase(phrase, index) for phrase in sentence.phrases],
        relations=relations,
        premises=premises,
        lattice=sentence.lattice and _lattice(sentence.lattice),
        relaxed=[_rule(rule) for rule in sentence.relaxed],
        extras=sentence.extras,
    )


def _record(kind: str, /, **values: object) -> Record:
    fields = FIELDS[kind]
    return {name: value for name, value in values.items() if value or fields[name].required}


def _word(word: Word) -> Record:
    return {"id": word.id, "form": word.form, "start": word.start, "end": word.end} | _record(
        "word",
        id=word.id,
        spelling=word.spelling,
        function=word.function,
        boundary=word.boundary,
        readings=[_reading(reading) for reading in word.readings],
        boundaries=_choices(word.boundaries),
        assigned=word.assigned,
        extras=word.extras,
    )


def _reading(reading: Reading) -> Record:
    return _record(
        "reading",
        lemma=reading.lemma,
        category=reading.category,
        tags=list(reading.tags),
        weight=float(reading.weight),
        xpos=reading.xpos,
        parts=reading.parts if reading.parts != 1 else None,
        source=reading.source,
        functions=_choices(reading.functions),
    )


def _choices(choices: Weighted) -> list[Record]:
    return [_record("function", name=name, weight=float(weight)) for name, weight in choices]


def _rule(rule: Rule) -> Record:
    return _record("rule", **rule._asdict())


def _edge(node: Node, side: int) -> Word:
    while isinstance(node, Phrase):
        node = node.children[side]
    return node


def _reference(node: Node, index: int) -> str:
    first = _edge(node, 0)
    name = str(first.id)
    if isinstance(node, Phrase):
        height, lowest = 0, node
        while len(lowest.children) == 1 and isinstance(lowest.children[0], Phrase):
            height, lowest = height + 1, lowest.children[0]
        name += f"-{_edge(node, -1).id}" + (f".{height}" if height else "")
    return name if first.sentence_index == index else f"{first.sentence_index - index}:{name}"


def _phrase(phrase: Phrase, index: int) -> Record:
    return _record(
        "phrase",
        id=_reference(phrase, index),
        category=phrase.category,
        children=[_reference(child, index) for child in phrase.children],
        head=phrase.head and str(phrase.head.id),
        features=dict(phrase.features),
        variables=[_variable(name, value) for name, value in phrase.variables.items()],
        rule=phrase.rule and _rule(phrase.rule),
    )


def _variable(name: str, value: Variable) -> Record:
    if isinstance(value, dict):
        entries = [_record("entry", key=str(key.id), words=_ids(words)) for key, words in value.items()]
        return _record("variable", name=name, indexed=True, entries=entries)
    return _record("variable", name=name, words=_ids(value))


def _ids(words: list[Word]) -> list[str]:
    return [str(word.id) for word in words]


def _relations(sentence: Sentence, index: int) -> tuple[list[Record], list[Record]]:
    """The sentence's relations, and its premises: those that they rely on, but which are deleted or elsewhere."""

    def distances(*nodes: Node) -> list[int]:
        return [index - _edge(node, 0).sentence_index for node in nodes]

    def in_sight(*nodes: Node) -> bool:
        return all(0 <= distance <= WINDOW for distance in distances(*nodes))

    relations = list(sentence.relations)
    numbers = {relation: number for number, relation in enumerate(relations, 1)}
    records = []
    # The list grows as premises are found.
    for relation in relations:
        record = _relation(relation, index)
        # An earlier sentence's relation has its support in that sentence's record.
        if relation.support is not None and min(distances(*relation.args)) == 0:
            premises = [premise for premise in relation.support.relations if in_sight(*premise.args)]
            for premise in premises:
                if premise not in numbers:
                    relations.append(premise)
                    numbers[premise] = len(relations)
            matched = [(name, node) for name, node in relation.support.nodes if in_sight(node)]
            record["support"] = _record(
                "support",
                relations=[str(numbers[premise]) for premise in premises],
                nodes=[{"name": name, "node": _reference(node, index)} for name, node in matched],
            )
        records.append(record)
    return records[: len(sentence.relations)], records[len(sentence.relations) :]


def _relation(relation: Relation, index: int) -> Record:
    return _record(
        "relation",
        name=relation.name,
        args=[_reference(node, index) for node in relation.args],
        layer=relation.layer if relation.layer != "basic" else None,
        features=dict(relation.features),
        rule=_rule(relation.rule) if relation.rule != INPUT else None,
    )


def _lattice(lattice: Lattice) -> Record:
    arcs = [
        _record("arc", source=state, target=int(arc.target), symbol=arc.symbol, weight=float(arc.weight))
        for state, leaving in enumerate(lattice.arcs)
        for arc in leaving
    ]
    return _record("lattice", states=len(lattice.arcs), arcs=arcs)
