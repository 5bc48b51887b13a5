"""Putting a program into SWI-Prolog. Each has modules of its own, which are emptied once nothing uses them."""

from __future__ import annotations

import json
import weakref
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from arcloom import bridge
from arcloom.errors import InputError, Place, Report, shown
from arcloom.rules.program import Program, table_predicate
from arcloom.rules.running.tables import Table
from arcloom.system.resources import PROLOG
from arcloom.text.encodings import read_text

_numbers = count(1)
#: Emptied at the next load: a finaliser runs at any moment, in any thread, and must not wait for Prolog.
_abandoned: deque[str] = deque()
_tables: weakref.WeakValueDictionary[str, Module] = weakref.WeakValueDictionary()


def _load(predicate: str, request: str) -> str:
    bridge.use_module(PROLOG / "rules" / "loading.pl")
    return bridge.call("arcloom_loading", predicate, request)


class Module:
    """Keeps a Prolog module, and those that it calls, filled for as long as it lives."""

    def __init__(self, kind: str, uses: Sequence[Module] = ()) -> None:
        self.name, self.uses = f"arcloom_{kind}_{next(_numbers)}", uses
        weakref.finalize(self, _abandoned.append, self.name)


def load_predicates(files: Sequence[Path], program: Program, report: Report) -> Module:
    """Consult the grammar's own Prolog files, and check that they define what its rules call."""
    module = Module("predicates")
    for path in files:
        try:
            text = read_text(path)
        except InputError as error:
            report.error(Place(shown(path), error.line or 0), error.cause)
            continue
        lines = ["", *text.split("\n")]
        request = f"file({module.name}, {bridge.atom(str(path.resolve()))}, {bridge.string(text)})"
        for complaint in filter(None, _load("load_predicates", request).split("\n")):
            number, _, cause = complaint.partition(" ")
            line = lines[int(number)] if 0 <= int(number) < len(lines) else ""
            report.error(Place(shown(path), int(number), 1, len(line), line), cause)
    called = list(program.predicates)
    for index in json.loads(_load("missing_predicates", bridge.term([module.name, *called]))):
        name, arity = called[index]
        hint = "define it in a file listed as 'prolog' under [rules]; as a number it takes one more argument"
        report.error(program.predicates[name, arity], f"unknown predicate '{name}/{arity}'", hint)
    return module


def load_program(program: Program, tables: Mapping[str, Table], own: Module | None) -> Module:
    unused = []
    while _abandoned:
        with suppress(IndexError):
            unused.append(_abandoned.pop())
    if unused:
        _load("unload", bridge.term(unused))
    uses = [own] if own else []
    links = [f"own(Goal) :- {own.name}:Goal.\n"] if own else []
    for name in program.tables:
        table = tables[name]
        if table.facts:
            uses.append(_table_module(table))
            arguments = ", ".join(f"A{place}" for place in range(table.shape.keys + 1))
            links.append(f"{table_predicate(name)}({arguments}) :- {uses[-1].name}:row({arguments}).\n")
    module = Module("grammar", uses)
    _load("load_rules", "".join([f"{module.name}.\n", program.text, *links]))
    return module


def _table_module(table: Table) -> Module:
    """Grammars that have the same table share its facts."""
    module = _tables.get(table.facts)
    if module is None:
        module = Module("table")
        _load("load_table", f"table({module.name}, {table.shape.keys + 1}).\n{table.facts}")
        _tables[table.facts] = module
    return module
