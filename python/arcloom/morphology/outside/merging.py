"""Weighing an outside analyser's readings together with the lexicon's."""

from __future__ import annotations

from math import exp

from arcloom.model import Reading
from arcloom.morphology.lexicon import Lexicon, cost, mixed
from arcloom.text.spelling import normalise

#: The analyser's worth beside one sighting of the form, and beside the guesses for an unknown form.
_BESIDE_ENTRIES = 0.7
_BESIDE_GUESSES = 12.0
_BESIDE_NAMES = 2.0


def merged(form: str, built_in: list[Reading], outside: list[Reading], lexicon: Lexicon) -> list[Reading]:
    """The analyser's simplest readings beside the built-in ones, which also say how likely each is."""
    seen = lexicon.frequency(form)
    open_categories = lexicon.tables.open_categories
    if seen and built_in[0].category not in open_categories:
        # Tag sets disagree most about function words, and the lexicon knows those well.
        outside = [reading for reading in outside if reading.category in open_categories]
    if not outside:
        return built_in
    fewest = min(reading.parts for reading in outside)
    outside = [_aligned(reading, built_in, lexicon) for reading in outside if reading.parts == fewest]
    outside = with_priors(outside, built_in)
    if seen:
        return mixed([(built_in, seen), (outside, _BESIDE_ENTRIES)], built_in[:1] + outside)
    # A capital may make any word a name, which the analyser cannot know.
    return mixed([(outside, _BESIDE_GUESSES if form.islower() else _BESIDE_NAMES), (built_in, 1.0)], outside)


def _aligned(reading: Reading, built_in: list[Reading], lexicon: Lexicon) -> Reading:
    """The reading as the lexicon would put it: with its compound mark, and the tags that the analyser leaves out."""
    lemma = normalise(reading.lemma)
    lemma = lemma.replace("#", lexicon.compound_mark) if reading.parts > 1 else lemma
    tags = set(reading.tags)
    fuller = [other for other in built_in if other.category == reading.category and tags.issubset(other.tags)]
    model = next((other for other in fuller if other.tags == reading.tags), fuller[0] if fuller else reading)
    return reading._replace(lemma=lemma, tags=model.tags, xpos=model.xpos, source="")


def with_priors(outside: list[Reading], built_in: list[Reading]) -> list[Reading]:
    """Weigh outside readings by their own weights and by how likely their like is among the built-in ones."""
    lightest = min(reading.weight for reading in outside)
    support = [_support(reading, built_in) * exp(-min(reading.weight - lightest, 20)) for reading in outside]
    total = sum(support)
    weighed = (reading._replace(weight=cost(share / total)) for reading, share in zip(outside, support, strict=True))
    return sorted(weighed, key=lambda reading: reading.weight)


def _support(reading: Reading, built_in: list[Reading]) -> float:
    alike = (other for other in built_in if other.category == reading.category)
    return 0.1 + sum(exp(-other.weight) * (1 if other.tags == reading.tags else 0.3) for other in alike)
