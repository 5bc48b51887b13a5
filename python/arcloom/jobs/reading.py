"""Reading a run's input files."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from arcloom import formats
from arcloom.errors import InputError, warn
from arcloom.model import Sentence, TextPiece


def read_files(
    files: Sequence[Path], input_format: str | None = None, encoding: str | None = None, skip_bad: bool = False
) -> Iterator[Sentence | TextPiece]:
    """The files one after another, or standard input if there are none. A missing file fails before any is read."""
    check_files(files)
    on_error = _report_skipped if skip_bad else None

    def items() -> Iterator[Sentence | TextPiece]:
        for file in files or [Path("-")]:
            source, name = (sys.stdin.buffer, "<stdin>") if str(file) == "-" else (file, str(file))
            yield from formats.read(source, input_format, encoding=encoding, name=name, on_error=on_error)

    return items()


def check_files(files: Sequence[Path]) -> None:
    for file in files:
        if str(file) != "-" and (not file.exists() or file.is_dir()):
            raise InputError("is a folder, not a file" if file.is_dir() else "no such file", str(file))


def _report_skipped(error: InputError) -> None:
    warn(f"skipped a sentence: {error}")
