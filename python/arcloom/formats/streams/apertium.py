"""Apertium's stream: `^dogs/dog<n><pl>/dog<vblex><pri>$`, with blanks and `[superblanks]` between the units."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from arcloom.apertium.analyses import analysis_of, escape, spelled, spelled_tags
from arcloom.apertium.cohort import Cohort, is_syntactic, without_link
from arcloom.apertium.units import TOKEN, fields_of, read_unit
from arcloom.errors import InputError
from arcloom.formats.base import ErrorHandler, in_sequence
from arcloom.formats.streams import cohorts
from arcloom.formats.streams.cohorts import Blank, Event
from arcloom.model import Sentence, Word
from arcloom.text.encodings import MAX_LINE

_EMPTY_LINE = re.compile(r"(?:\A|\n)[^\S\n]*\n")
_VALID_BLANK = re.compile(r"(?:\\.|[^\\\[\]^$]|\[(?:\\.|[^\\\]])*+\]+)*+", re.DOTALL)


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    return in_sequence(cohorts.sentences(_events(pieces, source), "apertium", source, on_error))


def _events(pieces: Iterator[str], source: str) -> Iterator[Event]:
    line, line_is_empty = 1, True
    for token in _tokens(pieces, source):
        text = token if isinstance(token, str) else token[0]
        if isinstance(token, str):
            yield line, "the stream ends with a lone backslash"
        elif text[0] == "^":
            yield line, read_unit(text) if token["unit"] else f"the unit {text[:40]!r} has no closing '$'"
            line_is_empty = True
        elif text[0] == "[" and not token["superblank"]:
            yield line, f"the superblank {text[:40]!r} has no closing ']'"
        else:
            # These are the places where cg-conv writes an empty line, which ends a sentence in a CG-3 stream.
            seen = text if line_is_empty else f"-{text}"
            yield line, Blank(text, bool(_EMPTY_LINE.search(seen)), flush=text == "\0")
            line_is_empty = not seen.rpartition("\n")[2].strip()
        line += text.count("\n")


def _tokens(pieces: Iterator[str], source: str) -> Iterator[re.Match[str] | str]:
    """Units, superblanks, NULs and other text, as soon as each is whole. A string is what is left at the end."""
    held, line = "", 1
    for piece in pieces:
        held += piece
        position = 0
        while token := TOKEN.match(held, position):
            if token[0][0] in "^[" and not token.lastgroup and held[token.end() : token.end() + 2] in ("", "\\"):
                break
            yield token
            position = token.end()
        line += held.count("\n", 0, position)
        held = held[position:]
        if len(held) > MAX_LINE:
            raise InputError(f"'{held[0]}' is not closed within the limit of {MAX_LINE:,} characters", source, line)
    if held:
        yield TOKEN.match(held) or held


class _Apertium(cohorts.StreamWriter):
    format, flush_mark, arrow = "apertium", "\0", "→"

    def word(self, word: Word, written: str, syntax: tuple[str, ...]) -> str:
        surface, given = fields_of(written) if written else (escape(word.form), [])
        as_read = read_unit(written) if written else None
        if isinstance(as_read, Cohort) and not given and surface != escape(word.form):
            given, surface = [surface], ""
        spellings = {without_link(analysis_of(reading))[0]: reading for reading in given}
        analyses = cohorts.analyses_of(word)
        if not analyses or (isinstance(as_read, Cohort) and not as_read.analyses):
            # The rest of an Apertium pipeline must still see that the word is unknown.
            readings = [_with_syntax(reading, syntax) for reading in given or [f"*{escape(word.form)}"]]
        else:
            readings = [_with_syntax(spellings.get(analysis) or spelled(analysis), syntax) for analysis in analyses]
        return f"^{'/'.join(filter(None, [surface, *readings]))}$"

    def gap(self, word: Word, sentence: Sentence) -> str:
        text = self.foreign_text(word.extras or {}, "after")
        if word.id == len(sentence.words):
            return f"\n{text}"
        return text or ("" if sentence.words[word.id].start == word.end else " ")

    def foreign_text(self, extras: Mapping[str, str], side: str) -> str:
        lines = extras.get(f"cg.{side}", "").replace("\0", "").split("\n")
        text = "\n".join(line for line in lines if line.strip() and not line.startswith("<STREAMCMD:"))
        # Text that came from an Apertium stream is escaped already.
        return text if "\n" not in text and _VALID_BLANK.fullmatch(text) else f"[{escape(text)}]"


def _with_syntax(reading: str, syntax: tuple[str, ...]) -> str:
    analysis = analysis_of(reading)
    if not syntax or not analysis:
        return reading
    for tag in {tag for part in analysis for tag in part.tags if is_syntactic(tag)}:
        reading = reading.replace(spelled_tags((tag,)), "")
    last_tag = re.match(r"(?:\\.|[^\\])*(?<=>)(?<!\\>)", reading, re.DOTALL)
    place = last_tag.end() if last_tag else len(reading)
    return reading[:place] + spelled_tags(syntax) + reading[place:]


WRITER = _Apertium()
