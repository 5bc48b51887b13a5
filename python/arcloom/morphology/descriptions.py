"""Reading `*.morphology` files: paradigms, ending rules, clitics and lexical classes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from arcloom.errors import Report, did_you_mean
from arcloom.morphology.declared import DeclaredNames
from arcloom.morphology.entries import Analysis, Entry, ordered
from arcloom.morphology.stem_rules import SHAPES, StemRuleReader, StemRules
from arcloom.notation.items import Item, read_item_lists, split_items

_SHAPES = {
    "paradigm": "paradigm NAME -LEMMA_ENDING CATEGORY = -ENDING TAG… | -ENDING TAG…",
    "cells": "cells NAME = TAG… | TAG…",
    "words": "words PARADIGM [COUNT] = LEMMA…",
    "dictionary": "dictionary PARADIGM [COUNT] = LEMMA…",
    "ending": "ending -LEMMA_ENDING CATEGORY = -ENDING TAG… | -ENDING TAG…",
    "clitic": "clitic -ENDING… = TAG…",
    "class": "class TAG CATEGORY… = LEMMA…",
    **SHAPES,
}
#: Where each statement has categories, before its `=`.
_CATEGORIES = {
    "paradigm": slice(2, 3),
    **dict.fromkeys(("ending", "class", "suffixes"), slice(1, None)),
    **dict.fromkeys(("lemmas", "stems", "inherent"), slice(None)),
}
#: Stands for a cell that a paradigm lacks.
_GAP = "_"


class Inflection(NamedTuple):
    ending: str
    lemma_ending: str
    analysis: Analysis


@dataclass(slots=True)
class Description:
    """What a grammar's writer says about its words."""

    entries: list[Entry] = field(default_factory=list)
    paradigms: dict[str, list[Inflection]] = field(default_factory=dict)
    #: The dictionary's lemmas, by their paradigm and count.
    dictionary: dict[tuple[str, int], list[str]] = field(default_factory=dict)
    #: The ending rules, by the form's ending.
    endings: dict[str, list[Inflection]] = field(default_factory=dict)
    clitics: dict[str, tuple[str, ...]] = field(default_factory=dict)
    #: The tags for a lemma and a category.
    classes: dict[tuple[str, str], tuple[str, ...]] = field(default_factory=dict)
    stem_rules: StemRules = field(default_factory=StemRules)


def read_description(paths: Iterable[Path], report: Report, declared: DeclaredNames) -> Description:
    reader = _Reader(report)
    for keyword, *items in read_item_lists(paths, report):
        sides = split_items(items, "=")
        if keyword.text not in _SHAPES:
            report.error(keyword.place, f"unknown statement '{keyword.text}'", did_you_mean(keyword.text, _SHAPES))
        elif len(sides) != 2 or not all(sides) or not reader.add(keyword.text, *sides):
            report.error(keyword.place, f"expected '{_SHAPES[keyword.text]} ;'")
        else:
            _check_names(keyword.text, sides[0], sides[1], declared)
    return reader.description


def _check_names(keyword: str, left: list[Item], right: list[Item], declared: DeclaredNames) -> None:
    for item in left[_CATEGORIES.get(keyword, slice(0))]:
        if item.kind != "regex":
            declared.check_category(item.text, item.place)
    tags = left[:1] if keyword == "class" else []
    if keyword in ("paradigm", "cells", "ending", "clitic", "inherent", "suffixes"):
        tags = [item for cell in split_items(right, "|") for item in split_items(cell, "->")[0] if not _is_ending(item)]
    for item in tags:
        declared.check_tag(item.text, item.place)


class _Reader:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.description = Description()
        self.paradigms = self.description.paradigms
        self.cells: dict[str, list[tuple[str, ...]]] = {}
        self.stem_rules = StemRuleReader(self.description.stem_rules, report)

    def add(self, keyword: str, left: list[Item], right: list[Item]) -> bool:
        """False if the statement has the wrong shape."""
        if keyword in SHAPES:
            return self.stem_rules.add(keyword, left, right)
        description = self.description
        match keyword, [item.text for item in left]:
            case "paradigm", [name, lemma_ending, category] if found := _inflections(lemma_ending, category, right):
                self.paradigms.setdefault(name, []).extend(found)
            case "paradigm", [name, lemma_ending, category, _] if all(map(_is_ending, [left[1], *right])):
                self.paradigms.setdefault(name, []).extend(self._filled(lemma_ending, category, left[3], right))
            case "cells", [name]:
                self.cells[name] = [ordered(item.text for item in run) for run in split_items(right, "|")]
            case "ending", [lemma_ending, category] if found := _inflections(lemma_ending, category, right):
                for inflection in found:
                    description.endings.setdefault(inflection.ending, []).append(inflection)
            case "words", [name, *stated] if count := _count(stated):
                for lemma in self._lemmas(left[0], right):
                    description.entries += _inflected(lemma, self.paradigms[name], count)
            case "dictionary", [name, *stated] if count := _count(stated):
                if lemmas := self._lemmas(left[0], right):
                    description.dictionary.setdefault((name, count), []).extend(lemmas)
            case "clitic", endings if all(ending.startswith("-") and ending[1:] for ending in endings):
                description.clitics |= {ending[1:]: ordered(item.text for item in right) for ending in endings}
            case "class", [tag, *categories] if categories:
                for key in ((lemma.text, category) for lemma in right for category in categories):
                    description.classes[key] = ordered([*description.classes.get(key, ()), tag])
            case _:
                return False
        return True

    def _filled(self, lemma_ending: str, category: str, table: Item, endings: list[Item]) -> list[Inflection]:
        """The endings in the order of a table's cells."""
        cells = self.cells.get(table.text)
        if cells is None:
            self.report.error(table.place, f"unknown cells '{table.text}'", did_you_mean(table.text, self.cells))
            return []
        if len(cells) != len(endings):
            self.report.error(table.place, f"'{table.text}' has {len(cells)} cells, not {len(endings)}")
            return []
        return [
            Inflection(ending.text[1:], lemma_ending[1:], Analysis(category, tags))
            for ending, tags in zip(endings, cells, strict=True)
            if ending.text != _GAP
        ]

    def _lemmas(self, name: Item, lemmas: list[Item]) -> list[str]:
        """Those that fit the paradigm. The others are reported."""
        if name.text not in self.paradigms:
            self.report.error(name.place, f"unknown paradigm '{name.text}'", did_you_mean(name.text, self.paradigms))
            return []
        for ending in dict.fromkeys(cell.lemma_ending for cell in self.paradigms[name.text]):
            for lemma in lemmas:
                if not lemma.text.endswith(ending):
                    self.report.error(lemma.place, f"the lemmas of '{name.text}' end in '{ending}'")
            lemmas = [lemma for lemma in lemmas if lemma.text.endswith(ending)]
        return [lemma.text for lemma in lemmas]


def _count(stated: list[str]) -> int:
    """1 if none is stated, and 0 if what is stated is no count."""
    text = " ".join(stated) if stated else "1"
    return int(text) if re.fullmatch("[1-9][0-9]{0,8}", text) else 0


def _inflected(lemma: str, paradigm: list[Inflection], count: int) -> list[Entry]:
    forms = [(lemma.removesuffix(cell.lemma_ending) + cell.ending, cell.analysis) for cell in paradigm]
    return [Entry(form, lemma, analysis, count) for form, analysis in forms if form]


def _is_ending(item: Item) -> bool:
    return item.text.startswith("-") or item.text == _GAP


def _inflections(lemma_ending: str, category: str, items: list[Item]) -> list[Inflection]:
    cells = [[item.text for item in run] for run in split_items(items, "|")]
    if not lemma_ending.startswith("-") or not all(cell and cell[0].startswith("-") for cell in cells):
        return []
    return [Inflection(cell[0][1:], lemma_ending[1:], Analysis(category, ordered(cell[1:]))) for cell in cells]
