"""How names are spelt: a naive Bayes model over triples of letters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from math import log
from typing import NamedTuple

#: Overlapping triples of letters are not independent witnesses.
_TRIPLE_WORTH = 0.45
#: The model learns from the words seen less often than this, which are most like unknown ones.
_RARE = 4


class NameSpelling(NamedTuple):
    prior: float
    weights: dict[str, float]

    @classmethod
    def of(cls, forms: Mapping[str, Sequence[tuple[str, str, int, float]]]) -> NameSpelling:
        """`forms` is as in `Tables`."""
        counts: tuple[Counter[str], Counter[str]] = (Counter(), Counter())
        sizes = [1, 1]
        for word, rows in forms.items():
            if word.isalpha() and sum(row[3] for row in rows) < _RARE:
                kind = all(is_name(row[0], row[1]) for row in rows)
                counts[kind].update(_triples(word))
                sizes[kind] += 1
        common, names = counts
        share = (names.total() + 1) / (common.total() + 1)
        weights = {key: log((names[key] / share + 1.5) / (common[key] + 1.5)) for key in common.keys() | names.keys()}
        return cls(log(sizes[1] / sizes[0]) / 2, weights)

    def odds(self, word: str) -> float:
        """The log odds that a word in lower case is a name, by its letters alone."""
        return self.prior + _TRIPLE_WORTH * sum(self.weights.get(triple, 0) for triple in _triples(word))


def is_name(spelling: str, lemma: str) -> bool:
    """A capital that the lemma lacks came from the start of a sentence."""
    return not (spelling.islower() or lemma.islower())


def _triples(word: str) -> list[str]:
    marked = f"^{word}$"
    return [marked[at : at + 3] for at in range(len(word))] + [marked[-3:] + "$"]
