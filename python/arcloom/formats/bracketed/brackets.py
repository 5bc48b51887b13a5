"""Phrases in braces, a sentence a line and a blank line between documents: `S{NP{he[pron,p3]} FV[trans]{saw}}`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from arcloom.formats.base import (
    MAX_NESTING,
    TOO_DEEP,
    ErrorHandler,
    Malformed,
    Writer,
    build_each,
    in_sequence,
    lay_out,
    own_node,
)
from arcloom.formats.bracketed.labels import (
    FEATURES,
    SPACE,
    escape,
    read_reading,
    read_tags,
    unescape,
    write_reading,
    write_tags,
)
from arcloom.model import Node, Phrase, Reading, Sentence, Word, features_of, tags_of

_ITEM = re.compile(rf"(?:\}}|((?:\\.|\\\Z|[^\\{{}}\[\]{SPACE}])++)(?:{FEATURES})?(\{{)?)\s*")


def read(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    return in_sequence(_sentences(lines, source, on_error))


def _sentences(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    starts_document = True
    for number, line in enumerate(lines, 1):
        if line.isspace():
            starts_document = True
            continue
        for sentence in build_each([(number, line.lstrip().rstrip("\n"))], _sentence, source, on_error):
            sentence.starts_document, starts_document = starts_document, False
            yield sentence


def _sentence(line: str) -> Sentence:
    words: list[Word] = []
    opened = [Phrase("S", [])]
    position = 0
    while position < len(line):
        item = _ITEM.match(line, position)
        if not item:
            raise Malformed(_stray(line[position], position + 1))
        label, features, opens = item.groups()
        if label is None:
            if len(opened) == 1:
                raise Malformed(f"'}}' at column {position + 1} closes no phrase")
            if not (closed := opened.pop()).children:
                raise Malformed(f"the phrase {closed.category} is empty")
        elif opens:
            if len(opened) > MAX_NESTING:
                raise Malformed(TOO_DEEP)
            phrase = Phrase(unescape(label), [], dict(features_of(read_tags(features or ""))))
            opened[-1].children.append(phrase)
            opened.append(phrase)
        else:
            words.append(
                Word(len(words) + 1, unescape(label), readings=[read_reading("", features)] if features else [])
            )
            opened[-1].children.append(words[-1])
        position = item.end()
    if len(opened) > 1:
        raise Malformed(f"the phrase {opened[-1].category} has no closing '}}' on its line")
    return lay_out(Sentence(words, root=own_node(opened[0].children)))


def _stray(character: str, column: int) -> str:
    cause = {"{": "has no category before it", "[": "has no word before it or no ']' after it"}
    return f"'{character}' at column {column} {cause.get(character, 'is not opened')}; as a word it is \\{character}"


class _Brackets(Writer):
    def render(self, sentence: Sentence) -> str:
        if not sentence.words:
            return ""
        pieces = ["\n"] if sentence.starts_document and sentence.number else []
        pending: list[Node | str] = [sentence.root or Phrase("S", sentence.nodes)]
        while pending:
            node = pending.pop()
            if isinstance(node, Phrase):
                pieces.append(f"{escape(node.category)}{write_tags(tags_of(node.features))}{{")
                spaced: list[Node | str] = [item for child in reversed(node.children) for item in (" ", child)]
                pending += ["}", *spaced[1:]]
            else:
                pieces.append(node if isinstance(node, str) else _word(node))
        return "".join(pieces) + "\n"


def _word(word: Word) -> str:
    lemma = word.readings[0].lemma if word.readings else ""
    return escape(word.form) + write_reading(Reading(lemma=lemma, category=word.category, tags=tags_of(word.features)))


WRITER = _Brackets()
