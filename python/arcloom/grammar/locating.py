"""From what a user calls a grammar to its chain of manifests."""

from __future__ import annotations

from pathlib import Path

from arcloom.errors import ArcloomError, Diagnostic, GrammarError, did_you_mean
from arcloom.grammar.settings import MANIFEST, Manifest, is_file
from arcloom.system.resources import GRAMMARS

#: The version of `grammar.toml` and the rule notations. A grammar that states none is of version 1.
FORMAT = 1
RULE_STAGES = ("constraints", "phrases", "rules")


def shipped_grammars() -> list[str]:
    return sorted(manifest.parent.name for manifest in GRAMMARS.glob(f"*/{MANIFEST}"))


def find_manifests(name: str | Path) -> list[Manifest]:
    """The grammar's manifest, after those of the grammars that it extends."""
    chain = [_locate(name, Path())]
    while True:
        manifest = chain[0]
        version = manifest.values.get("format", 1)
        if version != FORMAT or isinstance(version, bool):
            message = f"the grammar is in format {version!r}, and this Arcloom reads format {FORMAT}"
            raise GrammarError([Diagnostic(manifest.place((), "format"), message, "upgrade Arcloom")])
        parent_name = manifest.values.get("extends")
        if parent_name is None:
            return chain
        try:
            parent = _locate(str(parent_name), manifest.folder)
            if any(parent.folder == other.folder and parent.values == other.values for other in chain):
                raise ArcloomError("the grammar extends itself")
        except GrammarError:
            raise
        except ArcloomError as error:
            raise GrammarError([Diagnostic(manifest.place((), "extends"), str(error))]) from None
        chain.insert(0, parent)


def _locate(name: str | Path, base: Path) -> Manifest:
    # A shipped name wins, so that a folder of texts called `en` changes nothing. `./en` means the folder.
    if isinstance(name, str) and name in shipped_grammars():
        return Manifest.read(GRAMMARS / name)
    path = base / name
    if is_file(path / MANIFEST):
        return Manifest.read(path.resolve())
    if is_file(path):
        if path.name == MANIFEST:
            return Manifest.read(path.parent.resolve())
        if path.suffix[1:].lower() not in RULE_STAGES:
            raise ArcloomError(f"{name}: a rule file's name ends in .constraints, .phrases or .rules")
        return Manifest(path.parent.resolve(), {"name": path.name, path.suffix[1:].lower(): {"files": [path.name]}})
    shipped = shipped_grammars()
    hint = did_you_mean(str(name), shipped)
    raise ArcloomError(
        f"unknown grammar '{name}': it is not a shipped grammar ({', '.join(shipped)}), "
        f"a folder with a {MANIFEST}, or a rule file" + (f"; {hint}" if hint.endswith("?") else "")
    )
