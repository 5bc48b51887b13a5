"""Sentences and documents: what every stage reads and writes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from arcloom.model.lattice import Lattice
from arcloom.model.nodes import MultiwordToken, Node, Phrase, Rule, Word
from arcloom.model.packing import Packing
from arcloom.model.relations import Relation
from arcloom.model.tree import dependency_tree

STAGES = ("tokens", "morphology", "weights", "constraints", "phrases", "rules")


class TextPiece(NamedTuple):
    """Raw text on its way to the tokeniser. It may be cut anywhere: a document is its pieces joined."""

    text: str
    starts_document: bool = False
    source: str = ""
    #: What the tokeniser reads in the place of the text, character for character, where the text has markup.
    mask: str = ""
    #: Each line of the document is one sentence.
    by_lines: bool = False
    #: The input asked for all output up to here before it sends more.
    flush: bool = False


@dataclass(slots=True, eq=False)
class Sentence:
    """A sentence with all that is known of it. One with no words only carries a lattice or a format's extras."""

    words: list[Word] = field(default_factory=list)
    #: The sentence as written, from its first word to its last, and its offset in the document's text.
    text: str = ""
    start: int = 0
    #: A document's text is `space_before + text + space_after` of each sentence in turn.
    space_before: str = ""
    space_after: str = ""
    multiword_tokens: list[MultiwordToken] = field(default_factory=list)
    #: The sentence's own node, where phrases are known. Its category is `S`, and every word is under it.
    root: Phrase | None = None
    #: A relation across sentences belongs to the latest sentence among its arguments.
    relations: list[Relation] = field(default_factory=list)
    #: The readings as given in lattice input, or all that survive the constraints where that was asked for.
    lattice: Lattice | None = None
    #: The constraints that gave way because no reading satisfied them all.
    relaxed: tuple[Rule, ...] = ()
    #: The last stage that the sentence has been through. Empty for input that Arcloom has not parsed.
    stage: str = ""
    starts_document: bool = False
    starts_paragraph: bool = False
    #: The place in the document, and in the whole run, both from 0.
    index: int = 0
    number: int = 0
    #: Where it was read, for messages.
    source: str = ""
    line: int = 0
    #: The input asked for all output up to here before it sends more.
    flush: bool = False
    #: What a format holds that Arcloom does not interpret, under keys such as `conllu.comments`.
    extras: dict[str, str] | None = None

    @property
    def nodes(self) -> list[Node]:
        """The outermost phrases and the words outside them."""
        return list(self.root.children if self.root else self.words)

    @property
    def phrases(self) -> list[Phrase]:
        """Every phrase, the sentence's own node first, mothers before daughters."""
        return [node for node in self.root.walk() if isinstance(node, Phrase)] if self.root else []

    @property
    def place(self) -> str:
        """Words that let a user find the sentence."""
        where = f"{self.source}:{self.line}" if self.source and self.line else self.source
        return f"{where}: sentence {self.number + 1}" if where else f"sentence {self.number + 1}"

    def tree(self) -> list[Relation]:
        """Each word's link to its head. Always one tree: a word that no rule attached has a fallback link."""
        return dependency_tree(self.words, self.relations) if self.words else []

    def packing(self) -> Packing:
        """The trees that the packed links stand for, to count or to list."""
        return Packing(self.words, self.relations if self.words else [])

    def svg(self) -> str:
        """A picture of the sentence, as the text of an SVG file."""
        return _views.svg(self)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Sentence {self.text!r}>"

    def _repr_html_(self) -> str:
        return Document([self])._repr_html_()


@dataclass(slots=True, eq=False)
class Document:
    """Sentences that rules may relate to each other."""

    sentences: list[Sentence] = field(default_factory=list)
    #: The text that offsets refer to. It is put together from the sentences when not given.
    text: str = ""

    def __post_init__(self) -> None:
        self.text = self.text or "".join(s.space_before + s.text + s.space_after for s in self.sentences)

    @property
    def relations(self) -> list[Relation]:
        return [relation for sentence in self.sentences for relation in sentence.relations]

    def query(self, goal: str, /, **parameters: object) -> list[dict[str, Any]]:
        """The answers to a Prolog goal. Each parameter binds the variable of its name, as data and never as code."""
        return _views.query(self, goal, parameters)

    def _repr_html_(self) -> str:
        return _views.notebook(self.sentences)

    def __repr__(self) -> str:
        return f"<Document of {len(self.sentences)} sentences>"


class Views(Protocol):
    """What sentences and documents offer that is done far above the model. `arcloom.api` provides it."""

    def svg(self, sentence: Sentence) -> str: ...

    def notebook(self, sentences: list[Sentence]) -> str: ...

    def query(self, document: Document, goal: str, parameters: dict[str, object]) -> list[dict[str, Any]]: ...


_views: Views


def provide(views: Views) -> None:
    global _views
    _views = views


def numbered(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Give each sentence its place in its document and in the stream."""
    index = 0
    for number, sentence in enumerate(sentences):
        sentence.starts_document = sentence.starts_document or not number
        index = 0 if sentence.starts_document else index + 1
        sentence.number, sentence.index = number, index
        for word in sentence.words:
            word.sentence_index = index
        yield sentence


def documents(sentences: Iterable[Sentence]) -> Iterator[Document]:
    """Gather a stream of sentences into documents."""
    gathered: list[Sentence] = []
    for sentence in sentences:
        if sentence.starts_document and gathered:
            yield Document(gathered)
            gathered = []
        gathered.append(sentence)
    if gathered:
        yield Document(gathered)
