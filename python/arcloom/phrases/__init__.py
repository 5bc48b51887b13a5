"""The phrase cascade: finite-state rules whose variables make dependencies (Elworthy 2000)."""

from __future__ import annotations

from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.phrases.program import Program
from arcloom.phrases.stage import PhrasesStage
from arcloom.system import cache

__all__ = ["load"]


def load(grammar: Grammar, report: Report) -> PhrasesStage | None:
    grammar.settings("phrases", report).allow(["files", "extend_before"])
    if not grammar.statements["phrases"]:
        return None

    def build(own_report: Report) -> Program | None:
        from arcloom.phrases.compiling.compiler import compile_program

        return compile_program(grammar, own_report)

    program = cache.cached("phrases", grammar.key("phrases"), report, build)
    return PhrasesStage(program) if program else None
