"""What stands in for the tokeniser when it is skipped: a sentence a line, and spaces between words."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from arcloom.model import Sentence, TextPiece, Word
from arcloom.text.spelling import HIDDEN, clean
from arcloom.tokens.runs import runs
from arcloom.tokens.written import Passage, passages

_SPACE = rf"\s\0{HIDDEN}"
_RUNS = re.compile(rf"([{_SPACE}]*+)([^{_SPACE}]++(?:{HIDDEN}++[^{_SPACE}]++)*+|\Z)")


def split_at_spaces(pieces: Iterable[TextPiece]) -> Iterator[Sentence]:
    for passage in passages(pieces):
        line: list[tuple[str, str]] = []
        for found in runs(passage.texts(), _RUNS):
            for space, form in found:
                if not form or (line and ("\n" in space or "\r" in space or "\u2029" in space)):
                    if line or "\0" in space:
                        yield _sentence(line, space, passage)
                    line, space = [], ""
                line.append((space, form))


def _sentence(line: list[tuple[str, str]], space_after: str, passage: Passage) -> Sentence:
    words = []
    offset = passage.offset
    for number, (space, form) in enumerate(line, 1):
        offset += len(space) + len(form)
        words.append(Word(number, clean(form), offset - len(form), offset))
    space_before = line[0][0] if line else ""
    text = "".join(space + form for space, form in line)[len(space_before) :]
    return passage.place(Sentence(words, text, passage.offset + len(space_before), space_before, space_after))
