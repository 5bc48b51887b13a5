"""What the CG-3 and Apertium streams share, so that an analysis gives the same sentences and readings in both.

Each word keeps its cohort as written, and the text after it, in the extras `<format>.word` and `<format>.after`. Text
before a sentence's first word is its extra `<format>.before`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from arcloom.apertium.analyses import Analysis, Part, analysis_of, reading_of
from arcloom.apertium.cohort import Cohort, without_syntax
from arcloom.errors import InputError
from arcloom.formats.base import ErrorHandler, Writer, has_tree, lay_out, report
from arcloom.model import Relation, Sentence, Word, split_label, tags_of
from arcloom.text.encodings import MAX_LINE

#: A stream with no sentence ends is cut after this many words, so that it still streams.
LONGEST_SENTENCE = 2000

_TERMINATOR = re.compile(r"[.!?…。！？]+")
_CLOSERS = {")": "(", "]": "[", "»": "«", "”": "“"}


class Blank(NamedTuple):
    """Text between cohorts."""

    written: str
    ends_sentence: bool = False
    flush: bool = False


#: What a stream holds, with its line. A string is the cause of an error.
Event = tuple[int, Cohort | Blank | str]


class _Gathered:
    """The sentence being read."""

    def __init__(self) -> None:
        self.cohorts: list[Cohort] = []
        #: The text before each cohort, and after the last.
        self.blanks: list[list[str]] = [[]]
        self.line = self.blank_size = 0
        self.ended = self.terminated = self.faulty = False

    def ends_before(self, following: Cohort) -> bool:
        if self.ended or len(self.cohorts) >= LONGEST_SENTENCE:
            return bool(self.cohorts) or self.faulty
        if self.cohorts and following.link and (link := self.cohorts[-1].link):
            return following.link.number <= link.number or (self.terminated and link.number > len(self.cohorts))
        return self.terminated and not (_is_terminator(following) or self._closes(following.form))

    def _closes(self, form: str) -> bool:
        forms = [cohort.form for cohort in self.cohorts]
        if form in _CLOSERS and _CLOSERS[form] in forms:
            return forms.count(_CLOSERS[form]) > forms.count(form)
        return form == ")" or (form in ('"', "”", "»") and forms.count(form) % 2 == 1)

    def add(self, cohort: Cohort, line: int) -> None:
        self.terminated = _is_terminator(cohort) or (self.terminated and self._closes(cohort.form))
        self.line, self.ended = self.line or line, False
        self.cohorts.append(cohort)
        self.blanks.append([])


def _is_terminator(cohort: Cohort) -> bool:
    # Apertium's analysers tag colons and semicolons as `sent` too.
    tagged = cohort.form not in ":;" and any(analysis[0].tags[:1] == ("sent",) for analysis in cohort.analyses)
    return tagged or bool(_TERMINATOR.fullmatch(cohort.form))


def sentences(events: Iterable[Event], format: str, source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    gathered = _Gathered()
    for line, event in events:
        if isinstance(event, Cohort):
            if gathered.ends_before(event):
                yield from _finished(gathered, format, source, flush=False)
                gathered = _Gathered()
            gathered.add(event, line)
        elif isinstance(event, Blank):
            gathered.blanks[-1].append(event.written)
            gathered.blank_size += len(event.written)
            gathered.ended = gathered.ended or event.ends_sentence
            if event.flush or gathered.blank_size > MAX_LINE // 8:
                yield from _finished(gathered, format, source, event.flush)
                gathered = _Gathered()
        else:
            if gathered.ends_before(Cohort("", (), None, "")):
                yield from _finished(gathered, format, source, flush=False)
                gathered = _Gathered()
            report(InputError(event, source, line), on_error)
            gathered.faulty, gathered.ended = True, False
    yield from _finished(gathered, format, source, flush=False)


def _finished(gathered: _Gathered, format: str, source: str, flush: bool) -> Iterator[Sentence]:
    sentence = Sentence(source=source, line=gathered.line, flush=flush)
    before, *blanks = map("".join, gathered.blanks)
    if not gathered.faulty:
        for number, (cohort, after) in enumerate(zip(gathered.cohorts, blanks, strict=True), 1):
            extras = {f"{format}.word": cohort.written, f"{format}.after": after}
            readings = [reading_of(analysis) for analysis in cohort.analyses]
            sentence.words.append(Word(number, cohort.form, readings=readings, extras=extras))
        sentence.extras = {f"{format}.before": before} if before else None
        sentence.relations = _relations(gathered.cohorts, sentence.words)
    if sentence.words or sentence.extras or flush:
        # Only Apertium's stream tells whether words were written apart.
        gaps = [" " if after or format == "cg" else "" for after in blanks[: len(sentence.words)]]
        yield lay_out(sentence, gaps)


def _relations(cohorts: list[Cohort], words: list[Word]) -> list[Relation]:
    linked = [(cohort.link, word) for cohort, word in zip(cohorts, words, strict=True) if cohort.link]
    by_number = {link.number: word for link, word in linked}
    relations = []
    for link, word in linked:
        if not link.head:
            relations.append(Relation("root", (word,)))
        elif (head := by_number.get(link.head, word)) is not word:
            name, features = split_label(link.label)
            relations.append(Relation(name, (head, word), features))
    return relations


class StreamWriter(Writer):
    """Writes back what was read, less the readings that were dropped, and with the syntax that was found."""

    format: str
    flush_mark: str
    arrow: str

    def render(self, sentence: Sentence) -> str:
        before = (sentence.extras or {}).get(f"{self.format}.before")
        pieces = [self.foreign_text(sentence.extras or {}, "before") if before is None else before]
        for word, syntax in zip(sentence.words, self._syntax(sentence), strict=True):
            extras = word.extras or {}
            written, after = extras.get(f"{self.format}.word", ""), extras.get(f"{self.format}.after")
            pieces.append(written if written and not sentence.stage else self.word(word, written, syntax))
            pieces.append(self.gap(word, sentence) if after is None else after)
        text = "".join(pieces)
        return text + self.flush_mark if sentence.flush and not text.endswith(("\0", self.flush_mark)) else text

    def _syntax(self, sentence: Sentence) -> list[tuple[str, ...]]:
        if not has_tree(sentence):
            return [(f"@{word.function}",) if word.function else () for word in sentence.words]
        heads = [(link.label, link.args[0].head if len(link.args) > 1 else None) for link in sentence.tree()]
        return [
            (f"@{label}", f"#{number}{self.arrow}{head.id if head else 0}")
            for number, (label, head) in enumerate(heads, 1)
        ]

    def word(self, word: Word, written: str, syntax: tuple[str, ...]) -> str:
        """The word's cohort. `written` is the cohort as it was read, if it was read in this format."""
        raise NotImplementedError

    def gap(self, word: Word, sentence: Sentence) -> str:
        """What follows a word that was not read in this format."""
        raise NotImplementedError

    def foreign_text(self, extras: Mapping[str, str], side: str) -> str:
        """The other stream's text between cohorts, in this one."""
        raise NotImplementedError


def analyses_of(word: Word) -> list[Analysis]:
    """The word's readings as their analyser gave them, or else in the grammar's own tags."""
    found: list[Analysis] = []
    for rank, reading in enumerate(word.readings):
        tags = tags_of(word.features) if word.assigned and not rank else reading.tags
        own = Part(reading.lemma or word.form, tuple(filter(None, (reading.category, *tags))))
        found.append(analysis_of(reading.source) or (own,))
    return list(dict.fromkeys(found))


def with_syntax(analysis: Analysis, syntax: tuple[str, ...]) -> Analysis:
    if not syntax:
        return analysis
    *others, last = without_syntax(analysis)
    return (*others, Part(last.lemma, last.tags + syntax))
