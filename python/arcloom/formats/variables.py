"""The variables of the outermost phrases, one a line: `head = barked`, `nomMod[dog] = big, brown`."""

from __future__ import annotations

from collections.abc import Iterator

from arcloom.formats.base import Writer
from arcloom.formats.relations import paragraph
from arcloom.model import Phrase, Sentence


def _lines(phrase: Phrase) -> Iterator[str]:
    for name, value in phrase.variables.items():
        entries = [(f"{name}[{key}]", words) for key, words in value.items()] if isinstance(value, dict) else None
        for label, words in [(name, list(value))] if entries is None else entries:
            if words:
                yield f"{label} = {', '.join(word.form for word in words)}"


class _Variables(Writer):
    def render(self, sentence: Sentence) -> str:
        root = sentence.root
        outermost = [root] if root and (root.rule or root.variables) else sentence.nodes
        return paragraph([line for node in outermost if isinstance(node, Phrase) for line in _lines(node)], sentence)


WRITER = _Variables()
