"""Cutting a stream of sentences into chunks that workers can parse on their own."""

from __future__ import annotations

import pickle
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from arcloom.model import Sentence

CHUNK_WORDS = 8000


@dataclass(frozen=True, slots=True)
class Chunk:
    """Pickled sentences. Those outside `own` are only there for rules that look across sentences."""

    data: bytes
    own: slice
    flush: bool
    #: Where its own sentences start, for messages.
    place: str

    def sentences(self) -> list[Sentence]:
        sentences: list[Sentence] = pickle.loads(self.data)
        return sentences


def chunks(sentences: Iterable[Sentence], reach: int, size: int | None = None, done: int = 0) -> Iterator[Chunk]:
    """Each chunk carries up to `reach` sentences of its documents on either side. None owns the first `done`."""
    size = size or CHUNK_WORDS
    sentences = iter(sentences)
    before = list(deque(islice(sentences, done), reach))
    own: list[Sentence] = []
    after: list[Sentence] = []
    words = 0
    for sentence in sentences:
        if words >= size and sentence.starts_document:
            yield _chunk(before, own + after, [])
            before, own, after, words = [], [], [], 0
        if words < size:
            own.append(sentence)
            words += len(sentence.words) + 1
        else:
            after.append(sentence)
        if sentence.flush:
            own, after = own + after, []
        if sentence.flush or (words >= size and len(after) >= reach):
            yield _chunk(before, own, after)
            before, own, after = (before + own)[-reach:] if reach else [], after, []
            words = sum(len(other.words) + 1 for other in own)
    if own:
        yield _chunk(before, own + after, [])


def _chunk(before: list[Sentence], own: list[Sentence], after: list[Sentence]) -> Chunk:
    before = before[max(0, len(before) - own[0].index) :]
    data = pickle.dumps(before + own + after, pickle.HIGHEST_PROTOCOL)
    return Chunk(data, slice(len(before), len(before) + len(own)), own[-1].flush, own[0].place)
