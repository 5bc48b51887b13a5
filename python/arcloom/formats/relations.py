"""One relation a line: `vcomp[dir](enjoyed,wine)`."""

from __future__ import annotations

from arcloom.formats.base import Writer
from arcloom.model import Sentence


def paragraph(lines: list[str], sentence: Sentence) -> str:
    """A sentence's lines, set off from the sentence before. A line break inside a word becomes a space."""
    text = "".join(line.replace("\r", " ").replace("\n", " ") + "\n" for line in lines)
    return "\n" + text if text and sentence.number else text


class _Relations(Writer):
    def render(self, sentence: Sentence) -> str:
        return paragraph([str(relation) for relation in sentence.relations], sentence)


WRITER = _Relations()
