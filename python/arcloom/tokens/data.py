"""Reading a grammar's `*.tokens` files."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from arcloom.errors import Report, did_you_mean
from arcloom.notation.items import Item, read_item_lists, split_items
from arcloom.tokens.runs import MOST_SPACES

_LISTS = (
    "abbreviations",
    "weak-abbreviations",
    "before-numbers",
    "words",
    "prefixes",
    "suffixes",
    "clitics",
    "ambiguous",
    "whole-after",
    "whole-before",
    "openers",
    "leading",
    "leading-categories",
    "speech-verbs",
    "hyphenated",
    "conjunctions",
    "joiners",
    "stops",
)
_LITERAL_ONLY = ("ambiguous", "openers", "leading-categories", "joiners", "stops")
_KEYWORDS = (*_LISTS, "contraction")


@dataclass(slots=True)
class Strings:
    """A list of literal strings, which match in any case unless they have a capital, and regular expressions."""

    literals: list[str] = field(default_factory=list)
    patterns: list[str] = field(default_factory=list)

    def regex(self, *, capitals: bool = False) -> str:
        """With `capitals`, `Dr.` also matches `DR.`."""
        literals = sorted(self.literals, key=len, reverse=True)
        any_case = "|".join(_literal(literal) for literal in literals if literal == literal.lower())
        as_written = [literal for literal in literals if literal != literal.lower()]
        choices = [
            *self.patterns,
            *map(_literal, as_written),
            *(_literal(one.upper()) for one in as_written * capitals),
        ]
        return f"(?:{'|'.join([*choices, *([f'(?i:{any_case})'] if any_case else [])]) or '(?!)'})"


def _literal(text: str) -> str:
    return r"\s+".join(map(re.escape, text.split()))


@dataclass(slots=True)
class TokenData:
    lists: dict[str, Strings] = field(default_factory=lambda: {keyword: Strings() for keyword in _LISTS})
    #: The words that a token in lower case stands for.
    contractions: dict[str, tuple[str, ...]] = field(default_factory=dict)


def read_token_data(paths: Iterable[Path], report: Report) -> TokenData:
    data = TokenData()
    for keyword, *items in read_item_lists(paths, report):
        if keyword.text == "contraction":
            sides = split_items(items, "=")
            if len(sides) != 2 or len(sides[0]) != 1 or len(sides[1]) < 2 or not all(i.text.strip() for i in items):
                report.error(keyword.place, "expected 'contraction TOKEN = WORD WORD… ;'")
            else:
                data.contractions[items[0].text.lower()] = tuple(item.text for item in sides[1])
        elif keyword.text in _LISTS:
            for item in items:
                _add(item, keyword.text, data, report)
        else:
            report.error(keyword.place, f"unknown statement '{keyword.text}'", did_you_mean(keyword.text, _KEYWORDS))
    return data


def _add(item: Item, keyword: str, data: TokenData, report: Report) -> None:
    if not item.text.strip():
        report.error(item.place, "the string is empty")
    elif item.kind != "regex" and item.text.count(" ") > (MOST_SPACES if keyword == "words" else 0):
        report.error(item.place, f"only 'words' may hold spaces, and at most {MOST_SPACES}")
    elif keyword in ("joiners", "stops") and len(item.text) > 1:
        report.error(item.place, f"{keyword} are single characters")
    elif keyword == "ambiguous" and item.text.lower() not in data.contractions:
        report.error(item.place, f"unknown contraction '{item.text}'", did_you_mean(item.text, data.contractions))
    elif item.kind != "regex":
        data.lists[keyword].literals.append(item.text)
    elif keyword in _LITERAL_ONLY:
        report.error(item.place, f"'{keyword}' takes no regular expressions")
    elif fault := _fault(item.text):
        report.error(item.place, f"bad regular expression: {fault}")
    else:
        data.lists[keyword].patterns.append(item.text)


def _fault(pattern: str) -> str:
    """Why the pattern cannot be one choice of a larger one."""
    try:
        with warnings.catch_warnings(action="error"):
            re.compile(pattern)
            compiled = re.compile(f"(?:{pattern})")
    except (re.error, OverflowError, RecursionError, Warning) as error:
        return str(error)
    if compiled.groups:
        return "write a group as (?:…)"
    return "it matches the empty string" if compiled.match("") else ""
