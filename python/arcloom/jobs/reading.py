"""Reading a run's input files."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from arcloom import formats
from arcloom.errors import InputError, collecting_warnings, warn
from arcloom.formats.guessing import guess
from arcloom.model import Sentence, TextPiece
from arcloom.text.encodings import decode

STANDARD_INPUT = Path("-")


@dataclass(frozen=True, slots=True)
class Reader:
    format: str | None = None
    encoding: str | None = None
    skip_bad: bool = False
    #: Inputs that must be read to their end in spite of `skip_bad`, because the output will replace them.
    needed: Sequence[Path] = ()
    #: The files that `read` has given up on.
    passed_over: set[Path] = field(default_factory=set)

    def present(self, files: Sequence[Path]) -> list[Path]:
        """The files to read, or standard input if there are none. A missing file fails before any is read."""
        list(decode(io.BytesIO(), self.encoding, "--encoding"))  # An unknown encoding is not the fault of each file.
        faults = {file: fault for file in files if (fault := _absence(file))}
        found = [file for file in files if file not in faults]
        for fault in faults.values():
            if not (self.skip_bad and found):
                raise fault
            warn(f"skipped a file: {fault}")
        return found or [STANDARD_INPUT]

    def read(self, files: Iterable[Path]) -> Iterator[Sentence | TextPiece]:
        for file in files:
            yield from self.read_one(file, file)

    def read_one(self, file: Path, location: Path) -> Iterator[Sentence | TextPiece]:
        """`file` is the name that the user gave, and `location` where this process finds it."""
        source, name = (sys.stdin.buffer, "<stdin>") if file == STANDARD_INPUT else (location, str(file))
        on_error = _report_skipped if self.skip_bad else None
        skipped = "a file"
        try:
            for item in formats.read(source, self.format, encoding=self.encoding, name=name, on_error=on_error):
                yield item
                skipped = "the rest of a file"
        except InputError as error:
            if not self.skip_bad or file in self.needed:
                raise
            self.passed_over.add(file)
            warn(f"skipped {skipped}: {error}")

    def format_of(self, file: Path) -> str | None:
        """None if it cannot be told without using the input up, or if the file cannot be read."""
        if self.format or file == STANDARD_INPUT:
            return self.format
        try:
            with collecting_warnings():
                return guess(decode(file, self.encoding, str(file)), str(file))[0]
        except InputError:
            return None


def read_files(
    files: Sequence[Path], input_format: str | None = None, encoding: str | None = None, skip_bad: bool = False
) -> Iterator[Sentence | TextPiece]:
    """The files one after another, or standard input if there are none."""
    reader = Reader(input_format, encoding, skip_bad)
    return reader.read(reader.present(files))


def annotated(items: Iterable[Sentence | TextPiece], advice: str) -> Iterator[Sentence]:
    """The sentences of input that no grammar will see."""
    for item in items:
        if isinstance(item, Sentence):
            yield item
        elif item.text.strip():
            raise InputError(f"raw text needs a grammar to find its words: {advice}, or give --from", item.source)


def check_files(files: Sequence[Path]) -> None:
    for fault in filter(None, map(_absence, files)):
        raise fault


def _absence(file: Path) -> InputError | None:
    if file == STANDARD_INPUT or os.path.isfile(file):
        return None
    if os.path.isdir(file):
        return InputError("is a folder, not a file", str(file))
    return None if os.path.exists(file) else InputError("no such file", str(file))


def _report_skipped(error: InputError) -> None:
    warn(f"skipped a sentence: {error}")
