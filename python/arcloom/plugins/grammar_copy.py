"""A copy of a user's grammar as plain files, for a program that saves it with its own data."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from arcloom.errors import ArcloomError
from arcloom.grammar import MANIFEST, Grammar
from arcloom.jobs.grammar_bundle import data_files
from arcloom.pipeline.stages import is_one_file
from arcloom.system.resources import GRAMMARS

_QUOTED = re.compile(rb""""([^"\n]+)"|'([^'\n]+)'""")


class GrammarCopy(NamedTuple):
    #: The grammar's folder or rule file, and every file's content. All paths are relative, with `/` in them.
    entry: str
    files: dict[str, bytes]

    @classmethod
    def of(cls, grammar: Grammar) -> GrammarCopy | None:
        """None for a shipped grammar. Nor are the shipped files copied that a user's grammar builds on."""
        entry = grammar.folder / grammar.name if is_one_file(grammar) else grammar.folder
        manifests = [manifest.folder / MANIFEST for manifest in grammar.manifests if not is_one_file(grammar)]
        naming = {_plain(path): path.read_bytes() for path in (*manifests, *grammar.files)}
        files = {_plain(path): content for path, content in data_files(grammar).items()} | naming
        if not (files := {path: content for path, content in files.items() if not path.is_relative_to(GRAMMARS)}):
            return None
        known = {*files, *(manifest.parent for manifest in manifests if manifest in files)}
        files |= {path: _with_relative_paths(naming[path], path.parent, known) for path in naming if path in files}
        root = os.path.commonpath([grammar.folder, *(path.parent for path in files)])
        return cls(entry.relative_to(root).as_posix(), {p.relative_to(root).as_posix(): c for p, c in files.items()})

    def write(self, folder: Path) -> Path:
        """Returns the path to load."""
        for name in (self.entry, *self.files):
            if Path(name).anchor or ".." in Path(name).parts:
                raise ArcloomError(f"the saved grammar is damaged: it names the file {name}")
        for name, content in self.files.items():
            (path := folder / PurePosixPath(name)).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return folder / self.entry


def _plain(path: Path) -> Path:
    return Path(os.path.abspath(path))


def _with_relative_paths(content: bytes, folder: Path, known: set[Path]) -> bytes:
    def relative(quoted: re.Match[bytes]) -> bytes:
        path = Path((quoted[1] or quoted[2]).decode("utf-8", "replace"))
        if not path.is_absolute() or not (same := known & {_plain(path), Path(os.path.realpath(path))}):
            return quoted[0]
        return json.dumps("./" + Path(os.path.relpath(min(same), folder)).as_posix(), ensure_ascii=False).encode()

    return _QUOTED.sub(relative, content)
