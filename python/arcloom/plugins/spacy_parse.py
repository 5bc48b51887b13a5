"""A parse inside a spaCy `Doc`: as its tags and heads, and whole as `doc._.arcloom`."""

from __future__ import annotations

import io
import json
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from spacy.parts_of_speech import IDS

from arcloom import formats
from arcloom.formats.base import has_tree
from arcloom.formats.conllu.reading import feats_column
from arcloom.formats.records import Unpacker
from arcloom.formats.spacy_doc import sentences_of
from arcloom.model import Document, Sentence, Word, numbered, tags_of

# Each sentence's record is kept as JSON on its first token. spaCy saves such data, and moves it with the token when it
# joins or slices Docs.
_KEY = ("._.", "arcloom_sentence")
# Where the first release kept the whole parse.
_OLD_KEY = "arcloom.jsonl"
_NO_RECORD = (0, "{}")

# The labels of UD, which is what spaCy is given.
_NOMINALS = ("NOUN", "PROPN", "PRON")
_BEFORE_NOUN = ("det", "amod", "nummod", "compound", "nmod", "flat", "fixed")
_AFTER_NOUN = ("amod", "nummod", "compound", "flat", "fixed")


def annotate(doc: Any, sentences: list[Sentence]) -> None:
    """Give the tokens their heads and labels, and any tags that they lack."""
    for key in [key for key in doc.user_data if key == _OLD_KEY or (isinstance(key, tuple) and key[:2] == _KEY)]:
        del doc.user_data[key]
    if not sentences:
        doc.user_data[*_KEY, 0, None] = _NO_RECORD
    doc.noun_chunks_iterator = noun_chunks
    tokens = {token.idx: token for token in doc}
    links = {}
    for sentence in sentences:
        doc.user_data[*_KEY, sentence.start, None] = sentence.index, formats.writer("jsonl").render(sentence)
        tree = sentence.tree() if has_tree(sentence) else []
        heads = {
            word: link.args[0].head if len(link.args) > 1 else None
            for word, link in zip(sentence.words, tree, strict=False)
        }
        for word in _main_words(sentence, heads):
            _set_tags(tokens[word.start], word)
            if tree:
                head = heads[word]
                links[tokens[word.start].i] = (
                    tokens[(head or word).start].i,
                    tree[word.id - 1].label if head else "ROOT",
                )
    if sentences and all(map(has_tree, sentences)):
        _set_heads(doc, links)


def _main_words(sentence: Sentence, heads: dict[Word, Word | None]) -> Iterator[Word]:
    """The word that speaks for each token. Of a contraction's words it is the highest, so the tokens form a tree."""

    def depth(word: Word | None) -> int:
        steps = 0
        while word := heads.get(word) if word else None:
            steps += 1
        return steps

    for _, group in groupby(sentence.words, lambda word: word.start):
        words = list(group)
        yield min(words, key=depth) if len(words) > 1 else words[0]


def _set_tags(token: Any, word: Word) -> None:
    if not token.pos_ and word.category in IDS:
        token.pos_ = word.category
    if word.readings:
        token.lemma_ = token.lemma_ or word.lemma
        if not token.has_morph():
            token.set_morph(feats_column(tags_of(word.features)))


def _set_heads(doc: Any, links: dict[int, tuple[int, str]]) -> None:
    """All heads are set at once, because spaCy's setter needs the tree to be sound after every change."""
    array = doc.to_array(["HEAD", "DEP"])
    # White space hangs on the word before it, as it does in spaCy's own parses.
    last_word = min(links)
    for place in range(len(doc)):
        last_word = place if place in links else last_word
        head, label = links.get(place, (last_word, "dep"))
        array[place] = (head - place) % 2**64, doc.vocab.strings.add(label)
    doc.from_array(["HEAD", "DEP"], array)


def is_annotated(doc: Any) -> bool:
    keys = doc.user_data
    return _OLD_KEY in keys or any(isinstance(key, tuple) and key[:2] == _KEY for key in keys)


def stored_parse(doc: Any) -> Document | None:
    """A sentence that has since been cut or changed has only what its tokens hold."""
    if not is_annotated(doc):
        return None
    if _OLD_KEY in doc.user_data:
        items = formats.read(io.StringIO(doc.user_data[_OLD_KEY]), "jsonl")
        if (old := Document([item for item in items if isinstance(item, Sentence)])).text == doc.text:
            return old
    return Document(list(numbered(_restored(doc))), doc.text)


def _restored(doc: Any) -> Iterator[Sentence]:
    unpacker = Unpacker()
    expected, neighbours = None, 0  # How many sentences before this one were so when it was parsed.
    for plain in sentences_of(doc):
        index, line = doc.user_data.get((*_KEY, plain.start, None), _NO_RECORD)
        record = json.loads(line)
        shift = plain.start - record.get("start", 0)
        starts = {word["start"] + shift for word in record.get("words", ())}
        if record.get("text") != plain.text or starts != {word.start for word in plain.words}:
            expected = None
            yield plain
            continue
        neighbours = neighbours + 1 if (index, shift) == expected else 0
        expected = index + 1, shift
        del record["version"]
        record["relations"] = [each for each in record.get("relations", ()) if _reach(each["args"]) <= neighbours]
        sentence = unpacker.unpack(record)
        sentence.start, sentence.starts_document = plain.start, plain.starts_document
        sentence.space_before, sentence.space_after = plain.space_before, plain.space_after
        for word in sentence.words:
            word.start += shift
            word.end += shift
        yield sentence


def _reach(references: list[str]) -> int:
    """How many sentences back the furthest is. `-2:3` is the third word of the last sentence but one."""
    return max((-int(reference.rpartition(":")[0] or 0) for reference in references), default=0)


def noun_chunks(doclike: Any) -> Iterator[tuple[int, int, int]]:
    """Each noun or pronoun with the modifiers that stand next to it. spaCy's own English chunks need other labels."""
    doc = doclike.doc
    if not doc.has_annotation("DEP"):
        raise ValueError("noun_chunks needs a Doc that has been parsed")
    label, end = doc.vocab.strings.add("NP"), 0
    spans = [_noun_phrase(token) for token in doclike if token.pos_ in _NOMINALS]
    for first, after in sorted(spans, key=lambda span: (span[0], -span[1])):
        if first >= end and doclike[0].i <= first and after <= doclike[-1].i + 1:
            end = after
            yield first, after, label


def _noun_phrase(noun: Any) -> tuple[int, int]:
    before = [child.left_edge.i for child in noun.lefts if child.dep_.partition(":")[0] in _BEFORE_NOUN]
    last = noun.i
    for child in noun.rights:
        if child.dep_.partition(":")[0] in _AFTER_NOUN and child.left_edge.i == last + 1:
            last = child.i
    return min([noun.i, *before]), last + 1
