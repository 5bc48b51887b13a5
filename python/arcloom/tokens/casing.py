"""Restoring the usual case in a sentence that is written in ALL CAPS or in Title Case."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from math import exp, log1p

from arcloom.model import Word
from arcloom.text.spelling import normalise
from arcloom.tokens.vocabulary import Vocabulary

#: A headline leaves some short words in lower case, but none longer than this.
_LONGEST_SMALL = 4
#: How surprising the capitals must be in ordinary text, in nats: with no word in lower case, and with some.
_SURPRISE, _HEADLINE_SURPRISE = 2.5, 9.0
#: What a name beside a word adds to its odds of being one, as in `New York`.
_BESIDE_NAME = 1.5
#: An unknown name that is this short, in a sentence of capitals, is taken for an acronym.
_LONGEST_ACRONYM = 3


def restore_case(words: Sequence[Word], vocabulary: Vocabulary) -> None:
    """Set the words' spellings, if their capitals are only for show."""
    for at, word in enumerate(words):
        form = word.form
        if len(form) > _LONGEST_SMALL and form.islower() and form.isalpha() and _is_spaced(words, at):
            return
    lettered = [at for at, word in enumerate(words) if word.form.lower() != word.form.upper()]
    forms = {at: normalise(words[at].spelling or words[at].form) for at in lettered}
    is_shouted = all(map(str.isupper, forms.values()))
    if not forms or not (is_shouted or _is_titled(words, forms, vocabulary)):
        return
    odds = {at: vocabulary.name_odds(form.lower()) for at, form in forms.items()}
    for at, form in forms.items():
        if not (is_shouted or _has_title_capital(form)):
            continue
        beside = sum(odds.get(other, 0) > 1 and len(forms[other]) > 1 for other in (at - 1, at + 1))
        spelling = _usual(form, odds[at] + _BESIDE_NAME * beside, is_shouted, vocabulary)
        if at == lettered[0] and not any(word.form[0].isdigit() for word in words[:at]):
            spelling = spelling[0].upper() + spelling[1:]
        if spelling != form:
            words[at].spelling = spelling


def _is_spaced(words: Sequence[Word], at: int) -> bool:
    """The word after a hyphen or an apostrophe may be small even in a title."""
    return not at or words[at - 1].end < words[at].start or not words[at].end


def _has_title_capital(form: str) -> bool:
    """Capitals inside a word, as in `NATO` or `McCoy`, are its own."""
    return not form.islower() and not any(a.isalpha() and b.isupper() for a, b in itertools.pairwise(form))


def _is_titled(words: Sequence[Word], forms: dict[int, str], vocabulary: Vocabulary) -> bool:
    inner = [form for at, form in list(forms.items())[1:] if _is_spaced(words, at) and form[0].isalpha()]
    capitalised = [form.lower() for form in inner if form[0].isupper() and _has_title_capital(form)]
    small = sum(form[0].islower() for form in inner)
    if len(capitalised) <= small:
        return False
    surprise = sum(log1p(exp(-vocabulary.name_odds(form))) for form in capitalised if vocabulary.knows(form))
    return surprise > (_HEADLINE_SURPRISE if small else _SURPRISE)


def _usual(form: str, name_odds: float, is_shouted: bool, vocabulary: Vocabulary) -> str:
    lower = form.lower()
    if name_odds < 0:
        return lower
    if known := vocabulary.as_name(lower):
        return known
    is_code = len(form) <= _LONGEST_ACRONYM or any(map(str.isdigit, form))
    return form if is_code or not is_shouted or not name_odds else form.title()
