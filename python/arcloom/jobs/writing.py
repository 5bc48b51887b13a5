"""Writing a run's sentences in an output format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import BinaryIO, NamedTuple

from arcloom.formats.base import Writer
from arcloom.model import Sentence
from arcloom.system import progress
from arcloom.system.output import encode


class Rendered(NamedTuple):
    """Consecutive sentences as they are written."""

    data: bytes
    sentences: int
    words: int
    flush: bool


def render(sentences: Iterable[Sentence], writer: Writer) -> Iterator[Rendered]:
    for sentence in sentences:
        yield Rendered(encode(writer.render(sentence)), 1, len(sentence.words), sentence.flush)


def write_all(parts: Iterable[Rendered], writer: Writer, output: BinaryIO, description: str) -> None:
    count = 0
    is_terminal = output.isatty()
    with progress.working(description, "words") as task:
        # The header waits for the first sentence, so that input which fails at once leaves no output.
        header = encode(writer.header)
        for part in parts:
            if is_terminal:
                progress.clear()
            output.write(header + part.data)
            header = b""
            count += part.sentences
            task.done += part.words
            if part.flush or is_terminal:
                output.flush()
    output.write(header + encode(writer.footer(count)))
