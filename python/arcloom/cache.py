"""A disk cache for compiled grammars, keyed by content and by the code that compiled it.

Entries carry a checksum and are renamed into place, so a damaged entry, a read-only folder or a second process
costs a recompile at worst.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

from arcloom.errors import Diagnostic, Report
from arcloom.resources import PACKAGE, PROLOG
from arcloom.version import __version__

T = TypeVar("T")

#: The folder is cut back to this many bytes, least recently used entries first.
SIZE_LIMIT = 500_000_000
_SHARED_CODE = ("model", "notation", "automata")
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


@cache
def _code_digest(package: str) -> str:
    """Lets a changed checkout recompile although its version number stands."""
    files = [*(PACKAGE / package).glob("*.*"), *(PROLOG.rglob("*.pl") if package == "rules" else ())]
    return digest(file.read_bytes() for file in sorted(files) if file.is_file())


def entry(package: str, key: Iterable[str | bytes]) -> Path:
    """The file for what the subpackage `package` computes from `key`."""
    code = map(_code_digest, (package, *_SHARED_CODE))
    return folder() / f"{package}-{digest([__version__, sys.version, *code, *key])[:40]}.entry"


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
