"""Lexical tables: tab-separated files, read into Prolog facts."""

from __future__ import annotations

import math
import re
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from arcloom.bridge import atom, term
from arcloom.errors import InputError, Place, Report, shown
from arcloom.grammar.settings import is_file
from arcloom.rules.program import TableShape
from arcloom.system import cache
from arcloom.text.encodings import read_text
from arcloom.text.spelling import normalise

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_MOST_ERRORS = 10
_MOST_COLUMNS = 32


class Table(NamedTuple):
    shape: TableShape
    #: Its rows, as facts of `row`.
    facts: str


#: A table that training has yet to write: it has no rows, and any number of keys will do.
MISSING = Table(TableShape(keys=-1, numeric=True), "")


def read_table(path: Path, report: Report) -> Table:
    if not is_file(path):
        return MISSING
    try:
        text = read_text(path)
    except InputError as error:
        report.error(Place(shown(path), error.line or 0), error.cause)
        return MISSING
    return cache.cached("rules", ["table", text], report, partial(_parse, text, shown(path)))


def _parse(text: str, file: str, report: Report) -> Table:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(number, line) for number, line in lines if not line.startswith("// ") and line != "//"]
    if len(lines) < 2:
        return MISSING
    # Elsewhere a quotation mark is a word like any other, but a spreadsheet that quotes its cells quotes the header.
    is_quoted = lines[0][1].startswith('"')
    header, *rows = (_cells(line, is_quoted) for _, line in lines)
    width = max((place for place, cell in enumerate(header, 1) if cell), default=1)
    if width > _MOST_COLUMNS:
        report.error(Place(file, lines[0][0]), f"a table has at most {_MOST_COLUMNS} columns")
        return MISSING
    rows = [row if any(row[width:]) else row[:width] for row in rows]
    numeric = width > 1 and 2 * sum(_is_number(row[-1]) for row in rows) > len(rows)
    for (number, line), row in zip(lines[1:], rows, strict=True):
        if len(report.diagnostics) == _MOST_ERRORS:
            break
        if len(row) != width:
            report.error(Place(file, number, 1, len(line), line), f"the header has {width} columns, not {len(row)}")
        elif numeric and not _is_number(row[-1]):
            place = Place(file, number, line.rfind(row[-1]) + 1, len(row[-1]), line)
            report.error(place, "expected a number such as 2.5, as in most rows")
    if report.errors:
        return MISSING
    quoted = lru_cache(maxsize=None)(lambda cell: atom(normalise(cell)))
    last = (lambda cell: term(float(cell))) if numeric else quoted
    facts = (f"row({','.join([*map(quoted, row[:-1]), last(row[-1])])}).\n" for row in rows)
    return Table(TableShape(width - 1, numeric), "".join(facts))


def _cells(line: str, is_quoted: bool) -> list[str]:
    cells = [cell.strip(" ") for cell in line.split("\t")]
    if is_quoted:
        return [cell[1:-1].replace('""', '"') if cell[:1] == cell[1:][-1:] == '"' else cell for cell in cells]
    return cells


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) and math.isfinite(float(cell))
