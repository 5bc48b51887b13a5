"""A grammar's rule files while they are being changed. Nothing reaches the disk before `save`."""

from __future__ import annotations

import difflib
import os
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from typing import NamedTuple

from arcloom.errors import ArcloomError, Report, shown
from arcloom.grammar import Grammar, read_grammar
from arcloom.grammar.unsaved import UNSAVED
from arcloom.notation.statements import Statement
from arcloom.system.output import open_output
from arcloom.system.resources import PACKAGE
from arcloom.text.encodings import read_text
from arcloom.workbench.fit.spelling import WIDTH, refilled

#: Follows a number that is not to be fitted.
FIXED = "!"
_CODECS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252", "latin-1")


class Edit(NamedTuple):
    """Put `text` in the place of `statement.text[start:end]`."""

    statement: Statement
    start: int
    end: int
    text: str


class _Saved(NamedTuple):
    content: bytes
    text: str


class Draft:
    def __init__(self, name: str | Path) -> None:
        self._name = name
        self._texts: dict[Path, str] = {}
        self.grammar = self._read()
        self._saved = {
            path: _Saved(path.read_bytes(), read_text(path)) for path in self.grammar.files if self._is_own(path)
        }
        self._texts = {path: saved.text for path, saved in self._saved.items()}
        self.grammar = self.original = self._read()

    def _read(self) -> Grammar:
        report, token = Report(), UNSAVED.set(self._texts)
        try:
            grammar = read_grammar(self._name, report)
        finally:
            UNSAVED.reset(token)
        report.raise_errors()
        return grammar

    def _is_own(self, path: Path) -> bool:
        """Not a stock file, nor one of a grammar that this one extends."""
        folders = [manifest.folder for manifest in self.grammar.manifests if path.is_relative_to(manifest.folder)]
        return max(folders, key=lambda folder: len(folder.parts), default=None) == self.grammar.folder

    def owns(self, file: str | Path) -> bool:
        return Path(file).resolve() in self._saved

    def check_writable(self) -> None:
        """Find out before the long work what would stop `save`."""
        if self.grammar.folder.is_relative_to(PACKAGE):
            raise ArcloomError(
                f"'{self.grammar.folder.name}' is installed with Arcloom, and is never changed: "
                f"copy {self.grammar.folder} and fit the copy, or give --dry-run"
            )
        for path in self._saved:
            if not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)):
                raise ArcloomError(f"{shown(path)}: cannot write: permission denied")
            self._encoded(path)

    def append(self, file: Path, lines: Iterable[str]) -> None:
        text = self._texts[file.resolve()]
        self._texts[file.resolve()] = text + "\n" * (text[-1:] not in "\n") + "".join(f"{line}\n" for line in lines)
        self.grammar = self._read()

    def change(self, edits: Iterable[Edit], deleted: Iterable[Statement] = ()) -> None:
        """The statements are those of `grammar` as it is now. One that is deleted must have its lines to itself."""
        gathered: defaultdict[tuple[str, int, int], list[Edit]] = defaultdict(list)
        for edit in edits:
            gathered[edit.statement.file, edit.statement.line, edit.statement.column].append(edit)
        gone = {(each.file, each.line, each.column): each for each in deleted}
        files: dict[str, list[str]] = {}
        # From the end backwards, so that the places of the other statements hold.
        for place in sorted(gathered.keys() | gone.keys(), reverse=True):
            if place[0] not in files:
                files[place[0]] = self._texts[Path(place[0]).resolve()].split("\n")
            statement = gone.get(place) or gathered[place][0].statement
            own = slice(statement.line - 1, statement.line + statement.text.count("\n"))
            files[place[0]][own] = [] if place in gone else _edited(files[place[0]][own], gathered[place])
        self._texts |= {Path(file).resolve(): "\n".join(lines) for file, lines in files.items()}
        self.grammar = self._read()

    @property
    def changed(self) -> list[Path]:
        return [path for path, saved in self._saved.items() if self._texts[path] != saved.text]

    def diff(self) -> str:
        lines: list[str] = []
        for path in self.changed:
            old, new = (text.removesuffix("\n").split("\n") for text in (self._saved[path].text, self._texts[path]))
            lines += difflib.unified_diff(old, new, shown(path), shown(path), n=1, lineterm="")
        return "".join(f"{line}\n" for line in lines)

    def save(self) -> None:
        """No file is replaced until all are written in full."""
        with ExitStack() as files:
            for path in self.changed:
                if path.read_bytes() != self._saved[path].content:
                    raise ArcloomError(f"{shown(path)} was changed during the fit, so nothing was written")
                file = files.enter_context(open_output(path))
                file.write(self._encoded(path))
                file.flush()

    def _encoded(self, path: Path) -> bytes:
        """With the encoding, byte-order mark and line ends that the file had."""
        content, text = self._saved[path]
        for codec, mark, line_end in product(_CODECS, ("", "\ufeff"), ("\n", "\r\n", "\r")):
            try:
                if (mark + text.replace("\n", line_end)).encode(codec) == content:
                    return (mark + self._texts[path].replace("\n", line_end)).encode(codec)
            except UnicodeEncodeError:
                continue
        raise ArcloomError(
            f"{shown(path)}: cannot be written as it was saved; save it as UTF-8, with one kind of line end"
        )


def _edited(lines: list[str], edits: list[Edit]) -> list[str]:
    """One statement's lines after its edits. Comments inside an edited stretch stay."""
    statement, text = edits[0].statement, "\n".join(lines)
    offset = statement.column - 1
    for _, start, end, new in sorted(edits, key=lambda edit: (edit.start, edit.end), reverse=True):
        old, blanked = text[offset + start : offset + end], statement.text[start:end]
        kept = [line[len(bare.rstrip()) :] for line, bare in zip(old.split("\n"), blanked.split("\n"), strict=True)]
        breaks = "".join(f"{comment.rstrip()}\n" for comment in kept[:-1])
        indent = re.match(r"[ \t]*", old.rpartition("\n")[2]) if breaks else None
        following = text[offset + end :].lstrip(" ") if indent else text[offset + end :]
        text = text[: offset + start] + new + breaks + (indent[0] if indent else "") + following
    result: list[str] = []
    for line in text.split("\n"):
        if line.strip() == ";" and result and "//" not in result[-1] and line not in lines:
            result[-1] += " ;"
        elif line.strip() or line in lines:
            result.append(line)
    return result if max(map(len, lines)) > WIDTH else refilled(result)
