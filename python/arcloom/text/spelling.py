"""The spellings used for matching. Output always keeps the user's own."""

import re
import unicodedata

#: In a mask, the characters that stand for one that is no part of the text, and for one more of the letter before.
HIDDEN, SAME_LETTER = "\u2063", "\u034f"
#: The letters of the scripts in which a zero-width character means nothing. In Persian or Khmer it does.
ALPHABETIC = r"[^\W\u0590-\u1dff\u2000-\ufaff\ufb07-\U0010ffff]"

_PLAIN = str.maketrans(
    {"’": "'", "‘": "'", "ʼ": "'", "\u00a0": " ", "\u202f": " ", "\u2007": " ", "\u2011": "-", "\u00ad": None}
)
_NOT_PLAIN = re.compile(f"[{''.join(map(chr, _PLAIN))}]")
_REPLACED = {
    **dict.fromkeys("\u2010\u2011\u2043\ufe63\uff0d", "-"),
    **{ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄﬅﬆ"},
}
_ZERO_WIDTH = "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
_SUSPECT = re.compile(f"[{''.join(_REPLACED)}\u00ad{HIDDEN}{SAME_LETTER}{_ZERO_WIDTH}]")
_ARTEFACT = re.compile(
    f"[{''.join(_REPLACED)}\u00ad{HIDDEN}{SAME_LETTER}]"
    f"|(?<={ALPHABETIC}|[-'’.\u0300-\u036f])[{_ZERO_WIDTH}]+|^[{_ZERO_WIDTH}]++(?={ALPHABETIC})"
)


def normalise(text: str) -> str:
    """Compose accents, straighten apostrophes, and make no-break spaces and hyphens plain."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    # Searching is several times as fast as translating.
    return text.translate(_PLAIN) if _NOT_PLAIN.search(text) else text


def has_artefacts(text: str) -> bool:
    """Whether `clean` might change the text."""
    return not text.isascii() and bool(_SUSPECT.search(text))


def clean(text: str) -> str:
    """Undo what typesetting did: ligatures, other hyphens and invisible characters. Something is always left."""
    return (_ARTEFACT.sub(lambda found: _REPLACED.get(found[0], ""), text) or text) if has_artefacts(text) else text


def clean_spans(text: str) -> list[tuple[int, int]]:
    """For each character of `clean(text)`, where it stands in the text."""
    spans: list[tuple[int, int]] = []
    end = 0
    for found in _ARTEFACT.finditer(text):
        spans += [(at, at + 1) for at in range(end, found.start())]
        end = found.end()
        if found[0] == SAME_LETTER and spans:
            spans[-1] = spans[-1][0], end
        spans += [found.span()] * len(_REPLACED.get(found[0], ""))
    return spans + [(at, at + 1) for at in range(end, len(text))] or [(at, at + 1) for at in range(len(text))]
