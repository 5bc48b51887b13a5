"""`\\uXXXX` escapes, for the characters that a format has no way to hold.

A backslash is itself escaped only where it would be read as one of these, so `C:\\new` is written as it is.
"""

from __future__ import annotations

import re
from collections.abc import Callable

_ESCAPE = re.compile(r"\\u([0-9A-F]{4})")


def escaper(pattern: str) -> Callable[[str], str]:
    """A function that escapes each single character that the pattern matches."""
    unsafe = re.compile(rf"{pattern}|\\(?=u[0-9A-F]{{4}})")
    return lambda text: unsafe.sub(_code, text)


def unescape(text: str) -> str:
    return _ESCAPE.sub(_character, text) if "\\u" in text else text


def _code(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04X}"


def _character(match: re.Match[str]) -> str:
    code = int(match[1], 16)
    # Half a surrogate pair is no character, and could not be written out again.
    return match[0] if 0xD800 <= code <= 0xDFFF else chr(code)
