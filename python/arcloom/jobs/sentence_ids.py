"""Keeping the `sent_id`s that a run makes apart from each other, and from those that came with the input."""

from __future__ import annotations

import re
import sys
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from arcloom.errors import InputError, collecting_warnings
from arcloom.formats.conllu.writing import MADE_ID
from arcloom.jobs.reading import STANDARD_INPUT
from arcloom.model import Sentence
from arcloom.system.output import encode
from arcloom.text.encodings import decode

# UD allows no white space in an id, and keeps the slash for parallel treebanks.
_UNFIT = re.compile(r"[\s/%]")
_COMMENT = "sent_id"
# An empty column of CoNLL-U, or its comments inside a saved parse.
_MAY_HOLD_COMMENTS = re.compile(r'\t_\t|<arcloom|^\{"version"')


@dataclass(frozen=True, slots=True)
class SentenceIds:
    """An id is the sentence's number, such as `7`, `a.txt-7` in a folder of outputs, or `7-5d3f0c1e`."""

    prefix: str = ""
    #: Add a checksum of the text, because ids that came with the input could be any numbers.
    beside_given: bool = False

    @classmethod
    def of_file(cls, name: str, source: Path, encoding: str | None) -> SentenceIds:
        return cls(_UNFIT.sub(lambda unfit: quote(unfit[0], safe=""), name) + "-", gives_ids([source], encoding))

    def give(self, sentence: Sentence) -> None:
        checksum = f"-{zlib.crc32(encode(sentence.text)):08x}" if self.beside_given else ""
        sentence.extras = {**(sentence.extras or {}), MADE_ID: f"{self.prefix}{sentence.number + 1}{checksum}"}


def gives_ids(files: Iterable[Path], encoding: str | None) -> bool:
    """Whether any of the inputs has ids of its own."""
    with collecting_warnings():
        return any(_gives_ids(file, encoding) for file in files)


def _gives_ids(file: Path, encoding: str | None) -> bool:
    if file == STANDARD_INPUT:
        peek = None if sys.stdin.isatty() else getattr(sys.stdin.buffer, "peek", None)
        return peek is not None and _COMMENT.encode() in peek(1)
    tail = ""
    with suppress(InputError):
        for number, piece in enumerate(decode(file, encoding, "") if file.is_file() else ()):
            if not number and not _MAY_HOLD_COMMENTS.search(piece[:4096]) and not piece.lstrip().startswith("#"):
                break
            if _COMMENT in tail + piece:
                return True
            tail = piece[-len(_COMMENT) :]
    return False
