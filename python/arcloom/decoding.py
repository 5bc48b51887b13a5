"""Bytes to text, for input and grammar files alike."""

from pathlib import Path

from arcloom.errors import InputError


def read_text(path: Path, encoding: str | None = None) -> str:
    """A whole file as text with `\\n` line ends, however it was saved."""
    try:
        return path.read_text(encoding=encoding or "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(str(error), str(path)) from None
