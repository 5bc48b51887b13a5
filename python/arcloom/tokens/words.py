"""Cutting one run of visible characters into tokens and words."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from operator import methodcaller
from typing import TypeAlias

from arcloom.text.spelling import clean, clean_spans, has_artefacts, normalise
from arcloom.tokens.data import Strings, TokenData

#: Its offsets in the run, its form, and the words that it stands for if they are several.
Token: TypeAlias = tuple[int, int, str, tuple[str, ...]]

_JOINERS = "-'"
_STOPS = ".!?…。！？؟।"
CLOSERS = "\"')]}»”›"
_URL = r"(?i:(?:https?|ftp)://|www\.|mailto:)[^\s<>\"]*[^\s<>\"'.,;:!?)\]»”…]"
_EMAIL = r"\w[\w.+-]{0,63}@\w[\w-]*(?:\.\w[\w-]*)*"
_HOST = r"\w[\w.-]{0,63}\.(?i:com|org|net|edu|gov|html?|pdf|docx?|xlsx?|txt|jpg|gif|png)\b(?:/[^\s<>\"]*[\w/])?"
EMOTICON = r"(?:(?<!\d)[:;=]-?(?:[()]+|[DPp])|<3|\^_*\^)(?!\w)"
_HANDLE = r"(?<!\w)[@#][^\W\d]\w+(?:-\w+)*"
_SIGNS = r"[-=]+>|<-+|[!?.]*[!?][!?.]*|(?P<sign>[-.*=_~+#<>/'`$])(?P=sign)+|[\U0001f1e6-\U0001f1ff]{2}|\S"
_ZERO_WIDTH_JOINER = "\u200d"
_ATTACHED = re.compile("[\u00ad\u200c\u200d\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f\u1160-\u11ff]")
_PLAIN_LETTERS = re.compile("[ -\u00ac\u00ae-\u02af\u0370-\u0482\u2012-\u2027€]*")


class WordCutter:
    def __init__(self, data: TokenData) -> None:
        lists = data.lists
        joiners = re.escape("".join(lists["joiners"].literals) or _JOINERS)
        self.stops = "".join(lists["stops"].literals) or _STOPS
        self.contractions = data.contractions
        self.openers = frozenset(opener.capitalize() for opener in lists["openers"].literals)
        self._weak = re.compile(lists["weak-abbreviations"].regex(capitals=True))
        self._strong = re.compile(lists["abbreviations"].regex(capitals=True))
        abbreviation = f"(?=[^.]{{0,40}}+[.])(?:{self._strong.pattern}|{self._weak.pattern}(?![{re.escape(CLOSERS)}]))"
        prefix, suffix, clitic = (lists[keyword].regex() for keyword in ("prefixes", "suffixes", "clitics"))
        # A listed token may not stop in the middle of a word.
        listed = rf"(?:{lists['words'].regex()}|{abbreviation}(?![.!?]\.))(?:(?<![^\W_])|(?![^\W_]))"
        word = rf"[^\W_]+(?:(?:[{joiners}_]|(?<=\d)(?:[.,:]|\s+)(?=\d))[^\W_]+)*"
        self._token = re.compile(
            rf"(?=\w[\w.+-]{{0,63}}[.:@]\S)(?:{_URL}|{_EMAIL}|{_HOST})|{listed}|{prefix}|(?P<word>{word})"
            rf"|(?<=\.){clitic}(?!\w)|{EMOTICON}|{_HANDLE}|{_SIGNS}"
        )
        self._prefix = re.compile(prefix)
        self._suffix = re.compile(rf"{suffix}\Z")
        self._clitic = re.compile(rf"{clitic}\Z")
        self._may_peel = _ending_filter(lists["suffixes"], lists["clitics"])

    def cut(self, run: str) -> list[Token]:
        """The forms are clean, and the offsets are those of the run as it is."""
        if not has_artefacts(run):
            return self._cut_clean(run)
        spans = clean_spans(run)
        tokens = self._cut_clean(clean(run))
        return [(spans[start][0], spans[end - 1][1], form, words) for start, end, form, words in tokens]

    def _cut_clean(self, run: str) -> list[Token]:
        # Most runs are one plain word, perhaps with a comma or a stop after it.
        word = run[:-1] if run[-1] in ",." else run
        if word.isalpha() and (lower := word.lower()) not in self.contractions and not self._may_peel(lower):
            end = len(word)
            # Only a prefix can end a token among letters, and the whole pattern takes long to try.
            is_plain = word is run and not self._prefix.match(run)
            is_whole = is_plain or ((found := self._token.match(run)) and found.end() == end)
            if is_whole and (run.isascii() or run == normalise(run)):
                return [(0, end, word, ())] if word is run else [(0, end, word, ()), (end, end + 1, run[-1], ())]
        view, offsets = _matching_view(run)
        tokens: list[Token] = []
        for cuts in self._spans(view):
            contraction = self.contractions.get(view[cuts[0] : cuts[-1]].lower())
            if offsets:
                cuts = [offsets[cut] for cut in cuts]
            form = run[cuts[0] : cuts[-1]]
            if "\n" in form:  # It was wrapped at one of its spaces.
                form = " ".join(form.split())
            if contraction:
                words = _spelt_like(form, contraction)
            else:
                words = tuple(run[start:end] for start, end in pairwise(cuts)) if len(cuts) > 2 else ()
            tokens.append((cuts[0], cuts[-1], form, words))
        return tokens

    def is_weak(self, form: str) -> bool:
        """Whether the token is an abbreviation that often ends a sentence."""
        return len(form) > 1 and form[-1] == "." and bool(self._weak.fullmatch(normalise(form)))

    def is_abbreviation(self, form: str) -> bool:
        return self.is_weak(form) or (
            len(form) > 1 and form[-1] == "." and bool(self._strong.fullmatch(normalise(form)))
        )

    def _spans(self, view: str) -> Iterator[list[int]]:
        """For each token its start, the starts of its clitics, and its end."""
        for found in self._token.finditer(view):
            start, end = found.span()
            if found.lastgroup != "word" or not self._may_peel(found[0].lower()):
                if end > start:
                    yield [start, end]
                continue
            suffixes = _peeled(self._suffix, view, start, end)
            yield [start, *_peeled(self._clitic, view, start, suffixes[0])]
            yield from map(list, pairwise(suffixes))


def _ending_filter(*lists: Strings) -> Callable[[str], bool]:
    """A quick test that passes every word in lower case that may have one of the endings."""
    if any(strings.patterns for strings in lists):
        return bool
    return methodcaller("endswith", tuple(literal.lower() for strings in lists for literal in strings.literals))


def _peeled(ending: re.Pattern[str], view: str, start: int, end: int) -> list[int]:
    """Where each of the endings of `view[start:end]` starts, and then `end`."""
    cuts = [end]
    while (found := ending.search(view, max(start + 1, cuts[0] - 20), cuts[0])) and found[0]:
        cuts.insert(0, found.start())
    return cuts


def _matching_view(run: str) -> tuple[str, list[int] | None]:
    """The run with one plain character for each written one, and their offsets if they have moved."""
    if run.isascii() or _PLAIN_LETTERS.fullmatch(run):
        return normalise(run), None
    offsets = [0]
    for offset, (before, character) in enumerate(pairwise(run), 1):
        attached = unicodedata.category(character)[0] == "M" or _ATTACHED.match(character)
        if not (attached or (before == _ZERO_WIDTH_JOINER and unicodedata.category(character) == "So")):
            offsets.append(offset)
    offsets.append(len(run))
    return "".join((normalise(run[start:end]) or run[start])[0] for start, end in pairwise(offsets)), offsets


def _spelt_like(form: str, words: tuple[str, ...]) -> tuple[str, ...]:
    """A contraction's words in the token's own spelling, as far as that goes."""
    if normalise(form).lower() == "".join(words) and len(form) == sum(map(len, words)):
        return tuple(form[start:end] for start, end in pairwise([0, *accumulate(map(len, words))]))
    if form.isupper():
        return tuple(word.upper() for word in words)
    return (words[0].capitalize(), *words[1:]) if form[0].isupper() else words
