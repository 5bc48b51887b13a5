"""Putting a goal to each sentence or document in turn, so that memory does not grow with the corpus."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from arcloom.errors import warn
from arcloom.jobs.run import Run
from arcloom.model import Sentence
from arcloom.model.document import documents
from arcloom.query.answering import Prolog
from arcloom.query.corpus import Corpus
from arcloom.query.showing import Shape

UNITS = ("sentence", "document")


@dataclass(frozen=True, slots=True)
class Search:
    goal: str
    consult: tuple[Path, ...]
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

    def entries_in_parallel(self, run: Run, files: Sequence[Path]) -> Iterator[Any]:
        """The same, from workers that parse the files and ask of their own parts."""
        warned: set[str] = set()
        for slips, entries in run.map(self._in_worker, files):
            for slip in slips:
                if slip not in warned:
                    warn(slip)
                    warned.add(slip)
            yield from entries

    def _in_worker(self, parses: Iterable[Sentence]) -> tuple[list[str], list[Any]]:
        slips: list[str] = []
        return slips, list(self.entries(_workers_prolog(self.goal, self.consult), parses, slips.append))


@functools.cache
def _workers_prolog(goal: str, consult: tuple[Path, ...]) -> Prolog:
    """It ends when the worker's process does."""
    return Prolog(goal, consult)
