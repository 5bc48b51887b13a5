"""Text that stands in for a rule file or manifest on disk: what an editor holds, or a draft of `arcloom fit`."""

from __future__ import annotations

from collections.abc import Mapping
from contextvars import ContextVar
from pathlib import Path
from types import MappingProxyType

from arcloom.text.encodings import read_text

#: By resolved path. Other kinds of file are left out, as caches are keyed on their bytes on disk.
UNSAVED: ContextVar[Mapping[Path, str]] = ContextVar("unsaved", default=MappingProxyType({}))


def read_source(path: Path) -> str:
    text = UNSAVED.get().get(path.resolve())
    return read_text(path) if text is None else text
