"""Reading an Apertium stream: lexical units, and the blanks between them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from arcloom.apertium.analyses import analysis_of, plain_lemma, unescape
from arcloom.apertium.cohort import Blank, Cohort, Event, gather
from arcloom.errors import InputError
from arcloom.system.memo import Memo
from arcloom.text.encodings import MAX_LINE

# Each matches as far as it can. A unit or superblank without its closing mark is either unfinished or faulty.
TOKEN = re.compile(
    r"\^(?:\\.|[^\\$^\0]++)*+(?P<unit>\$)?|\[(?:\\.|[^\\\]\0]++)*+(?P<superblank>\])?|\0|(?:\\.|[^\\^\[\0]++)++",
    re.DOTALL,
)
_FIELD = re.compile(r"(?:\\.|[^\\/])++", re.DOTALL)
_ENDS = {"^": re.compile(r"[$^\0]"), "[": re.compile(r"[\]\0]")}
_EMPTY_LINE = re.compile(r"(?:\A|\n)[^\S\n]*\n")


def apertium_events(pieces: Iterator[str], source: str) -> Iterator[Event]:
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
        # Looking again at an open unit or superblank for each new line would take quadratic time.
        is_still_open = held[:1] in _ENDS and not _ENDS[held[0]].search(piece)
        held += piece
        position = 0
        while not is_still_open and (token := TOKEN.match(held, position)):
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


def _read_unit(unit: str) -> Cohort | str:
    """Read `^form/reading/…$`. A string is the cause of an error."""
    surface, readings = fields_of(unit)
    first = analysis_of(surface)
    form = " ".join(map(plain_lemma, first)) if first and first[0].tags else unescape(surface)
    if not readings and first and (first[0].tags or surface[0] == "*"):
        # A tagger's output has no surface form.
        readings, form = [surface], form[1:] if surface[0] in "*@" and form[1:] else form
    if not form or unit[1] == "/":
        return f"the unit {unit[:40]!r} has no word form; a slash in a word is written \\/"
    readings = [reading for reading in readings if not is_removed(reading, form)]
    if faulty := next((reading for reading in readings if not analysis_of(reading)), None):
        return f"the reading {faulty[:60]!r} is not a lemma followed by <tags>"
    return gather(form, [(analysis_of(reading), _is_marked(reading, form)) for reading in readings], unit)


read_unit = Memo(_read_unit, 16384).__getitem__


def is_removed(reading: str, form: str) -> bool:
    """`cg-proc -t` keeps the readings that it removed, each after a `¬`."""
    return reading.startswith("¬¬" if form.startswith("¬") else "¬") and not reading.startswith(form + "<")


def fields_of(unit: str) -> tuple[str, list[str]]:
    surface, *readings = _FIELD.findall(unit[1:-1]) or [""]
    return surface, readings


def _is_marked(reading: str, form: str) -> bool:
    """An escaped `*`, `@` or `#` is no mark, nor is one that the word itself starts with."""
    lemma = analysis_of(reading)[0].lemma
    return reading[0] in "*@#" and len(lemma) > 1 and (lemma[1:] == form or not form.startswith(lemma[0]))
