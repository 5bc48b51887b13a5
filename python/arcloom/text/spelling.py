"""The one normalisation used for matching. Output always keeps the user's own spelling."""

import re
import unicodedata

_PLAIN = str.maketrans(
    {"’": "'", "‘": "'", "ʼ": "'", "\u00a0": " ", "\u202f": " ", "\u2007": " ", "\u2011": "-", "\u00ad": None}
)
_NOT_PLAIN = re.compile(f"[{''.join(map(chr, _PLAIN))}]")


def normalise(text: str) -> str:
    """Compose accents, straighten apostrophes, and make no-break spaces and hyphens plain."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    # Searching is several times as fast as translating.
    return text.translate(_PLAIN) if _NOT_PLAIN.search(text) else text
