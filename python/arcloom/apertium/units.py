"""The lexical units of an Apertium stream."""

from __future__ import annotations

import re
from functools import lru_cache

from arcloom.apertium.analyses import analysis_of, plain_lemma, unescape
from arcloom.apertium.cohort import Cohort, gather

# Each matches as far as it can. A unit or superblank without its closing mark is either unfinished or faulty.
TOKEN = re.compile(
    r"\^(?:\\.|[^\\$^\0]++)*+(?P<unit>\$)?|\[(?:\\.|[^\\\]\0]++)*+(?P<superblank>\])?|\0|(?:\\.|[^\\^\[\0]++)++",
    re.DOTALL,
)
_FIELD = re.compile(r"(?:\\.|[^\\/])++", re.DOTALL)


@lru_cache(maxsize=16384)
def read_unit(unit: str) -> Cohort | str:
    """Read `^form/reading/…$`. A string is the cause of an error."""
    surface, readings = fields_of(unit)
    first = analysis_of(surface)
    form = " ".join(map(plain_lemma, first)) if first and first[0].tags else unescape(surface)
    if not readings and first and (first[0].tags or surface[0] == "*"):
        # A tagger's output has no surface form.
        readings, form = [surface], form[1:] if surface[0] in "*@" and form[1:] else form
    if not form or unit[1] == "/":
        return f"the unit {unit[:40]!r} has no word form; a slash in a word is written \\/"
    if faulty := next((reading for reading in readings if not analysis_of(reading)), None):
        return f"the reading {faulty[:60]!r} is not a lemma followed by <tags>"
    return gather(form, [(analysis_of(reading), _is_marked(reading, form)) for reading in readings], unit)


def fields_of(unit: str) -> tuple[str, list[str]]:
    surface, *readings = _FIELD.findall(unit[1:-1]) or [""]
    return surface, readings


def _is_marked(reading: str, form: str) -> bool:
    """An escaped `*`, `@` or `#` is no mark, nor is one that the word itself starts with."""
    lemma = analysis_of(reading)[0].lemma
    return reading[0] in "*@#" and len(lemma) > 1 and (lemma[1:] == form or not form.startswith(lemma[0]))
