"""The answers of `hfst-lookup` and foma's `flookup`: a form, an analysis and perhaps a weight on each line."""

from __future__ import annotations

import math
import re

from arcloom.apertium.analyses import Analysis, Part, analysis_of, reading_of
from arcloom.model import Reading

_FLAG_DIACRITIC = re.compile(r"@[PNDRCU]\.[^@\s]+@|@_EPSILON_SYMBOL_@")
# A `#` before the first tag is part of the lemma, and so is a `+` that no tag follows.
_PART = re.compile(r"(.+?)((?:\+[^+#]+)+)(?:#|\Z)")


def looked_up(answers: str) -> dict[str, list[Reading]]:
    """The readings of each form that the transducer knows."""
    found: dict[str, list[Reading]] = {}
    for line in answers.split("\n"):
        form, written, weight, *_ = [*line.removesuffix("\r").split("\t"), "", ""]
        if not written.endswith("+?") and (analysis := _analysis(_FLAG_DIACRITIC.sub("", written))):
            found.setdefault(form, []).append(reading_of(analysis)._replace(weight=_weight(weight)))
    return found


def _analysis(written: str) -> Analysis:
    """Read `hen+N#house+N+Sg`, or the same in Apertium's tags."""
    if (analysis := analysis_of(written)) and analysis[0].tags:
        return analysis
    parts = [
        Part(lemma, tuple(tags[1:].split("+"))) for lemma, tags in _PART.findall(written if "+" in written else "")
    ]
    return (*(Part(part.lemma, (*part.tags, "Cmp")) for part in parts[:-1]), *parts[-1:])


def _weight(text: str) -> float:
    try:
        # HFST writes numbers as the locale has them.
        weight = float(text.replace(",", "."))
    except ValueError:
        return 0.0
    return weight if math.isfinite(weight) else 0.0
