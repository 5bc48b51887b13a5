"""The one place where the stages are shown clean spellings, while the output keeps the user's forms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from arcloom.model import Sentence
from arcloom.text.spelling import clean, has_artefacts
from arcloom.tokens.casing import restore_case
from arcloom.tokens.vocabulary import Vocabulary


def respell(sentence: Sentence, vocabulary: Vocabulary, *, is_given: bool) -> None:
    """Work out the spellings. The tokeniser has cleaned the words that it cut, and words with tags keep their case."""
    words = sentence.words
    if is_given:
        if has_artefacts(sentence.text):
            for word in words:
                if not word.spelling and (spelling := clean(word.form)) != word.form:
                    word.spelling = spelling
        if any(word.readings for word in words):
            return
    restore_case(words, vocabulary)


class Respelling:
    """Each word's `form` and `spelling` change places from `enter` to `leave`."""

    def __init__(self) -> None:
        self._changed: set[Sentence] = set()

    def enter(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        for sentence in sentences:
            if _swap(sentence):
                self._changed.add(sentence)
            yield sentence

    def leave(self, sentences: Iterable[Sentence] | None = None) -> None:
        """Put back the forms of these sentences, or of all."""
        for sentence in self._changed.intersection(self._changed if sentences is None else sentences):
            self._changed.remove(sentence)
            _swap(sentence)


@contextmanager
def clean_spellings(sentences: Iterable[Sentence]) -> Iterator[None]:
    """For tools that show finished sentences to a stage again."""
    respelling = Respelling()
    list(respelling.enter(sentences))
    try:
        yield
    finally:
        respelling.leave()


def _swap(sentence: Sentence) -> bool:
    respelt = [word for word in sentence.words if word.spelling]
    for word in respelt:
        word.form, word.spelling = word.spelling, word.form
    return bool(respelt)
