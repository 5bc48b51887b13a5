"""What an example or a question can name, and finding it in a parse."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from arcloom.errors import ArcloomError
from arcloom.model import Node, Phrase, Reading, Relation, Sentence, Word, features_of, tags_of
from arcloom.text.spelling import normalise


class UnknownWordError(ArcloomError):
    """A word was named that the input does not have. Left unreported, it would make any `lacks` hold."""


class Parse:
    """The sentences of one input, in which words can be found by name."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.sentences = sentences
        self.words = [word for sentence in sentences for word in sentence.words]
        self.phrases = [phrase for sentence in sentences for phrase in sentence.phrases]
        self.relations = [relation for sentence in sentences for relation in sentence.relations]

    def sentence_of(self, word: Word) -> Sentence:
        return next(sentence for sentence in self.sentences if word in sentence.words)


@dataclass(frozen=True, slots=True)
class WordName:
    """A word by its form, whatever its case. With no form it is any word."""

    form: str | None = None
    #: Which of the words of that form, from 1; 0 for any of them.
    occurrence: int = 0

    def find(self, parse: Parse) -> list[Word]:
        form = self.form and _folded(self.form)
        words = [word for word in parse.words if form in (None, _folded(word.form))]
        words = words[self.occurrence - 1 : self.occurrence] if self.occurrence else words
        if not words:
            name = (self.form or "?") + (f"#{self.occurrence}" if self.occurrence else "")
            raise UnknownWordError(f"there is no word '{name}' in: {' '.join(word.form for word in parse.words)}")
        return words


@dataclass(frozen=True, slots=True)
class PhraseName:
    text: str
    #: None stands for any category, and among the words for any run of them.
    category: str | None
    features: tuple[str, ...] | None
    words: tuple[WordName | None, ...]

    def find(self, parse: Parse) -> list[Phrase]:
        choices = [name.find(parse) if name else None for name in self.words]
        return [
            phrase
            for phrase in parse.phrases
            if self.category in (None, normalise(phrase.category))
            and _has_features(phrase.features, self.features)
            and _spells(choices, phrase.words)
        ]


@dataclass(frozen=True, slots=True)
class RelationName:
    text: str
    #: None stands for any name, and for any features.
    name: str | None
    features: tuple[str, ...] | None
    args: tuple[WordName | PhraseName, ...]
    is_enhanced: bool = False

    def find(self, parse: Parse) -> list[Relation]:
        # `?` stands for a phrase as well as a word.
        choices: list[Sequence[Node] | None] = [None if arg == WordName() else arg.find(parse) for arg in self.args]
        return [
            relation
            for relation in parse.relations
            if self.name in (None, normalise(relation.name))
            and (relation.layer == "enhanced") == self.is_enhanced
            and _has_features(relation.features, self.features)
            and len(relation.args) == len(choices)
            and all(nodes is None or arg in nodes for arg, nodes in zip(relation.args, choices, strict=True))
        ]


@dataclass(frozen=True, slots=True)
class Choice:
    """A word with some of its reading's symbols, its function tag, or the boundary before it."""

    text: str
    word: WordName
    #: A base form keeps its quotation marks, as in the constraints.
    symbols: tuple[str, ...]

    def find(self, parse: Parse) -> list[Word]:
        return [word for word in self.word.find(parse) if _chosen_symbols(word).issuperset(self.symbols)]


Expectation: TypeAlias = RelationName | PhraseName | Choice


def symbols_of(word: Word, reading: Reading) -> set[str]:
    """A tag with several values counts as a symbol for each."""
    symbols = {f'"{reading.lemma or word.form}"', reading.category}
    for name, sign, values in (tag.partition("=") for tag in reading.tags):
        symbols.update(name + sign + value for value in values.split(","))
    return set(map(normalise, symbols))


def spell_reading(reading: Reading, *more: str) -> str:
    """A reading as an expectation would name it, after the word and its slash."""
    rest = [symbol for symbol in (reading.lemma and f'"{reading.lemma}"', *reading.tags, *more) if symbol]
    return reading.category + (f"[{','.join(rest)}]" if rest else "")


def spell_words(words: Iterable[Word]) -> str:
    """Each word with its category and function tag, and the clause boundaries between them."""
    return " ".join(
        ("" if word.boundary in ("", "@", "@@") else f"{word.boundary} ")
        + "/".join(filter(None, (word.form, word.category, word.function)))
        for word in words
    )


def spell_relation(relation: Relation) -> str:
    return f"enhanced {relation}" if relation.layer == "enhanced" else str(relation)


def _chosen_symbols(word: Word) -> set[str]:
    reading = Reading(lemma=word.lemma, category=word.category, tags=tags_of(word.features))
    return symbols_of(word, reading) | {word.function, word.boundary}


def _folded(form: str) -> str:
    return normalise(form).lower()


def _has_features(features: Mapping[str, str], wanted: tuple[str, ...] | None) -> bool:
    """Features that are listed must be there; an empty list asks that there be none."""
    if wanted is None:
        return True
    return features_of(wanted).items() <= features.items() if wanted else not features


def _spells(choices: Iterable[list[Word] | None], words: list[Word]) -> bool:
    ends = {0}
    for choice in choices:
        if choice is None:
            ends = set(range(min(ends), len(words) + 1)) if ends else ends
        else:
            ends = {end + 1 for end in ends if end < len(words) and words[end] in choice}
    return len(words) in ends
