"""From stem rules and lemmas to tables of stems and of endings, whose size is their sum and not their product."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from arcloom.morphology.entries import Analysis, Entry, ordered
from arcloom.morphology.stem_rules import StemRules
from arcloom.morphology.tables import StemTables
from arcloom.system.memo import Memo

#: A tag set that the lexicon files lack counts as seen this often, for each of its tags beyond the first two.
_UNSEEN = 0.6


def compile_stems(
    rules: StemRules, listed: Sequence[Entry], numbers: dict[Analysis, int], compound_mark: str
) -> StemTables:
    """New analyses are added to `numbers`."""
    if not rules.stems:
        return StemTables()
    kinds: dict[tuple[str, tuple[str, ...], str], int] = {}
    stems: dict[str, dict[tuple[str, int, float], None]] = defaultdict(dict)
    for (lemma, category), count in _lemmas(rules, listed, compound_mark).items():
        plain = lemma.replace(compound_mark, "").lower()
        inherent = _inherent(rules, plain, category)
        for stem, suffixes in _stems(rules, plain, category):
            kind = kinds.setdefault((category, inherent, suffixes), len(kinds))
            stems[stem][lemma, kind, count**0.5] = None
    endings = _endings(rules, kinds, listed, numbers)
    return StemTables(
        stems={stem: tuple(rows) for stem, rows in stems.items() if stem},
        endings=endings,
        longest_ending=max(map(len, endings), default=0),
        alike=rules.alike,
    )


def _lemmas(rules: StemRules, listed: Iterable[Entry], compound_mark: str) -> Counter[tuple[str, str]]:
    """The last part of a compound is a lemma too."""
    counts = Counter(rules.lemmas)
    for _, lemma, (category, _, _), frequency in listed:
        if category in rules.stems and lemma[-1].isalpha():
            counts[lemma, category] += frequency
            if compound_mark and compound_mark in lemma:
                counts[lemma.rpartition(compound_mark)[2], category] += 1
    return counts


def _inherent(rules: StemRules, lemma: str, category: str) -> tuple[str, ...]:
    fitting = [tags for pattern, tags in rules.inherent.get(category, ()) if pattern.search(lemma)]
    return _joined[tuple(reversed(fitting))]


def _stems(rules: StemRules, lemma: str, category: str) -> Iterator[tuple[str, str]]:
    """Each stem by the first rule that fits, with a set of suffixes that may follow it."""
    for pattern, stems in rules.stems.get(category, ()):
        if found := pattern.search(lemma):
            for replacement, changes, following in stems:
                stem = lemma[: found.start()] + found.expand(replacement)
                for change in changes:
                    stem = _changed(stem, rules.changes[change])
                yield from ((stem, suffixes) for suffixes in following)
            return


def _changed(stem: str, steps: Iterable[tuple[re.Pattern[str], str]]) -> str:
    return next((pattern.sub(replacement, stem, 1) for pattern, replacement in steps if pattern.search(stem)), stem)


def _join(tag_sets: tuple[tuple[str, ...], ...]) -> tuple[str, ...]:
    """A later value of a feature replaces an earlier one."""
    return ordered({tag.partition("=")[0]: tag for tags in tag_sets for tag in tags}.values())


_joined = Memo(_join)


def _endings(
    rules: StemRules,
    kinds: dict[tuple[str, tuple[str, ...], str], int],
    listed: Iterable[Entry],
    numbers: dict[Analysis, int],
) -> dict[str, dict[int, tuple[tuple[int, float], ...]]]:
    def chains_from(key: tuple[str, str]) -> list[tuple[str, tuple[str, ...]]]:
        name, category = key
        found = []
        for text, tags, following, categories in rules.suffixes[name]:
            if not categories or category in categories:
                rests = [rest for later in following for rest in chains[later, category]] if following else [("", ())]
                found += [(text.translate(rules.alike) + rest, _joined[tags, more]) for rest, more in rests]
        return list(dict.fromkeys(found))

    chains = Memo(chains_from)
    # An analysis that the lexicon files have keeps its xpos.
    known = {analysis[:2]: number for analysis, number in reversed(numbers.items())}
    seen: Counter[tuple[str, tuple[str, ...]]] = Counter()
    totals: Counter[str] = Counter()
    for entry in listed:
        seen[entry.analysis[:2]] += entry.frequency
        totals[entry.analysis.category] += entry.frequency
    by_ending: dict[str, dict[int, tuple[tuple[int, float], ...]]] = defaultdict(dict)
    for (category, inherent, suffixes), kind in kinds.items():
        for ending, own in chains[suffixes, category]:
            key = category, _joined[inherent, own]
            if key not in known:
                known[key] = numbers[Analysis(*key)] = len(numbers)
            # How common an inflection is says little about the lemma's own tags, so the commoner count holds.
            count = max(seen[key], seen[category, own]) + _UNSEEN ** max(len(own) - 2, 0)
            share = count / (totals[category] + 1)
            by_ending[ending][kind] = (*by_ending[ending].get(kind, ()), (known[key], share))
    return dict(by_ending)
