"""Carrying a grammar to a machine that does not have its files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from arcloom.errors import InputError, collecting_warnings
from arcloom.grammar import DERIVED, MANIFEST, Grammar
from arcloom.grammar.assembling import STOCK
from arcloom.grammar.locating import RULE_STAGES
from arcloom.grammar.settings import is_file
from arcloom.system import cache
from arcloom.text.encodings import read_text

_INCLUSION = re.compile(r"(?:\binclude\s|:-\s*(?:include|consult|ensure_loaded|use_module|load_files|\[))\s*(.*)")
_NAME = re.compile(r"""'([^']+)'|"([^"]+)"|([^\s'"()\[\],;]+)""")
_LARGEST_INCLUDING = 1_000_000  # Bytes. Larger files are lexicons and transducers.


def data_files(grammar: Grammar) -> dict[Path, bytes]:
    """What the stages may read: the files that a manifest names, derived files, code, and all that they include."""
    paths: list[Path] = []
    for manifest in grammar.manifests:
        folder = manifest.folder
        paths += [folder / name for name in _strings(manifest.values)]
        if is_file(folder / MANIFEST):
            paths += [
                *folder.glob(f"{DERIVED}/*"),
                *folder.glob("*.py"),
                *folder.glob("*.pl"),
                *folder.glob("*.tagmap"),
                *(file for package in folder.glob("*/__init__.py") for file in package.parent.rglob("*.py")),
            ]
    files: dict[Path, bytes] = {}
    while paths:
        if (path := paths.pop()) not in files and is_file(path):
            files[path] = path.read_bytes()
            paths += _included(path, files[path])
    return dict(sorted(files.items()))


def _included(path: Path, content: bytes) -> Iterator[Path]:
    """The files that a tag map or a Prolog file may load. One too many does no harm."""
    if path.parent.name == DERIVED or len(content) > _LARGEST_INCLUDING:
        return
    with suppress(InputError), collecting_warnings():
        text = read_text(path)
        for statement in _INCLUSION.findall(text):
            for name in ("".join(spellings) for spellings in _NAME.findall(statement)):
                for folder in (path.parent, STOCK):
                    yield from (Path(os.path.normpath(folder / f"{name}{suffix}")) for suffix in ("", ".pl"))


def fingerprint(grammar: Grammar) -> str:
    """Changes whenever the grammar does."""
    rules = [
        part
        for stage in RULE_STAGES
        for part in (f"{s.first_line} {s.name} {s.text}" for s in grammar.statements[stage])
    ]
    settings = [repr(manifest.values) for manifest in grammar.manifests]
    return cache.digest([grammar.declarations.key(), *rules, *settings, *data_files(grammar).values()])


def unpack(grammar: Grammar, files: dict[Path, bytes], root: Path) -> Grammar:
    """Write the files under `root`, and return the grammar that reads them there. Rules keep their places."""

    def moved(path: Path) -> Path:
        return root / path.relative_to(path.anchor)

    def with_moved_paths(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: with_moved_paths(item) for key, item in value.items()}
        if isinstance(value, list):
            return [with_moved_paths(item) for item in value]
        return str(moved(Path(value))) if isinstance(value, str) and Path(value) in files else value

    for path, content in files.items():
        moved(path).parent.mkdir(parents=True, exist_ok=True)
        moved(path).write_bytes(content)
    manifests = [replace(m, folder=moved(m.folder), values=with_moved_paths(m.values)) for m in grammar.manifests]
    return replace(grammar, manifests=manifests, tables={name: moved(path) for name, path in grammar.tables.items()})


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings(item)
