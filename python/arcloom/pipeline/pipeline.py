"""A grammar's stages, and the choices about which of them run."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any, TypedDict, cast

from arcloom.errors import Report, did_you_mean, warn
from arcloom.model import STAGES, Sentence, TextPiece, numbered
from arcloom.model.stage import Options
from arcloom.pipeline.batching import batched, through
from arcloom.pipeline.entry_level import KEEP_LEVELS, trust
from arcloom.pipeline.fusion import joined
from arcloom.pipeline.overlong import split_overlong
from arcloom.pipeline.pretokenised import split_at_spaces
from arcloom.pipeline.respelling import Respelling, respell
from arcloom.pipeline.stages import Stages
from arcloom.pipeline.vocabulary import LexiconVocabulary
from arcloom.tokens.contractions import may_split


class Choices(TypedDict, total=False):
    """The keywords of `load` and `Parser.using`."""

    until: str | None
    skip: Collection[str]
    strict: bool
    all_readings: bool
    trace: bool
    analyser: str | None
    tag_map: str | None


class Pipeline:
    def __init__(self, stages: Stages, choices: Choices, report: Report) -> None:
        if unknown := choices.keys() - Choices.__annotations__.keys():
            name = min(unknown)
            raise TypeError(f"unknown keyword '{name}'; {did_you_mean(name, Choices.__annotations__)}")
        until, skip = choices.get("until") or STAGES[-1], choices.get("skip", ())
        skip = (skip,) if isinstance(skip, str) else tuple(skip)
        for name in (until, *skip):
            check_choice("stage", name, STAGES)
        self.stages = stages
        self.choices = choices
        self._passed = STAGES[: STAGES.index(until) + 1]
        self._active = [name for name in self._passed if name not in skip]
        options: dict[str, Any] = {key: value for key, value in choices.items() if key not in ("until", "skip")}
        self._options = Options(**options)
        stages.load(self._active, report)
        self._vocabulary = LexiconVocabulary(stages)

    @property
    def reach(self) -> int:
        """How many sentences on either side can affect a sentence's result."""
        return sum(stage.reach for name in self._active if name != "tokens" and (stage := self.stages[name]))

    def prepare(self, items: Iterable[Sentence | TextPiece], keep: str | None) -> Iterator[Sentence]:
        """Everything that fixes where sentences start and end."""
        if keep is not None:
            check_choice("value of keep", keep, KEEP_LEVELS)
        return numbered(split_overlong(self._sentences(items, keep), self.stages.grammar.limits.sentence_words))

    def _sentences(self, items: Iterable[Sentence | TextPiece], keep: str | None) -> Iterator[Sentence]:
        has_warned = False
        for is_text, group in groupby(items, lambda item: isinstance(item, TextPiece)):
            if is_text:
                yield from self._from_text(cast("Iterator[TextPiece]", group))
                continue
            for sentence in cast("Iterator[Sentence]", group):
                is_new = not sentence.stage
                is_annotated = bool(sentence.relations) or any(word.readings for word in sentence.words)
                trust(sentence, keep)
                if sentence.stage == STAGES[-1] and not has_warned:
                    has_warned = True
                    warn(f"{sentence.source or 'the input'} is parsed already; keep tree or tags to run this grammar")
                if is_new:
                    self._split_contractions(sentence, is_annotated)
                if not sentence.stage:
                    respell(sentence, self._vocabulary, is_given=True)
                yield sentence

    def _from_text(self, pieces: Iterator[TextPiece]) -> Iterator[Sentence]:
        is_raw = "tokens" in self._active
        for sentence in self._tokenised(pieces) if is_raw else split_at_spaces(pieces):
            if not is_raw:
                self._split_contractions(sentence, is_annotated=False)
            respell(sentence, self._vocabulary, is_given=False)
            sentence.stage = "tokens"
            yield sentence

    def _tokenised(self, pieces: Iterator[TextPiece]) -> Iterator[Sentence]:
        morphology = self.stages["morphology"] if "morphology" in self._active else None
        for by_lines, group in groupby(pieces, attrgetter("by_lines")):
            found = self.stages["tokens"].split(group, self._vocabulary)
            yield from morphology.recut(found, self._options, keep_ends=by_lines) if morphology else found

    def _split_contractions(self, sentence: Sentence, is_annotated: bool) -> None:
        """Input with multiword tokens has been looked at already, and an annotator has judged the ambiguous words."""
        if sentence.multiword_tokens or sentence.relations or sentence.root or sentence.lattice:
            return
        if any(map(may_split, sentence.words)):
            tokeniser = self.stages["tokens"]
            tokeniser.contractions.split_given(sentence, tokeniser.model, trust_ambiguous=is_annotated)

    def finish(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """Run the stages after `tokens` over prepared sentences."""
        respelling = Respelling()
        batches: Iterable[list[Sentence]] = batched(respelling.enter(sentences))
        stages = {name: self.stages[name] for name in self._active}
        stages["weights"] = joined(stages.get("weights"), stages.get("constraints"), self._options)
        for name in self._passed[1:]:
            batches = through(name, stages.get(name), batches, self._options)
        try:
            for batch in batches:
                respelling.leave(batch)
                yield from batch
        finally:
            respelling.leave()


def check_choice(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise ValueError(f"unknown {kind} '{name}'; {did_you_mean(name, known)}")
