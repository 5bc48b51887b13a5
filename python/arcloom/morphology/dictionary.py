"""Large word lists, kept by lemma and inflected when a form is looked up.

A dictionary has far more forms than any text, so they are never spelt out. "ponies" is cut after each letter, and
the cut "pon|ies" finds the paradigms that have "-ies" for lemmas in "-y", and then that "pony" belongs to one.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from arcloom.morphology.entries import Analysis, Entry

if TYPE_CHECKING:
    from arcloom.morphology.descriptions import Description

#: An analysis by its number, and its share of a lemma's uses.
_Cell: TypeAlias = tuple[int, float]
#: A lemma's paradigms, each with the lemma's count.
_Paradigms: TypeAlias = tuple[tuple[str, int], ...]


@dataclass(slots=True)
class Dictionary:
    lemmas: dict[str, _Paradigms] = field(default_factory=dict)
    #: By a form's ending, its lemma's ending and a paradigm.
    cells: dict[str, dict[str, dict[str, list[_Cell]]]] = field(default_factory=dict)
    longest_ending: int = 0

    def analyses(self, form: str) -> Iterator[tuple[str, int, float]]:
        """Each lemma and analysis that is spelt exactly so, with its part of the lemma's count."""
        for cut in range(max(len(form) - self.longest_ending, 0), len(form) + 1):
            for lemma_ending, by_paradigm in self.cells.get(form[cut:], {}).items():
                lemma = form[:cut] + lemma_ending
                for paradigm, count in self.lemmas.get(lemma, ()):
                    for analysis, share in by_paradigm.get(paradigm, ()):
                        yield lemma, analysis, count * share


def compile_dictionary(description: Description, listed: Iterable[Entry], numbers: dict[Analysis, int]) -> Dictionary:
    """A paradigm's cells share a lemma's uses as their tags do in the lexicon files."""
    if not description.dictionary:
        return Dictionary()
    seen: Counter[tuple[str, tuple[str, ...]]] = Counter()
    for entry in listed:
        seen[entry.analysis.category, entry.analysis.tags] += entry.frequency
    dictionary = Dictionary()
    for name in dict.fromkeys(name for name, _ in description.dictionary):
        worth = {cell: seen[cell.analysis.category, cell.analysis.tags] + 1 for cell in description.paradigms[name]}
        total = sum(worth.values())
        for cell, value in worth.items():
            by_paradigm = dictionary.cells.setdefault(cell.ending, {}).setdefault(cell.lemma_ending, {})
            by_paradigm.setdefault(name, []).append((numbers.setdefault(cell.analysis, len(numbers)), value / total))
    by_lemma: dict[str, _Paradigms] = defaultdict(tuple)
    for paradigm_and_count, lemmas in description.dictionary.items():
        for lemma in lemmas:
            by_lemma[lemma] += (paradigm_and_count,)
    # Lemmas that inflect alike share one tuple, in memory and in the cache.
    shared: dict[_Paradigms, _Paradigms] = {}
    dictionary.lemmas = {lemma: shared.setdefault(paradigms, paradigms) for lemma, paradigms in by_lemma.items()}
    dictionary.longest_ending = max(map(len, dictionary.cells), default=0)
    return dictionary
