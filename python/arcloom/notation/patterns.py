"""Trying many regular expressions on one text."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

#: Group names, references to groups and flags for the whole pattern would change their meaning inside a larger one.
_STANDS_ALONE = re.compile(r"\\[1-9]|\(\?[P(]|\(\?[a-zA-Z]+\)")


class Patterns:
    """As many as can be are joined into one, since calling a pattern takes longer than a typical match."""

    def __init__(self, patterns: Sequence[str]) -> None:
        alone = [place for place, pattern in enumerate(patterns) if _STANDS_ALONE.search(pattern)]
        joined = [place for place in range(len(patterns)) if place not in alone]
        self._places = joined + alone
        self._alone = [re.compile(patterns[place]) for place in alone]
        self._joined = re.compile("".join(rf"(?:(?=(?:{patterns[at]})\Z)(?P<p{at}>)|)" for at in joined))
        # With two more groups the result is a tuple, however few the patterns.
        self._groups = [0, 0, *(self._joined.groupindex[f"p{place}"] for place in joined)]

    def outcome(self, text: str) -> tuple[Hashable, ...]:
        """The same for any two texts that the same patterns match whole."""
        found = self._joined.match(text)
        assert found
        outcome: tuple[Hashable, ...] = found.group(*self._groups)
        if self._alone:
            return outcome + tuple("" if pattern.fullmatch(text) else None for pattern in self._alone)
        return outcome

    def matched(self, outcome: tuple[Hashable, ...]) -> list[int]:
        """The places of those patterns."""
        return [place for place, found in zip(self._places, outcome[2:], strict=True) if found is not None]
