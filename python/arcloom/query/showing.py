"""Answers as text: a table, JSON Lines, a count, or marked in their sentences."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

from arcloom.formats.drawing.links import visible
from arcloom.model import Phrase, Sentence, Word
from arcloom.query.corpus import Corpus

Rows: TypeAlias = Iterable[list[Any]]

# Besides the usual four, the characters at which some programs end a line or a string.
_ESCAPES = {ord(c): f"\\u{ord(c):04x}" for c in "\0\v\f\x1b\x1c\x1d\x1e\x85\u2028\u2029"}
_CELL_ESCAPES = _ESCAPES | str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"})
_INFIX = ("-", "=", ":", "/")


def _text(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_text, value))}]"
    if isinstance(value, tuple):
        name, *args = map(_text, value)
        return name.join(args) if name in _INFIX and len(args) == 2 else f"{name}({','.join(args)})"
    return "_" if value is None else str(value)


def _table(names: list[str], rows: Rows, corpus: Corpus) -> Iterator[str]:
    if not names:
        yield "false" if next(iter(rows), None) is None else "true"
        return
    yield "\t".join(names)
    for row in rows:
        yield "\t".join("" if value is None else _text(value).translate(_CELL_ESCAPES) for value in row)


def _data(value: object, corpus: Corpus) -> object:
    if isinstance(value, list):
        return [_data(item, corpus) for item in value]
    if isinstance(value, tuple):
        return {"name": value[0], "args": _data(list(value[1:]), corpus)}
    if isinstance(value, Sentence):
        return {"sentence": corpus.number(value), "text": value.text}
    if isinstance(value, Word):
        place = {"sentence": corpus.number(value), "id": value.id, "start": value.start, "end": value.end}
        return {"form": value.form, "lemma": value.lemma, "category": value.category, **place}
    if isinstance(value, Phrase):
        words = value.words
        place = {"sentence": corpus.number(value), "start": words[0].start, "end": words[-1].end}
        return {"category": value.category, "forms": [word.form for word in words], **place}
    return value


def _json_lines(names: list[str], rows: Rows, corpus: Corpus) -> Iterator[str]:
    for row in rows:
        answer = {name: _data(value, corpus) for name, value in zip(names, row, strict=True)}
        yield json.dumps(answer, ensure_ascii=False).translate(_ESCAPES)


def _count(names: list[str], rows: Rows, corpus: Corpus) -> Iterator[str]:
    yield str(sum(1 for _ in rows))


def _nodes(value: object) -> Iterator[Word | Phrase | Sentence]:
    if isinstance(value, list | tuple):
        for item in value:
            yield from _nodes(item)
    elif isinstance(value, Word | Phrase | Sentence):
        yield value


def _marked(sentence: Sentence, marks: list[tuple[str, list[Word]]]) -> str:
    opening: dict[Word, str] = defaultdict(str)
    closing: dict[Word, str] = defaultdict(str)
    for name, words in sorted(marks, key=lambda mark: -len(mark[1])):
        opening[words[0]] += f"[{name} "
        closing[words[-1]] += "]"
    pieces, end = [], None
    for word in sentence.words:
        is_joined = word.start == end and word.end > word.start
        pieces.append(f"{'' if is_joined else ' '}{opening[word]}{word.form}{closing[word]}")
        end = word.end
    return "".join(pieces)[1:]


def _matches(names: list[str], rows: Rows, corpus: Corpus) -> Iterator[str]:
    for row in rows:
        marks: dict[int, list[tuple[str, list[Word]]]] = {}
        others = []
        for name, value in zip(names, row, strict=True):
            nodes = list(_nodes(value))
            for node in nodes:
                found = marks.setdefault(corpus.number(node), [])
                found += [] if isinstance(node, Sentence) else [(name, node.words)]
            if not nodes and value is not None:
                others.append(f"{name} = {_text(value)}")
        shown = [f"{number}: {_marked(corpus.sentences[number - 1], marks[number])}" for number in sorted(marks)]
        yield "\t".join(map(visible, shown + others)) or "true"


#: Each gives the lines of its output.
SHAPES: dict[str, Callable[[list[str], Rows, Corpus], Iterator[str]]] = {
    "tsv": _table,
    "jsonl": _json_lines,
    "count": _count,
    "matches": _matches,
}
