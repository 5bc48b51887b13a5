"""Whether a token stands for several words, in raw text and among words that came already split."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from arcloom.model import MultiwordToken, Sentence, Word
from arcloom.text.spelling import normalise
from arcloom.tokens.context import Model, Run, contraction_cues
from arcloom.tokens.data import TokenData

_ANALYSED = frozenset({"cg.word", "apertium.word"})


class Contractions:
    def __init__(self, data: TokenData, run_of: Callable[[str], Run]) -> None:
        self.ambiguous = {form.lower() for form in data.lists["ambiguous"].literals}
        self._whole_after = re.compile(data.lists["whole-after"].regex())
        self._whole_before = re.compile(data.lists["whole-before"].regex())
        self._run_of = run_of

    def holds(self, form: str, runs: Sequence[Run], at: int, model: Model) -> bool:
        """Whether a token of `runs[at]` that can be a contraction is one here."""
        lower = normalise(form).lower()
        if lower not in self.ambiguous:
            return True
        following = runs[at + 1].plain if at + 1 < len(runs) else ""
        if at and form[0].isupper():
            if not any(run.plain.islower() for run in runs):  # The capitals are for show.
                runs = [runs[0], *(self._run_of(run.plain.lower()) for run in runs[1 : at + 2])]
                if runs[0].plain.isupper():
                    runs[0] = self._run_of(runs[0].plain.capitalize())
            elif not runs[at].opens or following[:1].isupper():
                return False  # A name or an acronym.
        if (at and self._whole_after.fullmatch(runs[at - 1].last)) or self._whole_before.fullmatch(following):
            return False
        return sum(filter(None, map(model.contractions.get, contraction_cues(lower, runs, at)))) >= 0

    def split_given(self, sentence: Sentence, model: Model, *, trust_ambiguous: bool) -> None:
        """Make a multiword token of each word that raw text would have as several."""
        runs = [self._run_of(word.form) for word in sentence.words]
        parts = [
            self._parts(runs, at, model, trust_ambiguous and not _is_analysed(word)) if may_split(word) else ()
            for at, word in enumerate(sentence.words)
        ]
        if not any(parts):
            return
        words: list[Word] = []
        for word, forms in zip(sentence.words, parts, strict=True):
            if forms:
                own = {key: value for key, value in (word.extras or {}).items() if key.startswith("conllu.")}
                token = MultiwordToken(word.form, len(words) + 1, len(words) + len(forms), own or None)
                sentence.multiword_tokens.append(token)
                word.extras = {key: value for key, value in (word.extras or {}).items() if key not in own} or None
                word.form, word.spelling = forms[0], ""
            words += [word, *(Word(0, form, word.start, word.end) for form in forms[1:])]
        for number, word in enumerate(words, 1):
            word.id = number
        sentence.words = words

    def _parts(self, runs: Sequence[Run], at: int, model: Model, trust_ambiguous: bool) -> list[str]:
        run = runs[at]
        # A token such as `well-known` or `10km` is cut in raw text too, but is no contraction.
        if run.size == 1 or not all(any(map(str.isalpha, token[2])) for token in run.tokens):
            return []
        forms: list[str] = []
        for _, _, form, words in run.tokens:
            is_trusted = trust_ambiguous and normalise(form).lower() in self.ambiguous
            forms += words if words and not is_trusted and self.holds(form, runs, at, model) else (form,)
        return forms if len(forms) > 1 else []


def may_split(word: Word) -> bool:
    """A tag that came with a word is meant for all of it, but an analyser's reading may have a part for each word."""
    return (not word.readings or _is_analysed(word)) and " " not in word.form


def _is_analysed(word: Word) -> bool:
    return word.extras is not None and not _ANALYSED.isdisjoint(word.extras)
