"""The VISL CG-3 stream: a line `"<form>"`, an indented line for each reading, and a deeper one for a subreading."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from arcloom.apertium.analyses import Analysis, Part
from arcloom.apertium.cohort import Cohort, gather, is_syntactic, without_link
from arcloom.errors import InputError
from arcloom.formats.base import ErrorHandler, in_sequence
from arcloom.formats.escapes import escaper, unescape
from arcloom.formats.streams import cohorts
from arcloom.formats.streams.cohorts import Blank, Event
from arcloom.model import Sentence, Word
from arcloom.text.encodings import MAX_LINE, split_lines

_FLUSH = "<STREAMCMD:FLUSH>\n"
# With no delimiters, CG-3's tools write an empty line after this many cohorts, wherever that falls.
_FORCED_WINDOW = 499
_FORM = re.compile(r'"<(.+?)>"(?=\s)(.*)')
_READING = re.compile(r'([ \t]+)"(.*?)"(?=\s)(.*)')
_TAG = re.compile(r"[^ \t\n]+")
_INSIDE_QUOTES = re.compile(r'"<(?!.*>").*|[ \t]+"[^"]*')

_escape_quoted = escaper(r'[\0\n\r]|"(?=\s)|(?<=\\)"')
_escape_tag = escaper(r"[\0\s]")


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    return in_sequence(cohorts.sentences(_events(pieces, source), "cg", source, on_error))


def _lines(pieces: Iterator[str], source: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, and each NUL outside quotes on its own, without waiting for the end of its line."""
    number, held = 1, ""
    for line in split_lines((piece.replace("\0", "\0\n") for piece in pieces), source):
        line, held = held + line, ""
        if not line.endswith("\0\n"):
            yield number, line
            number += 1
        elif _INSIDE_QUOTES.fullmatch(line[:-2]) and len(line) < 1000:
            held = line[:-1]
        else:
            if line[:-2]:
                yield number, line[:-2] + "\n"
            yield number, "\0"
    if held:
        yield number, held + "\n"


def _events(pieces: Iterator[str], source: str) -> Iterator[Event]:
    lines: list[str] = []
    # Text that follows the cohort, unless another of its readings comes after it.
    text: list[str] = []
    first = in_window = size = 0
    for number, line in _lines(pieces, source):
        is_flush = line == "\0" or line.rstrip() == _FLUSH.rstrip()
        starts_cohort = line.startswith('"<')
        if lines and not is_flush and not starts_cohort:
            size += len(line)
            if size > MAX_LINE:
                raise InputError(f"the cohort is longer than the limit of {MAX_LINE:,} characters", source, first)
            text.append(line)
            if _is_reading(line, after_text=len(text) > 1):
                lines += text
                text = []
            continue
        if lines:
            forced_break = in_window == _FORCED_WINDOW
            yield from _cohort_events(lines, text, first, forced_break)
            in_window = 0 if forced_break or is_flush else in_window
        lines, text = [], []
        if starts_cohort:
            lines, first, size, in_window = [line], number, 0, in_window + 1
        elif _READING.match(line) and line[0] == "\t":
            yield number, 'a reading stands before any "<word form>" line'
        else:
            yield number, Blank(line, flush=is_flush)
    if lines:
        yield from _cohort_events(lines, text, first, False)


def _is_reading(line: str, after_text: bool) -> bool:
    """cg-conv writes the blank ` " ` as a line of text, which is indented as a reading is."""
    if line.startswith(('\t"', "\t\t")) and line.lstrip().startswith('"'):
        return True
    match = _READING.match(line)
    return bool(match and match[2].strip()) or (not after_text and line.startswith(";\t"))


def _cohort_events(lines: list[str], text: list[str], first: int, forced_break: bool) -> Iterator[Event]:
    found = _cohort("".join(lines))
    yield (first, found) if isinstance(found, Cohort) else (first + found[0], found[1])
    empty_lines = sum(map(str.isspace, text))
    if text:
        yield first + len(lines), Blank("".join(text), ends_sentence=empty_lines > forced_break)


@lru_cache(maxsize=16384)
def _cohort(written: str) -> Cohort | tuple[int, str]:
    """The cohort, or an error's cause and its place among the lines."""
    lines = _split(written)
    heading = _FORM.match(lines[0])
    if not heading:
        return 0, f"""the word form {lines[0][:40].rstrip()!r} has no closing '>"'"""
    form = unescape(heading[1])
    for place, line in enumerate(lines):
        if line.startswith("\t") and line.lstrip().startswith('"') and not _READING.match(line):
            return place, f"the lemma in {line.strip()[:40]!r} has no closing quote"
    analyses = [analysis for analysis, _ in _readings(lines, form) if analysis]
    if not analyses and (tags := _tags(heading[2])):
        analyses = [(Part(form, tags),)]
    return gather(form, [_marked(analysis, form) for analysis in analyses], written)


def _split(written: str) -> list[str]:
    return [line + "\n" for line in written.split("\n")[:-1]]


def _tags(text: str) -> tuple[str, ...]:
    return tuple(map(unescape, _TAG.findall(text)))


def _readings(lines: list[str], form: str) -> list[tuple[Analysis, list[str]]]:
    """Each analysis with its lines. Other lines in the cohort, such as traced `;` readings, have an empty analysis."""
    found: list[tuple[Analysis, list[str]]] = []
    indent = 0
    for line in lines[1:]:
        if not (match := _READING.match(line)):
            found.append(((), [line]))
            continue
        lemma = match[2] if '\\"' in form else match[2].replace('\\"', '"')
        part = Part(unescape(lemma), _tags(match[3]))
        indent = indent or len(match[1])
        if len(match[1]) > indent and found[-1][0]:
            # CG-3 puts the last part on top.
            found[-1] = (part, *found[-1][0]), [*found[-1][1], line]
        else:
            found.append(((part,), [line]))
    return found


def _marked(analysis: Analysis, form: str) -> tuple[Analysis, bool]:
    """Whether the reading is marked, as `"*word"` or as `"word" ?`."""
    lemma, tags = analysis[0]
    has_mark = len(lemma) > 1 and lemma[0] in "*@#" and (lemma[1:] == form or not form.startswith(lemma[0]))
    return analysis, has_mark or [tag for tag in tags if not is_syntactic(tag)] == ["?"]


class _Cg(cohorts.StreamWriter):
    format, flush_mark, arrow = "cg", _FLUSH, "->"

    def word(self, word: Word, written: str, syntax: tuple[str, ...]) -> str:
        heading, *_ = lines = _split(written) or [f'"<{_escape_quoted(word.form)}>"\n']
        given = _readings(lines, word.form)
        spellings = {without_link(analysis)[0]: own for analysis, own in given if analysis}
        as_read = _cohort(written) if written else None
        analyses = cohorts.analyses_of(word)
        if not analyses or (isinstance(as_read, Cohort) and not as_read.analyses and spellings):
            analyses = list(spellings) or [(Part(f"*{word.form}", ()),)]
        readings = [
            "".join(spellings[analysis])
            if analysis in spellings and not syntax
            else _reading(cohorts.with_syntax(analysis, syntax))
            for analysis in analyses
        ]
        return "".join([heading, *readings, *(own[0] for analysis, own in given if not analysis)])

    def gap(self, word: Word, sentence: Sentence) -> str:
        return self.foreign_text(word.extras or {}, "after") + ("\n" if word.id == len(sentence.words) else "")

    def foreign_text(self, extras: Mapping[str, str], side: str) -> str:
        lines = (line.strip() for line in extras.get(f"apertium.{side}", "").replace("\0", "").split("\n"))
        # An empty superblank keeps a line of text from being read as a cohort or a command.
        return "".join("[]" * line.startswith(('"<', "<STREAMCMD:")) + line + "\n" for line in lines if line)


def _reading(analysis: Analysis) -> str:
    return "".join(
        "\t" * depth + " ".join([f'"{_escape_quoted(part.lemma)}"', *map(_escape_tag, part.tags)]) + "\n"
        for depth, part in enumerate(reversed(analysis), 1)
    )


WRITER = _Cg()
