"""An outside analyser's reading, which may join several parts, and its spelling in Apertium's notation."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from arcloom.model import Reading


class Part(NamedTuple):
    lemma: str
    tags: tuple[str, ...]


#: Parts in the order of the text.
Analysis: TypeAlias = tuple[Part, ...]

# A `+` joins parts only after tags, so that `C++<np>` is one. The fixed end of a multiword may follow the tags.
_PART = re.compile(r"((?:\\.|[^\\<])*+)((?:<(?:\\.|[^\\<>])++>)*+)((?:\\.|[^\\<+])*+)(\+(?=.))?", re.DOTALL)
_TAG = re.compile(r"<((?:\\.|[^\\<>])++)>", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_RESERVED = re.compile(r"[\\^$/<>\[\]{}@\0]|^[*#](?=.)|\+", re.DOTALL)
_RESERVED_IN_TAGS = re.compile(r"[\\^$/<>\[\]\0]")
_MULTIWORD_SPLIT = re.compile(r"(?<=.)#(?=[ '’-])")
_COMPOUND_TAG = re.compile(r"cmp|compound", re.IGNORECASE)


def escape(text: str) -> str:
    return _RESERVED.sub(r"\\\g<0>", text)


def unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


@lru_cache(maxsize=16384)
def analysis_of(written: str) -> Analysis:
    """Read `de<pr>+le<det><def>`. Empty if the text is not a reading."""
    parts: list[Part] = []
    position = 0
    while position < len(written):
        match = _PART.match(written, position)
        assert match
        position = match.end()
        if not match[0] or not (match[4] or position == len(written)):
            return ()
        parts.append(Part(unescape(match[1] + match[3]), tuple(map(unescape, _TAG.findall(match[2])))))
    return tuple(parts)


def spelled(analysis: Analysis) -> str:
    """The reverse of `analysis_of`."""
    return "+".join(escape(part.lemma) + spelled_tags(part.tags) for part in analysis)


def spelled_tags(tags: tuple[str, ...]) -> str:
    return "".join("<" + _RESERVED_IN_TAGS.sub(r"\\\g<0>", tag) + ">" for tag in tags)


def plain_lemma(part: Part) -> str:
    return _MULTIWORD_SPLIT.sub("", part.lemma)


@lru_cache(maxsize=16384)
def reading_of(analysis: Analysis) -> Reading:
    """A compound has its last part's tags. Parts after that, such as clitics, add their tags with a `+` before each."""
    head = 0
    while head < len(analysis) - 1 and any(map(_COMPOUND_TAG.match, analysis[head].tags)):
        head += 1
    category, *tags = analysis[head].tags or ("",)
    tags += [f"+{tag}" for part in analysis[head + 1 :] for tag in part.tags]
    lemma = "".join(map(plain_lemma, analysis[: head + 1]))
    return Reading(lemma, category, tuple(tags), parts=head + 1, source=spelled(analysis))
