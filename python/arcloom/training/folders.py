"""Writing derived files into a grammar's folder, or into a new grammar that extends it."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path

from arcloom.errors import ArcloomError, Report, shown
from arcloom.grammar import DERIVED, MANIFEST, Grammar, read_grammar, shipped_grammars
from arcloom.grammar.locating import FORMAT
from arcloom.grammar.settings import is_file
from arcloom.system.output import encode, open_output
from arcloom.system.resources import GRAMMARS, PACKAGE


def destination(grammar: Grammar, output: Path | None) -> Grammar:
    """The grammar to train for `output`, which is checked before the work starts, and made if it is new."""
    if output is None or output.resolve() == grammar.folder.resolve():
        _need_folder(grammar)
        if grammar.folder.is_relative_to(PACKAGE):
            raise ArcloomError(f"'{grammar.folder.name}' is installed with Arcloom: name a folder to write to, with -o")
        _make(grammar.folder)
        return grammar
    if not is_file(output / MANIFEST):
        write_files(output, {MANIFEST: extending(grammar, output)})
    report = Report()
    extended = read_grammar(output, report)
    if grammar.folder not in [manifest.folder for manifest in extended.manifests]:
        raise ArcloomError(f"{shown(output)} holds another grammar, which does not extend '{grammar.name}'")
    report.raise_errors()
    return extended


def extending(grammar: Grammar, folder: Path) -> bytes:
    """A manifest for `folder` that adds nothing to the grammar."""
    _need_folder(grammar)
    name = grammar.folder.name
    if name not in shipped_grammars() or grammar.folder != GRAMMARS / name:
        name = Path(os.path.relpath(grammar.folder, folder.resolve())).as_posix()
        name = name if name.startswith("..") else f"./{name}"
    values = {"format": FORMAT, "name": grammar.name, "extends": name}
    return encode("".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in values.items()))


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Each file is replaced whole, and left alone if it is right already."""
    _make(folder)
    for name, content in files.items():
        if not is_file(folder / name) or (folder / name).read_bytes() != content:
            with open_output(folder / name) as file:
                file.write(content)


def _need_folder(grammar: Grammar) -> None:
    if not grammar.manifests[-1].lines:
        raise ArcloomError(f"{grammar.name}: a rule file cannot be trained; give a folder with a {MANIFEST}")


def _make(folder: Path) -> None:
    try:
        (folder / DERIVED).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ArcloomError(f"{shown(folder)}: cannot write: {error.strerror}") from None
    if not os.access(folder / DERIVED, os.W_OK):
        raise ArcloomError(f"{shown(folder / DERIVED)}: cannot write: permission denied")
