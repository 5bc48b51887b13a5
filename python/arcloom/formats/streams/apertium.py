"""Apertium's stream: `^dogs/dog<n><pl>/dog<vblex><pri>$`, with blanks and `[superblanks]` between the units."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from arcloom.apertium.analyses import analysis_of, escape, spelled, spelled_tags, with_arrows
from arcloom.apertium.cohort import Cohort, is_syntactic, without_link
from arcloom.apertium.units import apertium_events, fields_of, is_removed, read_unit
from arcloom.formats.base import ErrorHandler, in_sequence
from arcloom.formats.streams import cohorts
from arcloom.model import Sentence, Word

_VALID_BLANK = re.compile(r"(?:\\.|[^\\\[\]^$]|\[(?:\\.|[^\\\]])*+\]+)*+", re.DOTALL)


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    return in_sequence(cohorts.sentences(apertium_events(pieces, source), "apertium", source, on_error))


class _Apertium(cohorts.StreamWriter):
    format, flush_mark, arrow = "apertium", "\0", "→"

    def word(self, word: Word, written: str, syntax: tuple[str, ...]) -> str:
        surface, given = fields_of(written) if written else (escape(word.form), [])
        as_read = read_unit(written) if written else None
        if isinstance(as_read, Cohort) and not given and surface != escape(word.form):
            given, surface = [surface], ""
        removed = [reading for reading in given if is_removed(reading, word.form)]
        given = [reading for reading in given if reading not in removed]
        spellings = {without_link(analysis_of(reading))[0]: reading for reading in given}
        analyses = self.analyses(word, as_read)
        if not analyses or (isinstance(as_read, Cohort) and not as_read.analyses):
            # The rest of an Apertium pipeline must still see that the word is unknown.
            readings = [_with_syntax(reading, syntax) for reading in given or [f"*{escape(word.form)}"]]
        else:
            readings = [_with_syntax(spellings.get(analysis) or spelled(analysis), syntax) for analysis in analyses]
        return f"^{'/'.join(filter(None, [surface, *readings, *removed]))}$"

    def gap(self, word: Word, sentence: Sentence) -> str:
        text = self.foreign_text(word.extras or {}, "after")
        if word.id == len(sentence.words):
            return f"\n{text}"
        return text or ("" if sentence.words[word.id].start == word.end else " ")

    def foreign_text(self, extras: Mapping[str, str], side: str) -> str:
        text, stops = cohorts.ADDED_STOP["cg"].subn("", extras.get(f"cg.{side}", ""))
        lines = text.replace("\0", "").split("\n")
        text = "\n".join(line for line in lines if line.strip() and not line.startswith("<STREAMCMD:"))
        # Text that came from an Apertium stream is escaped already.
        blank = text if "\n" not in text and _VALID_BLANK.fullmatch(text) else f"[{escape(text)}]"
        return "^./.<sent>$[]" * bool(stops) + blank


def _with_syntax(reading: str, syntax: tuple[str, ...]) -> str:
    analysis = analysis_of(reading)
    if not syntax or not analysis:
        return reading
    for tag in {tag for part in analysis for tag in part.tags if is_syntactic(tag)}:
        reading = reading.replace(spelled_tags((tag,)), "")
    last_tag = re.match(r"(?:\\.|[^\\])*(?<=>)(?<!\\>)", reading, re.DOTALL)
    place = last_tag.end() if last_tag else len(reading)
    return reading[:place] + spelled_tags(tuple(map(with_arrows, syntax))) + reading[place:]


WRITER, PLAIN_WRITER = _Apertium(), _Apertium(plain=True)
