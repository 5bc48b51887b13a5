"""Reading and writing formats from Python, and the pictures and queries that the model's methods offer."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from arcloom import formats
from arcloom.errors import InputError
from arcloom.model import Document, Sentence, TextPiece
from arcloom.model.document import provide


def read(
    source: str | os.PathLike[str] | BinaryIO | TextIO,
    format: str | None = None,
    *,
    encoding: str | None = None,
    on_error: Callable[[InputError], None] | None = None,
) -> Iterator[Sentence | TextPiece]:
    """Stream a file's sentences, or its raw text for `Parser.run`. With `on_error`, bad sentences are skipped."""
    file = Path(source) if isinstance(source, str | os.PathLike) else source
    return formats.read(file, format, encoding=encoding, on_error=on_error)


def render(parse: Document | Iterable[Sentence], format: str = "relations", *, plain: bool = False) -> str:
    """A document or some sentences as the whole text of a file in an output format."""
    writer = formats.writer(format, plain)
    parts = [writer.render(sentence) for sentence in (parse.sentences if isinstance(parse, Document) else parse)]
    return "".join([writer.header, *parts, writer.footer(len(parts))])


class _Views:
    """Each imports late, as most programs use none of them."""

    def svg(self, sentence: Sentence) -> str:
        from arcloom.formats.drawing.svg import sentence_svg

        return sentence_svg(sentence)

    def notebook(self, sentences: list[Sentence]) -> str:
        from arcloom.formats.drawing.html import notebook_fragment

        return notebook_fragment(sentences)

    def query(self, document: Document, goal: str, parameters: dict[str, object]) -> list[dict[str, Any]]:
        from arcloom.query import query_document

        return query_document(document, goal, parameters)


provide(_Views())
