"""Writing results so that a failed run never damages a good file."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from arcloom.errors import ArcloomError


def encode(text: str) -> bytes:
    """Output is UTF-8 whatever the locale."""
    return text.encode("utf-8", "backslashreplace")


@contextmanager
def open_output(path: Path | None) -> Iterator[BinaryIO]:
    """Standard output, or a file that takes the place of `path` only when the block ends well."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    is_special = path.exists() and not path.is_file()  # A pipe or a device cannot be replaced.
    target = path if is_special else path.resolve()
    partial = target if is_special else target.with_name(f".{target.name[:100]}.{os.getpid()}.partial")
    try:
        file = partial.open("wb")
    except OSError as error:
        raise ArcloomError(f"{path}: cannot write: {error.strerror}") from None
    try:
        with file:
            yield file
        if not is_special:
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
    finally:
        if not is_special:
            partial.unlink(missing_ok=True)
