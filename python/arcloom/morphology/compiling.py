"""From lexicon entries to the tables for look-up and guessing.

Endings are smoothed from short to long, as in Brants's TnT tagger (2000), but over word types.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from arcloom.morphology.descriptions import Description
from arcloom.morphology.dictionary import compile_dictionary
from arcloom.morphology.entries import Analysis, Entry
from arcloom.morphology.names import NameSpelling
from arcloom.morphology.stem_compiling import compile_stems
from arcloom.morphology.tables import LONGEST_ENDING, SHORTEST_STEM, Edit, Guess, Tables, shape

#: Unknown words behave like the forms seen at most this often.
_RARE = 10
#: How many forms' worth of trust the next shorter ending gets.
_SMOOTHING = 5.0
_FAINTEST = 0.003
_MOST_GUESSES = 14
#: A category is open if it has this share of the rare forms.
_OPEN_SHARE = 0.02
#: With fewer listed forms than this, the guesser learns from those of the paradigms too.
_ENOUGH_EXAMPLES = 1000
#: A form that is its lemma cut short is a slip of the pen, unless this share of its category's forms are cut so.
_SHORTENING_SHARE = 0.002

#: A form, its lemma and the number of its analysis.
_Key: TypeAlias = tuple[str, str, int]


class _Row(NamedTuple):
    form: str
    lemma: str
    analysis: int
    frequency: float
    edit: Edit


def compile_tables(entries: Iterable[Entry], description: Description, compound_mark: str) -> Tables:
    numbers: dict[Analysis, int] = {}
    counts: dict[_Key, float] = defaultdict(float)
    plain: dict[tuple[str, str, tuple[str, ...]], Analysis] = {}

    def key_of(entry: Entry) -> _Key:
        # A written entry that repeats a derived one, short of its xpos, is the same reading.
        form, lemma, analysis, _ = entry
        first = plain.setdefault((form, analysis.category, analysis.tags), analysis)
        return form, lemma, numbers.setdefault(analysis if analysis.xpos else first, len(numbers))

    listed = list(entries)
    for entry in listed:
        counts[key_of(entry)] += entry.frequency
    # Paradigms give far more forms than text does, in other proportions, so the guesser learns from the listed entries.
    attested = _by_form(counts, compound_mark)
    for entry, share in _shares(description.entries, listed):
        counts[key_of(entry)] += share
    by_form = _by_form(counts, compound_mark)
    examples = attested if len(attested) >= _ENOUGH_EXAMPLES else by_form
    written = {
        ending: tuple(
            (numbers.setdefault(rule.analysis, len(numbers)), 1 / len(rules), (ending, rule.lemma_ending, False))
            for rule in rules
        )
        for ending, rules in description.endings.items()
    }
    by_stem = compile_stems(description.stem_rules, listed, numbers, compound_mark)
    dictionary = compile_dictionary(description, listed, numbers)
    analyses = _with_xposes(numbers, listed)
    rare = [row for rows in examples.values() if sum(row.frequency for row in rows) <= _RARE for row in rows]
    shares = Counter(analyses[row.analysis].category for row in rare)
    open_categories = frozenset(category for category, count in shares.items() if count >= _OPEN_SHARE * len(rare))
    content = [row for rows in by_form.values() for row in rows if analyses[row.analysis].category in open_categories]
    forms = {key: tuple(row[:4] for row in rows) for key, rows in by_form.items()}
    lemmas = [row.lemma for rows in by_form.values() for row in rows]
    lemmas += [lemma for rows in by_stem.stems.values() for lemma, _, _ in rows]
    return Tables(
        analyses=analyses,
        forms=forms,
        endings=_endings(rare),
        stems=_stems(content, analyses, compound_mark),
        inflections=_inflections(content, analyses, written),
        siblings=_siblings(examples.values()),
        open_categories=open_categories,
        written_endings=written,
        clitics=description.clitics,
        classes=description.classes,
        by_stem=by_stem,
        dictionary=dictionary,
        lemmas=frozenset(lemmas),
        names=NameSpelling.of(forms),
    )


def _with_xposes(analyses: Iterable[Analysis], listed: list[Entry]) -> list[Analysis]:
    """An analysis with no xpos takes the commonest that the lexicon files give to its category and tags."""
    seen: Counter[Analysis] = Counter()
    for entry in listed:
        if entry.analysis.xpos:
            seen[entry.analysis] += entry.frequency
    usual = {analysis[:2]: analysis for analysis in sorted(seen, key=seen.__getitem__)}
    return [analysis if analysis.xpos else usual.get(analysis[:2], analysis) for analysis in analyses]


def _by_form(counts: dict[_Key, float], compound_mark: str) -> dict[str, list[_Row]]:
    by_form: dict[str, list[_Row]] = defaultdict(list)
    for (form, lemma, number), frequency in counts.items():
        edit = _edit(form, lemma.replace(compound_mark, "") or lemma)
        by_form[form.lower()].append(_Row(form, lemma, number, frequency, edit))
    return by_form


def _shares(inflected: list[Entry], listed: list[Entry]) -> list[tuple[Entry, float]]:
    """The cells of a paradigm that are spelt alike share their count, and the commoner analyses get more of it."""
    seen: Counter[tuple[str, tuple[str, ...]]] = Counter()
    for entry in listed:
        seen[entry.analysis[:2]] += entry.frequency
    worth = {entry: seen[entry.analysis[:2]] + 1 for entry in inflected}
    totals: Counter[tuple[str, str, str]] = Counter()
    for entry, value in worth.items():
        totals[entry.form, entry.lemma, entry.analysis.category] += value
    return [
        (entry, entry.frequency * value / totals[entry.form, entry.lemma, entry.analysis.category])
        for entry, value in worth.items()
    ]


def _edit(form: str, lemma: str) -> Edit:
    lower, lower_lemma = form.lower(), lemma.lower()
    shared = _shared_length(lower, lower_lemma)
    return lower[shared:], lower_lemma[shared:], lemma == lower_lemma


def _shared_length(first: str, second: str) -> int:
    differing = (at for at, (one, other) in enumerate(zip(first, second, strict=False)) if one != other)
    return next(differing, min(len(first), len(second)))


def _endings(rows: list[_Row]) -> dict[str, tuple[Guess, ...]]:
    groups: dict[str, list[_Row]] = defaultdict(list)
    for row in rows:
        kind, lower = shape(row.form), row.form.lower()
        for length in range(min(LONGEST_ENDING, len(lower) - 1) + 1):
            groups[kind + lower[len(lower) - length :]].append(row)
    groups[""] = rows
    endings: dict[str, tuple[Guess, ...]] = {}
    for key in sorted(groups, key=len):
        if len(groups[key]) > 1 or len(key) <= 4:
            shorter = endings[key[0] + key[2:]] if len(key) > 1 else ()
            endings[key] = _smoothed(groups[key], max(len(key) - 1, 0), shorter)
    return endings


def _smoothed(rows: list[_Row], length: int, shorter: tuple[Guess, ...]) -> tuple[Guess, ...]:
    total = len(rows) + (_SMOOTHING if shorter else 0)
    shares = {analysis: share * _SMOOTHING / total for analysis, share, _ in shorter}
    edits = {analysis: edit for analysis, _, edit in shorter}
    votes: dict[tuple[int, Edit], int] = {}
    for row in rows:
        shares[row.analysis] = shares.get(row.analysis, 0) + 1 / total
        edits.setdefault(row.analysis, ("", "", row.edit[2]))
        if len(row.edit[0]) <= length:
            votes[row.analysis, row.edit] = votes.get((row.analysis, row.edit), 0) + 1
    edits.update(sorted(votes, key=votes.__getitem__))
    best = sorted(shares, key=shares.__getitem__, reverse=True)[:_MOST_GUESSES]
    floor = min(_FAINTEST, shares[best[0]]) if best else 0
    return tuple((analysis, shares[analysis], edits[analysis]) for analysis in best if shares[analysis] >= floor)


def _stems(rows: list[_Row], analyses: list[Analysis], compound_mark: str) -> dict[str, tuple[tuple[str, str], ...]]:
    stems: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    for row in rows:
        plain = row.lemma.replace(compound_mark, "").lower()
        for stem in dict.fromkeys([plain, plain[:-1], plain[:-2], plain.removesuffix(row.edit[1])]):
            if len(stem) >= SHORTEST_STEM:
                stems[stem][row.lemma, analyses[row.analysis].category] = None
    return {stem: tuple(lemmas) for stem, lemmas in stems.items()}


def _inflections(
    rows: list[_Row], analyses: list[Analysis], written: dict[str, tuple[Guess, ...]]
) -> dict[tuple[str, str, str], tuple[tuple[int, float], ...]]:
    counts: dict[tuple[str, str, str], Counter[int]] = defaultdict(Counter)
    edits = [(row.analysis, row.edit) for row in rows]
    edits += [(analysis, edit) for guesses in written.values() for analysis, _, edit in guesses]
    for analysis, (ending, lemma_ending, _) in edits:
        shared = _shared_length(ending, lemma_ending)
        counts[ending[shared:], lemma_ending[shared:], analyses[analysis].category][analysis] += 1
    sizes = Counter(analyses[analysis].category for analysis, _ in edits)
    return {
        key: tuple((analysis, count / (seen.total() + 2)) for analysis, count in seen.most_common(4))
        for key, seen in counts.items()
        if key[0] or not key[1] or seen.total() >= _SHORTENING_SHARE * sizes[key[2]]
    }


def _siblings(forms: Iterable[list[_Row]]) -> dict[int, tuple[Guess, ...]]:
    seen: Counter[int] = Counter()
    together: dict[int, dict[int, list[Edit]]] = defaultdict(lambda: defaultdict(list))
    for rows in forms:
        if sum(row.frequency for row in rows) > 1:
            edits = {row.analysis: row.edit for row in rows if row.form == rows[-1].form}
            seen.update(edits.keys())
            for analysis in edits:
                for other in edits:
                    if other != analysis:
                        together[analysis][other].append(edits[other])
    return {
        analysis: tuple(
            (other, share, Counter(edits).most_common(1)[0][0])
            for other, edits in others.items()
            if len(edits) > 1 and (share := len(edits) / (seen[analysis] + 2)) >= 0.02
        )
        for analysis, others in together.items()
    }
