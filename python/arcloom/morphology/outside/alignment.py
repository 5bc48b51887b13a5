"""Finding an analyser's cohorts in the text that it was sent.

The text is made from Arcloom's own tokens, so it is free of markup and line breaks, and each of its characters has a
place in the user's file. Analysers change spaces and capitals, so both are left out of the comparison.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from arcloom.apertium.cohort import Cohort
from arcloom.model import MultiwordToken, Sentence, Word
from arcloom.text.spelling import clean, normalise


class Token(NamedTuple):
    """What is written as one word. A contraction has several words."""

    form: str
    words: list[Word]
    contraction: MultiwordToken | None = None

    @property
    def spelling(self) -> str:
        return self.form if self.contraction else self.words[0].spelling or self.form

    @property
    def start(self) -> int:
        return self.words[0].start

    @property
    def end(self) -> int:
        return self.words[-1].end


class Span(NamedTuple):
    """A cohort, and its place among the letters of a passage."""

    start: int
    end: int
    cohort: Cohort
    starts_sentence: bool


class Passage:
    """Consecutive sentences that are sent together. Its letters are all its characters but the spaces."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.sentences = sentences
        self.tokens = [token for sentence in sentences for token in _tokens(sentence)]
        pieces, end = [], -1
        for token in self.tokens:
            # Words that were made with no offsets count as written apart.
            pieces += ["" if token.start == end < token.end else " ", normalise(token.spelling)]
            end = token.end
        self.text = "".join(pieces[1:])
        squeezed = [_letters(token.spelling) for token in self.tokens]
        self.letters = "".join(squeezed)
        #: Where each token starts among the letters, and where the last ends.
        self.edges = [0, *accumulate(map(len, squeezed))]

    def spans(self, sentences: Iterable[list[Cohort]]) -> list[Span]:
        """A cohort that is not in the text, such as one that a rule added, is left out."""
        cohorts = [(cohort, not place) for sentence in sentences for place, cohort in enumerate(sentence)]
        forms = [_letters(cohort.form) for cohort, _ in cohorts]
        found, position, starts_sentence = [], 0, False
        for (cohort, is_first), form, following in zip(cohorts, forms, [*forms[1:], " "], strict=False):
            starts_sentence |= is_first
            start = self.letters.find(form, position)
            if form and (start == position or (start > position and not self.letters.startswith(following, position))):
                position = start + len(form)
                found.append(Span(start, position, cohort, starts_sentence))
                starts_sentence = False
        return found

    def between(self, start: int, end: int) -> Iterator[Token]:
        """The tokens over these letters. One that reaches beyond them is cut."""
        place = bisect_right(self.edges, start) - 1
        while start < end and place < len(self.tokens) and self.edges[place] < end:
            token, first, last = self.tokens[place], self.edges[place], self.edges[place + 1]
            if start <= first and last <= end:
                yield token
            else:
                left = _offset(token.form, start - first) if start > first else 0
                right = _offset(token.form, end - first)
                form = token.form[left:right].strip()
                limit = token.end if right == len(token.form) else min(token.start + right, token.end)
                yield new_token(form, clean(form), min(token.start + left, limit), limit)
            place += 1


def new_token(form: str, spelling: str, start: int, end: int) -> Token:
    return Token(form, [Word(0, form, start, end, spelling="" if spelling == form else spelling)])


def _tokens(sentence: Sentence) -> Iterator[Token]:
    contractions = {token.first: token for token in sentence.multiword_tokens}
    last = 0
    for word in sentence.words:
        if contraction := contractions.get(word.id):
            last = contraction.last
            yield Token(contraction.form, sentence.words[word.id - 1 : last], contraction)
        elif word.id > last:
            yield Token(word.form, [word])


def _letters(text: str) -> str:
    return "".join(normalise(text).casefold().split())


def _offset(form: str, letters: int) -> int:
    """How many characters of the form hold this many letters. An accent may be a character of its own."""
    return bisect_right(range(len(form) + 1), letters, key=lambda size: len(_letters(clean(form[:size])))) - 1
