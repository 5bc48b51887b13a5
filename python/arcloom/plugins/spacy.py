"""Arcloom as a spaCy pipeline component: `nlp.add_pipe("arcloom")`. spaCy imports this through its entry point."""

from __future__ import annotations

import io
from typing import Any

from spacy.language import Language
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc

import arcloom
from arcloom import formats
from arcloom.formats.base import has_tree
from arcloom.formats.conllu.reading import feats_column
from arcloom.model import Document, Sentence, tags_of

# The parse is kept as JSON Lines, so that a Doc can still be saved and sent between processes.
_KEY = "arcloom.jsonl"


class Component:
    """Parses a Doc, and gives its tokens their heads and labels, and any tags that they lack."""

    def __init__(self, grammar: str, keep: str) -> None:
        self.grammar, self.keep = grammar, keep
        self.parser = arcloom.load(grammar)
        if not Doc.has_extension("arcloom"):
            Doc.set_extension("arcloom", getter=_stored_parse)

    def __reduce__(self) -> tuple[type[Component], tuple[str, str]]:
        return Component, (self.grammar, self.keep)

    def __call__(self, doc: Any) -> Any:
        sentences = self.parser.parse(doc, keep=self.keep).sentences
        doc.user_data[_KEY] = "".join(map(formats.writer("jsonl").render, sentences))
        tokens = {token.idx: token for token in doc}
        for sentence in sentences:
            _set_tags(sentence, tokens)
        if sentences and all(map(has_tree, sentences)):
            _set_heads(doc, sentences, tokens)
        return doc


def make_component(nlp: Any, name: str, grammar: str, keep: str) -> Component:
    return Component(grammar, keep)


Language.factory("arcloom", default_config={"grammar": "en", "keep": "tags"}, func=make_component)


def _stored_parse(doc: Any) -> Document | None:
    if _KEY not in doc.user_data:
        return None
    items = formats.read(io.StringIO(doc.user_data[_KEY]), "jsonl")
    return Document([item for item in items if isinstance(item, Sentence)], doc.text)


def _set_tags(sentence: Sentence, tokens: dict[int, Any]) -> None:
    for word in sentence.words:
        token = tokens[word.start]
        if not token.pos_ and word.category in IDS:
            token.pos_ = word.category
        if word.readings:
            token.lemma_ = token.lemma_ or word.lemma
            if not token.has_morph():
                token.set_morph(feats_column(tags_of(word.features)))


def _set_heads(doc: Any, sentences: list[Sentence], tokens: dict[int, Any]) -> None:
    """All heads are set at once, because spaCy's setter needs the tree to be sound after every change."""
    links = {}
    for sentence in sentences:
        for word, link in zip(sentence.words, sentence.tree(), strict=True):
            head = tokens[(link.args[0].head or word).start].i
            links[tokens[word.start].i] = head, link.label if len(link.args) > 1 else "ROOT"
    array = doc.to_array(["HEAD", "DEP"])
    # White space hangs on the word before it, as it does in spaCy's own parses.
    last_word = min(links)
    for place in range(len(doc)):
        last_word = place if place in links else last_word
        head, label = links.get(place, (last_word, "dep"))
        array[place] = (head - place) % 2**64, doc.vocab.strings.add(label)
    doc.from_array(["HEAD", "DEP"], array)
