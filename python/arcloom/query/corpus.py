"""The sentences that Prolog has been told of, and the way values go there and come back."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import partial
from typing import Any

from arcloom import bridge
from arcloom.formats.prolog import Facts
from arcloom.model import Phrase, Sentence, Word


class Corpus:
    def __init__(self, first: int = 1) -> None:
        """`first` is the number of the first sentence."""
        self.first = first
        self.sentences: list[Sentence] = []
        self._facts = Facts()
        self._numbers: dict[Sentence, int] = {}
        self._decoder = json.JSONDecoder(object_hook=partial(_decoded, self._facts.nodes), strict=False)

    def add(self, sentence: Sentence) -> str:
        """Take in a sentence, and give its facts."""
        number = self._numbers[sentence] = self.first + len(self.sentences)
        self.sentences.append(sentence)
        return self._facts.of(sentence, number)

    def number(self, node: Word | Phrase | Sentence) -> int:
        """The number of the node's sentence, from 1."""
        if isinstance(node, Sentence):
            return self._numbers[node]
        return int(self._facts.names[node].rpartition("@")[2].partition(".")[0])

    def sentence(self, number: int) -> Sentence | None:
        """None where a relation leads to a sentence outside the corpus."""
        return self.sentences[number - self.first] if 0 <= number - self.first < len(self.sentences) else None

    def term(self, value: object) -> str:
        """A Python value as Prolog data. Raises ValueError for a node from elsewhere."""
        if isinstance(value, list | tuple):
            return f"[{','.join(map(self.term, value))}]"
        if not isinstance(value, Word | Phrase | Sentence):
            return bridge.term(value)
        if isinstance(value, Sentence):
            name = next((name for name, node in self._facts.nodes.items() if node is value), None)
        else:
            name = self._facts.names.get(value)
        if name is None:
            raise ValueError(f"{value!r} is not part of this document")
        return bridge.string(name)

    def value(self, line: str) -> Any:
        """The reverse, from a line that `write_value/2` wrote. A compound is a tuple of its name and arguments."""
        return self._decoder.decode(line)


def _decoded(nodes: Mapping[str, object], fields: dict[str, Any]) -> Any:
    if "string" in fields:
        return nodes.get(fields["string"], fields["string"])
    return tuple(fields["compound"]) if "compound" in fields else fields
