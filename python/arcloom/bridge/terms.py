"""Writing Python values as Prolog terms. Text that goes through here is data, whatever it holds."""

from __future__ import annotations

import math
import re

_PLAIN_ATOM = re.compile(r"[a-z][a-zA-Z0-9_]*")
# A bare operator is a syntax error in some places, such as before a comma.
_OPERATORS = re.compile(
    "as|discontiguous|div|divmod|dynamic|initialization|is|meta_predicate|mod|module_transparent|multifile|public"
    "|rdiv|rem|table|tdiv|thread_initialization|thread_local|tnot|volatile|xor"
)
_SPECIAL = re.compile("[\\\\'\"\x00-\x1f\x7f-\xa0\u2028\u2029\ud800-\udfff]")


def _escape(found: re.Match[str]) -> str:
    character = found[0]
    if character in "\\'\"":
        return "\\" + character
    # Prolog has no character for half a surrogate pair.
    return "\ufffd" if character >= "\ud800" else f"\\x{ord(character):x}\\"


def needs_escapes(text: str) -> bool:
    """Whether the text differs from how it is written between quotation marks."""
    return bool(_SPECIAL.search(text))


def atom(text: str) -> str:
    """The atom spelled exactly as `text`, quoted only where it must be."""
    if _PLAIN_ATOM.fullmatch(text) and not _OPERATORS.fullmatch(text):
        return text
    return f"'{_SPECIAL.sub(_escape, text)}'"


def string(text: str) -> str:
    """The Prolog string that holds `text`."""
    return f'"{_SPECIAL.sub(_escape, text)}"'


def term(value: object) -> str:
    """Text becomes an atom, a number a number, a truth value `true` or `false`, and a list or tuple a list."""
    if isinstance(value, str):
        return atom(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, float):
        return _float(value)
    if isinstance(value, list | tuple):
        return f"[{','.join(map(term, value))}]"
    raise TypeError(f"a {type(value).__name__} has no Prolog form: use text, a number, a truth value or a list")


def _float(value: float) -> str:
    if math.isnan(value):
        return "1.5NaN"
    if math.isinf(value):
        return "1.0Inf" if value > 0 else "-1.0Inf"
    digits, mark, exponent = repr(float(value)).partition("e")
    return (digits if "." in digits else digits + ".0") + mark + exponent
