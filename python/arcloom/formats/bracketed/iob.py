"""CoNLL-2000 chunk columns: a word, its tag and its chunk tag on each line, and a blank line after each sentence."""

from __future__ import annotations

import re
from collections.abc import Iterator

from arcloom.formats.base import ErrorHandler, Malformed, blocks, build_each, in_sequence, lay_out, own_node
from arcloom.model import Node, Phrase, Reading, Sentence, Word

_CHUNK_TAG = re.compile(r"O|([BIESLU])-(\S+)")


def read(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    return in_sequence(_sentences(lines, source, on_error))


def _sentences(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    starts_document = False
    for first, block in blocks(lines, source):
        if block[0].lstrip().startswith("-DOCSTART-"):
            starts_document, first, block = True, first + 1, block[1:]
        for sentence in build_each([(first, block)] if block else [], _sentence, source, on_error):
            sentence.starts_document, starts_document = starts_document, False
            yield sentence


def _columns(line: str) -> list[str]:
    """With tabs between the columns, a word may hold a space."""
    line = line.strip(" \t\n")
    by_tabs = [cell for part in line.split("\t") if (cell := part.strip(" "))]
    return by_tabs if len(by_tabs) >= 3 else re.split(r"[ \t]+", line)


def _sentence(lines: list[str]) -> Sentence:
    words: list[Word] = []
    nodes: list[Node] = []
    chunk: Phrase | None = None
    for place, line in enumerate(lines):
        columns = _columns(line)
        if len(columns) < 3:
            raise Malformed(f"expected a word, its tag and its chunk tag, but found {len(columns)} columns", place)
        form, tag, chunk_tag = columns[:3]
        if not (match := _CHUNK_TAG.fullmatch(chunk_tag)):
            raise Malformed(f"the third column is {chunk_tag[:40]!r}, not a chunk tag such as B-NP, I-NP or O", place)
        words.append(Word(place + 1, form, readings=[Reading(lemma="", category=tag, xpos=tag)]))
        position, category = match.groups()
        if not category:
            chunk = None
        elif chunk is None or chunk.category != category or position in "BSU":
            chunk = Phrase(category, [])
            nodes.append(chunk)
        (chunk.children if chunk else nodes).append(words[-1])
        if category and position in "ESLU":
            chunk = None
    return lay_out(Sentence(words, root=own_node(nodes)))
