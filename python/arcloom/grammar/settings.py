"""Reading `grammar.toml`, and the settings of a grammar laid over those of the grammars it extends."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from arcloom.errors import Diagnostic, GrammarError, Place, Report, did_you_mean, shown
from arcloom.grammar.unsaved import read_source

T = TypeVar("T")

MANIFEST = "grammar.toml"
#: The folder that `arcloom train` writes. An extending grammar's copy of a file in it hides the extended one's.
DERIVED = "derived"
_KINDS = {str: "a string", int: "a whole number", float: "a number", bool: "true or false", list: "a list"}


@dataclass(frozen=True, slots=True)
class Manifest:
    folder: Path
    values: dict[str, Any]
    lines: Sequence[str] = ()

    @classmethod
    def read(cls, folder: Path) -> Manifest:
        text = read_source(folder / MANIFEST)
        lines = text.split("\n")
        try:
            return cls(folder, tomllib.loads(text), lines)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            at = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
            line, column = (int(at[1]), int(at[2])) if at else (len(lines), 1)
            place = Place(shown(folder / MANIFEST), line, column, 1, lines[line - 1])
            raise GrammarError([Diagnostic(place, str(error).partition(" (at ")[0])]) from None

    def place(self, section: Sequence[str], text: str) -> Place:
        """Where `text` first stands after the section's header. The TOML reader keeps no positions."""
        header = f"[{'.'.join(section)}]"
        start = next((number for number, line in enumerate(self.lines) if line.strip().startswith(header)), 0)
        for number, line in enumerate(self.lines[start:], start + 1):
            if found := re.search(rf"(?<![\w-]){re.escape(text)}(?![\w-])", line.partition("#")[0]):
                return Place(shown(self.folder / MANIFEST), number, found.start() + 1, len(text), line)
        return Place(shown(self.folder / MANIFEST))


@dataclass(frozen=True, slots=True)
class Settings:
    """One table of `grammar.toml`. A later grammar's value hides an earlier one's; lists of files add up."""

    manifests: Sequence[Manifest]
    report: Report
    name: tuple[str, ...] = ()

    def _tables(self) -> list[tuple[Manifest, dict[str, Any]]]:
        tables = []
        for manifest in self.manifests:
            table: Any = manifest.values
            for part in self.name:
                table = table.get(part, {}) if isinstance(table, dict) else table
            if isinstance(table, dict):
                tables.append((manifest, table))
            else:
                self.report.error(manifest.place(self.name[:-1], self.name[-1]), f"'{self.name[-1]}' must be a table")
        return tables

    def names(self) -> list[str]:
        return list(dict.fromkeys(key for _, table in self._tables() for key in table))

    def section(self, name: str) -> Settings:
        return Settings(self.manifests, self.report, (*self.name, name))

    def key(self) -> str:
        """All the table's values, for a cache key."""
        return repr([table for _, table in self._tables() if table])

    def place(self, key: str) -> Place:
        owners = [manifest for manifest, table in self._tables() if key in table]
        return (owners or self.manifests)[-1].place(self.name, key)

    def allow(self, known: Collection[str]) -> None:
        """Report every key that is not one of these."""
        for key in self.names():
            if key not in known:
                self.report.error(self.place(key), f"unknown setting '{key}'", did_you_mean(key, known))

    def get(self, key: str, default: T) -> T:
        """The value, which must be of the default's type."""
        values = [table[key] for _, table in self._tables() if key in table]
        if not values:
            return default
        value: Any = float(values[-1]) if isinstance(default, float) and type(values[-1]) is int else values[-1]
        if type(value) is not type(default):
            self.report.error(self.place(key), f"'{key}' must be {_KINDS.get(type(default), 'a table')}")
            return default
        result: T = value
        return result

    def paths_by_grammar(self, key: str, *, must_exist: bool = True) -> list[list[Path]]:
        """The file or files that each grammar names under `key`, the most basic grammar first."""
        found = []
        for manifest, table in self._tables():
            value = table.get(key, [])
            names = [value] if isinstance(value, str) else value
            if not isinstance(names, list) or not all(isinstance(name, str) and "\0" not in name for name in names):
                self.report.error(manifest.place(self.name, key), f"'{key}' must be a file name or a list of them")
                names = []
            paths = []
            for name in names:
                path = self._resolve(manifest, name)
                if not must_exist or is_file(path):
                    paths.append(path)
                else:
                    self.report.error(manifest.place(self.name, name), f"no such file: {shown(path)}")
            found.append(paths)
        return found

    def paths(self, key: str, *, must_exist: bool = True) -> list[Path]:
        by_grammar = self.paths_by_grammar(key, must_exist=must_exist)
        return list(dict.fromkeys(path for paths in by_grammar for path in paths))

    def path(self, key: str, *, must_exist: bool = True) -> Path | None:
        """The last file named under `key`."""
        paths = self.paths(key, must_exist=must_exist)
        return paths[-1] if paths else None

    def _resolve(self, owner: Manifest, name: str) -> Path:
        if Path(name).parts[:1] == (DERIVED,):
            for manifest in reversed(self.manifests):
                if is_file(manifest.folder / name):
                    return manifest.folder / name
        return owner.folder / name


def is_file(path: Path) -> bool:
    """Like `Path.is_file`, but false also for a name that the system refuses."""
    try:
        return path.is_file()
    except OSError:
        return False
