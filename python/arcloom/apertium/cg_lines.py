"""Reading a CG-3 stream, whose cohorts hold the same analyses as Apertium's units."""

from __future__ import annotations

import re
from collections.abc import Iterator

from arcloom.apertium.analyses import Analysis, Part
from arcloom.apertium.cohort import Blank, Cohort, Event, gather, is_syntactic
from arcloom.errors import InputError
from arcloom.system.memo import Memo
from arcloom.text.encodings import MAX_LINE, split_lines
from arcloom.text.escapes import unescape

FLUSH = "<STREAMCMD:FLUSH>\n"
# With no delimiters, CG-3's tools write an empty line after this many cohorts, wherever that falls.
_FORCED_WINDOW = 499
_FORM = re.compile(r'"<(.+?)>"(?=\s)(.*)')
_READING = re.compile(r'([ \t]+)"(.*?)"(?=\s)(.*)')
_TAG = re.compile(r"[^ \t\n\u00a0]+")
_INSIDE_QUOTES = re.compile(r'"<(?!.*>").*|[ \t]+"[^"]*')
#: VISL's corpora put a `$` before punctuation.
MARKED_PUNCTUATION = re.compile(r"\$[^\w\s$]+")
_SENTENCE_MARKUP = re.compile(r"</?[sp](?:\s[^\n]*)?>\s*")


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


def cg_events(pieces: Iterator[str], source: str) -> Iterator[Event]:
    lines: list[str] = []
    # Text that follows the cohort, unless another of its readings comes after it.
    text: list[str] = []
    first = in_window = size = 0
    is_ignoring = False
    for number, line in _lines(pieces, source):
        command = line.rstrip()[11:-1] if line.startswith("<STREAMCMD:") else ""
        is_flush = line == "\0" or command == "FLUSH"
        is_ignoring = command == "IGNORE" or (is_ignoring and command != "RESUME")
        starts_cohort = not is_ignoring and bool(_FORM.match(line))
        if lines and not (is_flush or starts_cohort or is_ignoring or command == "EXIT"):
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
        else:
            yield number, Blank(line, ends_sentence=is_ignoring, flush=is_flush)
        if command == "EXIT":
            return
    if lines:
        yield from _cohort_events(lines, text, first, False)


def _is_reading(line: str, after_text: bool) -> bool:
    """cg-conv writes the blank ` " ` as a line of text, which is indented as a reading is."""
    if line.startswith(('\t"', "\t\t")) and line.lstrip().startswith('"'):
        return True
    match = _READING.match(line)
    return bool(match and match[2].strip()) or (not after_text and line.startswith(";\t"))


def _cohort_events(lines: list[str], text: list[str], first: int, forced_break: bool) -> Iterator[Event]:
    found = read_cohort("".join(lines))
    yield (first, found) if isinstance(found, Cohort) else (first + found[0], found[1])
    empty_lines = sum(map(str.isspace, text))
    if text:
        ends_sentence = empty_lines > forced_break or any(map(_SENTENCE_MARKUP.fullmatch, text))
        yield first + len(lines), Blank("".join(text), ends_sentence)


def _read_cohort(written: str) -> Cohort | tuple[int, str]:
    """The cohort, or an error's cause and its place among the lines."""
    lines = cohort_lines(written)
    heading = _FORM.match(lines[0])
    if not heading:
        return 0, f"""the word form {lines[0][:40].rstrip()!r} has no closing '>"'"""
    form = heading[1][1:] if MARKED_PUNCTUATION.fullmatch(heading[1]) else unescape(heading[1])
    for place, line in enumerate(lines):
        if line.startswith("\t") and line.lstrip().startswith('"') and not _READING.match(line):
            return place, f"the lemma in {line.strip()[:40]!r} has no closing quote"
    analyses = [analysis for analysis, _ in analyses_in(lines, form) if analysis]
    if not analyses and (tags := _tags(heading[2])):
        analyses = [(Part(form, tags),)]
    return gather(form, [_marked(analysis, form) for analysis in analyses], written)


read_cohort = Memo(_read_cohort, 16384).__getitem__


def cohort_lines(written: str) -> list[str]:
    return [line + "\n" for line in written.split("\n")[:-1]]


def _tags(text: str) -> tuple[str, ...]:
    return tuple(map(unescape, _TAG.findall(text)))


def analyses_in(lines: list[str], form: str) -> list[tuple[Analysis, list[str]]]:
    """Each analysis with its lines. Other lines in the cohort, such as traced `;` readings, have an empty analysis."""
    found: list[tuple[Analysis, list[str]]] = []
    indent = 0
    for line in lines[1:]:
        if not (match := _READING.match(line)):
            found.append(((), [line]))
            continue
        lemma = match[2] if '\\"' in form else match[2].replace('\\"', '"')
        part = Part(form if lemma == f"${form}" == lines[0][2 : len(lemma) + 2] else unescape(lemma), _tags(match[3]))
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
    return analysis, has_mark or [tag for tag in tags if not is_syntactic(tag) and tag[0] != "<"] == ["?"]
