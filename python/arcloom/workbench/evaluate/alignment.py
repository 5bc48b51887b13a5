"""Pairing the words of two tokenisations of one text, as the CoNLL 2018 shared task defined it.

Plain words pair when their spans are equal. Around multiword tokens, whose words have no spans of their own, words
pair by the longest common subsequence of their forms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from arcloom.workbench.evaluate.sheet import Row, without_spaces


def align(gold: Sequence[Row], found: Sequence[Row]) -> dict[int, int]:
    """For each gold row that has a partner, the partner's row."""
    partners: dict[int, int] = {}
    g = f = 0
    while g < len(gold) and f < len(found):
        ours, theirs = gold[g], found[f]
        if ours.in_multiword or theirs.in_multiword:
            # A plain word that began before the multiword token is no part of the stretch.
            g += not ours.in_multiword and ours.start < theirs.start
            f += not theirs.in_multiword and theirs.start < ours.start
            token = ours if ours.in_multiword else theirs
            gold_end, found_end = _stretch(gold, found, g, f, max(token.end, token.start + 1))
            pairs = _common_subsequence(_forms(gold[g:gold_end]), _forms(found[f:found_end]))
            partners.update((g + left, f + right) for left, right in pairs)
            g, f = gold_end, found_end
        elif (ours.start, ours.end) == (theirs.start, theirs.end):
            partners[g] = f
            g, f = g + 1, f + 1
        elif ours.start <= theirs.start:
            g += 1
        else:
            f += 1
    return partners


def _stretch(gold: Sequence[Row], found: Sequence[Row], g: int, f: int, end: int) -> tuple[int, int]:
    """The rows after the shortest stretch that reaches `end` and cuts no multiword token."""
    while True:
        waiting = [*gold[g : g + 1], *found[f : f + 1]]
        if not any(row.start < end if row.in_multiword else row.end <= end for row in waiting):
            return g, f
        earliest = min(waiting, key=lambda row: row.start)
        g, f = (g + 1, f) if g < len(gold) and earliest is waiting[0] else (g, f + 1)
        if earliest.in_multiword:
            end = max(end, earliest.end)


def _forms(rows: Sequence[Row]) -> list[str]:
    return [(row.form if row.in_multiword else without_spaces(row.form)).lower() for row in rows]


def _common_subsequence(left: list[str], right: list[str]) -> Iterator[tuple[int, int]]:
    longest = [[0] * (len(right) + 1) for _ in range(len(left) + 1)]
    for i in reversed(range(len(left))):
        for j in reversed(range(len(right))):
            paired = longest[i + 1][j + 1] + 1 if left[i] == right[j] else 0
            longest[i][j] = max(paired, longest[i + 1][j], longest[i][j + 1])
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] == right[j]:
            yield i, j
            i, j = i + 1, j + 1
        elif longest[i + 1][j] >= longest[i][j + 1]:
            i += 1
        else:
            j += 1
