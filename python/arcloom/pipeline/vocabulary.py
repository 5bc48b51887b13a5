"""The lexicon, as the tokeniser sees it."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from math import log
from typing import TYPE_CHECKING

from arcloom.errors import ArcloomError
from arcloom.morphology.names import is_name
from arcloom.pipeline.stages import Stages
from arcloom.system.memo import Memo
from arcloom.tokens.vocabulary import Vocabulary

if TYPE_CHECKING:
    from arcloom.morphology.lexicon import Lexicon

_MEMO_SIZE = 5000
_LONGEST_WORD = 60
#: A smaller lexicon lacks most everyday words.
_FEWEST_LEMMAS = 1000
#: A guessed reading that costs more than this is no sign that its lemma is meant.
_LIKELY = 2.5
#: The odds of a name, for an unseen form of a known common word, and the most that an unknown word's letters can say.
_INFLECTED_ODDS, _STRONGEST_GUESS = -2.0, 3.0
#: What the guess from a word's letters is worth, in sightings of the word.
_GUESS_WORTH = 0.3


class LexiconVocabulary(Vocabulary):
    """The lexicon is loaded at the first question, so most text can be cut into words without it."""

    def __init__(self, stages: Stages) -> None:
        self._stages = stages
        self._known = Memo(self._known_reading, _MEMO_SIZE)
        self._odds = Memo(self._name_odds, _MEMO_SIZE)

    @cached_property
    def _lexicon(self) -> Lexicon | None:
        try:
            morphology = self._stages["morphology"]
        except ArcloomError:  # It is reported where the stage is wanted for itself.
            return None
        return morphology.lexicon if morphology else None

    @property
    def is_empty(self) -> bool:
        return not self._lexicon or len(self._lexicon.tables.lemmas) < _FEWEST_LEMMAS

    @property
    def has_solid_compounds(self) -> bool:
        return not self._lexicon or self._lexicon.compounds

    def frequency(self, word: str) -> float:
        return self._lexicon.frequency(word) if self._lexicon else 0

    def knows(self, word: str) -> bool:
        return bool(self._known[word[:_LONGEST_WORD]][0])

    def category(self, word: str) -> str:
        return self._known[word[:_LONGEST_WORD]][1]

    def name_odds(self, word: str) -> float:
        return self._odds[word[:_LONGEST_WORD]]

    def as_name(self, word: str) -> str:
        counts: Counter[str] = Counter()
        for spelling, lemma, _, count in self._rows(word):
            if is_name(spelling, lemma):
                counts[lemma if lemma.lower() == word else spelling] += round(count)
        return max(counts, key=counts.__getitem__, default="")

    def _rows(self, word: str) -> tuple[tuple[str, str, int, float], ...]:
        return self._lexicon.tables.forms.get(word, ()) if self._lexicon else ()

    def _known_reading(self, word: str) -> tuple[str, str]:
        """The lemma and the category, or empty strings."""
        if not (lexicon := self._lexicon):
            return "", ""
        if rows := self._rows(word):
            _, lemma, analysis, _ = max(rows, key=lambda row: row[3])
            return lemma, lexicon.tables.analyses[analysis].category
        mark = lexicon.compound_mark or " "
        for spelling in (word, word.capitalize()):
            for reading in lexicon.readings(spelling):
                lemmas = reading.lemma, reading.lemma.split(mark)[-1]
                if reading.weight < _LIKELY and lexicon.tables.lemmas.intersection(lemmas):
                    return reading.lemma, reading.category
        return "", ""

    def _name_odds(self, word: str) -> float:
        if rows := self._rows(word):
            names = sum(count for spelling, lemma, _, count in rows if is_name(spelling, lemma))
            return log((names + _GUESS_WORTH / 2) / (sum(row[3] for row in rows) - names + _GUESS_WORTH / 2))
        if not self._lexicon:
            return 0
        odds = self._lexicon.tables.names.odds(word)
        if lemma := self._known[word][0]:
            odds += _INFLECTED_ODDS if lemma.islower() else -_INFLECTED_ODDS
        return max(-_STRONGEST_GUESS, min(odds, _STRONGEST_GUESS))
