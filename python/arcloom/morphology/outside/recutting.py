"""Giving raw text the words, and with a pipeline the sentences and readings, that an outside analyser finds in it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from arcloom.apertium.cohort import Cohort
from arcloom.model import MultiwordToken, Sentence, Word
from arcloom.morphology.outside.alignment import Passage, Span, Token, new_token
from arcloom.morphology.outside.analysers import Pipeline, Programs

#: Text is sent in batches of about this many words, and no passage is much longer.
_BATCH_WORDS = 4000
_AS_WRITTEN = frozenset({"cg.word", "apertium.word"})


def recut(sentences: Iterable[Sentence], analyser: Programs, keep_ends: bool) -> Iterator[Sentence]:
    is_pipeline = isinstance(analyser, Pipeline)
    keep_ends = keep_ends or not is_pipeline
    for passages in _batches(sentences, keep_ends):
        for passage, cohorts in zip(passages, analyser.cohorts([each.text for each in passages]), strict=True):
            spans = passage.spans(cohorts)
            if not is_pipeline:
                edges = set(passage.edges)
                spans = [each for each in spans if " " in each.cohort.form and {each.start, each.end} <= edges]
            if spans:
                yield from _sentences(passage, _cut(passage, spans, keep_ends, with_readings=is_pipeline))
            else:
                yield from passage.sentences


def give_readings(sentences: Iterable[Sentence], pipeline: Pipeline) -> None:
    """Give the words that lack readings those of the pipeline, and leave them cut as they are."""
    passages = [Passage([sentence]) for sentence in sentences if _is_unread(sentence)]
    alone: list[Token] = []
    for passage, cohorts in zip(passages, pipeline.cohorts([each.text for each in passages]), strict=True):
        by_place = {(span.start, span.end): span.cohort for span in passage.spans(cohorts)}
        for token, place in zip(passage.tokens, pairwise(passage.edges), strict=True):
            if any(word.readings for word in token.words):
                continue
            if cohort := by_place.get(place):
                token.words[0].readings = cohort.readings()
            else:
                alone.append(token)
    # The pipeline took these for parts of a multiword, or cut them further.
    for token, readings in zip(alone, pipeline.analyse([token.form for token in alone]), strict=True):
        token.words[0].readings = readings


def _is_unread(sentence: Sentence) -> bool:
    """A word that a stream gave as unknown would only be unknown again."""
    words = sentence.words
    return not all(word.readings for word in words) and not any(_AS_WRITTEN & set(word.extras or ()) for word in words)


def _batches(sentences: Iterable[Sentence], keep_ends: bool) -> Iterator[list[Passage]]:
    """A sentence end at a line break is kept: it may come from the layout, which the analyser does not see."""
    batch: list[Passage] = []
    run: list[Sentence] = []
    size = 0
    for sentence in sentences:
        if run and (sentence.starts_document or sentence.starts_paragraph or not sentence.words):
            batch.append(Passage(run))
            run = []
        run.append(sentence)
        size += len(sentence.words) + 1
        is_due = sentence.flush or size >= _BATCH_WORDS
        if keep_ends or is_due or "\n" in sentence.space_after or not sentence.words:
            batch.append(Passage(run))
            run = []
        if is_due:
            yield batch
            batch, size = [], 0
    yield [*batch, Passage(run)] if run else batch


def _cut(passage: Passage, spans: Sequence[Span], keep_ends: bool, *, with_readings: bool) -> list[list[Token]]:
    """Each sentence's tokens. What no cohort covers keeps Arcloom's own tokens, so no word is lost."""
    sentences: list[list[Token]] = [[]]
    position = 0
    for start, end, cohort, starts_sentence in spans:
        uncovered = list(passage.between(position, start))
        token = _joined(list(passage.between(start, end)))
        if starts_sentence and position and not keep_ends:
            # A quote that touches the last word closes its sentence.
            while uncovered and uncovered[0].start == sentences[-1][-1].end:
                sentences[-1].append(uncovered.pop(0))
            sentences.append([])
        if with_readings:
            _attach(cohort, token.words[0])
        sentences[-1] += [*uncovered, token]
        position = end
    sentences[-1] += passage.between(position, len(passage.letters))
    return sentences


def _joined(tokens: list[Token]) -> Token:
    if len(tokens) == 1:
        return tokens[0]
    gaps = ["", *(" " * (left.end < right.start) for left, right in pairwise(tokens))]
    form = "".join(gap + token.form for gap, token in zip(gaps, tokens, strict=True))
    spelling = "".join(gap + token.spelling for gap, token in zip(gaps, tokens, strict=True))
    return new_token(form, spelling, tokens[0].start, tokens[-1].end)


def _attach(cohort: Cohort, word: Word) -> None:
    format = "apertium" if cohort.written.startswith("^") else "cg"
    word.readings, word.extras = cohort.readings(), {**(word.extras or {}), f"{format}.word": cohort.written}


def _sentences(passage: Passage, cut: list[list[Token]]) -> Iterator[Sentence]:
    first, last = passage.sentences[0], passage.sentences[-1]
    text = "".join(each.space_before + each.text + each.space_after for each in passage.sentences)
    origin = first.start - len(first.space_before)
    # Where the old sentences had markup at an edge that stays, the new ones have it too.
    starts = {each.words[0].start: each.start for each in passage.sentences}
    ends = {each.words[-1].end: each.start + len(each.text) for each in passage.sentences}
    edges = [starts.get(tokens[0].start, tokens[0].start) for tokens in cut] + [origin + len(text)]
    line = first.line
    for tokens, (start, following) in zip(cut, pairwise(edges), strict=True):
        end = ends.get(tokens[-1].end, tokens[-1].end)
        sentence = replace(first) if tokens is cut[0] else Sentence(source=first.source, stage=first.stage)
        sentence.text, sentence.space_after = (
            text[start - origin : end - origin],
            text[end - origin : following - origin],
        )
        sentence.start, sentence.line, sentence.flush = start, line, last.flush and tokens is cut[-1]
        sentence.words, sentence.multiword_tokens = _numbered(tokens)
        line += text.count("\n", start - origin, following - origin)
        yield sentence


def _numbered(tokens: list[Token]) -> tuple[list[Word], list[MultiwordToken]]:
    words: list[Word] = []
    contractions = []
    for token in tokens:
        if token.contraction:
            contractions.append(token.contraction._replace(first=len(words) + 1, last=len(words) + len(token.words)))
        words += token.words
    for number, word in enumerate(words, 1):
        word.id = number
    return words, contractions
