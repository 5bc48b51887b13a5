"""From a grammar, or from the text of a rule, to something that runs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from arcloom.errors import Place, Report, did_you_mean, shown
from arcloom.grammar import Grammar, Limits
from arcloom.grammar.settings import DERIVED, is_file
from arcloom.model import Sentence
from arcloom.notation.declarations import Declarations
from arcloom.notation.statements import split_statements
from arcloom.rules.program import Program, TableShape
from arcloom.rules.running.engine import Engine
from arcloom.rules.running.modules import load_predicates
from arcloom.rules.running.replay import Change
from arcloom.rules.running.tables import Table, read_table
from arcloom.rules.stage import RulesStage
from arcloom.system import cache

_TYPED = "<rule>"


def load(grammar: Grammar, report: Report) -> RulesStage | None:
    """Prolog starts when the stage first runs, unless the grammar has predicates of its own to check."""
    own = Report()
    files = _prolog_files(grammar, own)
    engine = None
    if statements := grammar.statements["rules"]:
        tables = _tables(grammar, own)

        def build(report: Report) -> Program:
            from arcloom.rules.compiling.compiler import compile_rules

            return compile_rules(statements, grammar.declarations, _shapes(tables), grammar.limits, report)

        program = cache.cached("rules", [*grammar.key("rules"), repr(_shapes(tables))], own, build)
        engine = _engine(program, tables, files, grammar.limits, own)
    report.diagnostics += own.diagnostics
    return RulesStage(grammar, engine) if engine and not own.errors else None


def try_rule(text: str, sentences: Sequence[Sentence], grammar: Grammar | None = None) -> list[Change]:
    """What the rules in `text` would do to the sentences, which stay as they are.

    The rules can use the grammar's declarations, definitions, tables and predicates. Raises GrammarError.
    """
    from arcloom.rules.compiling.compiler import compile_rules

    report = Report()
    typed = split_statements(text if text.rstrip().endswith(";") else text + "\n;", _TYPED, report)
    shared = [s for s in grammar.statements["rules"] if s.keyword in ("tree", "relations", "define")] if grammar else []
    declarations, limits = (grammar.declarations, grammar.limits) if grammar else (Declarations(), Limits())
    tables, files = (_tables(grammar, report), _prolog_files(grammar, report)) if grammar else ({}, [])
    program = compile_rules([*shared, *typed], declarations, _shapes(tables), limits, report)
    if not program.rules and not report.errors:
        report.error(Place(_TYPED), "expected a rule")
    engine = _engine(program, tables, files, limits, report)
    report.raise_errors()
    replays = engine.run(engine.encoder.encode(sentences), trace=True)
    return [change for replay in replays for outcome in replay.outcomes for change in outcome.changes()]


def _prolog_files(grammar: Grammar, report: Report) -> list[Path]:
    settings = grammar.settings("rules", report)
    settings.allow(["files", "prolog"])
    return settings.paths("prolog")


def _tables(grammar: Grammar, report: Report) -> dict[str, Table]:
    trained = grammar.settings("train", Report()).section("tables").names()
    for name, path in grammar.tables.items():
        if not is_file(path) and not (path.parent.name == DERIVED and path.stem in trained):
            place = grammar.settings("tables", Report()).place(name)
            hint = did_you_mean(path.name, [other.name for other in _files_beside(path)])
            report.warning(place, f"no such file: {shown(path)}, so the table '{name}' is empty", hint)
    return {name: read_table(path, report) for name, path in grammar.tables.items()}


def _files_beside(path: Path) -> list[Path]:
    try:
        return [other for other in path.parent.iterdir() if other.suffix.lower() in (".tsv", ".txt", ".csv")]
    except OSError:
        return []


def _shapes(tables: Mapping[str, Table]) -> dict[str, TableShape]:
    return {name: table.shape for name, table in tables.items()}


def _engine(program: Program, tables: Mapping[str, Table], files: list[Path], limits: Limits, report: Report) -> Engine:
    own = load_predicates(files, program, report) if files or program.predicates else None
    return Engine(program, tables, own, limits)
