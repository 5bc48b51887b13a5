"""The escapes and the `[feature,…]` lists that the `tagged` and `brackets` formats share."""

from __future__ import annotations

import re
from collections.abc import Iterable

from arcloom.model import Reading
from arcloom.system.memo import Memo
from arcloom.text import escapes

#: Only these separate words. Other spaces, such as a no-break space, are trimmed but may stand inside a word.
SPACE = r" \t\n"
FEATURES = r"\[((?:\\.|[^\\\]])*+)\]"

_ESCAPED = re.compile(r"\\([\\{}\[\],:=/ ])|\\u[0-9A-F]{4}")
_IN_WORDS = re.compile(r"[\\{}\[\] ]|[^\S ]|\ufeff")
_IN_TAGS = re.compile(r"[\\{}\[\] ,:]|[^\S ]")
_TAG = re.compile(r"(?:\\.|[^\\,\s])++(?:\s*+[:=]\s*+(?:\\.|[^\\,\s])++|(?<=[:=])\s++(?:\\.|[^\\,\s])++)?")
_NAME_AND_VALUE = re.compile(r"((?:\\.|[^\\:=\s])++)\s*[:=]\s*(.+)")


def unescape(text: str) -> str:
    """A backslash before any other character is an ordinary one."""
    return _ESCAPED.sub(lambda match: match[1] or escapes.unescape(match[0]), text) if "\\" in text else text


def escape(text: str) -> str:
    return _IN_WORDS.sub(_escaped, text)


def _escaped(match: re.Match[str]) -> str:
    return f"\\{match[0]}" if match[0].isascii() and match[0].isprintable() else f"\\u{ord(match[0]):04X}"


def read_tags(features: str) -> tuple[str, ...]:
    """Read `pl, Case:Nom, trans=+` as `pl`, `Case=Nom` and `trans`."""
    tags = []
    for written in _TAG.findall(features):
        pair = _NAME_AND_VALUE.fullmatch(written)
        tags.append(unescape(written if not pair else pair[1] if pair[2] == "+" else f"{pair[1]}={pair[2]}"))
    return tuple(tags)


def write_tags(tags: Iterable[str]) -> str:
    written = ",".join(_IN_TAGS.sub(_escaped, tag) for tag in tags)
    return f"[{written}]" if written else ""


def read_reading(category: str, features: str) -> Reading:
    """The features `lemma`, `cat` and `fn` give the lemma, the category and the function tag."""
    return _READINGS[category, features]


def _reading(key: tuple[str, str]) -> Reading:
    category, features = key
    lemma, function, tags = "", "", []
    for tag in read_tags(features):
        if tag.startswith("lemma="):
            lemma = tag.removeprefix("lemma=")
        elif tag.startswith("cat="):
            category = tag.removeprefix("cat=")
        elif tag.startswith("fn="):
            function = tag.removeprefix("fn=")
        else:
            tags.append(tag)
    return Reading(lemma=lemma, category=category, tags=tuple(tags), functions=((function, 0.0),) if function else ())


_READINGS = Memo(_reading, 4096)


def write_reading(reading: Reading) -> str:
    named = [f"{name}={value}" for name, value in (("cat", reading.category), ("lemma", reading.lemma)) if value]
    return write_tags([*named, *reading.tags])
