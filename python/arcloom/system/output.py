"""Writing results so that no run damages a good file."""

from __future__ import annotations

import gzip
import os
import re
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, cast

from arcloom.errors import ArcloomError

_PARTIAL = re.compile(r"\.(.*)\.[0-9a-f]+\.partial", re.DOTALL)
_NAME_IN_PARTIAL = 50  # Characters, of up to four bytes each.


def encode(text: str) -> bytes:
    """Output is UTF-8 whatever the locale."""
    return text.encode("utf-8", "backslashreplace")


def file_identity(path: Path | None, standard: int = 0) -> tuple[int, int] | None:
    """The same for all names of one file, and None for what is no file. `-` means the descriptor `standard`."""
    try:
        status = os.stat(standard if path is None or str(path) == "-" else path)
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def overwritten_inputs(path: Path | None, inputs: Iterable[Path]) -> list[Path]:
    """The inputs that writing to `path` would change."""
    identity = file_identity(path, standard=1)
    return [file for file in inputs if file_identity(file) == identity] if identity else []


def refuse_overwriting(path: Path | None, inputs: Iterable[Path]) -> None:
    for file in overwritten_inputs(path, inputs):
        name = path if str(file) == "-" else file
        raise ArcloomError(f"{name or '<stdin>'}: is an input, and the output would overwrite it; choose another name")


@contextmanager
def open_output(path: Path | None, inputs: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """Standard output, or a file that takes the place of `path` only when the block ends well.

    It is refused if it is one of `inputs`, where `-` is standard input. A name that ends in `.gz` is compressed.
    """
    refuse_overwriting(path, inputs)
    is_standard = path is None or str(path) == "-"
    try:
        with _standard_output() if path is None or is_standard else _file(path) as stream:
            yield stream
    except OSError as error:
        if error.filename or isinstance(error, BrokenPipeError):
            raise
        # A failed write does not say which file it was to.
        raise OSError(error.errno, error.strerror or str(error), "<stdout>" if is_standard else str(path)) from None


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    try:
        yield sys.stdout.buffer
    finally:
        try:
            sys.stdout.buffer.flush()
        except OSError:
            # Python would try to write the rest again on leaving, and complain a second time.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), sys.stdout.fileno())
            raise


@contextmanager
def _file(path: Path) -> Iterator[BinaryIO]:
    is_special = path.exists() and not path.is_file()  # A pipe or a device cannot be replaced.
    target = path if is_special else path.resolve()
    partial = target
    if not is_special:
        partial = target.with_name(f".{target.name[:_NAME_IN_PARTIAL]}.{os.urandom(6).hex()}.partial")
    try:
        file = partial.open("wb")
    except OSError as error:
        raise ArcloomError(f"{path}: cannot write: {error.strerror}") from None
    try:
        with file:
            if path.suffix.lower() == ".gz":
                # With no name or time in it, the same output gives the same bytes.
                with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                    yield cast("BinaryIO", packed)
            else:
                yield file
        if not is_special:
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
    finally:
        if not is_special:
            partial.unlink(missing_ok=True)


def remove_partial_files(outputs: Iterable[Path]) -> None:
    """Remove what killed processes left behind while they wrote these files."""
    names: dict[str, set[str]] = {}
    for folder, name in map(os.path.split, outputs):
        names.setdefault(folder, set()).add(name[:_NAME_IN_PARTIAL])
    for folder, wanted in names.items():
        with suppress(OSError):
            for name in os.listdir(folder or "."):
                if (partial := _PARTIAL.fullmatch(name)) and partial[1] in wanted:
                    Path(folder, name).unlink(missing_ok=True)
