"""Telling an input's format from its name and its first lines."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import PurePath

from arcloom.errors import InputError

_SUFFIXES = {
    **{f".{name}": name for name in ("tagged", "lattice", "cg", "apertium", "iob", "penn", "brackets", "xml", "jsonl")},
    **dict.fromkeys((".conllu", ".conllup"), "conllu"),
    **dict.fromkeys((".mrg", ".ptb"), "penn"),
    **dict.fromkeys((".md", ".markdown"), "markdown"),
    ".lines": "lines",
}
_SAMPLE = 8192

# No pattern may go back over what it has read: every repetition is possessive, bounded or in an atomic group.
_COMMENTS = r"(?:#.*+\n\s*+)*+"
_FEATURES = r"(?:\[[^\[\]\n]*+\])?+"
_TAGGED = rf"(?>(?:\\ |\S)+/[^\s/\[a-z0-9][^\s/\[]*+{_FEATURES}(?!\S))"
_COLUMN = r"[ \t]++\S++"
# Prose has braces too, as in `S{1,2}`. Its phrase would have no word, or its line a stop that touches a word.
_NO_PROSE = r"(?!.*[^\s}\]][.!?:][ \t]*+(?:\n|\Z))"
_PHRASE = rf"[A-Z][\w-]*+{_FEATURES}\{{(?![\w.]*+(?:,\S|(?<![^\W\d])\}}))[^}}\n]*+\}}"
#: The first that matches the start of the sample wins. Prose should match none.
_OPENINGS = {
    "xml": r"<\?xml\s|<!DOCTYPE arcloom|<arcloom[\s>]",
    "jsonl": r'\{\s*+"[a-z_]++"\s*+:',
    "conllu": rf"#\s*+(?:sent_id|newdoc|newpar|global\.columns)\b|{_COMMENTS}"
    r"(?:[01](?:[-.]\d++)?(?:\t[^\t\n]*+){5}|"
    rf"1(?:-\d++)?(?:{_COLUMN}){{5}}[ \t]++(?:\d++|_){_COLUMN}[ \t]++(?:_|\d[^\s:]*+:\S++)\s)",
    "cg": r'(?:.*+\n)*?(?>"<.+?>").*+\n(?:;?[ \t]++"|"<|\s*+\Z)|<STREAMCMD:',
    "apertium": r"(?:\\.|\[(?:\\.|[^\\\]])*+\]++|[^\w^\[\\])*+"
    r"\^(?>(?:\\.|[^\\$^\n])*?(?:/[*@]|<[^<>\s]++>))(?:\\.|[^\\$\n])*+\$",
    "lattice": r"(?://.*+\n\s*+)*+\([\s(/]*+@@",
    "penn": r"(?:\*.*+\n\s*+)*+\(\s*+(?:[A-Z][^\s()]*+\s*+)?+\(\s*+[^\sa-z()]++(?:\s*+\(|\s++[^\s()]++\s*+\))",
    "iob": rf"-DOCSTART-|(?:\S++{_COLUMN}[ \t]++(?:[BIES]-\S++|O)[ \t]*+(?:\n\s*+|\Z)){{2}}"
    rf"|\S++{_COLUMN}[ \t]++[BI]-[A-Z]++[ \t]*+\n",
    "brackets": rf"{_NO_PROSE}(?:\S++ ++){{0,3}}{_PHRASE}",
    "tagged": rf"{_TAGGED}\s++{_TAGGED}(?:[ \t]++{_TAGGED})*+[ \t]*+(?:\n|\S*+\Z)",
}
#: Text with markup that no reader takes off.
_MARKED_UP = {
    "HTML": r"(?is)(?:(?><\?xml.*?>|<!--.*?-->)\s*+)*+"
    r"<(?:!doctype\s++html|html|head|body|meta|title|div|p|h[1-6]|table|ul|article|section)[\s>]",
    "RTF": r"\{\\rtf",
    "LaTeX": r"(?:%.*+\n\s*+)*+\\documentclass\b",
    "PostScript": r"%!PS",
    "a subtitle file": r"WEBVTT\b|1[ \t]*+\n\d\d:\d\d:\d\d,\d{3} -->",
}


def format_by_name(name: str) -> str | None:
    return _SUFFIXES.get(PurePath(name.lower().removesuffix(".gz")).suffix)


def guess(pieces: Iterator[str], name: str) -> tuple[str, Iterator[str]]:
    """The format, and the pieces again from their start."""
    if known := format_by_name(name):
        return known, pieces
    sample = ""
    for piece in pieces:
        sample += piece
        # After a flush the sender waits for an answer.
        if len(sample) >= _SAMPLE or "\0" in sample.lstrip("\0") or "<STREAMCMD:FLUSH>" in sample:
            break
    opening = re.sub(r"\r\n?", "\n", sample[:_SAMPLE]).replace("\0", "").lstrip()
    for kind, pattern in _MARKED_UP.items():
        if re.match(pattern, opening):
            advice = "convert it to plain text or Markdown first, or give --from text to parse it as it is"
            raise InputError(f"this is {kind}, not plain text; {advice}", name)
    found = next((format for format, pattern in _OPENINGS.items() if re.match(pattern, opening)), "text")
    return found, chain([sample], pieces)


def naming_guess(error: InputError, format: str) -> InputError:
    cause = f"{error.cause} (the format was guessed to be {format}; --from names another)"
    return InputError(cause, error.source, error.line)
