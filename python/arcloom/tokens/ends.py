"""Where a sentence ends within a line. Rules decide what a reader would be sure of, and weights the rest."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from arcloom.system.memo import Memo
from arcloom.text.spelling import normalise
from arcloom.tokens.context import Model, Run, end_cues, looks_like_end
from arcloom.tokens.data import TokenData
from arcloom.tokens.vocabulary import Vocabulary
from arcloom.tokens.words import CLOSERS, EMOTICON, WordCutter

#: How many runs on either side of a place the rules look at.
REACH = 40
_CLOSERS = CLOSERS + "’“"
_OPENERS = "\"'([{“‘„«»”‹¿¡"
_DASHES = "-–—"
_NOTE = r"\[[^\[\]]{1,20}\]|[⁰¹²³⁴⁵⁶⁷⁸⁹*†‡]|(?<=[^\W\d]{3}\.)\d{1,2}(?:[,–-]\d{1,2})*"
_NOTES = re.compile(rf"(?:{_NOTE}){{1,9}}\Z")
_LONE_NOTE = re.compile(r"(?:\[(?:\d[\d,–-]*|[a-z])\])+")
_ITEM_NUMBER = re.compile(r"\(?(?:\d{1,3}(?:\.\d{1,2})*|[^\W\d_]|[IVXivx]{2,5})(?:\.|\)|\.\))")
#: A face, or what closes a mail address or the name of an attachment. Before a capital it stands for a stop.
_SIGN_OFF = re.compile(rf"{EMOTICON}|[^@]*(?:@.*|>)>")
_WORD = re.compile(r"[^\W_]+'?")
#: Few unlisted abbreviations have more letters than the first, and none more than the second.
_SHORT_ABBREVIATION, _LONGEST_ABBREVIATION = 4, 6
#: A word with lower odds of being a name has its capital from the start of a sentence.
_COMMON = -1.8
#: What the weights must add up to where there is no stop: odds of about four to one.
_SURE = 140
_LONGEST_SPEAKER = 3


class _Ending(NamedTuple):
    """The end of a run, as in `it` `?` `")` `[2]`."""

    body: str
    stop: str
    closers: str
    has_note: bool


class Ends:
    def __init__(self, data: TokenData, cutter: WordCutter) -> None:
        self._cutter, self.stops = cutter, cutter.stops
        self._leading = re.compile(data.lists["leading"].regex(capitals=True))
        self._leading_categories = frozenset(data.lists["leading-categories"].literals)
        self._before_number = re.compile(data.lists["before-numbers"].regex())
        self._speech_verb = re.compile(data.lists["speech-verbs"].regex())
        self._endings = Memo(self._ending, 5000)

    def before(self, runs: Sequence[Run], start: int, at: int, model: Model, vocabulary: Vocabulary) -> bool:
        """Whether the sentence that starts at `runs[start]` ends before `runs[at]`."""
        left, right = runs[at - 1], runs[at]
        if left.plain[-1] in ",;" and not left.stops:
            return False
        if left.plain[-1].isalpha() and not (at + 1 < len(runs) and _may_open(right, runs[at + 1])):
            return False
        held, following = runs[start : at + 1], runs[at + 1 : at + REACH]
        ending = self._ending_of(held[:-1])
        if ending.stop:
            ruled, least = self._after_stop(held, following, ending, vocabulary), 0
        else:
            ruled, least = self._without_stop(held, following, vocabulary), _SURE
        if ruled is not None:
            return ruled
        if not model.ends:
            return right.opens if not ending.stop else looks_like_end(held, at - start)
        if left.last_kind in model.unfinished:
            return False
        cues = end_cues(held, at - start, following[0] if following else None)
        return sum(filter(None, map(model.ends.get, cues))) > least

    def is_abbreviated(self, run: str) -> bool:
        return self._cutter.is_abbreviation(run.lstrip(_OPENERS))

    def leads_on(self, run: str, vocabulary: Vocabulary, *, by_category: bool) -> bool:
        """Whether more of the sentence is due after this word."""
        word = normalise(run.lstrip(_OPENERS))
        word = word.rpartition("'")[2] or word
        if self._leading.fullmatch(word) or (word.isalpha() and self._leading.fullmatch(word.lower())):
            return True
        return by_category and word.isalpha() and vocabulary.category(word.lower()) in self._leading_categories

    def is_opener(self, run: str) -> bool:
        word = _first_word(run)
        return word[:1].isupper() and not self._cutter.openers.isdisjoint((word.title(), word.title().rstrip("'")))

    def is_common(self, run: str, vocabulary: Vocabulary) -> bool:
        """Whether the run starts with a capital that its word has only at the start of a sentence."""
        word = _first_word(run).lower()
        if self.is_opener(run):
            return True
        return not run[0].islower() and vocabulary.knows(word) and vocabulary.name_odds(word) < _COMMON

    def is_unlisted_abbreviation(self, run: Run, vocabulary: Vocabulary) -> bool:
        """Whether the word before the run's stop is likelier an abbreviation than a word."""
        body, stop, closers, has_note = self._endings[run.plain[-100:]]
        word = normalise(body).lstrip(_OPENERS).rpartition("'")[2]
        if stop != "." or closers or has_note or not word.isalpha() or len(word) > _LONGEST_ABBREVIATION:
            return False
        if self._before_number.fullmatch(word):
            return True
        if vocabulary.is_empty:
            return len(word) == 1
        if word.istitle() and len(word) > 1:  # A name may end a sentence, but `Tab.` has its capital as a label.
            is_name = vocabulary.as_name(word.lower()) == word and vocabulary.name_odds(word.lower()) > 1
            return len(word) <= _SHORT_ABBREVIATION and not is_name
        return len(word) == 1 or (word.islower() and not vocabulary.knows(word))

    def _ending(self, text: str) -> _Ending:
        notes = None if text[-1] in self.stops else _NOTES.search(text)
        noted = text[: notes.start()] if notes else text
        unclosed = noted.rstrip(_CLOSERS)
        body = unclosed.rstrip(self.stops)
        return _Ending(body, unclosed[len(body) :], noted[len(unclosed) :], bool(notes))

    def _ending_of(self, runs: Sequence[Run]) -> _Ending:
        """Closers, notes and stops may stand apart from their word."""
        at = len(runs) - 1
        if runs[at].plain[-1].isalpha():
            return _Ending(runs[at].plain, "", "", False)
        while at > max(len(runs) - 4, 0) and self._only_closes(runs[at]):
            at -= 1
        if runs[at].plain[-1] == "]" and "[" not in runs[at].plain:  # A note of several words.
            at = next((back for back in (at - 1, at - 2) if back >= 0 and "[" in runs[back].plain[1:]), at)
        return self._endings["".join(run.plain for run in runs[at:])[-100:]]

    def _only_closes(self, run: Run) -> bool:
        return run.closes or bool(_LONE_NOTE.fullmatch(run.plain))

    def _after_stop(
        self, held: Sequence[Run], following: Sequence[Run], ending: _Ending, vocabulary: Vocabulary
    ) -> bool | None:
        left, right = held[-2:]
        if self._only_closes(right) or not right.plain.strip(self.stops + _CLOSERS + ",;:"):
            # A straight quote on its own may as well open the next sentence.
            return None if right.plain == '"' else False
        if _ITEM_NUMBER.fullmatch(left.plain) and len(held) == 2:
            return False
        if _is_in_brackets(held, following):
            return False
        # What starts the next sentence may stand after a quote or a dash.
        is_apart = following and not right.plain.strip(_OPENERS + _DASHES)
        word, *others = [right, *following[:_LONGEST_SPEAKER]][bool(is_apart) :]
        start = word.plain.lstrip(_OPENERS + _DASHES)
        goes_on_small = not others or not others[0].plain[0].isupper()
        is_bare = ending.stop == "." and not (ending.closers or ending.has_note)
        is_listed = is_bare and self._cutter.is_abbreviation(left.tokens[-1][2])
        if is_listed and self.leads_on(left.plain, vocabulary, by_category=False):
            return False
        if start[:1].islower() and not start[1:2].isupper():
            is_plain = not (is_listed or ending.closers or self.is_unlisted_abbreviation(left, vocabulary))
            return None if is_plain and self._may_start_small(held, start, ending) else False
        if not start[:1].isalpha():
            if is_listed or not (start[:1].isdigit() and ending.stop == "."):
                return False if is_listed else None
            # A number that is over so soon is what an abbreviation refers to, or the year of a source.
            is_reference = start[-1] in ",;)" and not _ITEM_NUMBER.fullmatch(word.plain)
            is_short = len(left.word) <= _SHORT_ABBREVIATION or bool(self._before_number.fullmatch(left.word))
            if self.is_unlisted_abbreviation(left, vocabulary):
                return len(left.word) == _LONGEST_ABBREVIATION and not (is_short or is_reference) and bool(others)
            return not (is_bare and is_reference and is_short)
        if is_listed:
            return self._after_abbreviation(held, word, goes_on_small, vocabulary)
        if is_bare and self.is_unlisted_title(left, word, vocabulary):
            return False
        if ending.stop[-1] in "?!" and not is_apart and self._is_speech_tag(held, [word, *others], ending):
            return False
        is_aside = ending.closers[-1:] in (")", "]") and ending.stop != "." and held[0].plain[0] not in "(["
        if is_aside:
            return self.is_common(start, vocabulary)
        if ending.stop[-1] == "…" or ending.stop.endswith(".."):
            return self.is_common(start, vocabulary) or None
        return True

    def _may_start_small(self, held: Sequence[Run], start: str, ending: _Ending) -> bool:
        """Whether a sentence may start with this small word after a stop that belongs to no abbreviation."""
        if held[0].plain.islower():  # Somebody who starts one sentence with a small letter may do so again.
            return True
        if ending.stop[-1] in "?!":  # After a capital these may close a name or a cry: `Yahoo! is`, `Alas! she`.
            return not ending.body.istitle()
        is_opener = start == "i" or self.is_opener(start.title())
        return ending.stop == "." and not ending.has_note and (is_opener or len(ending.body) > _LONGEST_ABBREVIATION)

    def is_unlisted_title(self, left: Run, name: Run, vocabulary: Vocabulary) -> bool:
        """Whether a few small letters that are no word stand before a name."""
        if not (1 < len(left.word) < _SHORT_ABBREVIATION and left.plain.islower()) or vocabulary.is_empty:
            return False
        is_unknown = left.plain[:-1].isalpha() and not vocabulary.knows(left.word)
        return is_unknown and not self.is_common(name.plain, vocabulary)

    def _after_abbreviation(
        self, held: Sequence[Run], word: Run, goes_on_small: bool, vocabulary: Vocabulary
    ) -> bool | None:
        """Before a capital. `plan B. It worked` ends, but not `J. Baker` or `J. Le Goff`."""
        abbreviation = held[-2].tokens[-1][2]
        if len(held) == 2 or self.is_abbreviated(word.plain):
            return self._cutter.is_weak(abbreviation) and word.opens
        is_initial = len(abbreviation) == 2
        if self.is_opener(word.plain):
            return goes_on_small or not is_initial or len(_first_word(word.plain)) > 2
        if self._cutter.is_weak(abbreviation):
            # A sentence is seldom one word long.
            return self.is_common(word.plain, vocabulary) or (False if word.stops else None)
        before = held[-3].plain
        if is_initial and (not before.islower() or self.leads_on(before, vocabulary, by_category=True)):
            return False
        if not is_initial and abbreviation.islower() and before.islower():  # Like `approx.`, it may lead to a name.
            return False
        return goes_on_small and self.is_common(word.plain, vocabulary)

    def _is_speech_tag(self, held: Sequence[Run], tag: Sequence[Run], ending: _Ending) -> bool:
        """Whether a speaker and a verb of speech follow a quotation: `"Ready?" Anna asked.`"""
        if not (ending.closers.strip(")]") or held[0].plain[0] in _DASHES):
            return False
        if tag[0].plain[0] in _OPENERS + _DASHES or (tag[0].opens and len(tag[0].plain) > 1):
            return False
        for speaker, verb in itertools.pairwise(tag):
            if not speaker.plain[0].isupper():
                break
            if self._speech_verb.fullmatch(verb.first):
                return True
        return False

    def _without_stop(self, held: Sequence[Run], following: Sequence[Run], vocabulary: Vocabulary) -> bool | None:
        """Only a sign-off, or a capital that nothing else explains, can show such an end."""
        left, right = held[-2:]
        if len(held) > 2 and right.plain[0].isupper() and _SIGN_OFF.fullmatch(left.plain):
            return not _is_in_brackets(held, following)
        if not (following and _may_open(right, following[0])) or left.plain[-1] in _DASHES + ":&/([“«":
            return False
        if len(held) == 2 and (_ITEM_NUMBER.fullmatch(left.plain) or not any(map(str.isalnum, left.plain))):
            return False
        may_be_name = left.plain[0].isupper() and not (len(held) > 2 and (held[-3].plain + left.plain).isupper())
        if not right.opens and (may_be_name or not _is_seen_small(right.first, vocabulary)):
            return False
        if _is_in_brackets(held, following) or self.leads_on(left.plain, vocabulary, by_category=True):
            return False
        return None


def _may_open(run: Run, following: Run) -> bool:
    """Two capitals in a row may be a name. A letter on its own is a numeral, a label or always a capital."""
    return run.plain[0].isupper() and len(run.first) > 1 and (following.plain[0].islower() or run.plain[-1] == ",")


def _is_seen_small(word: str, vocabulary: Vocabulary) -> bool:
    return vocabulary.name_odds(word) < 0 if vocabulary.frequency(word) else vocabulary.is_empty


def _first_word(run: str) -> str:
    found = _WORD.search(normalise(run))
    return found[0] if found else ""


def _is_in_brackets(held: Sequence[Run], following: Sequence[Run]) -> bool:
    """Whether a bracket that opened in the middle of the sentence closes further on."""
    before = " ".join([run.plain for run in held[max(len(held) - REACH, 1) : -1]])
    for opening, closing in ("()", "[]"):
        if before.rfind(opening) > before.rfind(closing):
            after = " ".join([run.plain for run in (held[-1], *following)])
            if closing in after.partition(opening)[0]:
                return True
    return False
