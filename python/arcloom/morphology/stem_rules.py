"""Reading the statements for words with too many forms to list: rules for stems, and chains of suffixes."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from arcloom.errors import Report, did_you_mean
from arcloom.notation.items import Item, split_items

SHAPES = {
    "lemmas": "lemmas CATEGORY… = LEMMA…",
    "change": 'change NAME = r"PATTERN" TEXT | r"PATTERN" TEXT',
    "stems": 'stems CATEGORY… r"ENDING"… = TEXT CHANGE… -> SUFFIXES… | TEXT CHANGE… -> SUFFIXES…',
    "inherent": 'inherent CATEGORY… r"ENDING"… = TAG…',
    "suffixes": "suffixes NAME CATEGORY… = -ENDING TAG… | -ENDING TAG… -> SUFFIXES…",
    "alike": "alike LETTER = LETTER…",
}


class Suffix(NamedTuple):
    text: str
    tags: tuple[str, ...]
    #: The sets of suffixes of which one must follow. With none, the word ends.
    following: tuple[str, ...]
    #: Empty if it suits every category.
    categories: tuple[str, ...]


class Stem(NamedTuple):
    #: Takes the place of what the rule's pattern matched.
    replacement: str
    changes: tuple[str, ...]
    following: tuple[str, ...]


@dataclass(slots=True)
class StemRules:
    #: Lemmas and their categories.
    lemmas: list[tuple[str, str]] = field(default_factory=list)
    changes: dict[str, list[tuple[re.Pattern[str], str]]] = field(default_factory=dict)
    #: By category, in the order of trial.
    stems: dict[str, list[tuple[re.Pattern[str], list[Stem]]]] = field(default_factory=dict)
    inherent: dict[str, list[tuple[re.Pattern[str], tuple[str, ...]]]] = field(default_factory=dict)
    suffixes: dict[str, list[Suffix]] = field(default_factory=dict)
    #: For `str.translate`: the letter that each variant counts as in a suffix.
    alike: dict[int, str] = field(default_factory=dict)


class StemRuleReader:
    """Names must be defined before they are used, so no chain of suffixes can loop."""

    def __init__(self, rules: StemRules, report: Report) -> None:
        self.rules, self.report = rules, report
        self._used: set[str] = set()

    def add(self, keyword: str, left: list[Item], right: list[Item]) -> bool:
        """False if the statement has the wrong shape."""
        names = [item.text for item in left if item.kind != "regex"]
        endings = [item for item in left if item.kind == "regex"]
        texts = [item.text for item in right]
        if not names or bool(endings) != (keyword in ("stems", "inherent")):
            return False
        match keyword, names:
            case "lemmas", _:
                self.rules.lemmas += [(lemma, category) for lemma in texts for category in names]
            case "change", [name]:
                return self._change(name, split_items(right, "|"))
            case "stems", _:
                return self._stems(names, endings, split_items(right, "|"))
            case "inherent", _:
                found = [(pattern, tuple(texts)) for item in endings if (pattern := self._pattern(item, "(?:{})$"))]
                for category in names:
                    self.rules.inherent.setdefault(category, []).extend(found)
            case "suffixes", [_, *categories]:
                return self._suffixes(left[0], tuple(categories), split_items(right, "|"))
            case "alike", [letter] if all(len(text) == 1 for text in (letter, *texts)):
                self.rules.alike |= dict.fromkeys(map(ord, texts), letter)
            case _:
                return False
        return True

    def _change(self, name: str, choices: list[list[Item]]) -> bool:
        if not all(len(choice) == 2 and choice[0].kind == "regex" for choice in choices):
            return False
        steps = self.rules.changes.setdefault(name, [])
        for item, replacement in choices:
            if (pattern := self._pattern(item, "{}")) and self._fits(pattern, replacement):
                steps.append((pattern, replacement.text))
        return True

    def _stems(self, categories: list[str], endings: list[Item], choices: list[list[Item]]) -> bool:
        cells = [split_items(choice, "->") for choice in choices]
        if not all(len(cell) == 2 and all(cell) for cell in cells):
            return False
        stems = [
            Stem(made[0].text, self._known("change", made[1:]), self._known("suffixes", following))
            for made, following in cells
        ]
        for item in endings:
            pattern = self._pattern(item, "(?:{})$")
            if pattern and all(self._fits(pattern, made[0]) for made, _ in cells):
                for category in categories:
                    self.rules.stems.setdefault(category, []).append((pattern, stems))
        return True

    def _suffixes(self, name: Item, categories: tuple[str, ...], choices: list[list[Item]]) -> bool:
        cells = [split_items(choice, "->") for choice in choices]
        if not all(len(cell) <= 2 and all(cell) and cell[0][0].text.startswith("-") for cell in cells):
            return False
        added = [
            Suffix(ending.text[1:], tuple(tag.text for tag in tags), self._known("suffixes", *following), categories)
            for (ending, *tags), *following in cells
        ]
        if name.text in self._used:
            self.report.error(name.place, f"the suffixes '{name.text}' must be complete before they are used")
        else:
            self.rules.suffixes.setdefault(name.text, []).extend(added)
        return True

    def _known(self, kind: str, names: list[Item] | None = None) -> tuple[str, ...]:
        known = self.rules.changes if kind == "change" else self.rules.suffixes
        for name in names or ():
            if name.text not in known:
                self.report.error(name.place, f"unknown {kind} '{name.text}'", did_you_mean(name.text, known))
        found = tuple(name.text for name in names or () if name.text in known)
        if kind == "suffixes":
            self._used.update(found)
        return found

    def _pattern(self, item: Item, frame: str) -> re.Pattern[str] | None:
        try:
            re.compile(item.text)
            return re.compile(frame.format(item.text))
        except (re.error, OverflowError, RecursionError) as error:
            self.report.error(item.place, f"bad regular expression: {error}")
            return None

    def _fits(self, pattern: re.Pattern[str], replacement: Item) -> bool:
        try:
            pattern.sub(replacement.text, "")
        except (re.error, IndexError) as error:
            self.report.error(replacement.place, f"bad replacement: {error}")
            return False
        return True
