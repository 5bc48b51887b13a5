"""The lexicon's text format: a reading of a form on each line."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from arcloom.errors import Place, Report
from arcloom.model import Sentence
from arcloom.morphology.declared import DeclaredNames
from arcloom.text.spelling import normalise

_FORMAT = "1"
_VERSION_LINE = re.compile(r"// Arcloom lexicon, format (\S+)")
_COLUMNS = "form, lemma, category, tags, xpos, count"
_NONE = "_"
#: A cell as spreadsheets quote it, and a row whose text cells are all so. They may leave a number or nothing bare.
_QUOTED_CELL = r'"((?:[^"\t]|"")*+)"'
_QUOTED_ROW = re.compile(
    rf"{_QUOTED_CELL}(?P<separator>[\t,; ]){_QUOTED_CELL}(?P=separator){_QUOTED_CELL}(?:[\t,; ].*)?"
)
#: A reading with a smaller share of its form is taken for a slip of the writer or the annotator.
_NOISE = 0.002


class Analysis(NamedTuple):
    """A reading without its lemma."""

    category: str
    tags: tuple[str, ...] = ()
    xpos: str = ""


class Entry(NamedTuple):
    form: str
    lemma: str
    analysis: Analysis
    frequency: int = 1


def ordered(tags: Iterable[str]) -> tuple[str, ...]:
    """Features as Universal Dependencies sorts them, then the bare tags, so that equal readings compare equal."""
    return tuple(sorted(set(tags), key=lambda tag: ("=" not in tag, tag.partition("=")[0].lower(), tag)))


def count_entries(sentences: Iterable[Sentence]) -> list[Entry]:
    """The readings of a treebank's words. A misspelt word counts, but not the mark that says so."""
    seen = Counter(
        (word.form, reading.lemma, reading.category, reading.tags, reading.xpos)
        for sentence in sentences
        for word in sentence.words
        for reading in word.readings[:1]
        if reading.category and word.form.strip()
    )
    counts: Counter[tuple[str, str, Analysis]] = Counter()
    for (form, lemma, category, tags, xpos), count in seen.items():
        analysis = Analysis(category, ordered(tag for tag in tags if tag != "Typo=Yes"), xpos)
        counts[_cell(form), _cell(lemma) or _cell(form), analysis] += count
    totals: Counter[str] = Counter()
    for (form, _, _), count in counts.items():
        totals[form] += count
    return [Entry(*key, count) for key, count in sorted(counts.items()) if count >= _NOISE * totals[key[0]]]


def derive_lexicon(sentences: Iterable[Sentence]) -> str:
    """The text of the lexicon file for a treebank."""
    lines = [f"// Arcloom lexicon, format {_FORMAT}", f"// {_COLUMNS}"]
    for form, lemma, (category, tags, xpos), count in count_entries(sentences):
        escaped = "\\" + form if form.startswith(("//", "\\")) else form
        lines.append("\t".join([escaped, lemma, category, "|".join(tags) or _NONE, xpos or _NONE, str(count)]))
    return "\n".join(lines) + "\n"


def read_entries(text: str, file: str, report: Report, declared: DeclaredNames | None = None) -> Iterator[Entry]:
    analyses: dict[tuple[str, str, str], Analysis] = {}
    for number, line in enumerate(text.split("\n"), 1):
        content = normalise(line).strip()
        if (version := _VERSION_LINE.match(content)) and version[1] != _FORMAT:
            message = f"the lexicon is in format {version[1]}, and this Arcloom reads format {_FORMAT}"
            report.error(Place(file, number, 1, len(line), line), message, "upgrade Arcloom")
            return
        if not content or content.startswith("//"):
            continue
        cells = _cells(normalise(line).rstrip())
        if not cells or cells[0].startswith("//") or [cell.lower() for cell in cells[:3]] == _COLUMNS.split(", ")[:3]:
            continue
        form, lemma, category, tags, xpos, count = [*cells, "", "", "", "", ""][:6]
        form = form.removeprefix("\\")
        if not (form and lemma and category) or len(cells) > 6:
            report.error(Place(file, number, 1, len(line), line), f"expected 3 to 6 columns: {_COLUMNS}")
        elif count and not re.fullmatch(r"[1-9][0-9]{0,14}", count):
            place = Place(file, number, line.rfind(count) + 1, len(count), line)
            report.error(place, f"the count must be a whole number above 0, not '{count}'")
        else:
            if (category, tags, xpos) not in analyses:
                listed = ordered(tag for tag in tags.split("|") if tag not in ("", _NONE))
                analyses[category, tags, xpos] = Analysis(category, listed, "" if xpos == _NONE else xpos)
                if declared:
                    _check(analyses[category, tags, xpos], Place(file, number, 1, 1, line), declared)
            yield Entry(form, lemma, analyses[category, tags, xpos], int(count or 1))


def _cells(line: str) -> list[str]:
    if len(line) < csv.field_size_limit() and (quoted := _QUOTED_ROW.fullmatch(line)):
        cells = next(csv.reader([line], delimiter=quoted["separator"], skipinitialspace=True))
    elif re.fullmatch(r'"//.*|[",;\s]*', line):
        return []
    else:
        cells = line.split("\t") if "\t" in line.strip() else line.split()
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _check(analysis: Analysis, line: Place, declared: DeclaredNames) -> None:
    def place(name: str) -> Place:
        return replace(line, column=max(line.text.rfind(name), 0) + 1, length=len(name))

    declared.check_category(analysis.category, place(analysis.category))
    for tag in analysis.tags:
        declared.check_tag(tag, place(tag))


def _cell(text: str) -> str:
    return " ".join(normalise(text).split())
