"""Statements that are flat lists of items, as tokeniser data, morphology files and tag maps are."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from arcloom.errors import InputError, Place, Report, shown
from arcloom.notation.statements import STRING, Statement, split_statements, unquote
from arcloom.text.encodings import read_text
from arcloom.text.spelling import normalise

_ITEM = re.compile(rf'r?{STRING}|[^\s"]+')


class Item(NamedTuple):
    text: str
    #: `bare`, `quoted` or `regex`.
    kind: str
    place: Place

    def is_sign(self, sign: str) -> bool:
        return self.kind == "bare" and self.text == sign


def read_source(path: Path, report: Report) -> str:
    """A grammar file's text, or nothing once the fault has been reported."""
    try:
        return read_text(path)
    except InputError as error:
        report.error(Place(shown(path), error.line or 0), error.cause)
        return ""


def file_key(paths: Iterable[Path]) -> Iterator[str | bytes]:
    """The files' names and contents, for a cache key."""
    for path in paths:
        yield shown(path)
        try:
            yield path.read_bytes()
        except OSError as error:
            yield str(error)


def read_item_lists(paths: Iterable[Path], report: Report) -> Iterator[list[Item]]:
    """The items of each statement in the files. No list is empty."""
    for path in paths:
        for statement in split_statements(read_source(path, report), shown(path), report):
            if items := [_item(statement, found) for found in _ITEM.finditer(statement.text)]:
                yield items
            else:
                report.error(statement.place(), "the statement is empty")


def split_items(items: Iterable[Item], sign: str) -> list[list[Item]]:
    """The runs of items between the bare items that spell `sign`."""
    runs: list[list[Item]] = [[]]
    for item in items:
        if item.is_sign(sign):
            runs.append([])
        else:
            runs[-1].append(item)
    return runs


def _item(statement: Statement, found: re.Match[str]) -> Item:
    text, place = found[0], statement.place(*found.span())
    if text.startswith('r"'):
        return Item(normalise(text[2:-1]), "regex", place)
    return Item(unquote(text), "quoted", place) if text.startswith('"') else Item(normalise(text), "bare", place)
