"""A sentence a line, each word with its category: `dogs/N[pl] bark/V`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from arcloom.formats.base import ErrorHandler, Malformed, build_each, in_sequence, lay_out
from arcloom.formats.bracketed.labels import SPACE, read_reading, unescape
from arcloom.model import Sentence, Word

# Features end before another `/CATEGORY[`, or each slash of a long line could read all the rest of it.
_FEATURES = r"\[((?:\\.|(?!/[^/\[\]\s]++\[)[^\\\]])*+)\]"
# The category follows the last slash, so `1/2/NUM` needs no escape.
_WORD = re.compile(rf"((?:\\.|[^\\{SPACE}])+)/([^/\[\]\s]++)(?:{_FEATURES})?(?:\s+|\Z)")


def read(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    filled = ((number, line.strip()) for number, line in enumerate(lines, 1) if not line.isspace())
    return in_sequence(build_each(filled, _sentence, source, on_error))


def _sentence(line: str) -> Sentence:
    words: list[Word] = []
    position = 0
    while position < len(line):
        match = _WORD.match(line, position)
        if not match:
            raise Malformed(
                f"expected word/CATEGORY or word/CATEGORY[features], not {line[position:].split()[0][:60]!r}"
            )
        words.append(Word(len(words) + 1, unescape(match[1]), readings=[read_reading(match[2], match[3] or "")]))
        position = match.end()
    return lay_out(Sentence(words))
