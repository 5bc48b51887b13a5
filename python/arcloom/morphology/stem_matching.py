"""Reading a form as a known stem and a chain of suffixes, alone or as the last part of a compound."""

from __future__ import annotations

from collections.abc import Iterator

from arcloom.morphology.tables import SHORTEST_STEM, StemTables

#: What a match is worth when the form has a capital and the lemma has none, and the other way round.
_CAPITALISED, _DECAPITALISED = 0.5, 0.02
_SHORTEST_LAST_PART = 4
_LONGEST_STEM = 24

#: Where the stem starts in the form, its lemma, the number of the analysis, and how common such a word is.
Match = tuple[int, str, int, float]


def matches(tables: StemTables, form: str, lower: str, *, compounds: bool) -> Iterator[list[Match]]:
    """The analyses of the whole form, then of each last part, longest first. A hyphen always starts a part."""
    folded = lower.translate(tables.alike)
    size = len(lower)
    cuts = [
        (cut, kinds)
        for cut in range(size, max(size - tables.longest_ending, 1) - 1, -1)
        if (kinds := tables.endings.get(folded[cut:]))
    ]
    starts = [0]
    if hyphen := lower.rfind("-") + 1:
        starts.append(hyphen)
    if compounds:
        starts += range(max(SHORTEST_STEM, hyphen + 1, size - _LONGEST_STEM), size - _SHORTEST_LAST_PART + 1)
    for start in starts:
        whole = start in (0, hyphen)
        found = [
            (start, lemma, analysis, worth * share * _case_fit(form[start : start + 1], lemma))
            for cut, kinds in cuts
            if whole or cut - start >= SHORTEST_STEM
            for lemma, kind, worth in tables.stems.get(lower[start:cut], ())
            if whole or not lemma[0].isupper()
            for analysis, share in kinds.get(kind, ())
        ]
        if found:
            yield found


def _case_fit(initial: str, lemma: str) -> float:
    if initial.isupper() == lemma[0].isupper():
        return 1.0
    return _CAPITALISED if initial.isupper() else _DECAPITALISED
