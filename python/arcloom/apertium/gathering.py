"""Gathering a stream's cohorts into sentences."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator

from arcloom.apertium.analyses import reading_of
from arcloom.apertium.cohort import Blank, Cohort, Event
from arcloom.text.encodings import MAX_LINE

#: A stream with no sentence ends is cut after this many words, so that it still streams.
LONGEST_SENTENCE = 2000

_TERMINATOR = re.compile(r"[.!?…。！？]+")
_CLOSERS = {")": "(", "]": "[", "»": "«", "”": "“"}
# The CG-3 writer also puts `[]` before text that would read as a cohort or a command.
_AFTER_ADDED_STOP = re.compile(r'\[\](?!"<|<STREAMCMD:)')


class Gathered:
    """The sentence being read."""

    def __init__(self) -> None:
        self.cohorts: list[Cohort] = []
        #: The text before each cohort, and after the last.
        self.blanks: list[list[str]] = [[]]
        self.line = self.blank_size = 0
        self.ended = self.terminated = self.faulty = self.flush = self.is_last = False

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
    tagged = cohort.form not in ":;" and any(reading_of(each).category == "sent" for each in cohort.analyses)
    return tagged or bool(_TERMINATOR.fullmatch(cohort.form))


def gather_sentences(events: Iterable[Event], on_fault: Callable[[str, int], None]) -> Iterator[Gathered]:
    """`on_fault` gets the cause and the line. The sentence that has the fault is yielded too, as `faulty`."""
    gathered = Gathered()
    for line, event in _without_added_stops(events):
        if isinstance(event, Cohort):
            if gathered.ends_before(event):
                yield gathered
                gathered = Gathered()
            gathered.add(event, line)
        elif isinstance(event, Blank):
            gathered.blanks[-1].append(event.written)
            gathered.blank_size += len(event.written)
            gathered.ended, gathered.flush = gathered.ended or event.ends_sentence, event.flush
            if event.flush or gathered.blank_size > MAX_LINE // 8:
                yield gathered
                gathered = Gathered()
        else:
            if gathered.ends_before(Cohort("", (), None, "")):
                yield gathered
                gathered = Gathered()
            on_fault(event, line)
            gathered.faulty, gathered.ended = True, False
    gathered.is_last = True
    yield gathered


def _without_added_stops(events: Iterable[Event]) -> Iterator[Event]:
    """Apertium's deformatters end each paragraph with `.[]`. That stop is a boundary, and no word of the text."""
    stop: tuple[int, Cohort] | None = None
    for line, event in events:
        if stop and isinstance(event, Blank) and _AFTER_ADDED_STOP.match(event.written):
            event = event._replace(written=stop[1].written + event.written, ends_sentence=True)
        elif stop:
            yield stop
        stop = (line, event) if isinstance(event, Cohort) and event.form == "." else None
        if not stop:
            yield line, event
    if stop:
        yield stop
