"""A disk cache for compiled grammars, keyed by content and by the code that compiled it.

Entries carry a checksum and are renamed into place, so a damaged entry, a read-only folder or a second process
costs a recompile at worst.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import pickle
import re
import sys
import threading
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

from arcloom.errors import Diagnostic, Report
from arcloom.system.resources import PACKAGE, PROLOG
from arcloom.version import __version__

T = TypeVar("T")

#: The folder is cut back to this many bytes, least recently used entries first.
SIZE_LIMIT = 500_000_000
_IMPORT = re.compile(r"^ *from arcloom((?:\.\w+)*) import (\([^)]*|.*)", re.M)
_CHECKSUM_SIZE = 32


def folder() -> Path:
    if chosen := os.environ.get("ARCLOOM_CACHE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("arcloom")


def digest(parts: Iterable[str | bytes]) -> str:
    hasher = hashlib.sha256()
    for part in parts:
        data = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        hasher.update(len(data).to_bytes(8, "little"))
        hasher.update(data)
    return hasher.hexdigest()


def code_files(package: str) -> set[Path]:
    """A subpackage's modules, all that they import from Arcloom however indirectly, and the notations beside them."""
    found = set((PACKAGE / package).rglob("*.py"))
    waiting = list(found)
    while waiting:
        new = _imported(waiting.pop()) - found
        found |= new
        waiting += new
    notations = {file for folder in {file.parent for file in found} for file in folder.glob("*.lark")}
    return found | notations | set(PROLOG.rglob("*.pl") if package == "rules" else ())


@cache
def _imported(module: Path) -> frozenset[Path]:
    # A pattern will do, as the source's imports are all absolute. Parsing it would slow every start.
    files: list[Path] = []
    for dotted, names in _IMPORT.findall(module.read_text("utf-8")):
        source = os.path.join(PACKAGE, *dotted.split("."))
        inside = [os.path.join(source, name) for name in re.findall(r"\w+", names)] if os.path.isdir(source) else []
        for stem in [source, *inside] if dotted else inside:
            files += map(Path, filter(os.path.isfile, (f"{stem}.py", os.path.join(stem, "__init__.py"))))
    return frozenset(files)


@cache
def _code_digest(package: str) -> str:
    """Lets a changed checkout recompile although its version number stands."""
    return digest(file.read_bytes() for file in sorted(code_files(package)))


def entry(package: str, key: Iterable[str | bytes]) -> Path:
    """The file for what the subpackage `package` computes from `key`."""
    return folder() / f"{package}-{digest([__version__, sys.version, _code_digest(package), *key])[:40]}.entry"


def fetch(path: Path) -> object | None:
    """What `store` put there, or None if it is missing or damaged."""
    try:
        data = memoryview(path.read_bytes())
        if hashlib.sha256(data[_CHECKSUM_SIZE:]).digest() != data[:_CHECKSUM_SIZE]:
            return None
        value: object = pickle.loads(data[_CHECKSUM_SIZE:])
    except Exception:  # Unpickling what other versions of the libraries wrote can raise anything.
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return value


def store(path: Path, value: object) -> None:
    data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    partial = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        partial.write_bytes(hashlib.sha256(data).digest() + data)
        partial.replace(path)
        _trim_once(path.parent)
    except OSError:
        with contextlib.suppress(OSError):
            partial.unlink()


@cache
def _trim_once(directory: Path) -> None:
    entries = sorted(((path.stat(), path) for path in directory.glob("*.entry")), key=lambda pair: -pair[0].st_mtime)
    total = 0
    for status, path in entries:
        total += status.st_size
        if total > SIZE_LIMIT:
            path.unlink(missing_ok=True)


def cached(package: str, key: Iterable[str | bytes], report: Report, build: Callable[[Report], T]) -> T:
    """The result of `build`, with its warnings, from the cache if it is there. A build with errors is not kept."""
    path = entry(package, key)
    found = cast("tuple[T, list[Diagnostic]] | None", fetch(path))
    if found is None:
        own = Report()
        found = build(own), own.diagnostics
        if not own.errors:
            store(path, found)
    report.diagnostics += found[1]
    return found[0]
