"""The morphology stage."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TypeVar

from arcloom.errors import ArcloomError, did_you_mean
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options, Stage
from arcloom.morphology.lexicon import Lexicon
from arcloom.morphology.outside.adapting import Adapter, share_out_contractions
from arcloom.morphology.outside.analysers import Analyser, Pipeline, Programs
from arcloom.morphology.outside.merging import merged, with_priors
from arcloom.morphology.outside.recutting import give_readings, recut
from arcloom.morphology.outside.tag_maps import TagMap
from arcloom.notation.declarations import Declarations
from arcloom.system.memo import Memo
from arcloom.text.spelling import normalise

T = TypeVar("T")

_MEMO_SIZE = 12_000
_LONGEST_REMEMBERED = 60


class MorphologyStage(Stage):
    def __init__(
        self,
        lexicon: Lexicon,
        declarations: Declarations,
        tag_maps: Mapping[str, TagMap],
        analysers: Mapping[str, Analyser],
        usual_analyser: str | None,
    ) -> None:
        self.lexicon, self.tag_maps, self.analysers = lexicon, tag_maps, analysers
        self._usual_analyser = usual_analyser
        self._adapter = Adapter(declarations, lexicon.tables.analyses, tag_maps)
        self._built_in = Memo(lexicon.readings, _MEMO_SIZE // 4)
        # These do not refer to the stage, so that it is freed at once, and its analysers' programs stop.
        look_up = partial(_look_up, lexicon)
        self._looked_up = {name: Memo(look_up, _MEMO_SIZE) for name in (None, *analysers)}

    def recut(self, sentences: Iterable[Sentence], options: Options, *, keep_ends: bool = False) -> Iterable[Sentence]:
        """The sentences of raw text as the run's outside analyser cuts them, if it does."""
        analyser = self._analyser(options)
        if isinstance(analyser, Programs) and analyser.multiwords:
            return recut(sentences, analyser, keep_ends)
        return sentences

    def run(self, sentences: list[Sentence], options: Options) -> None:
        analyser = self._analyser(options)
        tag_map = _named("tag map", options.tag_map, self.tag_maps)
        stream_map = analyser.tag_map if analyser else None
        if isinstance(analyser, Pipeline):
            give_readings(sentences, analyser)
            analyser = None
        unread: list[Word] = []
        for sentence in sentences:
            if any(word.readings for word in sentence.words):
                share_out_contractions(sentence)
                given = [word for word in sentence.words if word.readings]
                is_stream = stream_map and any(word.readings[0].source for word in given)
                self._adapt(given, tag_map or (stream_map if is_stream else self._adapter.fitting_map(given)))
                unread += [word for word in sentence.words if not word.readings]
            else:
                unread += sentence.words
        self._give_own_readings(unread, analyser)

    def _analyser(self, options: Options) -> Analyser | None:
        return _named("analyser", options.analyser or self._usual_analyser, self.analysers)

    def _give_own_readings(self, words: list[Word], analyser: Analyser | None) -> None:
        memo = self._looked_up[analyser.name if analyser else None]
        new: dict[str, list[Word]] = {}
        for word in words:
            if readings := memo.get(word.form):
                word.readings = readings.copy()
            else:
                new.setdefault(word.form, []).append(word)
        forms = [normalise(form) for form in new]
        outside = analyser.analyse(forms) if analyser and forms else [[]] * len(forms)
        for (spelling, alike), form, analysed in zip(new.items(), forms, outside, strict=True):
            if analyser and analysed:
                analysed = self._adapter.adapted(analysed, form, analyser.tag_map)
            if analysed:
                together = merged(form, self.lexicon.readings(form), analysed, self.lexicon)
                readings = memo.keep(spelling, self.lexicon.classified(together, form))
            else:
                readings = memo[spelling] if len(spelling) <= _LONGEST_REMEMBERED else memo.compute(spelling)
            for word in alike:
                word.readings = readings.copy()

    def _adapt(self, words: list[Word], tag_map: TagMap | None) -> None:
        """Bring readings that came with the input into the grammar's terms. A word left with none is looked up."""
        for word in words:
            form = normalise(word.form)
            readings = self._adapter.adapted(word.readings, form, tag_map)
            if tag_map and len(readings) > 1:
                readings = with_priors(readings, self._built_in[form])
            complete = [r if r.lemma else self._with_lemma(r, form) for r in readings if r.category or r.tags]
            word.readings = self.lexicon.classified(complete, form)

    def _with_lemma(self, reading: Reading, form: str) -> Reading:
        alike = [other for other in self._built_in[form] if other.category == reading.category]
        if not alike:
            return reading
        return reading._replace(lemma=max(alike, key=lambda other: len(set(other.tags) & set(reading.tags))).lemma)


def _look_up(lexicon: Lexicon, spelling: str) -> list[Reading]:
    form = normalise(spelling)
    return lexicon.classified_readings(form) or [Reading(lemma=form, category="")]


def _named(kind: str, name: str | None, known: Mapping[str, T]) -> T | None:
    if name is not None and name not in known:
        raise ArcloomError(f"unknown {kind} '{name}'; {did_you_mean(name, known) or 'the grammar has none'}")
    return None if name is None else known[name]
