"""Lexical tables: tab-separated files, read into Prolog facts."""

from __future__ import annotations

import math
import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

from arcloom.bridge import atom, term
from arcloom.errors import InputError, Place, Report, shown
from arcloom.grammar.settings import is_file
from arcloom.rules.program import TableShape
from arcloom.system import cache
from arcloom.system.memo import Memo
from arcloom.text.encodings import read_text
from arcloom.text.spelling import normalise

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_MOST_WARNINGS = 10
_MOST_COLUMNS = 32
#: Prolog reads a few long terms more quickly than many short ones.
_ROWS_A_LIST = 200


class Table(NamedTuple):
    shape: TableShape
    #: Its rows, as lists of facts of `row`.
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
    return cache.cached("rules", ["table", shown(path), text], report, partial(_parse, text, shown(path)))


class _Row(NamedTuple):
    cells: list[str]
    place: Place


def _parse(text: str, file: str, report: Report) -> Table:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(number, line) for number, line in lines if not line.startswith("// ") and line != "//"]
    if not lines:
        return MISSING
    # Elsewhere a quotation mark is a word like any other, but a spreadsheet that quotes its cells quotes the header.
    is_quoted = lines[0][1].startswith('"')
    header, *rows = (_Row(_cells(line, is_quoted), Place(file, number, 1, len(line), line)) for number, line in lines)
    width = max((place for place, cell in enumerate(header.cells, 1) if cell), default=1)
    if width > _MOST_COLUMNS:
        report.error(Place(file, lines[0][0]), f"a table has at most {_MOST_COLUMNS} columns")
        return MISSING
    for row in header, *rows:
        if not any(row.cells[width:]):
            del row.cells[width:]
    hint = "the first line names the columns, as in 'head<TAB>value'"
    if width > 1 and _is_number(header.cells[-1]):
        report.warning(header.place, "the table has no header, so this line is read as a row", hint)
        rows.insert(0, header)
    elif width > 1 and any(row.cells[-1] == header.cells[-1] for row in rows):
        report.warning(header.place, "this line looks like a row, but is read as the header", hint)
    elif width == 1 and rows and any(all(sign in row.cells[0] for row in (header, *rows)) for sign in ",;"):
        report.warning(header.place, "the table has only one column", "columns are separated by tabs")
    if not rows:
        return MISSING
    numeric = width > 1 and 2 * sum(_is_number(row.cells[-1]) for row in rows) > len(rows)
    quoted = Memo[str, str](lambda cell: atom(normalise(cell)))
    facts = [
        f"row({','.join([*(quoted[key] for key in keys), term(float(value)) if numeric else quoted[value]])})"
        for *keys, value in _sound_rows(rows, width, numeric, report)
    ]
    lists = (f"[{','.join(facts[start : start + _ROWS_A_LIST])}].\n" for start in range(0, len(facts), _ROWS_A_LIST))
    return Table(TableShape(width - 1, numeric), "".join(lists)) if facts else MISSING


def _sound_rows(rows: list[_Row], width: int, numeric: bool, report: Report) -> list[list[str]]:
    """The cells of the rows that can be used. The first few faults are reported."""
    sound, faults = [], []
    first_rows: dict[tuple[str, ...], _Row] = {}
    for row in rows:
        cells, place = row
        if len(cells) != width:
            faults.append((place, f"the header has {width} columns, not {len(cells)}, so this row is left out"))
        elif numeric and not _is_number(cells[-1]):
            place = Place(place.file, place.line, place.text.rfind(cells[-1]) + 1, len(cells[-1]), place.text)
            faults.append((place, "expected a number such as 2.5, as in most rows, so this row is left out"))
        else:
            sound.append(cells)
            first = first_rows.setdefault(tuple(cells[:-1]), row)
            if numeric and first is not row and float(first.cells[-1]) != float(cells[-1]):
                faults.append((place, f"line {first.place.line} has the same keys, and its value is the one used"))
    for place, message in faults[:_MOST_WARNINGS]:
        report.warning(place, message)
    if rest := faults[_MOST_WARNINGS:]:
        report.warning(rest[0][0], f"this row is faulty too, as are {len(rest) - 1:,} more")
    return sound


def _cells(line: str, is_quoted: bool) -> list[str]:
    cells = [cell.strip(" ") for cell in line.split("\t")]
    if is_quoted:
        return [cell[1:-1].replace('""', '"') if cell[:1] == cell[1:][-1:] == '"' else cell for cell in cells]
    return cells


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) and math.isfinite(float(cell))
