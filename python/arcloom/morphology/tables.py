"""The compiled lexicon. It is made of plain tuples and dictionaries, which load quickly from the cache."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from arcloom.morphology.dictionary import Dictionary
from arcloom.morphology.entries import Analysis
from arcloom.morphology.names import NameSpelling

#: From a form to its lemma: the ending to take off, the one to put on, and whether to lower the case.
Edit: TypeAlias = tuple[str, str, bool]
#: An analysis by its number, its probability, and the edit that gives its lemma.
Guess: TypeAlias = tuple[int, float, Edit]
#: A lemma, an analysis and its cost.
Ranked: TypeAlias = tuple[str, int, float]

LONGEST_ENDING = 7
SHORTEST_STEM = 3


@dataclass(slots=True)
class StemTables:
    """What the `stems` and `suffixes` statements give. Stems of one kind take the same endings."""

    #: By stem in lower case: its lemma, its kind and how common the lemma is.
    stems: dict[str, tuple[tuple[str, int, float], ...]] = field(default_factory=dict)
    #: By a whole chain of suffixes and a kind of stem: analyses and how common they are.
    endings: dict[str, dict[int, tuple[tuple[int, float], ...]]] = field(default_factory=dict)
    longest_ending: int = 0
    #: For `str.translate`: the letter that each variant counts as in an ending.
    alike: dict[int, str] = field(default_factory=dict)


@dataclass(slots=True)
class Tables:
    analyses: list[Analysis]
    #: By form in lower case: the form as spelt, the lemma, the analysis and the count.
    forms: dict[str, tuple[tuple[str, str, int, float], ...]]
    #: By `shape` and ending, best first.
    endings: dict[str, tuple[Guess, ...]]
    #: The lemmas and categories that a stem in lower case may belong to.
    stems: dict[str, tuple[tuple[str, str], ...]]
    #: By a form's ending, its lemma's ending and its category: analyses and how common they are.
    inflections: dict[tuple[str, str, str], tuple[tuple[int, float], ...]]
    #: For each analysis, the others that its forms tend to have too.
    siblings: dict[int, tuple[Guess, ...]]
    #: The categories that take in new words.
    open_categories: frozenset[str]
    written_endings: dict[str, tuple[Guess, ...]]
    clitics: dict[str, tuple[str, ...]]
    classes: dict[tuple[str, str], tuple[str, ...]]
    by_stem: StemTables
    dictionary: Dictionary
    #: For the tokeniser: the lemmas of `forms` and of `by_stem`, and how names are spelt.
    lemmas: frozenset[str]
    names: NameSpelling
    #: The finished rankings of the known forms, where they have been worked out in advance.
    rankings: dict[str, tuple[Ranked, ...]] = field(default_factory=dict)


def shape(form: str) -> str:
    """One character for the kind of characters in a form."""
    if form.isalpha() or not any(map(str.isdigit, form)):
        if form.islower():
            return "a" if form.isalpha() or not any(mark in form for mark in "./@") else "w"
        if form.isupper() and len(form) > 1:
            return "U"
        if form[:1].isupper():
            return "A"
        return "w" if any(map(str.isalpha, form)) else "."
    return "x" if any(map(str.isalpha, form)) else "9"
