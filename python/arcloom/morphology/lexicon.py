"""All the readings of a form, from the evidence of its entries, its stem, its last part and its ending."""

from __future__ import annotations

from collections.abc import Iterable
from math import exp, log
from operator import itemgetter
from typing import TypeAlias

from arcloom.model import Reading
from arcloom.morphology.entries import ordered
from arcloom.morphology.tables import LONGEST_ENDING, SHORTEST_STEM, Guess, Tables, shape

# What each kind of evidence is worth, in sightings of the form itself. Chosen on held-out parts of training sets.
_OTHER_CASE = 0.3
_ENDING = 0.4
_WRITTEN_ENDING = 0.4
_STEM = 0.7
_SIBLING = 0.6
_LAST_PART = 0.6
_CLITIC_HOST = 2.0
#: A form seen this often has shown all its readings.
_WELL_KNOWN = 40
#: A guess is dropped below this probability: the first of its category, and any other.
_FAINTEST_CATEGORY = 0.005
_FAINTEST = 0.015
#: A known form is among the examples of its own long endings, which would only repeat its entries.
_ENDING_OF_KNOWN = 3
_SHORTEST_LAST_PART = 4
_LONGEST_LAST_PART = 24

#: For each analysis, the weight of evidence and the lemma that the most trusted evidence gave.
_Evidence: TypeAlias = tuple[dict[int, float], dict[int, str]]


class Lexicon:
    def __init__(self, tables: Tables, *, compounds: bool = False, compound_mark: str = "") -> None:
        self.tables = tables
        self.compounds = compounds
        self.compound_mark = compound_mark
        self._clitics = tuple(sorted(tables.clitics, key=len, reverse=True))
        self._longest_written = max(map(len, tables.written_endings), default=-1)

    def knows(self, form: str) -> bool:
        return form.lower() in self.tables.forms

    def readings(self, form: str) -> list[Reading]:
        """The readings of a normalised form, best first, without lexical classes. Each weighs -ln P(reading | form)."""
        lower = form.lower()
        if lower.endswith(self._clitics) and lower not in self.tables.forms:
            return self._with_clitic(form, lower)
        return self._plain(form, lower)

    def _plain(self, form: str, lower: str) -> list[Reading]:
        evidence: _Evidence = ({}, {})
        weights = evidence[0]
        parts = 1
        if rows := self.tables.forms.get(lower):
            self._add_entries(evidence, form, rows)
        attested = len(weights)
        if not rows or sum(row[3] for row in rows if row[0] == form) < _WELL_KNOWN:
            siblings = [guess for analysis in weights for guess in self.tables.siblings.get(analysis, ())]
            self._add_stems(evidence, form, lower)
            if not rows and (self.compounds or "-" in lower):
                parts = self._add_last_part(evidence, form, lower)
            if self._longest_written >= 0:
                self._add_written(evidence, form, lower)
            _add(evidence, self._by_ending(form, lower, bool(rows)), _ENDING, form, lower)
            _add(evidence, siblings, _SIBLING, form, lower)
        return self._ranked(evidence, attested, parts)

    def _add_entries(self, evidence: _Evidence, form: str, rows: tuple[tuple[str, str, int, int], ...]) -> None:
        weights, lemmas = evidence
        others = sum(row[3] for row in rows if row[0] != form)
        other_case = _OTHER_CASE / others**0.5 if others else 0.0
        strongest: dict[int, float] = {}
        for spelling, lemma, analysis, count in rows:
            weight = count if spelling == form else count * other_case
            weights[analysis] = weights.get(analysis, 0) + weight
            if weight > strongest.get(analysis, 0):
                strongest[analysis], lemmas[analysis] = weight, lemma

    def _add_stems(self, evidence: _Evidence, form: str, lower: str) -> None:
        """Read the form as an inflection of a known lemma."""
        weights, lemmas = evidence
        stems, inflections, mark = self.tables.stems, self.tables.inflections, self.compound_mark
        for cut in range(len(lower), max(len(lower) - LONGEST_ENDING, SHORTEST_STEM) - 1, -1):
            for lemma, category in stems.get(lower[:cut], ()):
                if found := inflections.get((lower[cut:], lemma.replace(mark, "")[cut:], category)):
                    worth = _STEM if lemma[0] == form[0] else _STEM * _OTHER_CASE
                    for analysis, share in found:
                        weights[analysis] = weights.get(analysis, 0) + share * worth
                        lemmas.setdefault(analysis, lemma)

    def _add_last_part(self, evidence: _Evidence, form: str, lower: str) -> int:
        """Read the form as a compound that inflects like its last part. Returns the number of parts."""
        weights, lemmas = evidence
        tables = self.tables
        cuts = [lower.rfind("-") + 1] if "-" in lower[1:] else []
        if self.compounds:
            cuts += range(max(SHORTEST_STEM, len(lower) - _LONGEST_LAST_PART), len(lower) - _SHORTEST_LAST_PART + 1)
        for cut in cuts:
            if lower[cut:] not in tables.forms:
                continue
            rows = [row for row in tables.forms[lower[cut:]] if tables.analyses[row[2]][0] in tables.open_categories]
            if rows:
                first = form[:cut] if lower[cut - 1] == "-" else lower[:cut]
                first = first.removesuffix("-") + self.compound_mark if self.compound_mark else first
                total = sum(row[3] for row in rows)
                for _, lemma, analysis, count in rows:
                    weights[analysis] = weights.get(analysis, 0) + _LAST_PART * count / total
                    lemmas.setdefault(analysis, first + lemma)
                return 2
        return 1

    def _add_written(self, evidence: _Evidence, form: str, lower: str) -> None:
        for cut in range(max(len(lower) - self._longest_written, 1), len(lower) + 1):
            if guesses := self.tables.written_endings.get(lower[cut:]):
                _add(evidence, guesses, _WRITTEN_ENDING, form, lower)
                return

    def _by_ending(self, form: str, lower: str, known: bool) -> tuple[Guess, ...]:
        endings, kind = self.tables.endings, shape(form)
        for cut in range(max(len(lower) - (_ENDING_OF_KNOWN if known else LONGEST_ENDING), 1), len(lower) + 1):
            if guesses := endings.get(kind + lower[cut:]):
                return guesses
        return endings[""]

    def _ranked(self, evidence: _Evidence, attested: int, parts: int) -> list[Reading]:
        """Keep the first `attested` analyses, and the likely guesses."""
        weights, lemmas = evidence
        total = sum(weights.values())
        sure = list(weights)[:attested]
        readings: list[Reading] = []
        categories = set()
        for analysis, weight in sorted(weights.items(), key=itemgetter(1), reverse=True):
            category, tags, xpos = self.tables.analyses[analysis]
            if weight >= total * (_FAINTEST if category in categories else _FAINTEST_CATEGORY) or analysis in sure:
                categories.add(category)
                fields = lemmas[analysis], category, tags, cost(weight / total), (), xpos, parts, ""
                readings.append(tuple.__new__(Reading, fields))  # Twice as fast as the constructor.
        return readings

    def _with_clitic(self, form: str, lower: str) -> list[Reading]:
        own = self._plain(form, lower)
        clitic = next(clitic for clitic in self._clitics if lower.endswith(clitic))
        host = form[: -len(clitic)]
        if len(host) < 2:
            return own
        added = self.tables.clitics[clitic]
        names = {tag.partition("=")[0] for tag in added}
        hosted = [
            reading._replace(tags=ordered([*(t for t in reading.tags if t.partition("=")[0] not in names), *added]))
            for reading in self._plain(host, host.lower())
        ]
        return mixed([(hosted, _CLITIC_HOST if self.knows(host) else _ENDING), (own, _ENDING)])


def _add(evidence: _Evidence, guesses: Iterable[Guess], worth: float, form: str, lower: str) -> None:
    weights, lemmas = evidence
    for analysis, share, (ending, lemma_ending, lowered) in guesses:
        if analysis in weights:
            weights[analysis] += share * worth
        elif lower.endswith(ending):
            weights[analysis] = share * worth
            stem = (lower if lowered else form)[: -len(ending) or None]
            lemmas[analysis] = stem + lemma_ending or form


def cost(probability: float) -> float:
    return int(0.5 - 100 * log(probability)) / 100


def mixed(sources: Iterable[tuple[list[Reading], float]], kept: Iterable[Reading] = ()) -> list[Reading]:
    """One ranking out of several, each with its worth. Unlikely readings go, unless they are among `kept`."""
    weights: dict[tuple[str, tuple[str, ...]], float] = {}
    first: dict[tuple[str, tuple[str, ...]], Reading] = {}
    for readings, worth in sources:
        for reading in readings:
            key = reading.category, reading.tags
            weights[key] = weights.get(key, 0) + worth * exp(-reading.weight)
            first.setdefault(key, reading)
    total = sum(weights.values())
    sure = {(reading.category, reading.tags) for reading in kept}
    ranked = sorted(weights.items(), key=itemgetter(1), reverse=True)
    # The weights stage prefers the fewest parts, which must not decide between kinds of evidence.
    parts = min((reading.parts for reading in first.values()), default=1)
    return [
        first[key]._replace(weight=cost(weight / total), parts=parts)
        for key, weight in ranked
        if weight >= total * _FAINTEST or key in sure or key == ranked[0][0]
    ]
