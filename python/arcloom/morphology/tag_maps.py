"""Maps from an outside tag set to the grammar's own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from arcloom.errors import Report
from arcloom.grammar.assembling import STOCK
from arcloom.grammar.settings import is_file
from arcloom.model import Reading
from arcloom.morphology.entries import ordered
from arcloom.notation.items import Item, read_item_lists, split_items

#: The key for a rule's category among the features that it sets. No feature has an empty name.
_CATEGORY = ""
_RAISED_DIGITS = tuple("¹²³⁴⁵⁶⁷⁸⁹")


class _Rule(NamedTuple):
    #: One tag of each set must be there.
    required: tuple[frozenset[str], ...]
    forbidden: frozenset[str]
    lemmas: frozenset[str]
    #: Each choice gives a reading: tags by the feature that they settle. None at all drops the reading.
    choices: tuple[dict[str, str], ...]


@dataclass(slots=True)
class TagMap:
    rules: list[_Rule] = field(default_factory=list)
    #: The outside tags that help decide a category.
    categories: set[str] = field(default_factory=set)
    #: The lemmas that some rule asks for. All others map alike.
    lemmas: set[str] = field(default_factory=set)
    _memo: dict[tuple[str, str, tuple[str, ...]], list[tuple[str, tuple[str, ...]]]] = field(default_factory=dict)

    def apply(self, reading: Reading, form: str) -> list[Reading]:
        """What the reading becomes: nothing, if a rule drops it or none gives it a category."""
        if reading.lemma.endswith(_RAISED_DIGITS) and reading.lemma[-1] not in form:
            # A dictionary's number for a homonym would hide the lemma from classes, tables and rules.
            reading = reading._replace(lemma=reading.lemma[:-1] or reading.lemma)
        lemma = (reading.lemma or form).lower()
        key = lemma if lemma in self.lemmas else "", reading.category, reading.tags
        results = self._memo.get(key)
        if results is None:
            if len(self._memo) > 20_000:
                self._memo.clear()
            results = self._memo[key] = self._results(key[0], {reading.category, *reading.tags})
        return [reading._replace(category=category, tags=tags) for category, tags in results]

    def _results(self, lemma: str, outside: set[str]) -> list[tuple[str, tuple[str, ...]]]:
        results: list[dict[str, str]] = [{}]
        for rule in self.rules:
            if rule.lemmas and lemma not in rule.lemmas:
                continue
            following: list[dict[str, str]] = []
            for result in results:
                tags = outside.union(result.values())
                applies = all(tags & choice for choice in rule.required) and not tags & rule.forbidden
                settled = _CATEGORY in result and any(_CATEGORY in choice for choice in rule.choices)
                for candidate in [c | result for c in rule.choices] if applies and not settled else [result]:
                    if candidate not in following:
                        following.append(candidate)
            results = following
        return [
            (result[_CATEGORY], ordered(tag for name, tag in result.items() if name and not tag.endswith("=")))
            for result in results
            if _CATEGORY in result
        ]


def read_tag_map(paths: Iterable[Path], report: Report) -> TagMap:
    tag_map = TagMap()
    for items in _with_includes(paths, set(), report):
        sides = split_items(items, "->")
        if len(sides) != 2 or not all(sides):
            report.error(items[0].place, "expected 'TAG… -> RESULT ;'")
            continue
        left, right = sides
        tags = [item.text for item in left if item.kind == "bare"]
        rule = _Rule(
            required=tuple(frozenset(tag.split("|")) for tag in tags if not tag.startswith("~")),
            forbidden=frozenset(part for tag in tags if tag.startswith("~") for part in tag[1:].split("|")),
            lemmas=frozenset(item.text.lower() for item in left if item.kind != "bare"),
            choices=() if len(right) == 1 and right[0].is_sign("drop") else _choices(right, report),
        )
        tag_map.rules.append(rule)
        tag_map.lemmas |= rule.lemmas
        if any(_CATEGORY in choice for choice in rule.choices):
            tag_map.categories.update(*rule.required)
    return tag_map


def _with_includes(paths: Iterable[Path], seen: set[Path], report: Report) -> Iterator[list[Item]]:
    """The files' statements, with those of included files in place. A file counts once."""
    for path in paths:
        if path.resolve() in seen:
            continue
        seen.add(path.resolve())
        for items in read_item_lists([path], report):
            if len(items) != 2 or not items[0].is_sign("include"):
                yield items
            elif found := [file for folder in (path.parent, STOCK) if is_file(file := folder / items[1].text)]:
                yield from _with_includes(found[:1], seen, report)
            else:
                report.error(items[1].place, f"no such file: {items[1].text}")


def _choices(items: list[Item], report: Report) -> tuple[dict[str, str], ...]:
    choices = []
    for run in split_items(items, "|"):
        choice: dict[str, str] = {}
        for item in run:
            if item.text.startswith("+") and item.text[1:]:
                name, tag = item.text, item.text[1:]
            else:
                name, tag = item.text.partition("=")[0] if "=" in item.text else _CATEGORY, item.text
            if name in choice:
                hint = "write a bare tag as '+tag', and put '|' between readings; is the ';' missing?"
                report.error(item.place, f"the result has a second {name or 'category'}", hint)
            choice[name] = tag
        choices.append(choice)
    return tuple(choices)
