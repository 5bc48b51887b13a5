"""Mending the words that a hyphen breaks at the end of a line."""

from __future__ import annotations

import re

from arcloom.text.spelling import HIDDEN, clean, normalise
from arcloom.tokens.data import TokenData
from arcloom.tokens.runs import LONGEST_RUN
from arcloom.tokens.vocabulary import Vocabulary

_SOFT_HYPHEN = "\u00ad"
_HYPHENS = "-\u2010\u2011" + _SOFT_HYPHEN
_LETTERS = re.compile(r"[^\W\d_]*")
_SHORTEST_PART = 3


class Hyphens:
    def __init__(self, data: TokenData) -> None:
        self._hyphenated, self._conjunction, self._suffix = (
            re.compile(data.lists[keyword].regex()) for keyword in ("hyphenated", "conjunctions", "suffixes")
        )

    def mended(self, left: str, space: str, right: str, vocabulary: Vocabulary) -> str:
        """One run for the two on either side of a line break, with what parts them hidden. Empty if they stay two."""
        if left[-1] not in _HYPHENS or len(left) > LONGEST_RUN:
            return ""
        before, after = normalise(clean(left[:-1])), normalise(clean(right))
        if not (before[-1:].isalnum() and after[:1].isalnum()):
            return ""
        head, tail = _letters(before[::-1])[::-1], _letters(after)
        if left[-1] != _SOFT_HYPHEN and self._is_suspended(head.lower(), tail.lower(), vocabulary):
            return ""
        stays = left[-1] != _SOFT_HYPHEN and self._stays(head, tail, vocabulary)
        return left[:-1] + (left[-1] if stays else HIDDEN) + HIDDEN * len(space) + right

    def _is_suspended(self, head: str, tail: str, vocabulary: Vocabulary) -> bool:
        """Whether the hyphen stands for the rest of a compound, as in `pre- and post-war`."""
        if not self._conjunction.fullmatch(tail) or vocabulary.frequency(head + tail):
            return False
        return bool(vocabulary.frequency(head)) or not vocabulary.knows(head + tail)

    def _stays(self, head: str, tail: str, vocabulary: Vocabulary) -> bool:
        """Whether the word has the hyphen wherever it stands."""
        if not (head and tail) or (tail.istitle() or (len(head) > 1 and head.isupper() != tail.isupper())):
            return True
        head, tail = head.lower(), tail.lower()
        solid, hyphenated = vocabulary.frequency(head + tail), vocabulary.frequency(f"{head}-{tail}")
        if solid or hyphenated:
            return hyphenated > solid
        if self._hyphenated.fullmatch(f"{head}-{tail}"):
            return True
        if vocabulary.has_solid_compounds or vocabulary.knows(head + tail):
            return False
        if self._suffix.fullmatch(f"-{tail}"):
            return vocabulary.knows(head)
        return all(len(part) >= _SHORTEST_PART and vocabulary.frequency(part) for part in (head, tail))


def _letters(text: str) -> str:
    found = _LETTERS.match(text)
    return found[0] if found else ""
