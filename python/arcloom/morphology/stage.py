"""The morphology stage."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import TypeVar

from arcloom.errors import ArcloomError, did_you_mean
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options, Stage
from arcloom.morphology.analysers import Analyser, merged, with_priors
from arcloom.morphology.lexicon import Lexicon
from arcloom.morphology.tag_maps import TagMap
from arcloom.text.spelling import normalise

T = TypeVar("T")

_MEMO_SIZE = 12_000
_LONGEST_REMEMBERED = 60


class MorphologyStage(Stage):
    def __init__(
        self,
        lexicon: Lexicon,
        declared_categories: Collection[str],
        tag_maps: Mapping[str, TagMap],
        analysers: Mapping[str, Analyser],
    ) -> None:
        self.lexicon, self.tag_maps, self.analysers = lexicon, tag_maps, analysers
        analyses = lexicon.tables.analyses
        self._categories = {*declared_categories, *(analysis.category for analysis in analyses)}
        self._xposes = {analysis.xpos for analysis in analyses}
        self._built_in = lru_cache(_MEMO_SIZE // 4)(lexicon.readings)
        self._memos: dict[str | None, dict[str, list[Reading]]] = {name: {} for name in (None, *analysers)}

    def run(self, sentences: list[Sentence], options: Options) -> None:
        analyser = _named("analyser", options.analyser, self.analysers)
        tag_map = _named("tag map", options.tag_map, self.tag_maps)
        unread: list[Word] = []
        for sentence in sentences:
            if given := [word for word in sentence.words if word.readings]:
                self._adapt(given, tag_map)
                unread += [word for word in sentence.words if not word.readings]
            else:
                unread += sentence.words
        memo = self._memos[options.analyser]
        new: dict[str, list[Word]] = {}
        for word in unread:
            if readings := memo.get(word.form):
                word.readings = readings.copy()
            else:
                new.setdefault(word.form, []).append(word)
        forms = [normalise(form) for form in new]
        outside = analyser.analyse(forms) if analyser and forms else [[]] * len(forms)
        if len(memo) > _MEMO_SIZE:
            memo.clear()
        for (spelling, words), form, analysed in zip(new.items(), forms, outside, strict=True):
            readings = self._look_up(form, analysed)
            if len(spelling) <= _LONGEST_REMEMBERED:
                memo[spelling] = readings
            for word in words:
                word.readings = readings.copy()

    def _look_up(self, form: str, analysed: list[Reading]) -> list[Reading]:
        readings = self.lexicon.readings(form)
        if analysed:
            readings = merged(form, readings, analysed, self.lexicon)
        return self._classified(readings, form) or [Reading(form, "")]

    def _adapt(self, words: list[Word], tag_map: TagMap | None) -> None:
        """Bring readings that came with the input into the grammar's terms. A word left with none is looked up."""
        tag_map = tag_map or self._fitting_map(words)
        for word in words:
            readings = word.readings
            if tag_map:
                form = normalise(word.form)
                readings = [new for old in readings for new in self._mapped(old, form, tag_map)]
                if len(readings) > 1:
                    readings = with_priors(readings, self._built_in(form))
            if len(readings) == 1 and readings[0].category and readings[0].lemma:
                word.readings = self._classified(readings, word.form)
            else:
                form = normalise(word.form)
                complete = [r if r.lemma else self._with_lemma(r, form) for r in readings if r.category or r.tags]
                word.readings = self._classified(complete, form)

    def _fitting_map(self, words: list[Word]) -> TagMap | None:
        """The map that knows most of the categories, if it knows more of them than the grammar does."""
        categories = [reading.category for word in words for reading in word.readings]
        best, most = None, sum(category in self._categories for category in categories)
        if most < len(categories):
            for tag_map in self.tag_maps.values():
                known = sum(category in tag_map.categories for category in categories)
                if known > most:
                    best, most = tag_map, known
        return best

    def _mapped(self, reading: Reading, form: str, tag_map: TagMap) -> list[Reading]:
        if not reading.xpos and reading.category in self._xposes:
            reading = reading._replace(xpos=reading.category)
        own = reading.category in self._categories and reading.category not in tag_map.categories
        return [reading] if own else tag_map.apply(reading, form)

    def _with_lemma(self, reading: Reading, form: str) -> Reading:
        alike = [other for other in self._built_in(form) if other.category == reading.category]
        if not alike:
            return reading
        return reading._replace(lemma=max(alike, key=lambda other: len(set(other.tags) & set(reading.tags))).lemma)

    def _classified(self, readings: list[Reading], form: str) -> list[Reading]:
        """A compound that is in no class is in those of its last part."""
        classes, mark = self.lexicon.tables.classes, self.lexicon.compound_mark
        if not classes:
            return readings
        result = []
        for reading in readings:
            lemma = normalise(reading.lemma or form)
            tags = classes.get((lemma, reading.category))
            if not tags and mark and mark in lemma:
                tags = classes.get((lemma.rpartition(mark)[2], reading.category))
            if tags:
                reading = tuple.__new__(Reading, (*reading[:2], _joined(reading.tags, tags), *reading[3:]))
            result.append(reading)
        return result


@lru_cache(maxsize=8192)
def _joined(tags: tuple[str, ...], classes: tuple[str, ...]) -> tuple[str, ...]:
    """Readings that share the result take less memory, and are quicker to look up in every later stage."""
    return tuple(dict.fromkeys(tags + classes))


def _named(kind: str, name: str | None, known: Mapping[str, T]) -> T | None:
    if name is not None and name not in known:
        raise ArcloomError(f"unknown {kind} '{name}'; {did_you_mean(name, known) or 'the grammar has none'}")
    return None if name is None else known[name]
