"""The text as the user wrote it, kept beside the masked and clean text that is cut into words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from arcloom.model import Sentence, TextPiece
from arcloom.text.spelling import has_artefacts
from arcloom.tokens.runs import LINE_END, ends_paragraph


class Passage:
    """A document, or its part up to a flush."""

    def __init__(self, first: TextPiece, others: Iterator[TextPiece], before: Passage | None) -> None:
        self._pieces = chain([first], others)
        self.source, self.by_lines = first.source, first.by_lines
        #: Where the next sentence's `space_before` starts in the document.
        self.offset: int = before.offset if before else 0
        self._line: int = before._line if before else 1
        self._starts_paragraph = True
        self._flush = False
        self._text, self._used = "", 0
        self._unjoined: list[str] = []

    def texts(self) -> Iterator[str]:
        """What is to be cut into sentences."""
        for piece in self._pieces:
            self._unjoined.append(piece.text)
            self._flush = piece.flush
            yield piece.mask or piece.text
            if piece.flush:
                return

    def place(self, sentence: Sentence) -> Sentence:
        """Give the next sentence its place, and the user's own spelling."""
        masked, space_after = sentence.text, sentence.space_after
        start = len(sentence.space_before)
        end = start + len(masked)
        written = self._take(end + len(space_after))
        sentence.space_before, sentence.text, sentence.space_after = written[:start], written[start:end], written[end:]
        if sentence.text != masked or has_artefacts(masked):
            _restore_forms(sentence)
        sentence.starts_document, sentence.starts_paragraph = not self.offset, self._starts_paragraph
        sentence.source, sentence.line = self.source, self._line + sentence.space_before.count("\n")
        sentence.flush = self._flush and not self._unjoined and self._used == len(self._text)
        self.offset += len(written)
        self._line += written.count("\n")
        self._starts_paragraph = space_after != " " and ends_paragraph(space_after)
        return sentence

    def _take(self, size: int) -> str:
        if self._used + size > len(self._text):
            self._text, self._used = "".join([self._text[self._used :], *self._unjoined]), 0
            self._unjoined = []
        self._used += size
        return self._text[self._used - size : self._used]


def passages(pieces: Iterable[TextPiece]) -> Iterator[Passage]:
    """Each must be read to its end before the next is asked for."""
    documents = 0

    def document_of(piece: TextPiece) -> int:
        nonlocal documents
        documents += piece.starts_document
        return documents

    for _, group in groupby(pieces, document_of):
        passage = None
        for first in group:
            yield (passage := Passage(first, group, passage))  # noqa: B031


def _restore_forms(sentence: Sentence) -> None:
    """The words came with clean forms. Those of a multiword token were never written, and stay so."""

    def written(number: int) -> str:
        word = sentence.words[number - 1]
        form = sentence.text[word.start - sentence.start : word.end - sentence.start]
        return " ".join(form.split()) if LINE_END.search(form) else form

    tokens = sentence.multiword_tokens
    inside = {number for token in tokens for number in range(token.first, token.last + 1)}
    tokens[:] = [token._replace(form=written(token.first)) for token in tokens]
    for word in sentence.words:
        if word.id not in inside and (form := written(word.id)) != word.form:
            word.form, word.spelling = form, word.form
