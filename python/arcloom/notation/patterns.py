"""A grammar's regular expressions: trying many on one text, and stopping one that would backtrack without end."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Sequence

from arcloom.errors import LimitError
from arcloom.system.memo import Memo

#: Group names, references to groups and flags for the whole pattern would change their meaning inside a larger one.
_STANDS_ALONE = re.compile(r"\\[1-9]|\(\?[P(]|\(\?[a-zA-Z]+\)")
_ESCAPE_OR_CLASS = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]")
#: The most open-ended repetitions, and the most choices, that are taken to be safe outside a repeated group.
_MOST_REPETITIONS, _MOST_CHOICES = 3, 16
#: The `regex` library writes counted repetitions out, and so cannot take counts that multiply to more than this.
_MOST_COPIES = 100_000
#: A sound expression takes microseconds. No library counts a match's steps, so this one limit is on time.
_MOST_SECONDS = 2


class Regex(str):
    """A pattern that knows which rule it is written in, for messages."""

    origin: str

    @classmethod
    def written_in(cls, pattern: str, origin: str) -> Regex:
        regex = cls(pattern)
        regex.origin = origin
        return regex


def may_run_long(pattern: str) -> bool:
    """Whether backtracking could take more than cubic time. It errs towards yes."""
    bare = _ESCAPE_OR_CLASS.sub("x", pattern)
    repetitions, choices = len(re.findall(r"[*+{]", bare)), len(re.findall(r"\(\??|\?", bare))
    return bool(re.search(r"\)\s*[*+{]", bare)) or repetitions > _MOST_REPETITIONS or choices > _MOST_CHOICES


def _matcher(pattern: str) -> Callable[[str], object]:
    """Like the pattern's `fullmatch`. Raises LimitError where that would not end."""
    usual = re.compile(pattern).fullmatch
    copies = math.prod(int(count) or 1 for count in re.findall(r"\{([0-9]{1,9})", pattern))
    if not may_run_long(pattern) or copies > _MOST_COPIES:
        return usual
    import regex  # It avoids most needless backtracking, and can be stopped.

    try:
        guarded = regex.compile(str(pattern))
    except (regex.error, RecursionError, MemoryError):
        return usual

    def match(text: str) -> object:
        try:
            return guarded.fullmatch(text, timeout=_MOST_SECONDS)
        except TimeoutError:
            origin = f"{pattern.origin}: " if isinstance(pattern, Regex) else ""
            shown = text if len(text) <= 60 else text[:60] + "…"
            cause = f'the regular expression r"{pattern}" passed the limit of {_MOST_SECONDS} seconds on {shown!r}'
            raise LimitError(f"{origin}{cause}: write it so that a text can match in one way only") from None

    return match


_MATCHERS = Memo(_matcher, 4096)


def matches_whole(pattern: str, text: str) -> bool:
    return bool(_MATCHERS[pattern](text))


class Patterns:
    """As many as can be are joined into one, since calling a pattern takes longer than a typical match."""

    def __init__(self, patterns: Sequence[str]) -> None:
        alone = [at for at, pattern in enumerate(patterns) if _STANDS_ALONE.search(pattern) or may_run_long(pattern)]
        joined = [place for place in range(len(patterns)) if place not in alone]
        self._places = joined + alone
        self._alone = [_matcher(patterns[place]) for place in alone]
        self._joined = re.compile("".join(rf"(?:(?=(?:{patterns[at]})\Z)(?P<p{at}>)|)" for at in joined))
        # With two more groups the result is a tuple, however few the patterns.
        self._groups = [0, 0, *(self._joined.groupindex[f"p{place}"] for place in joined)]

    def outcome(self, text: str) -> tuple[Hashable, ...]:
        """The same for any two texts that the same patterns match whole."""
        found = self._joined.match(text)
        assert found
        outcome: tuple[Hashable, ...] = found.group(*self._groups)
        if self._alone:
            return outcome + tuple("" if match(text) else None for match in self._alone)
        return outcome

    def matched(self, outcome: tuple[Hashable, ...]) -> list[int]:
        """The places of those patterns."""
        return [place for place, found in zip(self._places, outcome[2:], strict=True) if found is not None]
