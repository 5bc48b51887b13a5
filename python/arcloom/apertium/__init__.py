"""Analyses as Apertium, CG-3 and HFST write them, which both the stream formats and outside analysers read."""

from __future__ import annotations

from collections.abc import Iterator

from arcloom.apertium.analyses import escape
from arcloom.apertium.units import TOKEN, read_unit
from arcloom.model import Reading

__all__ = ["analysed_words", "escape"]


def analysed_words(stream: str) -> Iterator[tuple[str, list[Reading]]]:
    """Each well-formed unit's form and readings. An unknown word has none."""
    for token in TOKEN.finditer(stream):
        if token["unit"] and not isinstance(cohort := read_unit(token[0]), str):
            yield cohort.form, cohort.readings()
