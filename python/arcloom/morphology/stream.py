"""Asking about single words in the Apertium stream."""

from __future__ import annotations

import re

from arcloom.model import Reading

_RESERVED = re.compile(r"[\\^$/<>@\[\]{}]")
_UNIT = re.compile(r"\^((?:[^\\$]|\\.)*)\$")
_READING = re.compile(r"(?:[^\\/]|\\.)+")
_PART = re.compile(r"\+?((?:[^\\<]|\\.)*)((?:<[^<>]*>)+)")


def request(forms: list[str]) -> bytes:
    return "".join(_RESERVED.sub(r"\\\g<0>", form.replace("\0", " ")) + "\n\0" for form in forms).encode(
        errors="replace"
    )


def whole_word_readings(answer: str) -> list[Reading]:
    unit = _UNIT.fullmatch(answer.strip())
    readings = []
    for text in _READING.findall(unit[1])[1:] if unit else ():
        if parts := _PART.findall(text):
            category, *tags = parts[-1][1][1:-1].split("><")
            lemma = re.sub(r"\\(.)", r"\1", "#".join(lemma for lemma, _ in parts))
            readings.append(Reading(lemma, category, tuple(tags), parts=len(parts)))
    return readings
