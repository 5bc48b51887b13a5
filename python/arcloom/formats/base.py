"""What the readers and writers share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeVar

from arcloom.errors import InputError
from arcloom.model import Node, Phrase, Sentence

#: How deeply the phrases of a sentence may nest in input, and how many words it may have.
MAX_NESTING = 100
MAX_WORDS = 100_000
TOO_DEEP = f"phrases nest deeper than the limit of {MAX_NESTING}"
TOO_LONG = f"the sentence is longer than the limit of {MAX_WORDS:,} words"

ErrorHandler: TypeAlias = Callable[[InputError], None] | None
_Record = TypeVar("_Record")


class Writer:
    """An output format. A stream is the header, each sentence as rendered, and the footer."""

    header: str = ""

    def render(self, sentence: Sentence) -> str:
        """The sentence's text in this format. It depends on nothing else, so that workers can render."""
        raise NotImplementedError

    def footer(self, count: int) -> str:
        """What closes a stream of `count` sentences."""
        return ""


class Malformed(Exception):
    """A fault in one sentence, raised where the file's name is not at hand. `line` counts on from its first line."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.cause, self.line = cause, line


def report(error: InputError, on_error: ErrorHandler) -> None:
    """Raise the error, unless the caller asked to go on."""
    if on_error is None:
        raise error from None
    on_error(error)


def build_each(
    records: Iterable[tuple[int, _Record]], build: Callable[[_Record], Sentence], source: str, on_error: ErrorHandler
) -> Iterator[Sentence]:
    """Build a sentence from each record, given with its first line, and note where it was read."""
    for line, record in records:
        try:
            sentence = build(record)
            if len(sentence.words) > MAX_WORDS:
                raise Malformed(TOO_LONG)
        except Malformed as fault:
            report(InputError(fault.cause, source, line + fault.line), on_error)
        else:
            sentence.source, sentence.line = source, line
            yield sentence


def blocks(lines: Iterable[str], source: str) -> Iterator[tuple[int, list[str]]]:
    """The runs of lines between blank lines, each with the number of its first line."""
    block: list[str] = []
    first = 0
    for number, line in enumerate(lines, 1):
        if line.isspace():
            if block:
                yield first, block
                block = []
        elif block:
            block.append(line)
            if number - first > 2 * MAX_WORDS:
                raise InputError(f"{TOO_LONG}; a blank line ends a sentence", source, first)
        else:
            first, block = number, [line]
    if block:
        yield first, block


def lay_out(sentence: Sentence, gaps: Iterable[str] | None = None) -> Sentence:
    """Make the text and offsets of a sentence that has only words. `gaps` gives the space after each word."""
    words = sentence.words
    pieces: list[str] = []
    offset = 0
    for word, gap in zip(words, [" "] * len(words) if gaps is None else gaps, strict=True):
        word.start, word.end = offset, offset + len(word.form)
        offset = word.end + len(gap)
        pieces += (word.form, gap)
    sentence.text, sentence.space_after = "".join(pieces[:-1]), "\n" if words else ""
    return sentence


def in_sequence(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Turn offsets in each sentence's own text into offsets in its document's."""
    offset = 0
    for sentence in sentences:
        sentence.start = offset = len(sentence.space_before) + (0 if sentence.starts_document else offset)
        for word in sentence.words:
            word.start += offset
            word.end += offset
        offset += len(sentence.text) + len(sentence.space_after)
        yield sentence


def own_node(nodes: list[Node]) -> Phrase:
    """The sentence's own node over these nodes: an `S` is implied unless one covers them all."""
    first = nodes[0]
    return first if len(nodes) == 1 and isinstance(first, Phrase) and first.category == "S" else Phrase("S", nodes)


def has_tree(sentence: Sentence) -> bool:
    """Whether the sentence has got far enough to be written with a head for each word."""
    return sentence.stage in ("phrases", "rules") or bool(sentence.relations)
