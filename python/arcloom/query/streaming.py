"""Putting a goal to each sentence or document in turn, so that memory does not grow with the corpus."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from arcloom.model import Sentence
from arcloom.model.document import documents
from arcloom.query.answering import Prolog
from arcloom.query.corpus import Corpus
from arcloom.query.showing import Shape

UNITS = ("sentence", "document")


@dataclass(frozen=True, slots=True)
class Search:
    goal: str
    consult: Sequence[Path]
    #: One of `UNITS`.
    unit: str
    shape: Shape

    def entries(self, prolog: Prolog, parses: Iterable[Sentence], on_warning: Callable[[str], None]) -> Iterator[Any]:
        """Sentences keep the numbers that they have in the whole run."""
        units = ([s] for s in parses) if self.unit == "sentence" else (d.sentences for d in documents(parses))
        for unit in units:
            if any(sentence.words for sentence in unit):
                corpus = Corpus(unit[0].number + 1)
                answers = prolog.ask(corpus, unit, on_warning)
                # An answer that names no node, such as a count, is about the whole unit.
                placed = (answer._replace(sentence=answer.sentence or corpus.first) for answer in answers)
                yield from self.shape.entries(placed, corpus)
