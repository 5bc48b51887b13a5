"""The constraints stage: readings, clause boundaries and function tags, decided together (Koskenniemi 1990)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from arcloom import cache
from arcloom.constraints.program import Program
from arcloom.errors import Report
from arcloom.grammar import Grammar

if TYPE_CHECKING:
    from arcloom.constraints.running import ConstraintStage


def load(grammar: Grammar, report: Report) -> ConstraintStage | None:
    grammar.settings("constraints", report).allow(["files"])
    if not grammar.statements["constraints"]:
        return None

    def build(own: Report) -> Program:
        from arcloom.constraints.compiling import compile_constraints

        return compile_constraints(grammar, own)

    program = cache.cached("constraints", grammar.key("constraints"), report, build)
    if report.errors:
        return None
    from arcloom.constraints.running import ConstraintStage

    return ConstraintStage(program, grammar.limits.search_states)
