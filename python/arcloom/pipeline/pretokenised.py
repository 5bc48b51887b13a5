"""What stands in for the tokeniser when it is skipped: a sentence a line, and spaces between words."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from arcloom.model import Sentence, TextPiece, Word

_WORD = re.compile(r"\S+")
_LINE = re.compile(r"(\s*)(\S(?:[^\n]*\S)?)(\s*)")


class Pretokenised:
    def split(self, pieces: Iterable[TextPiece]) -> Iterator[Sentence]:
        text, offset, source = "", 0, ""
        for piece in pieces:
            if piece.starts_document:
                yield from (_sentence(line, offset, source) for line in _LINE.finditer(text.strip() and text))
                text, offset = "", 0
            text, source = text + piece.text, piece.source
            # The last line may go on in the next piece, and so may the blank lines after it.
            lines = list(_LINE.finditer(text.rstrip()))[:-1] if "\n" in piece.text else []
            yield from (_sentence(line, offset, source) for line in lines)
            if lines:
                text, offset = text[lines[-1].end() :], offset + lines[-1].end()
        yield from (_sentence(line, offset, source) for line in _LINE.finditer(text.strip() and text))


def _sentence(line: re.Match[str], offset: int, source: str) -> Sentence:
    start = offset + line.start(2)
    found = enumerate(_WORD.finditer(line[2]), 1)
    words = [Word(number, word[0], start + word.start(), start + word.end()) for number, word in found]
    is_first = offset + line.start() == 0
    return Sentence(words, line[2], start, line[1], line[3], starts_document=is_first, source=source)
