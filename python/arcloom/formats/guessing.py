"""Telling an input's format from its name and its first lines."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import PurePath

_SUFFIXES = {".conllu": "conllu", ".mrg": "penn", ".ptb": "penn", ".md": "markdown", ".markdown": "markdown"} | {
    f".{name}": name for name in ("tagged", "lattice", "cg", "apertium", "iob", "penn", "brackets", "xml", "jsonl")
}
_SAMPLE = 8192
_COMMENTS = r"(?:#.*\n\s*)*"
_TAGGED = r"(?:\\ |\S)+/[^\s/\[a-z0-9][^\s/\[]*(?:\[[^\]\n]*\])?(?!\S)"
# The first that matches the start of the sample wins. Prose should match none.
_OPENINGS = {
    "xml": r"<\?xml\s|<!DOCTYPE arcloom|<arcloom[\s>]",
    "jsonl": r'\{\s*"[a-z_]+"\s*:',
    "conllu": rf"#\s*(?:sent_id|newdoc|newpar|global\.columns)\b|{_COMMENTS}"
    r"(?:[01](?:[-.]\d+)?(?:\t[^\t\n]*){5}|"
    r"1(?:-\d+)?(?:[ \t]+\S+){5}[ \t]+(?:\d+|_)[ \t]+\S+[ \t]+(?:_|\d\S*:\S+)\s)",
    "cg": r'(?:.*\n)*?"<.+>".*\n(?:;?[ \t]+"|"<|\s*\Z)|<STREAMCMD:',
    "apertium": r"(?:\\.|\[(?:\\.|[^\\\]])*\]+|[^\w^\[\\])*"
    r"\^(?:\\.|[^\\$^\n])*?(?:/[*@]|<[^<>\s]+>)(?:\\.|[^\\$\n])*\$",
    "lattice": r"(?://.*\n\s*)*\(\s*(?:\(?/?\s*\(?\s*)*@@",
    "penn": r"(?:\*.*\n\s*)*\(\s*(?:[A-Z][^\s()]*\s*)?\(\s*[^\sa-z()]+\s*[\s(]",
    "iob": r"-DOCSTART-|(?:\S+[ \t]+\S+[ \t]+(?:[BIES]-\S+|O)[ \t]*(?:\n\s*|\Z)){2}|\S+[ \t]+\S+[ \t]+[BI]-[A-Z]+\s*\n",
    "brackets": r"(?:\S+ +){0,3}[A-Z][\w-]*(?:\[[^\]\n]*\])?\{.*\}",
    "tagged": rf"{_TAGGED}\s+{_TAGGED}(?:[ \t]+{_TAGGED})*+[ \t]*(?:\n|\S*\Z)",
}


def guess(pieces: Iterator[str], name: str) -> tuple[str, Iterator[str]]:
    """The format, and the pieces again from their start."""
    if known := _SUFFIXES.get(PurePath(name.lower().removesuffix(".gz")).suffix):
        return known, pieces
    sample = ""
    for piece in pieces:
        sample += piece
        # After a flush the sender waits for an answer.
        if len(sample) >= _SAMPLE or "\0" in sample.lstrip("\0") or "<STREAMCMD:FLUSH>" in sample:
            break
    opening = re.sub(r"\r\n?", "\n", sample[:_SAMPLE]).replace("\0", "").lstrip()
    found = next((format for format, pattern in _OPENINGS.items() if re.match(pattern, opening)), "text")
    return found, chain([sample], pieces)
