"""Cutting a rule file into statements. Each is parsed on its own, so that one error never hides the next."""

from __future__ import annotations

import re
import sys
from dataclasses import dataclass, field
from pathlib import PurePath

from arcloom.errors import Place, Report
from arcloom.model import Rule
from arcloom.text.spelling import normalise

STRING = r'"(?:[^"\\\n]|\\.)*"'
_LANDMARK = re.compile(rf'{STRING}|//[^\n]*|[;"]')
_NAME = re.compile(r"(\w[\w-]*)\s*:\s*")
_KEYWORD = re.compile(r"[a-z]+(?![\w=<>-])")


@dataclass(slots=True)
class Statement:
    """One statement without its name and its `;`. Comments are blanked, so offsets in `text` lead back to the file."""

    text: str
    name: str
    file: str
    #: Where `text` starts.
    line: int
    column: int
    #: The line on which the statement starts, name included, and the file's lines from there to its end.
    first_line: int
    lines: tuple[str, ...]
    #: The `example` statements that follow it.
    examples: list[Statement] = field(default_factory=list)
    #: How many steps its grammar is from the most basic one. What is typed in the shell extends them all.
    generation: int = sys.maxsize

    @property
    def keyword(self) -> str:
        """The lower-case word that the statement starts with, if any."""
        found = _KEYWORD.match(self.text)
        return found[0] if found else ""

    def rule(self, stage: str) -> Rule:
        return Rule(self.name or f"{PurePath(self.file).name}:{self.first_line}", stage, self.file, self.first_line)

    def place(self, start: int = 0, end: int | None = None) -> Place:
        """The place of `text[start:end]`; by default, of the statement's first line."""
        line = self.line + self.text.count("\n", 0, start)
        column = start - self.text.rfind("\n", 0, start) if line > self.line else self.column + start
        length = (len(self.text) if end is None else end) - start
        return Place(self.file, line, column, length, self.lines[line - self.first_line])


def unquote(literal: str) -> str:
    """The text that a quoted string stands for, in the spelling used for matching."""
    return normalise(re.sub(r"\\(.)", r"\1", literal[1:-1]))


def split_statements(source: str, file: str, report: Report) -> list[Statement]:
    statements = []
    lines = source.split("\n")
    line, line_start = 1, 0
    pieces: list[str] = []
    start = copied = 0
    broken = False

    def locate(offset: int) -> tuple[int, int]:
        nonlocal line, line_start
        line += source.count("\n", line_start, offset)
        line_start = source.rfind("\n", 0, offset) + 1
        return line, offset - line_start + 1

    for mark in _LANDMARK.finditer(source):
        if mark[0].startswith("//"):
            pieces += [source[copied : mark.start()], " " * len(mark[0])]
            copied = mark.end()
        elif mark[0] == '"':
            row, column = locate(mark.start())
            report.error(Place(file, row, column, 1, lines[row - 1]), "this quotation mark is never closed")
            broken = True
        elif mark[0] == ";":
            whole = "".join([*pieces, source[copied : mark.start()]])
            text = whole.lstrip()
            if text and not broken:
                first_line, _ = locate(start + len(whole) - len(text))
                named = _NAME.match(text)
                text = text[named.end() :] if named else text
                row, column = locate(start + len(whole) - len(text))
                shown = tuple(lines[first_line - 1 : row + text.count("\n")])
                statements.append(
                    Statement(text.rstrip(), named[1] if named else "", file, row, column, first_line, shown)
                )
            pieces, broken = [], False
            start = copied = mark.end()
    rest = "".join([*pieces, source[copied:]]).rstrip()
    if rest and not broken:
        row, column = locate(start + len(rest) - 1)
        report.error(Place(file, row, column + 1, 1, lines[row - 1]), "the statement does not end with ';'")
    return statements
