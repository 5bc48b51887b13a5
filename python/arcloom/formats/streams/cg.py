"""The VISL CG-3 stream: a line `"<form>"`, an indented line for each reading, and a deeper one for a subreading."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from arcloom.apertium.analyses import Analysis, Part, without_weights
from arcloom.apertium.cg_lines import FLUSH, MARKED_PUNCTUATION, analyses_in, cg_events, cohort_lines, read_cohort
from arcloom.apertium.cohort import Cohort, without_link
from arcloom.formats.base import ErrorHandler, in_sequence
from arcloom.formats.streams import cohorts
from arcloom.model import Sentence, Word
from arcloom.text.escapes import escaper

# To CG-3 a backslash escapes the next character, so a last one would hide the closing quote.
_escape_quoted = escaper(r'[\0\n\r]|"(?=\s)|(?<=\\)"|\\\Z')
_escape_tag = escaper(r"[\0\s]")


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    return in_sequence(cohorts.sentences(cg_events(pieces, source), "cg", source, on_error))


class _Cg(cohorts.StreamWriter):
    format, flush_mark, arrow = "cg", FLUSH, "->"

    def word(self, word: Word, written: str, syntax: tuple[str, ...]) -> str:
        heading, *_ = lines = cohort_lines(written) or [_heading(word.form)]
        given = analyses_in(lines, word.form)
        spellings = {without_link(analysis)[0]: own for analysis, own in given if analysis}
        as_read = read_cohort(written) if written else None
        analyses = self.analyses(word, as_read)
        if not analyses or (isinstance(as_read, Cohort) and not as_read.analyses and spellings):
            analyses = list(spellings) or [(Part(f"*{word.form}", ()),)]
        readings = [
            "".join(spellings[analysis])
            if analysis in spellings and not syntax
            else _reading(cohorts.with_syntax(analysis, syntax))
            for analysis in analyses
        ]
        return "".join([heading, *readings, *(own[0] for analysis, own in given if not analysis)])

    def with_costs(self, word: Word, written: str) -> str:
        as_read = read_cohort(written) if written else None
        is_unknown = isinstance(as_read, Cohort) and not as_read.analyses
        if is_unknown or not any(reading.weight or reading.functions for reading in word.readings):
            return self.word(word, written, ())
        heading, *_ = lines = cohort_lines(written) or [_heading(word.form)]
        readings = []
        for reading in word.readings:
            [analysis] = self.analyses(replace(word, readings=[reading]), as_read)
            costs = (f"<W:{reading.weight:.2f}>", *(f"@{name}:{cost:.2f}" for name, cost in reading.functions))
            readings.append(_reading(cohorts.with_syntax(without_weights(analysis), costs)))
        others = [own[0] for analysis, own in analyses_in(lines, word.form) if not analysis]
        return "".join([heading, *readings, *others])

    def gap(self, word: Word, sentence: Sentence) -> str:
        return self.foreign_text(word.extras or {}, "after") + ("\n" if word.id == len(sentence.words) else "")

    def foreign_text(self, extras: Mapping[str, str], side: str) -> str:
        text, stops = cohorts.ADDED_STOP["apertium"].subn("", extras.get(f"apertium.{side}", ""))
        lines = (line.strip() for line in text.replace("\0", "").split("\n"))
        # An empty superblank keeps a line of text from being read as a cohort or a command.
        text = "".join("[]" * line.startswith(('"<', "<STREAMCMD:")) + line + "\n" for line in lines if line)
        return '"<.>"\n\t"." sent\n[]\n' * bool(stops) + text


def _heading(form: str) -> str:
    escaped = _escape_quoted(form)
    return f'"<\\u0024{escaped[1:]}>"\n' if MARKED_PUNCTUATION.fullmatch(escaped) else f'"<{escaped}>"\n'


def _reading(analysis: Analysis) -> str:
    return "".join(
        "\t" * depth + " ".join([f'"{_escape_quoted(part.lemma)}"', *map(_escape_tag, part.tags)]) + "\n"
        for depth, part in enumerate(reversed(analysis), 1)
    )


WRITER, PLAIN_WRITER = _Cg(), _Cg(plain=True)
