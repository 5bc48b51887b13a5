"""Bringing readings in another program's tags into the grammar's terms."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from arcloom.apertium.analyses import analysis_of, reading_of, words_of
from arcloom.errors import warn
from arcloom.model import Reading, Sentence, Word
from arcloom.morphology.entries import Analysis
from arcloom.morphology.outside.tag_maps import TagMap
from arcloom.notation.declarations import Declarations

#: A stream in a wholly foreign tag set must not bury the other messages.
_MOST_WARNINGS = 20


class Adapter:
    def __init__(
        self, declarations: Declarations, analyses: Collection[Analysis], tag_maps: Mapping[str, TagMap]
    ) -> None:
        self._declarations, self._tag_maps = declarations, tag_maps
        self._categories = {*declarations.categories, *(analysis.category for analysis in analyses)}
        self._functions = set(declarations.functions)
        self._xposes = {analysis.xpos for analysis in analyses}
        self._warned: set[str] = set()

    def fitting_map(self, words: Iterable[Word]) -> TagMap | None:
        """The map that knows most of the categories, if it knows more than the grammar does, or else the `@` tags."""
        readings = [reading for word in words for reading in word.readings]
        best, most = None, sum(reading.category in self._categories for reading in readings)
        if most < len(readings):
            for tag_map in self._tag_maps.values():
                known = sum(reading.category in tag_map.categories for reading in readings)
                if known > most:
                    best, most = tag_map, known
        if best is None and (functions := {name for reading in readings for name, _ in reading.functions}):
            return next((each for each in self._tag_maps.values() if not functions.isdisjoint(each.functions)), None)
        return best

    def adapted(self, readings: list[Reading], form: str, tag_map: TagMap | None) -> list[Reading]:
        if tag_map:
            readings = [new for old in readings for new in self._mapped(old, form, tag_map)]
        elif self._declarations.categories:
            for reading in readings:
                if reading.source and reading.category and reading.category not in self._categories:
                    self._warn(f"the category '{reading.category}' is not declared, and no tag map has it")
        return [self._with_known_functions(r) if r.functions and r.source else r for r in readings]

    def _mapped(self, reading: Reading, form: str, tag_map: TagMap) -> list[Reading]:
        if not reading.xpos and reading.category in self._xposes:
            reading = reading._replace(xpos=reading.category)
        is_own = reading.category in self._categories and reading.category not in tag_map.categories
        if is_own or not tag_map.categories:
            return [tag_map.with_functions(reading, form)]
        mapped = tag_map.apply(reading, form)
        if not mapped and reading.source and reading.category not in tag_map.categories and not tag_map.drops(reading):
            self._warn(f"the tag map has no rule for the category '{reading.category}', so its readings are dropped")
        return mapped

    def _with_known_functions(self, reading: Reading) -> Reading:
        unknown = [name for name, _ in reading.functions if name not in self._functions] if self._functions else []
        for name in unknown:
            self._warn(f"the function tag '@{name}' is not declared, and no tag map has it, so it is ignored")
        return reading._replace(functions=tuple(each for each in reading.functions if each[0] not in unknown))

    def _warn(self, message: str) -> None:
        if message not in self._warned and len(self._warned) < _MOST_WARNINGS:
            self._warned.add(message)
            warn(message)


def share_out_contractions(sentence: Sentence) -> None:
    """Where a token that is cut into words has readings such as `de<pr>+le<det>`, each word gets its part."""
    for token in sentence.multiword_tokens:
        first, *others = words = sentence.words[token.first - 1 : token.last]
        if any(word.readings for word in others) or not any(reading.source for reading in first.readings):
            continue
        whole, first.readings = first.readings, []
        for reading in whole:
            parts = words_of(analysis_of(reading.source))
            for word, part in zip(words, parts, strict=True) if len(parts) == len(words) else ():
                # The first word keeps the whole analysis, for writing back. A function tag is about the whole.
                own = reading_of(part)._replace(weight=reading.weight, functions=())
                word.readings.append(own._replace(source=reading.source) if word is first else own)
