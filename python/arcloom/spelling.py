"""The one normalisation used for matching. Output always keeps the user's own spelling."""

import unicodedata

_PLAIN = str.maketrans(
    {"’": "'", "‘": "'", "ʼ": "'", "\u00a0": " ", "\u202f": " ", "\u2007": " ", "\u2011": "-", "\u00ad": None}
)


def normalise(text: str) -> str:
    """Compose accents, straighten apostrophes, and make no-break spaces and hyphens plain."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_PLAIN)
