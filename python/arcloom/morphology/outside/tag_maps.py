"""Maps from an outside tag set to the grammar's own."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from arcloom.apertium.analyses import function_of
from arcloom.errors import Report, did_you_mean
from arcloom.grammar.assembling import STOCK
from arcloom.grammar.settings import is_file
from arcloom.model import Reading, Weighted
from arcloom.morphology.entries import ordered
from arcloom.notation.items import Item, read_item_lists, split_items
from arcloom.system.memo import Memo

#: The key for a rule's category among the features that it sets. No feature has an empty name.
_CATEGORY = ""
#: The key for its function tag.
_FUNCTION = "fn"
_RAISED_DIGITS = tuple("¹²³⁴⁵⁶⁷⁸⁹")


class _Rule(NamedTuple):
    #: One tag of each set must be there.
    required: tuple[frozenset[str], ...]
    forbidden: frozenset[str]
    lemmas: frozenset[str]
    #: Each choice gives a reading: tags by the feature that they settle. None at all drops the reading.
    choices: tuple[dict[str, str], ...]


class _Question(NamedTuple):
    """All of a reading that the rules can see."""

    #: Empty unless some rule asks for it. All others map alike.
    lemma: str
    tags: tuple[str, ...]
    functions: Weighted


class TagMap:
    def __init__(self, rules: list[_Rule]) -> None:
        self._rules = rules
        self._lemmas = {lemma for rule in rules for lemma in rule.lemmas}
        #: The outside tags that help decide a category, and the outside function tags that rules name.
        self.categories = _asked_for(rule for rule in rules if any(_CATEGORY in choice for choice in rule.choices))
        self.functions = set(filter(None, map(function_of, _asked_for(rules))))
        self._dropping = _asked_for(rule for rule in rules if not rule.choices)
        self._answers = Memo(self._answer, 20_000)

    def apply(self, reading: Reading, form: str) -> list[Reading]:
        """What the reading becomes: nothing, if a rule drops it or none gives it a category."""
        if reading.lemma.endswith(_RAISED_DIGITS) and reading.lemma[-1] not in form:
            # A dictionary's number for a homonym would hide the lemma from classes, tables and rules.
            reading = reading._replace(lemma=reading.lemma[:-1] or reading.lemma)
        return [
            reading._replace(category=category, tags=tags, functions=functions)
            for (category, tags), functions in self._answers[self._question(reading, form)].items()
            if category
        ]

    def with_functions(self, reading: Reading, form: str) -> Reading:
        """A reading that is in the grammar's tags already, with its function tags mapped."""
        if not (reading.functions and self.functions):
            return reading
        return reading._replace(functions=next(iter(self._answers[self._question(reading, form)].values()), ()))

    def drops(self, reading: Reading) -> bool:
        """Whether a `drop` rule names one of its tags."""
        return not self._dropping.isdisjoint((reading.category, *reading.tags))

    def _question(self, reading: Reading, form: str) -> _Question:
        lemma = (reading.lemma or form).lower()
        return _Question(lemma if lemma in self._lemmas else "", (reading.category, *reading.tags), reading.functions)

    def _answer(self, question: _Question) -> dict[tuple[str, tuple[str, ...]], Weighted]:
        """The function tags for each category and its tags. The rules see one outside function tag at a time."""
        found: dict[tuple[str, tuple[str, ...]], dict[str, float]] = {}
        for function, weight in question.functions or (("", 0.0),):
            for result in self._results(question.lemma, {*question.tags, f"@{function}" if function else ""}):
                own = (tag for name, tag in result.items() if name not in (_CATEGORY, _FUNCTION) and tag[-1] != "=")
                functions = found.setdefault((result.get(_CATEGORY, ""), ordered(own)), {})
                if name := result.get(_FUNCTION, f"={function}").partition("=")[2]:
                    functions.setdefault(name, weight)
        return {key: tuple(functions.items()) for key, functions in found.items()}

    def _results(self, lemma: str, outside: set[str]) -> list[dict[str, str]]:
        results: list[dict[str, str]] = [{}]
        for rule in self._rules:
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
        return results


def _asked_for(rules: Iterable[_Rule]) -> set[str]:
    return {tag for rule in rules for choice in rule.required for tag in choice}


def read_tag_map(paths: Iterable[Path], functions: Collection[str], report: Report) -> TagMap:
    """`functions` are the function tags that the grammar declares."""
    rules = []
    for items in _with_includes(paths, set(), report):
        sides = split_items(items, "->")
        if len(sides) != 2 or not all(sides):
            report.error(items[0].place, "expected 'TAG… -> RESULT ;'")
            continue
        left, right = sides
        tags = [item.text for item in left if item.kind == "bare"]
        for item in right:
            name, _, function = item.text.partition("=")
            if name == _FUNCTION and function and functions and function not in functions:
                report.warning(item.place, f"unknown function tag '{function}'", did_you_mean(function, functions))
        rule = _Rule(
            required=tuple(frozenset(_alternatives(tag)) for tag in tags if not tag.startswith("~")),
            forbidden=frozenset(part for tag in tags if tag.startswith("~") for part in _alternatives(tag[1:])),
            lemmas=frozenset(item.text.lower() for item in left if item.kind != "bare"),
            choices=() if len(right) == 1 and right[0].is_sign("drop") else _choices(right, report),
        )
        rules.append(rule)
    return TagMap(rules)


def _alternatives(text: str) -> list[str]:
    return [f"@{function}" if (function := function_of(tag)) else tag for tag in text.split("|")]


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
