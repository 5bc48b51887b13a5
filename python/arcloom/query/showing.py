"""Answers as rows: a table, JSON Lines, a count or a frequency table."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from arcloom.errors import did_you_mean
from arcloom.model import Phrase, Sentence, Word
from arcloom.model.extras import meta_of
from arcloom.query.answering import Answer, QueryError
from arcloom.query.corpus import Corpus

# Besides the usual four, the characters at which some programs end a line or a string.
_ESCAPES = {ord(c): f"\\u{ord(c):04x}" for c in "\0\v\f\x1b\x1c\x1d\x1e\x85\u2028\u2029"}
_CELL_ESCAPES = _ESCAPES | str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"})
_INFIX = ("-", "=", ":", "/")
#: A spreadsheet takes a cell that starts with one of these for a formula, even between quotation marks.
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_WHERE = ("file", "sent_id")


@dataclass(frozen=True, slots=True)
class Shape:
    """A way to give answers. It works in two steps, as the corpora may be spread over several processes."""

    #: The goal's variables.
    names: Sequence[str]

    def entries(self, answers: Iterable[Answer], corpus: Corpus) -> Iterator[Any]:
        """All that is needed of one corpus's answers, as plain data."""
        raise NotImplementedError

    def text(self, entries: Iterable[Any]) -> Iterator[str]:
        """The output in pieces, from the entries of all the corpora."""
        return iter(entries)


class Count(Shape):
    def entries(self, answers: Iterable[Answer], corpus: Corpus) -> Iterator[int]:
        yield sum(1 for _ in answers)

    def text(self, entries: Iterable[int]) -> Iterator[str]:
        yield f"{sum(entries)}\n"


class JsonLines(Shape):
    def entries(self, answers: Iterable[Answer], corpus: Corpus) -> Iterator[str]:
        for answer in answers:
            line = {name: _data(value, corpus) for name, value in zip(self.names, answer.values, strict=True)}
            yield _json_line(line)


@dataclass(frozen=True, slots=True)
class Table(Shape):
    #: `tsv`, `csv` or `jsonl`.
    dialect: str = "tsv"
    #: Start each row with its file and `sent_id`.
    where: bool = False

    @property
    def columns(self) -> list[str]:
        return [*_WHERE, *self.names] if self.where else [*self.names]

    def entries(self, answers: Iterable[Answer], corpus: Corpus) -> Iterator[tuple[object, ...]]:
        for values, number in answers:
            if self.where:
                source = source_of(corpus.sentence(number) if number else None)
                values = [*map(source.get, _WHERE), *values]
            yield tuple(
                value if value is None or isinstance(value, int | float) else as_text(value) for value in values
            )

    def text(self, entries: Iterable[tuple[object, ...]]) -> Iterator[str]:
        if self.columns:
            yield from self._lines(self.columns, entries)
        else:
            yield "false\n" if next(iter(entries), None) is None else "true\n"

    def _lines(self, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
        if self.dialect == "jsonl":
            yield from (_json_line(dict(zip(columns, row, strict=True))) for row in rows)
            return
        line = _csv_line if self.dialect == "csv" else _tsv_line
        yield line(columns)
        yield from map(line, rows)


@dataclass(frozen=True, slots=True)
class Frequencies(Table):
    #: The columns to count by.
    by: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in self.by:
            if name not in self.columns:
                hint = did_you_mean(name, self.columns)
                raise QueryError(f"the goal shows no variable '{name}' to count by; {hint}".rstrip("; "))

    def text(self, entries: Iterable[tuple[object, ...]]) -> Iterator[str]:
        places = [self.columns.index(name) for name in self.by]
        counts = Counter(tuple(row[place] for place in places) for row in entries)
        ranked = sorted(counts.items(), key=lambda item: (-item[1], [str(cell) for cell in item[0]]))
        return self._lines([*self.by, "count"], ([*key, count] for key, count in ranked))


def table(names: Sequence[str], dialect: str, where: bool, count_by: Sequence[str]) -> Shape:
    if count_by:
        return Frequencies(names, dialect, any(name in _WHERE for name in count_by), count_by)
    return JsonLines(names) if dialect == "jsonl" and not where else Table(names, dialect, where)


def source_of(sentence: Sentence | None) -> dict[str, str]:
    """The sentence's `file` and `sent_id`, as far as it has them."""
    if sentence is None:
        return {}
    file = "" if sentence.source == "<stdin>" else sentence.source
    return {key: value for key, value in zip(_WHERE, (file, meta_of(sentence).get("sent_id")), strict=True) if value}


def as_text(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(as_text, value))}]"
    if isinstance(value, tuple):
        name, *args = map(as_text, value)
        return name.join(args) if name in _INFIX and len(args) == 2 else f"{name}({','.join(args)})"
    return "_" if value is None else str(value)


def _tsv_line(row: Sequence[object]) -> str:
    return "\t".join("" if cell is None else str(cell).translate(_CELL_ESCAPES) for cell in row) + "\n"


def _csv_line(row: Sequence[object]) -> str:
    return ",".join(map(_csv_cell, row)) + "\r\n"


def _csv_cell(cell: object) -> str:
    """Text is always quoted, so that a spreadsheet that splits at `;` or at tabs cannot start a formula inside it."""
    if isinstance(cell, int | float):
        return str(cell)
    text = "" if cell is None else str(cell).translate(_ESCAPES)
    guard = "'" if text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r")) else ""
    return '"' + guard + text.replace('"', '""') + '"'


def _json_line(fields: dict[str, object]) -> str:
    return json.dumps(fields, ensure_ascii=False).translate(_ESCAPES) + "\n"


def _data(value: object, corpus: Corpus) -> object:
    if isinstance(value, list):
        return [_data(item, corpus) for item in value]
    if isinstance(value, tuple):
        return {"name": value[0], "args": _data(list(value[1:]), corpus)}
    if not isinstance(value, Word | Phrase | Sentence):
        return value
    number = corpus.number(value)
    source = source_of(corpus.sentence(number))
    if isinstance(value, Sentence):
        return {"sentence": number, "text": value.text, **source}
    if isinstance(value, Word):
        place = {"sentence": number, "id": value.id, "start": value.start, "end": value.end}
        return {"form": value.form, "lemma": value.lemma, "category": value.category, **place, **source}
    words = value.words
    place = {"sentence": number, "start": words[0].start, "end": words[-1].end}
    return {"category": value.category, "forms": [word.form for word in words], **place, **source}
