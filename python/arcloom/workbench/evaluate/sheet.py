"""Parses laid out for comparison: a row a word, placed in the text with its spaces taken out.

Rows are read from the CoNLL-U that Arcloom writes, so that what is scored here is what any other scorer would see.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from arcloom import formats
from arcloom.model import Rule, Sentence
from arcloom.system.memo import Memo

Span: TypeAlias = tuple[int, int]

#: The head of a root.
ROOT = -1
#: The official scores ignore every other feature.
_SCORED_FEATURES = frozenset(
    {"PronType", "NumType", "Poss", "Reflex", "Foreign", "Abbr", "Gender", "Animacy", "Number", "Case", "Definite"}
    | {"Degree", "VerbForm", "Mood", "Tense", "Aspect", "Voice", "Evident", "Polarity", "Person", "Polite"}
)


class Row(NamedTuple):
    #: The span of the word's token.
    start: int
    end: int
    in_multiword: bool
    form: str
    lemma: str
    category: str
    features: frozenset[str]
    #: The head's row, or `ROOT`.
    head: int
    label: str
    #: The label without its subtypes.
    relation: str
    #: The arcs of the DEPS column, each its head's row and its label. Those from empty nodes are left out.
    deep: tuple[tuple[int, str], ...]
    function: str
    rule: Rule
    #: The sentence's place in the sheet, and the word's in the sentence.
    sentence: int
    id: int


@dataclass(slots=True)
class Sheet:
    rows: list[Row] = field(default_factory=list)
    tokens: list[Span] = field(default_factory=list)
    sentences: list[Span] = field(default_factory=list)

    def add(self, sentence: Sentence, conllu: str | None = None) -> None:
        """Add a sentence, whose CoNLL-U may be given if it is at hand."""
        if not sentence.words:
            return
        rows, links, number = self.rows, sentence.tree(), len(self.sentences)
        before_first = len(rows) - 1
        opening = start = end = self.tokens[-1][1] if self.tokens else 0
        multiword_end = count = 0
        for line in (conllu or formats.writer("conllu").render(sentence)).split("\n"):
            if not line or line[0] == "#":
                continue
            place, form, lemma, category, _, features, head, label, deep, _ = line.split("\t")
            if "." in place:
                continue
            if count >= multiword_end:
                start, end = end, end + len(without_spaces(form))
                self.tokens.append((start, end))
            if "-" in place:
                multiword_end = int(place.partition("-")[2])
                continue
            row = Row(
                start,
                end,
                count < multiword_end,
                form,
                lemma,
                category,
                _SCORED[features],
                ROOT if head in ("0", "_") else before_first + int(head),
                label,
                label.partition(":")[0],
                _deep_arcs(deep, before_first),
                sentence.words[count].function,
                links[count].rule,
                number,
                count + 1,
            )
            rows.append(row)
            count += 1
        self.sentences.append((opening, end))


def without_spaces(text: str) -> str:
    return "".join(text.split())


def scored_features(column: str) -> frozenset[str]:
    return frozenset(feature for feature in column.split("|") if feature.partition("=")[0] in _SCORED_FEATURES)


_SCORED = Memo(scored_features, 8192)


def _deep_arcs(column: str, before_first: int) -> tuple[tuple[int, str], ...]:
    arcs = (arc.partition(":") for arc in column.split("|"))
    return tuple(
        [(ROOT if head == "0" else before_first + int(head), label) for head, _, label in arcs if head.isdecimal()]
    )
