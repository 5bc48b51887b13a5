"""Words, their readings, and the phrases over them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from arcloom.system.memo import Memo

#: The value of a feature that is simply present, such as `trans`.
PRESENT = "+"

#: Alternatives with their weights, best first. A weight is a cost: lower is better.
Weighted: TypeAlias = tuple[tuple[str, float], ...]


class Rule(NamedTuple):
    """The rule that made something. An unnamed rule's name is its file and line."""

    name: str
    stage: str
    file: str = ""
    line: int = 0


def features_of(tags: tuple[str, ...]) -> Mapping[str, str]:
    """Read `Number=Sing` as a feature with a value, and `trans` as one that is present."""
    return _FEATURES[tags]


def _read_tags(tags: tuple[str, ...]) -> Mapping[str, str]:
    pairs = (tag.partition("=") for tag in tags)
    return MappingProxyType(
        dict((name, value) if name and value else (name + sign + value, PRESENT) for name, sign, value in pairs)
    )


_FEATURES = Memo(_read_tags, 8192)


def tags_of(features: Mapping[str, str]) -> tuple[str, ...]:
    """The reverse of `features_of`."""
    return tuple(name if value == PRESENT else f"{name}={value}" for name, value in features.items())


class Reading(NamedTuple):
    """One analysis of a word. An unknown lemma or category is empty."""

    lemma: str
    category: str
    tags: tuple[str, ...] = ()
    weight: float = 0.0
    #: The function tags still open to this reading. Empty means any that the grammar allows.
    functions: Weighted = ()
    xpos: str = ""
    #: How many words the analysis takes a compound to have.
    parts: int = 1
    #: The reading as an outside analyser wrote it, so that it can be written back.
    source: str = ""


#: Stands in for the reading of a word that has none.
NO_READING = Reading(lemma="", category="")


@dataclass(slots=True, eq=False)
class Word:
    """A syntactic word. The words of a multiword token all have the token's offsets."""

    #: The place in the sentence, from 1.
    id: int
    form: str
    #: Character offsets in the document's text.
    start: int = 0
    end: int = 0
    #: Best first. The first is the one that later stages see.
    readings: list[Reading] = field(default_factory=list)
    #: The chosen function tag, if any.
    function: str = ""
    #: The chosen boundary before this word (`@`, `@/`, `@<`, `@>`, or `@@` before the first), if any.
    boundary: str = ""
    #: The boundaries still open before this word. Empty means any that the grammar allows.
    boundaries: Weighted = ()
    #: Features that dependency rules set. They hide the reading's; an empty value removes one.
    assigned: dict[str, str] | None = None
    #: What a format holds that Arcloom does not interpret, under keys such as `conllu.misc`.
    extras: dict[str, str] | None = None
    #: The `index` of the sentence that the word is in.
    sentence_index: int = 0
    #: The form as the stages see it, where the written one has a line-end hyphen, a ligature or capitals for show.
    spelling: str = ""

    @property
    def lemma(self) -> str:
        return (self.readings[0].lemma if self.readings else "") or self.form

    @property
    def category(self) -> str:
        return self.readings[0].category if self.readings else ""

    @property
    def features(self) -> Mapping[str, str]:
        own = features_of(self.readings[0].tags if self.readings else ())
        return {name: value for name, value in {**own, **self.assigned}.items() if value} if self.assigned else own

    @property
    def head(self) -> Word:
        """The word itself, so that any node can be asked for its head word."""
        return self

    @property
    def words(self) -> list[Word]:
        return [self]

    def __reduce__(self) -> tuple[type[Word], tuple[object, ...]]:
        # Several times faster than the default, and words cross to every worker.
        return Word, _WORD_FIELDS(self)

    def __str__(self) -> str:
        return self.form

    def __repr__(self) -> str:
        return f"<Word {self.id} {self.form!r}>"


_WORD_FIELDS = attrgetter(*(member.name for member in fields(Word)))


class MultiwordToken(NamedTuple):
    """One written token that stands for the words `first` to `last`, such as French `du`."""

    form: str
    first: int
    last: int
    extras: dict[str, str] | None = None


#: A phrase variable: a list of words, or, when indexed, a map from a word to a list of words.
Variable: TypeAlias = list[Word] | dict[Word, list[Word]]


@dataclass(slots=True, eq=False)
class Phrase:
    """A node over one or more adjacent nodes."""

    category: str
    children: list[Node]
    features: dict[str, str] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    #: The head word, where the phrase's rule or the input names one.
    head: Word | None = None
    rule: Rule | None = None

    @property
    def words(self) -> list[Word]:
        return [node for node in self.walk() if isinstance(node, Word)]

    def walk(self) -> Iterator[Node]:
        """This phrase and everything under it, mothers before daughters, left to right."""
        pending: list[Node] = [self]
        while pending:
            node = pending.pop()
            yield node
            if isinstance(node, Phrase):
                pending.extend(reversed(node.children))

    def __str__(self) -> str:
        return f"{self.category}{{{' '.join(word.form for word in self.words)}}}"

    def __repr__(self) -> str:
        return f"<Phrase {self}>"


Node: TypeAlias = Word | Phrase
