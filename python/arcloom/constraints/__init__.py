"""The constraints stage: readings, clause boundaries and function tags, decided together (Koskenniemi 1990)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from arcloom.constraints.program import Program
from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.system import cache

if TYPE_CHECKING:
    from arcloom.constraints.stage import ConstraintsStage

_WIDEST_BEAM = 4096


def load(grammar: Grammar, report: Report) -> ConstraintsStage | None:
    settings = grammar.settings("constraints", report)
    settings.allow(["files", "beam"])
    if not 0 <= (width := settings.get("beam", 0)) <= _WIDEST_BEAM:
        report.error(settings.place("beam"), f"'beam' must be from 0 to {_WIDEST_BEAM}")
    if not grammar.statements["constraints"]:
        return None

    def build(own: Report) -> Program:
        from arcloom.constraints.compiling.compiler import compile_constraints

        return compile_constraints(grammar, own)

    program = cache.cached("constraints", grammar.key("constraints"), report, build)
    if report.errors:
        return None
    from arcloom.constraints.stage import ConstraintsStage

    return ConstraintsStage(program, grammar.limits.search_states, grammar.added_files, width)
