"""All the readings of a form, from the evidence of its entries, its stem, its last part and its ending."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from math import exp, log
from operator import attrgetter, itemgetter
from typing import TypeAlias

from arcloom.model import Reading
from arcloom.morphology.entries import ordered
from arcloom.morphology.stem_matching import Match, matches
from arcloom.morphology.tables import LONGEST_ENDING, SHORTEST_STEM, Guess, Ranked, Tables, shape
from arcloom.system.memo import Memo
from arcloom.text.spelling import normalise

# What each kind of evidence is worth, in sightings of the form itself. Chosen on held-out parts of training sets.
_OTHER_CASE = 0.3
_ENDING = 0.4
_WRITTEN_ENDING = 0.4
_STEM = 0.7
_SIBLING = 0.6
_LAST_PART = 0.6
_CLITIC_HOST = 2.0
_INFLECTED = 4.0
_INFLECTED_SEEN = 1.5
_INFLECTED_LAST_PART = 1.2
_DOUBTFUL_LAST_PART = 0.2
_DICTIONARY = 4.0
#: A dictionary's readings of a form get half of their worth if they have this count.
_DICTIONARY_HALF_TRUSTED = 2.0
#: A stem and suffixes that are together this common get half of their worth. Each letter makes an accident less likely.
_HALF_TRUSTED, _CHANCE = 0.2, 0.35
#: A form seen this often has shown all its readings.
_WELL_KNOWN = 40
#: A guess is dropped below this probability: the first of its category, and any other.
_FAINTEST_CATEGORY = 0.003
_FAINTEST = 0.012
#: The same for a category that only the dictionary gives to a well-known form.
_FAINTEST_LISTED = 0.0003
#: A known form is among the examples of its own long endings, which would only repeat its entries.
_ENDING_OF_KNOWN = 3
_SHORTEST_LAST_PART = 4
_LONGEST_LAST_PART = 24

#: For each analysis, the weight of evidence and the lemma that the most trusted evidence gave.
_Evidence: TypeAlias = tuple[dict[int, float], dict[int, str]]

#: Readings that share their tags take less memory, and are quicker to look up in every later stage.
_distinct: Memo[tuple[str, ...], tuple[str, ...]] = Memo(lambda tags: tuple(dict.fromkeys(tags)), 8192)


class Lexicon:
    def __init__(
        self, tables: Tables, *, compounds: bool = False, compound_mark: str = "", sampled: bool = True
    ) -> None:
        self.tables = tables
        #: Entries from a treebank are a sample, which may have missed readings. Written ones are meant as they stand.
        self.sampled = sampled
        self.compounds = compounds
        self.compound_mark = compound_mark
        self._clitics = tuple(sorted(tables.clitics, key=len, reverse=True))
        self._longest_written = max(map(len, tables.written_endings), default=-1)

    def frequency(self, form: str) -> float:
        """How often the form was seen, in any case."""
        return sum(row[3] for row in self.tables.forms.get(form.lower(), ()))

    def readings(self, form: str) -> list[Reading]:
        """A normalised form's readings, best first, without lexical classes. Each weighs -ln P(reading | form)."""
        if ranking := self.tables.rankings.get(form):
            return self._spelt_out(ranking, 1)
        lower = form.lower()
        if lower.endswith(self._clitics) and lower not in self.tables.forms:
            return self._with_clitic(form, lower)
        return self._spelt_out(*self._ranking(form, lower))

    def classified_readings(self, form: str) -> list[Reading]:
        """`classified(readings(form), form)`, without making each reading twice."""
        ranking: Sequence[Ranked] = self.tables.rankings.get(form, ())
        parts = 1
        if not ranking and form.lower().endswith(self._clitics):
            return self.classified(self.readings(form), form)
        if not ranking:
            ranking, parts = self._ranking(form, form.lower())
        analyses, readings = self.tables.analyses, []
        for lemma, analysis, weight in ranking:
            category, tags, xpos = analyses[analysis]
            tags = self._with_classes(lemma or form, category, tags)
            readings.append(Reading(lemma=lemma, category=category, tags=tags, weight=weight, xpos=xpos, parts=parts))
        return readings

    def classified(self, readings: list[Reading], form: str) -> list[Reading]:
        """The readings with their lexical classes."""
        tag_sets = (self._with_classes(each.lemma or form, each.category, each.tags) for each in readings)
        pairs = zip(readings, tag_sets, strict=True)
        return [reading if tags is reading.tags else reading._replace(tags=tags) for reading, tags in pairs]

    def _with_classes(self, lemma: str, category: str, tags: tuple[str, ...]) -> tuple[str, ...]:
        """A compound that is in no class is in those of its last part."""
        classes, mark, lemma = self.tables.classes, self.compound_mark, normalise(lemma)
        added = classes.get((lemma, category))
        if not added and mark and mark in lemma:
            added = classes.get((lemma.rpartition(mark)[2], category))
        return _distinct[tags + added] if added else tags

    def rank_known_forms(self) -> None:
        """Do ahead of time what each look-up would do, for tables that will be cached."""
        forms = dict.fromkeys(row[0] for rows in self.tables.forms.values() for row in rows)
        self.tables.rankings = {form: tuple(self._ranking(form, form.lower())[0]) for form in forms}

    def _spelt_out(self, ranking: Iterable[Ranked], parts: int) -> list[Reading]:
        analyses = self.tables.analyses
        readings = []
        for lemma, analysis, weight in ranking:
            category, tags, xpos = analyses[analysis]
            readings.append(Reading(lemma=lemma, category=category, tags=tags, weight=weight, xpos=xpos, parts=parts))
        return readings

    def _ranking(self, form: str, lower: str) -> tuple[Sequence[Ranked], int]:
        """The form's analyses, and the number of parts that they take it to have."""
        evidence: _Evidence = ({}, {})
        own: dict[int, dict[str, float]] = {}
        if rows := self.tables.forms.get(lower):
            own = _add_entries(evidence, form, rows)
        sightings = sum(count for lemmas in own.values() for count in lemmas.values())
        # At the start of a sentence a word has all the readings that it has elsewhere, however rare.
        elsewhere = [row[2] for row in rows or () if row[0] == lower] if form != lower and not own else []
        if listed := self._add_listed(evidence, form, lower, own, sightings):
            return self._pruned(evidence, own, elsewhere + listed), 1
        if form != lower and sum(row[3] for row in rows or () if row[0] == lower) >= _WELL_KNOWN > sightings:
            self._add_names(evidence, form, lower)
            return self._pruned(evidence, own, elsewhere), 1
        siblings = [guess for analysis in evidence[0] for guess in self.tables.siblings.get(analysis, ())]
        by_stem = self.tables.by_stem.stems and sightings < _WELL_KNOWN
        inflected = self._add_inflected(evidence, form, lower, bool(rows)) if by_stem else 0
        parts = inflected or 1
        if not (rows or inflected == 1) or (self.sampled and sightings < _WELL_KNOWN):
            if not inflected:
                self._add_stems(evidence, form, lower)
            if not (rows or inflected) and (self.compounds or "-" in lower):
                parts = self._add_last_part(evidence, form, lower)
            if self._longest_written >= 0:
                self._add_written(evidence, form, lower)
            guessed_from = len(evidence[1])
            _add(evidence, self._by_ending(form, lower, bool(rows)), _ENDING, form, lower)
            _add(evidence, siblings, _SIBLING, form, lower)
            if own:
                self._prefer_attested_lemmas(evidence[1], own, guessed_from)
        return self._pruned(evidence, own, elsewhere), parts

    def _add_names(self, evidence: _Evidence, form: str, lower: str) -> None:
        """A capital may make any word a name: the guesses whose lemma keeps it."""
        guesses = self._by_ending(form, lower, bool(evidence[0]))
        _add(evidence, [guess for guess in guesses if not guess[2][2]], _ENDING, form, lower)

    def _add_listed(
        self, evidence: _Evidence, form: str, lower: str, own: Iterable[int], sightings: float
    ) -> list[int]:
        """Read the form by the dictionary, which leaves only names to guess. Returns the analyses to keep."""
        weights, lemmas = evidence
        dictionary, analyses = self.tables.dictionary, self.tables.analyses
        if not dictionary.lemmas:
            return []
        spellings = dict.fromkeys([form, lower, lower.capitalize()])
        found = sorted(chain.from_iterable(map(dictionary.analyses, spellings)), key=itemgetter(2), reverse=True)
        if not found:
            return []
        # A dictionary knows "in" as a noun and "while" as a verb, which grammatical words hardly ever are.
        if sightings >= _WELL_KNOWN:
            usual = analyses[max(own, key=weights.__getitem__)].category
            if all(analyses[analysis].category != usual for _, analysis, _ in found):
                return []
        worth = _DICTIONARY / (sum(count for _, _, count in found) + _DICTIONARY_HALF_TRUSTED)
        if form != lower:
            worth *= _OTHER_CASE
            self._add_names(evidence, form, lower)
        # An entry's analysis may have another number, for its xpos.
        numbers = {analyses[analysis][:2]: analysis for analysis in sorted(weights, key=weights.__getitem__)}
        listed: dict[int, str] = {}
        by_category: dict[str, float] = defaultdict(float)
        for lemma, listed_as, count in found:
            analysis = numbers.get(analyses[listed_as][:2], listed_as)
            weights[analysis] = weights.get(analysis, 0) + worth * count
            lemmas[analysis] = listed.setdefault(analysis, lemma)
            by_category[analyses[analysis].category] += weights[analysis]
        # The analyses of one category stay or go together: a verb that is "I read" is "you read" too.
        least = _FAINTEST_LISTED * sightings if sightings >= _WELL_KNOWN else 0
        return [analysis for analysis in listed if by_category[analyses[analysis].category] >= least]

    def _prefer_attested_lemmas(self, lemmas: dict[int, str], own: Iterable[int], guessed_from: int) -> None:
        """An entry's lemma is likelier than one made up from an ending, where the category is the same."""
        analyses = self.tables.analyses
        attested = {analyses[analysis].category: lemmas[analysis] for analysis in own}
        for analysis in list(lemmas)[guessed_from:]:
            lemmas[analysis] = attested.get(analyses[analysis].category, lemmas[analysis])

    def _add_inflected(self, evidence: _Evidence, form: str, lower: str, seen: bool) -> int:
        """Read the form by the grammar's stems and suffixes. Returns the number of parts, or 0 if it is in doubt."""
        weights, lemmas = evidence
        found, sure = self._best_matches(form, lower, seen)
        if not found:
            return 0
        start = found[0][0]
        if start:
            worth = _INFLECTED_LAST_PART if sure else _DOUBTFUL_LAST_PART
        else:  # A capital may make any word a name.
            worth = (_INFLECTED_SEEN if seen else _INFLECTED) / (1 if form == lower else 2)
        worth /= sum(match[3] for match in found) + _HALF_TRUSTED * _CHANCE ** (len(lower) - start)
        first = self._first_part(form, lower, start) if start else ""
        for _, lemma, analysis, share in sorted(found, key=itemgetter(3), reverse=True):
            weights[analysis] = weights.get(analysis, 0) + worth * share
            lemmas.setdefault(analysis, first + lemma)
        return (2 if start else 1) if sure else 0

    def _best_matches(self, form: str, lower: str, seen: bool) -> tuple[list[Match], bool]:
        """The matches of the longest part that has nothing but words before it, or else of the longest, in doubt."""
        tables = self.tables
        doubtful: list[Match] = []
        for found in matches(tables.by_stem, form, lower, compounds=self.compounds and not seen):
            start = found[0][0]
            if not start:
                return found, True
            content = [match for match in found if tables.analyses[match[2]][0] in tables.open_categories]
            if content and not seen:
                if lower[start - 1] == "-" or self._ends_in_word(lower[:start]):
                    return content, True
                doubtful = doubtful or content
        return doubtful, False

    def _ends_in_word(self, text: str) -> bool:
        stems, forms = self.tables.by_stem.stems, self.tables.forms
        last_words = (text[cut:] for cut in range(max(len(text) - _LONGEST_LAST_PART, 0), len(text) - SHORTEST_STEM))
        return text in forms or text in stems or any(word in stems or word in forms for word in last_words)

    def _first_part(self, form: str, lower: str, cut: int) -> str:
        """What a compound's lemma has before that of its last part."""
        first = form[:cut] if lower[cut - 1] == "-" else lower[:cut]
        return first.removesuffix("-") + self.compound_mark if self.compound_mark and first != "-" else first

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
            listed = [row[1:] for row in tables.forms.get(lower[cut:], ())] or tables.dictionary.analyses(lower[cut:])
            if rows := [row for row in listed if tables.analyses[row[1]][0] in tables.open_categories]:
                first = self._first_part(form, lower, cut)
                total = sum(count for _, _, count in rows)
                for lemma, analysis, count in rows:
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

    def _pruned(self, evidence: _Evidence, own: dict[int, dict[str, float]], kept: list[int]) -> list[Ranked]:
        """Keep the form's own entries, the analyses in `kept` and the likely guesses."""
        weights, lemmas = evidence
        analyses = self.tables.analyses
        total = sum(weights.values())
        faintest, faintest_category = total * _FAINTEST, total * _FAINTEST_CATEGORY
        ranking: list[Ranked] = []
        categories = set()
        for analysis, weight in sorted(weights.items(), key=itemgetter(1), reverse=True):
            category = analyses[analysis][0]
            if counts := own.get(analysis):
                share = weight / total / sum(counts.values())
                ranking += [(lemma, analysis, cost(share * count)) for lemma, count in counts.items()]
            elif weight >= (faintest if category in categories else faintest_category) or analysis in kept:
                ranking.append((lemmas[analysis], analysis, cost(weight / total)))
            categories.add(category)
        return sorted(ranking, key=itemgetter(2)) if own else ranking

    def _with_clitic(self, form: str, lower: str) -> list[Reading]:
        own = self._spelt_out(*self._ranking(form, lower))
        clitic = next(clitic for clitic in self._clitics if lower.endswith(clitic))
        host = form[: -len(clitic)]
        if len(host) < 2:
            return own
        added = self.tables.clitics[clitic]
        names = {tag.partition("=")[0] for tag in added}
        hosted = [
            reading._replace(tags=ordered([*(t for t in reading.tags if t.partition("=")[0] not in names), *added]))
            for reading in self._spelt_out(*self._ranking(host, host.lower()))
        ]
        return mixed([(hosted, self._familiarity(host)), (own, self._familiarity(form))])

    def _familiarity(self, form: str) -> float:
        """What the readings of a form are worth beside those of the same form with or without a clitic."""
        by_stem = self.tables.by_stem
        known = self.frequency(form) or (by_stem.stems and any(matches(by_stem, form, form.lower(), compounds=False)))
        return _CLITIC_HOST if known else _ENDING


def _add_entries(
    evidence: _Evidence, form: str, rows: Sequence[tuple[str, str, int, float]]
) -> dict[int, dict[str, float]]:
    """Count the entries in any case. Returns the counts of those spelt just like the form, by analysis and lemma."""
    weights, lemmas = evidence
    others = sum(row[3] for row in rows if row[0] != form)
    own: dict[int, dict[str, float]] = {}
    for spelling, lemma, analysis, count in sorted(rows, key=itemgetter(3)):
        if spelling == form:
            own.setdefault(analysis, {})[lemma] = count
        weights[analysis] = weights.get(analysis, 0) + (
            count if spelling == form else count * _OTHER_CASE / max(others, 1) ** 0.5
        )
        lemmas[analysis] = lemma
    return own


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
    """One ranking out of several, each with its worth. Unlikely readings go, unless they are among `kept`.

    Readings with the same category and tags become one, with the lemmas that `kept` gives it, or else the first.
    """
    weights: dict[tuple[str, tuple[str, ...]], float] = {}
    first: dict[tuple[str, tuple[str, ...]], Reading] = {}
    for readings, worth in sources:
        for reading in readings:
            key = reading.category, reading.tags
            weights[key] = weights.get(key, 0) + worth * exp(-reading.weight)
            first.setdefault(key, reading)
    sure: dict[tuple[str, tuple[str, ...]], dict[str, None]] = {}
    for reading in kept:
        sure.setdefault((reading.category, reading.tags), {})[reading.lemma] = None
    total = sum(weights.values())
    # The weights stage prefers the fewest parts, which must not decide between kinds of evidence.
    parts = min((reading.parts for reading in first.values()), default=1)
    result = []
    for key, weight in weights.items():
        (category, tags), xpos = key, first[key].xpos
        lemmas = sure.get(key) or ([first[key].lemma] if weight >= total * _FAINTEST else [])
        for lemma in lemmas:
            own = cost(weight / total / len(lemmas))
            result.append(Reading(lemma=lemma, category=category, tags=tags, weight=own, xpos=xpos, parts=parts))
    return sorted(result, key=attrgetter("weight"))
