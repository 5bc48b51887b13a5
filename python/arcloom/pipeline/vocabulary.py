"""The lexicon, as the tokeniser sees it."""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from math import log
from typing import TYPE_CHECKING

from arcloom.errors import ArcloomError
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
#: Overlapping triples of letters are not independent witnesses.
_TRIPLE_WORTH = 0.45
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
        return not self._lexicon or len(self._lemmas) < _FEWEST_LEMMAS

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
            if _is_name(spelling, lemma):
                counts[lemma if lemma.lower() == word else spelling] += round(count)
        return max(counts, key=counts.__getitem__, default="")

    def _rows(self, word: str) -> tuple[tuple[str, str, int, float], ...]:
        return self._lexicon.tables.forms.get(word, ()) if self._lexicon else ()

    @cached_property
    def _lemmas(self) -> frozenset[str]:
        assert self._lexicon
        tables = self._lexicon.tables
        listed = (row[1] for rows in tables.forms.values() for row in rows)
        return frozenset(listed).union(row[0] for rows in tables.by_stem.stems.values() for row in rows)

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
                if reading.weight < _LIKELY and self._lemmas.intersection(
                    (reading.lemma, reading.lemma.split(mark)[-1])
                ):
                    return reading.lemma, reading.category
        return "", ""

    def _name_odds(self, word: str) -> float:
        if rows := self._rows(word):
            names = sum(count for spelling, lemma, _, count in rows if _is_name(spelling, lemma))
            return log((names + _GUESS_WORTH / 2) / (sum(row[3] for row in rows) - names + _GUESS_WORTH / 2))
        if not self._lexicon:
            return 0
        prior, weights = self._triples
        odds = prior + _TRIPLE_WORTH * sum(weights.get(triple, 0) for triple in _triples(word))
        if lemma := self._known[word][0]:
            odds += _INFLECTED_ODDS if lemma.islower() else -_INFLECTED_ODDS
        return max(-_STRONGEST_GUESS, min(odds, _STRONGEST_GUESS))

    @cached_property
    def _triples(self) -> tuple[float, dict[str, float]]:
        """A naive Bayes model of how names are spelt, learned from the rare words, which are most like unknown ones."""
        assert self._lexicon
        counts: tuple[Counter[str], Counter[str]] = (Counter(), Counter())
        sizes = [1, 1]
        for word, rows in self._lexicon.tables.forms.items():
            if word.isalpha() and sum(row[3] for row in rows) < 4:
                kind = all(_is_name(row[0], row[1]) for row in rows)
                counts[kind].update(_triples(word))
                sizes[kind] += 1
        common, names = counts
        share = (names.total() + 1) / (common.total() + 1)
        weights = {key: log((names[key] / share + 1.5) / (common[key] + 1.5)) for key in common.keys() | names.keys()}
        return log(sizes[1] / sizes[0]) / 2, weights


def _is_name(spelling: str, lemma: str) -> bool:
    """A capital that the lemma lacks came from the start of a sentence."""
    return not (spelling.islower() or lemma.islower())


def _triples(word: str) -> list[str]:
    marked = f"^{word}$"
    return [marked[at : at + 3] for at in range(len(word))] + [marked[-3:] + "$"]
