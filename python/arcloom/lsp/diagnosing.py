"""Which grammar a file belongs to, and what the workbench says of it. Unsaved text comes through `UNSAVED`."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from pathlib import Path

from arcloom.errors import ArcloomError, Diagnostic, GrammarError, Place, Report, collecting_warnings
from arcloom.grammar import MANIFEST, Grammar, read_grammar
from arcloom.grammar.locating import RULE_STAGES
from arcloom.workbench.check.findings import check
from arcloom.workbench.examples.runner import run_examples


def grammar_of(file: Path, known: Iterable[Path]) -> Path | None:
    """The nearest grammar folder above the file, or a known grammar that includes it, or the rule file alone."""
    for folder in file.parents:
        if (folder / MANIFEST).is_file():
            return folder
    for other in known:
        if other != file and (grammar := readable(other)) and file in grammar.files:
            return other
    return file if _holds_rules(file) else None


def readable(path: Path) -> Grammar | None:
    """As much of the grammar as can be read. A statement that is half typed costs only itself."""
    try:
        return read_grammar(path, Report())
    except ArcloomError:
        return None


def faults(path: Path, open_files: Collection[Path]) -> list[Diagnostic]:
    """What `arcloom check` reports, and each of the open rule files that the grammar leaves out."""
    try:
        with collecting_warnings():
            found = check(str(path))
    except ArcloomError as error:
        return _diagnostics(error, path)
    if grammar := readable(path):
        found += [
            Diagnostic(Place(str(file)), f"neither {MANIFEST} nor an include names this file", is_error=False)
            for file in open_files
            if _holds_rules(file) and file not in grammar.files
        ]
    return found


def failing_examples(path: Path, open_files: Collection[Path]) -> list[Diagnostic]:
    """Only the open files' examples run, as a whole grammar's take too long to follow the typing."""
    grammar = readable(path)
    statements = [statement for stage in grammar.statements.values() for statement in stage] if grammar else []
    with_examples = {Path(example.file).resolve() for statement in statements for example in statement.examples}
    if not (files := with_examples.intersection(open_files)):
        return []
    try:
        with collecting_warnings():
            failures = run_examples(path, files=files).failures
    except ArcloomError as error:
        return _diagnostics(error, path)
    return [
        Diagnostic(example.statement.place(), f"the example of '{example.rule.name}' fails", "\n".join(problems))
        for example, problems in failures
    ]


def _holds_rules(file: Path) -> bool:
    return file.suffix[1:].lower() in RULE_STAGES


def _diagnostics(error: ArcloomError, path: Path) -> list[Diagnostic]:
    if isinstance(error, GrammarError):
        return list(error.diagnostics)
    return [Diagnostic(Place(str(path / MANIFEST if path.is_dir() else path)), str(error))]
