"""A grammar as read from its files, before any stage compiles it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from arcloom.errors import Report
from arcloom.grammar.assembling import Assembler
from arcloom.grammar.locating import RULE_STAGES, find_manifests
from arcloom.grammar.settings import Manifest, Settings
from arcloom.model import STAGES
from arcloom.notation.declarations import Declarations
from arcloom.notation.statements import Statement

_TOP_LEVEL = ("format", "name", "language", "extends", "declarations", "tables", "limits", "retired", "train", *STAGES)
#: Deeper nesting would exhaust Python's stack in the compilers.
_DEEPEST_NESTING = 50


@dataclass(frozen=True, slots=True)
class Limits:
    """Limits count steps and never seconds, so that results repeat. `[limits]` in `grammar.toml` changes them."""

    sentence_words: int = 250
    nesting: int = 30
    automaton_states: int = 20_000
    search_states: int = 1_000_000
    inferences: int = 5_000_000
    repeats: int = 1_000


@dataclass(slots=True)
class Grammar:
    name: str
    language: str
    #: The most basic grammar first.
    manifests: Sequence[Manifest]
    limits: Limits
    declarations: Declarations
    #: The statements that made the declarations.
    declaring: list[Statement]
    #: For each rule language, in order, the statements that are its own.
    statements: dict[str, list[Statement]]
    #: The files of the lexical tables, by name. One that `arcloom train` has yet to write does not exist.
    tables: dict[str, Path]
    #: Every rule file read, includes too.
    files: list[Path]
    #: Those that are not the most basic grammar's, as `Rule.file` names them.
    added_files: frozenset[str] = frozenset()

    @property
    def folder(self) -> Path:
        return self.manifests[-1].folder

    def settings(self, section: str, report: Report) -> Settings:
        return Settings(self.manifests, report, (section,))

    def key(self, stage: str) -> list[str]:
        """A cache key for a rule language: its statements and their places, the declarations and the limits."""
        statements = (f"{s.file}:{s.first_line}:{s.generation}:{s.name}:{s.text}" for s in self.statements[stage])
        return [
            self.declarations.key(),
            repr(self.limits),
            Settings(self.manifests, Report(), (stage,)).key(),
            *statements,
        ]


def read_grammar(name: str | Path, report: Report) -> Grammar:
    """Read a shipped grammar, a grammar folder or one rule file. Faults that leave the rest readable go to `report`."""
    manifests = find_manifests(name)
    top = Settings(manifests, report)
    top.allow(_TOP_LEVEL)
    limits = _read_limits(top.section("limits"))
    retired = top.section("retired")
    assembler = Assembler(report, limits.nesting, {name: retired.get(name, "") for name in retired.names()})
    files = {"declarations": top.paths_by_grammar("declarations")}
    files |= {stage: top.section(stage).paths_by_grammar("files") for stage in RULE_STAGES}
    for generation in range(len(manifests)):
        before = {"phrases": Settings(manifests[:generation], report, ("phrases",)).get("extend_before", "")}
        for stage, by_grammar in files.items():
            for path in by_grammar[generation] if generation < len(by_grammar) else ():
                assembler.add_file(stage, path, generation, before.get(stage, ""))
    assembler.finish()
    tables = top.section("tables")
    return Grammar(
        name=Settings(manifests[-1:], report).get("name", manifests[-1].folder.name),
        language=top.get("language", ""),
        manifests=manifests,
        limits=limits,
        declarations=assembler.declarations,
        declaring=assembler.declaring,
        statements={stage: assembler.statements.get(stage, []) for stage in RULE_STAGES},
        tables={name: file for name in tables.names() if (file := tables.path(name, must_exist=False))},
        files=assembler.files,
        added_files=frozenset(assembler.added_files),
    )


def _read_limits(settings: Settings) -> Limits:
    defaults = asdict(Limits())
    settings.allow(defaults)
    values = {name: settings.get(name, default) for name, default in defaults.items()}
    for name, value in values.items():
        if value < 1 or (name == "nesting" and value > _DEEPEST_NESTING):
            allowed = f"from 1 to {_DEEPEST_NESTING}" if name == "nesting" else "at least 1"
            settings.report.error(settings.place(name), f"'{name}' must be {allowed}")
            values[name] = defaults[name]
    return Limits(**values)
