"""What the network is told about a word: its spelling, and the lemma and tags of each reading.

Trained weights depend on how features are spelled, so a change here needs a new version of the stored format.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arcloom.model import Reading
from arcloom.system.memo import Memo
from arcloom.text.spelling import normalise
from arcloom.weights.local import is_protected

Floats: TypeAlias = NDArray[np.float32]
Indexes: TypeAlias = NDArray[np.intp]

#: A prior cost says no more past this.
_HIGHEST_PRIOR = 12.0
_ZEROS = repeat(0)
_AMBIGUITY = [f"readings {count}" for count in (0, 1, 2, 3, 4, 4, 6, 6, 6, 9)]


def word_features(form: str, readings: int) -> tuple[str, ...]:
    """Always equally many, the whole form first."""
    form = normalise(form)
    lower = form.lower()
    return (
        "form " + lower,
        "end " + lower[-1:],
        "end " + lower[-2:],
        "end " + lower[-3:],
        "end4 " + lower[-4:],
        "start " + lower[:3],
        _shape(form, lower),
        _AMBIGUITY[min(readings, len(_AMBIGUITY) - 1)],
    )


def _shape(form: str, lower: str) -> str:
    case = "shape a" if form == lower else "shape A" if form.isupper() else "shape Aa"
    if form.isalpha():
        return case
    letters, digits = any(map(str.isalpha, form)), any(map(str.isdigit, form))
    return (case if letters else "shape ") + "9" * digits + "".join(mark for mark in "-.:/@'" if mark in form)


def lemma_feature(lemma: str, category: str) -> str:
    return f"lemma {category} {(lemma if lemma.isascii() else normalise(lemma)).lower()}"


def tag_features(category: str, tags: tuple[str, ...], compound: bool) -> list[str]:
    """Each tag counts alone as well as in company, so that a combination never seen in training has a score."""
    ordered = sorted(set(tags))
    # Lexical classes are left out of the whole, so that adding one does not make a known combination unknown.
    whole = " ".join([tag for tag in ordered if "=" in tag])
    return [
        f"category {category}",
        f"whole {category} {whole}",
        *(f"tag {tag}" for tag in ordered),
        *(f"pair {category} {tag}" for tag in ordered),
        *(["compound"] if compound else []),
    ]


class Cohort(NamedTuple):
    """A form and its readings, with their features as row numbers. Row 0 stands for any feature that has no weights.

    The numbers are packed as bytes, which take little memory and join into an array quickly.
    """

    readings: Sequence[Reading]
    word: bytes
    lemmas: bytes
    #: For each reading, whether it is protected and then its tag features.
    tags: tuple[bytes, ...]
    priors: bytes


class Encoder:
    def __init__(
        self, word_features: Sequence[str], tag_features: Sequence[str], protected: tuple[frozenset[str], ...] = ()
    ) -> None:
        self._protected = protected
        self._word_rows: Mapping[str, int] = {feature: row for row, feature in enumerate(word_features, 1)}
        self._tag_rows: Mapping[str, int] = {feature: row for row, feature in enumerate(tag_features, 1)}
        self._tags = Memo(self._encode_tags, 8192)

    def cohort(self, form: str, readings: Sequence[Reading]) -> Cohort:
        """The readings come best first."""
        row, best, known = self._word_rows.get, readings[0].weight, self._tags
        lemmas, tag_sets, priors = [], [], []
        for reading in readings:
            lemmas.append(row(lemma_feature(reading.lemma, reading.category), 0))
            tag_sets.append(known[reading.category, reading.tags, reading.parts > 1])
            priors.append(reading.weight - best)
        word = array("i", [*map(row, word_features(form, len(readings)), _ZEROS)])
        return Cohort(
            readings, word.tobytes(), array("i", lemmas).tobytes(), tuple(tag_sets), array("d", priors).tobytes()
        )

    def _encode_tags(self, key: tuple[str, tuple[str, ...], bool]) -> bytes:
        category, tags, compound = key
        rows = filter(None, map(self._tag_rows.get, tag_features(category, tags, compound)))
        return array("i", [is_protected(self._protected, category, tags), *rows]).tobytes()


def _unpacked(parts: Iterable[bytes]) -> Indexes:
    return np.frombuffer(b"".join(parts), np.intc).astype(np.intp)


@dataclass
class Cohorts:
    """Many cohorts as arrays. The readings of all of them are numbered in one series."""

    #: By cohort: its word features, its first reading and its number of readings.
    words: Indexes
    starts: Indexes
    sizes: Indexes
    #: By reading: its lemma feature, its row in `tag_sets`, its prior cost, and whether pruning must spare it.
    lemmas: Indexes
    tags: Indexes
    priors: Floats
    protected: NDArray[np.bool_]
    #: Each distinct set of tag features, padded with 0.
    tag_sets: Indexes

    @classmethod
    def of(cls, cohorts: Sequence[Cohort]) -> Cohorts:
        _, words, lemmas, tags, priors = zip(*cohorts, strict=True)
        by_reading = list(chain.from_iterable(tags))
        rows = {features: row for row, features in enumerate(dict.fromkeys(by_reading))}
        longest = max(2 * np.intc().nbytes, *map(len, rows))
        sizes = np.fromiter(map(len, tags), np.intp)
        tag_sets = _unpacked([features.ljust(longest, b"\0") for features in rows]).reshape(len(rows), -1)
        numbers = np.fromiter(map(rows.__getitem__, by_reading), np.intp)
        return cls(
            words=_unpacked(words).reshape(len(cohorts), -1),
            starts=sizes.cumsum() - sizes,
            sizes=sizes,
            lemmas=_unpacked(lemmas),
            tags=numbers,
            priors=np.fmin(np.frombuffer(b"".join(priors)), _HIGHEST_PRIOR).astype(np.float32),
            protected=tag_sets[numbers, 0] > 0,
            tag_sets=tag_sets[:, 1:].copy(),
        )

    def readings_of(self, cohorts: Indexes) -> tuple[Indexes, Indexes, Indexes]:
        """The readings of these cohorts in a row, whose each one is, and where each cohort's begin in that row."""
        sizes = self.sizes[cohorts]
        starts = sizes.cumsum() - sizes
        owners = np.repeat(np.arange(len(cohorts)), sizes)
        return (self.starts[cohorts] - starts)[owners] + np.arange(len(owners)), owners, starts
