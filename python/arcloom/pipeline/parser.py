"""The parser, as programs see it."""

from __future__ import annotations

import io
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Unpack

from arcloom import formats
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from arcloom.model import Document, Sentence, TextPiece
from arcloom.pipeline.pipeline import Choices, Pipeline
from arcloom.pipeline.stages import Stages
from arcloom.system.tuning import TUNED


def load_pipeline(grammar: str | os.PathLike[str], choices: Choices) -> Pipeline:
    report = Report()
    with TUNED:
        source = read_grammar(grammar if isinstance(grammar, str) else Path(grammar), report)
        return Pipeline(Stages(source), choices, report)


def load(grammar: str | os.PathLike[str] = "en", **choices: Unpack[Choices]) -> Parser:
    """Load a shipped grammar, a grammar folder or one rule file. Raises `GrammarError` with every error in it."""
    return Parser(load_pipeline(grammar, choices))


class Parser:
    """Made by `arcloom.load`. Threads may share one, and it can be pickled for other processes."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline

    def using(self, **choices: Unpack[Choices]) -> Parser:
        """A parser for the same grammar with some choices changed. Nothing is compiled twice."""
        return _parser(self._pipeline.stages, {**self._pipeline.choices, **choices})

    def parse(self, text: object, format: str = "text", keep: str | None = None) -> Document:
        """Parse a string in an input format, or a spaCy `Doc`, as one document."""
        (document,) = self.pipe([text], format, keep)
        return document

    def pipe(self, texts: Iterable[object], format: str = "text", keep: str | None = None) -> Iterator[Document]:
        """Parse each text as `parse` does, in batches, without holding them all."""
        if isinstance(texts, str):
            raise TypeError("pipe takes several texts; use parse for one")
        pending: deque[Document] = deque()

        def sentences() -> Iterator[Sentence]:
            for text in texts:
                prepared = list(self._pipeline.prepare(_items(text, format), keep))
                is_raw = isinstance(text, str) and format in formats.TEXT_FORMATS
                pending.append(Document(prepared, str(text) if is_raw else ""))
                yield from prepared

        finished = 0
        for _ in self._pipeline.finish(sentences()):
            finished += 1
            while pending and len(pending[0].sentences) <= finished:
                finished -= len(pending[0].sentences)
                yield pending.popleft()
        yield from pending

    def run(self, items: Iterable[Sentence | TextPiece], keep: str | None = None) -> Iterator[Sentence]:
        """Parse what `arcloom.read` yields, as a stream. The sentences given are the ones changed and yielded."""
        return self._pipeline.finish(self._pipeline.prepare(items, keep))

    def __reduce__(self) -> tuple[Callable[[Stages, Choices], Parser], tuple[Stages, Choices]]:
        return _parser, (self._pipeline.stages, self._pipeline.choices)

    def __repr__(self) -> str:
        return f"<Parser for {stages_of(self).grammar.name}>"


def _parser(stages: Stages, choices: Choices) -> Parser:
    return Parser(Pipeline(stages, choices, Report()))


def stages_of(parser: Parser) -> Stages:
    """The parser's grammar and stages, for Arcloom's own tools. They are kept off the class, which is public."""
    return parser._pipeline.stages


def _items(text: object, format: str) -> Iterable[Sentence | TextPiece]:
    if isinstance(text, str):
        return [TextPiece(text, True)] if format == "text" else formats.read(io.StringIO(text, newline=""), format)
    if hasattr(text, "has_annotation"):
        from arcloom.formats.spacy_doc import sentences_of

        return sentences_of(text)
    raise TypeError(f"expected a string or a spaCy Doc, not {type(text).__name__}")
