"""The names that a grammar defines, and which of them is under the cursor."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from arcloom.errors import Place
from arcloom.grammar import Grammar
from arcloom.notation.statements import STRING, Statement
from arcloom.text.spelling import normalise

Kind = Literal["set", "definition", "rule", "category", "feature", "value", "function tag", "relation"]

_NAMED = re.compile(r"(set|define|feature)\s+([\w-]+)")
_LISTS: dict[str, Kind] = {"categories": "category", "features": "feature", "functions": "function tag"}
_MEMBER = re.compile(rf'{STRING}|[^\s"]+')
_RELATION = re.compile(rf"{STRING}|\[[^\]]*\]|\([^)]*\)|\$?[\w-]+(?![\w-]|\s*\()")
#: What a name can be made of. Function tags have arrows and slashes.
_TOKEN = re.compile(r"\$[\w-]*|[\w<>@/-]+")
_FEATURE_BEFORE = re.compile(r"([\w-]+)[:=]~?(?:\([^()]*)?$")
_DISABLE = re.compile(r"^[ \t]*disable(?=\s+\w)", re.MULTILINE)
_RULE_BEFORE = re.compile(r"\b(?:disable|insert\s+(?:before|after))\s[\w\s,-]*$")


class Name(NamedTuple):
    #: As it is written where it is used, so that of a set starts with `$`.
    text: str
    kind: Kind
    place: Place
    #: The statement that defines it.
    statement: Statement
    #: The feature that a value belongs to.
    feature: str = ""

    @property
    def source(self) -> str:
        """The statement as it is written, with its examples."""
        statements = [self.statement, *self.statement.examples]
        lines = {(s.file, s.first_line + offset): line for s in statements for offset, line in enumerate(s.lines)}
        return "\n".join(lines.values())


class Cursor(NamedTuple):
    #: The line up to the name that the cursor is in or just after, and that name, which may be empty.
    before: str
    token: str

    @classmethod
    def at(cls, line: str, column: int) -> Cursor:
        token = next((found for found in _TOKEN.finditer(line) if found.start() <= column <= found.end()), None)
        return cls(line[: token.start()], token[0]) if token else cls(line[:column], "")


def without_disabling(text: str) -> str:
    """A rule that is switched off is gone from its grammar, but one may still want to go to it from the `disable`."""
    return _DISABLE.sub(lambda found: " " * len(found[0]), text)


def names_in(grammar: Grammar, file: Path) -> list[Name]:
    """The names that can be used in a file. A definition belongs to its own rule language."""
    names = [name for statement in grammar.declaring for name in _declared(statement, "")]
    for stage, statements in grammar.statements.items():
        is_own = file.suffix == f".{stage}" or any(
            Path(name).resolve() == file for name in {s.file for s in statements}
        )
        for statement in statements:
            if statement.name:
                line = statement.lines[0]
                place = Place(
                    statement.file, statement.first_line, line.find(statement.name) + 1, len(statement.name), line
                )
                names.append(Name(statement.name, "rule", place, statement))
            else:
                names += (name for name in _declared(statement, stage) if is_own or name.kind != "definition")
    return names


def _declared(statement: Statement, stage: str) -> Iterator[Name]:
    def members(pattern: re.Pattern[str], start: int, kind: Kind, feature: str = "") -> Iterator[Name]:
        for found in pattern.finditer(statement.text, start):
            if found[0][0] not in "$[(=":
                yield Name(normalise(found[0].strip('"')), kind, statement.place(*found.span()), statement, feature)

    keyword = statement.keyword
    if named := _NAMED.match(statement.text):
        text, place = normalise(named[2]), statement.place(*named.span(2))
        if keyword == "feature":
            yield Name(text, "feature", place, statement)
            yield from members(_MEMBER, named.end(), "value", text)
        elif keyword == "set":
            yield Name(f"${text}", "set", place, statement)
        else:
            yield Name(f"${text}" if stage == "constraints" else text, "definition", place, statement)
    elif keyword in _LISTS:
        yield from members(_MEMBER, len(keyword), _LISTS[keyword])
    elif stage == "rules" and keyword in ("tree", "relations"):
        yield from members(_RELATION, len(keyword), "relation")


def offered(names: Sequence[Name], cursor: Cursor) -> list[Name]:
    """The names that make sense at the cursor."""
    if cursor.token.startswith("$"):
        return [name for name in names if name.text.startswith("$")]
    if _RULE_BEFORE.search(cursor.before):
        return [name for name in names if name.kind == "rule"]
    if found := _FEATURE_BEFORE.search(cursor.before):
        if found[1] == "fn":
            return [name for name in names if name.kind == "function tag"]
        if values := [name for name in names if name.feature == found[1]]:
            return values
    return [name for name in names if name.kind not in ("rule", "value")]


def meant(names: Sequence[Name], cursor: Cursor) -> list[Name]:
    """The definitions of the name at the cursor. There are several where a grammar adds to a set or a feature."""
    token = normalise(cursor.token)
    # A set is defined without its `$`, and an example joins a word to its tag with a slash.
    for spelling in token, f"${token}", token.partition("/")[2]:
        for among in offered(names, cursor), names:
            if found := [name for name in among if name.text == spelling]:
                return found
    return []
