"""A spaCy `Doc` as input. This module does not import spaCy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from arcloom.model import Reading, Relation, Sentence, Word, numbered, split_label


def sentences_of(doc: Any) -> Iterator[Sentence]:
    """The Doc's sentences with their tags and heads, if any. Without sentence boundaries it is one sentence."""
    return numbered(_sentences(doc))


def _sentences(doc: Any) -> Iterator[Sentence]:
    text = doc.text
    spans = doc.sents if len(doc) and doc.has_annotation("SENT_START") else [doc]
    # spaCy makes tokens of white space, which are not words.
    groups = [tokens for span in spans if (tokens := [token for token in span if not token.text.isspace()])]
    ends = [*(tokens[0].idx for tokens in groups[1:]), len(text)]
    for tokens, next_start in zip(groups, ends, strict=False):
        words = {token.i: _word(token, number) for number, token in enumerate(tokens, 1)}
        start, end = tokens[0].idx, words[tokens[-1].i].end
        yield Sentence(
            list(words.values()),
            text[start:end],
            start,
            space_before=text[:start] if tokens is groups[0] else "",
            space_after=text[end:next_start],
            relations=[link for token in tokens if token.dep_ and (link := _link(token, words))],
        )


def _word(token: Any, number: int) -> Word:
    tags = tuple(filter(None, str(token.morph).split("|")))
    category = token.pos_ or token.tag_
    readings = [Reading(lemma=token.lemma_, category=category, tags=tags, xpos=token.tag_)] if category else []
    return Word(number, token.text, token.idx, token.idx + len(token.text), readings)


def _link(token: Any, words: dict[int, Word]) -> Relation | None:
    if token.head.i == token.i:
        return Relation("root", (words[token.i],))
    head = next((words[ancestor.i] for ancestor in token.ancestors if ancestor.i in words), None)
    name, features = split_label(token.dep_)
    return Relation(name, (head, words[token.i]), features) if head else None
