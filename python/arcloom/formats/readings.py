"""Each reading of a sentence on a line, its symbols separated by one space. A blank line follows the sentence."""

from __future__ import annotations

from arcloom.errors import LimitError
from arcloom.formats.base import Writer
from arcloom.model import Lattice, Sentence

MOST_READINGS = 100_000


class _ReadingsWriter(Writer):
    def render(self, sentence: Sentence) -> str:
        if not (sentence.lattice or sentence.words):
            return ""
        lattice = sentence.lattice or Lattice.of_words(sentence.words)
        if (count := lattice.count()) > MOST_READINGS:
            shown = f"{count:,}" if count < 10**30 else "more than 10^30"
            raise LimitError(
                f"{sentence.place}: {shown} readings are too many to list; the limit is {MOST_READINGS:,}. "
                "The formats xml and jsonl keep them packed"
            )
        return "".join(" ".join(symbols) + "\n" for symbols in lattice.readings()) + "\n"


WRITER = _ReadingsWriter()
