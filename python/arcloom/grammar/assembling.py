"""Gathering each stage's statements from a grammar's files: includes, extension, and switching rules off."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

from arcloom.errors import InputError, Place, Report, did_you_mean, shown
from arcloom.grammar.settings import is_file
from arcloom.grammar.unsaved import read_source
from arcloom.notation.declarations import KEYWORDS, Declarations
from arcloom.notation.statements import STRING, Statement, split_statements
from arcloom.system.resources import GRAMMARS

#: Where `include` looks when the file is not beside the one that includes it.
STOCK = GRAMMARS / "stock"
_INCLUDE = re.compile(rf"include\s+({STRING})")
_DEFINED = re.compile(r"(?:set|define)\s+(\w[\w-]*)")
_INSERT = re.compile(r"insert\s+(before|after)\s+([\w-]+)")


class Assembler:
    def __init__(self, report: Report, nesting_limit: int, retired: Mapping[str, str]) -> None:
        self.report = report
        self.nesting_limit = nesting_limit
        #: Rules that an extended grammar once had, each with the rule that now stands in its place, if any.
        self.retired = retired
        self.declarations = Declarations()
        self.declaring: list[Statement] = []
        self.statements: dict[str, list[Statement]] = {}
        self.files: list[Path] = []
        #: The files, as rules name them, that grammars add to the one that they extend.
        self.added_files: set[str] = set()
        self._read: set[tuple[str, Path]] = set()
        self._named: dict[str, tuple[str, int, Statement]] = {}
        self._disabled: dict[str, Place] = {}
        self._seen: list[Statement] = []
        #: Each name that is used with `$`, and the generation and statement that define it.
        self._defined: dict[str, tuple[int, Statement]] = {}

    def add_file(self, stage: str, path: Path, generation: int, before: str = "") -> None:
        """Read a file of the grammar that is `generation` steps from the most basic one.

        Unless it says otherwise, its rules go before the rule named `before`, or else last.
        """
        statements = self.statements.setdefault(stage, [])
        position = self._place_of(statements, before, len(statements))
        last: Statement | None = None
        for statement in self._expand(stage, path, ()):
            statement.generation = generation
            if generation:
                self.added_files.add(statement.file)
            keyword = "" if statement.name else statement.keyword
            if keyword == "set" or (keyword == "define" and stage == "constraints"):
                self._make_room(statement, generation)
            self._seen.append(statement)
            if keyword in KEYWORDS:
                self.declarations.add(statement, self.report)
                self.declaring.append(statement)
            elif keyword == "disable":
                names = list(re.finditer(r"[^\s,]+", statement.text))[1:]
                self._disabled |= {name[0]: statement.place(*name.span()) for name in names}
            elif stage == "declarations":
                self.report.error(statement.place(), "only declarations may stand in this file")
            elif keyword == "insert":
                position = self._insertion_point(statements, statement, position)
            elif keyword == "example":
                if last:
                    last.examples.append(statement)
                else:
                    self.report.error(statement.place(), "an example must follow the rule that it shows")
            else:
                last = statement
                place = position
                if generation and self._is_retired(statement.name, statement.place(), "this one is added"):
                    place = self._place_of(statements, self.retired[statement.name or ""], position)
                if not self._replace(stage, generation, statement):
                    statements.insert(place, statement)
                    position += place <= position

    def finish(self) -> None:
        for name, place in self._disabled.items():
            if name not in self._named and not self._is_retired(name, place, "there is nothing to disable"):
                self.report.error(place, f"unknown rule '{name}'", did_you_mean(name, self._named))
        for statements in self.statements.values():
            statements[:] = [statement for statement in statements if statement.name not in self._disabled]

    def _make_room(self, statement: Statement, generation: int) -> None:
        """If an extended grammar has a set or macro of the name that this one defines, give that one another name.

        Otherwise each name that a new version of a grammar adds could break the grammars that extend it.
        """
        if not (header := _DEFINED.match(statement.text)):
            return
        name = header[1]
        use = rf"\${re.escape(name)}(?![\w-])"
        owner, old = self._defined.setdefault(name, (generation, statement))
        if owner == generation or re.search(use, statement.text):
            return
        self._defined[name], hidden = (generation, statement), f"{name}--{generation}"
        for other in self._seen:
            if other.generation < generation:
                other.text = re.sub(rf"({STRING})|{use}", lambda found: found[1] or f"${hidden}", other.text)
                if other is old or (other.keyword == "set" and _DEFINED.findall(other.text)[:1] == [name]):
                    other.text = _DEFINED.sub(f"{other.keyword} {hidden}", other.text, count=1)
        sets, places = self.declarations.sets, self.declarations.set_places
        if name in sets:
            sets[hidden], places[hidden] = sets.pop(name), places.pop(name)
        message = f"'{name}' is also defined at {old.file}:{old.first_line}, and that grammar's rules keep their own"
        hint = f"to add to a set, write 'set {name} = ${name} …'" if old.keyword == "set" else ""
        self.report.warning(statement.place(*header.span(1)), message, hint)

    def _is_retired(self, name: str | None, place: Place, outcome: str) -> bool:
        """Whether the name is that of a rule which is gone. If so, warns."""
        if not name or name not in self.retired or name in self._named:
            return False
        hint = self.retired[name] and f"'{self.retired[name]}' now stands in its place"
        self.report.warning(place, f"the rule '{name}' has been retired, so {outcome}", hint)
        return True

    @staticmethod
    def _place_of(statements: list[Statement], name: str, default: int) -> int:
        return next((place for place, other in enumerate(statements) if name and other.name == name), default)

    def _expand(self, stage: str, path: Path, including: tuple[Path, ...]) -> list[Statement]:
        """A file's statements with its includes in place. A file counts once, however often it is included."""
        real = path.resolve()
        if (stage, real) in self._read or ("declarations", real) in self._read:
            return []
        self._read.add((stage, real))
        try:
            statements = split_statements(read_source(path), shown(path), self.report)
        except InputError as error:
            self.report.error(Place(shown(path), error.line or 0), error.cause)
            return []
        if real in self.files:  # Another stage included it too, and its declarations are known.
            statements = [s for s in statements if s.name or s.keyword not in KEYWORDS]
        else:
            self.files.append(real)
        expanded = []
        for statement in statements:
            if statement.name or statement.keyword != "include":
                expanded.append(statement)
            elif included := self._included(statement, path, (*including, real)):
                expanded += self._expand(stage, included, (*including, real))
        return expanded

    def _included(self, statement: Statement, path: Path, including: tuple[Path, ...]) -> Path | None:
        found = _INCLUDE.fullmatch(statement.text)
        if not found:
            self.report.error(statement.place(), "expected 'include \"FILE\"'")
            return None
        name, place = found[1][1:-1], statement.place(*found.span(1))
        included = next((folder / name for folder in (path.parent, STOCK) if is_file(folder / name)), None)
        if included is None:
            known = [file.name for folder in (path.parent, STOCK) for file in folder.glob(f"*{path.suffix}")]
            self.report.error(place, f"no such file: {name}", did_you_mean(name, known))
        elif included.resolve() in including:
            self.report.error(place, f"{name} includes itself")
        elif len(including) > self.nesting_limit:
            self.report.error(place, f"includes nest deeper than the limit of {self.nesting_limit}")
        else:
            return included
        return None

    def _insertion_point(self, statements: list[Statement], statement: Statement, current: int) -> int:
        found = _INSERT.fullmatch(statement.text)
        if not found:
            self.report.error(statement.place(), "expected 'insert before RULE' or 'insert after RULE'")
            return current
        names = [other.name for other in statements]
        name, place = found[2], statement.place(*found.span(2))
        if self._is_retired(name, place, "check where these rules belong"):
            name = self.retired[name]
            if not name or name not in names:
                return current
        if name not in names:
            self.report.error(place, f"unknown rule '{name}'", did_you_mean(name, filter(None, names)))
            return current
        return names.index(name) + (found[1] == "after")

    def _replace(self, stage: str, generation: int, statement: Statement) -> bool:
        """Put a rule in the place of an extended grammar's rule of that name. False if the name is new."""
        if not statement.name:
            return False
        earlier = self._named.get(statement.name)
        if earlier:
            earlier_stage, earlier_generation, old = earlier
            if earlier_stage != stage or earlier_generation == generation:
                line = statement.lines[0]
                place = Place(
                    statement.file, statement.first_line, line.find(statement.name) + 1, len(statement.name), line
                )
                self.report.error(
                    place, f"the name '{statement.name}' is taken by the rule at {old.file}:{old.first_line}"
                )
                return False
            statements = self.statements[stage]
            statements[statements.index(old)] = statement
        self._named[statement.name] = stage, generation, statement
        return earlier is not None
