"""Narrowing a sentence's lattice to one analysis, given in whole or in part, to see what the constraints say of it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from arcloom.errors import ArcloomError
from arcloom.model import Reading, Sentence, Weighted, Word
from arcloom.model.lattice import BOUNDARIES
from arcloom.pipeline import Parser, stages_of
from arcloom.workbench.examples.expectations import Choice, Parse, spell_reading, symbols_of


class NotMappedError(ArcloomError):
    """The `map` statements do not offer the function tag or boundary, so no constraint is ever asked about it."""


def pinned(
    parser: Parser, sentences: Sequence[Sentence], choices: Collection[Choice], *, one_clause: bool
) -> list[Sentence]:
    """Copies of unweighted sentences, in which the words named have nothing but what was chosen for them.

    With `one_clause`, every boundary that is not named is `@`.
    """
    if choices and any(sentence.lattice for sentence in sentences):
        raise ArcloomError("a lattice is judged as it stands: write the analysis into it")
    parse = Parse([replace(s, words=[replace(word) for word in s.words]) for s in sentences])
    # Where `map` is silent the weights decide, and they might offer anything.
    has_weights = stages_of(parser)["weights"] is not None
    any_function = _free(stages_of(parser).grammar.declarations.functions if has_weights else ())
    stage = stages_of(parser)["constraints"]
    assert stage, "only a constraint's examples come here"
    for word in parse.words:
        word.readings = [
            reading._replace(functions=_free(stage.functions_of(word, reading)) or any_function)
            for reading in word.readings
        ]
        if word.id > 1 and (one_clause or has_weights):
            word.boundaries = _free(["@"] if one_clause else sorted(set(BOUNDARIES) - {"@@"}))
    for choice in choices:
        words = choice.word.find(parse)
        if len(words) > 1:
            form = choice.word.form or "?"
            raise ArcloomError(f"{choice.text} could mean {len(words)} words: write {form}#1 to {form}#{len(words)}")
        _pin_reading(words[0], choice, stages_of(parser).grammar.declarations.functions)
        for boundary in set(choice.symbols).intersection(BOUNDARIES):
            _pin_boundary(parser, parse.sentence_of(words[0]), words[0], boundary)
    return list(parse.sentences)


def _free(names: Iterable[str]) -> Weighted:
    return tuple((name, 0.0) for name in names)


def _pin_reading(word: Word, choice: Choice, declared: Collection[str]) -> None:
    kept: list[Reading] = []
    without_function = []
    for reading in word.readings:
        missing = set(choice.symbols).difference(BOUNDARIES, symbols_of(word, reading))
        if not missing:
            kept.append(reading)
        elif len(missing) == 1 and missing <= dict(reading.functions).keys():
            kept.append(reading._replace(functions=_free(missing)))
        elif len(missing) == 1 and missing.issubset(declared):
            without_function.append(reading)
    if not kept and without_function:
        offered = dict.fromkeys(name for reading in without_function for name, _ in reading.functions)
        raise NotMappedError(f"{choice.text} is not mapped; the word may be {' '.join(offered) or 'nothing'}")
    if not kept:
        has = ", ".join(dict.fromkeys(map(spell_reading, word.readings))) or "none"
        raise ArcloomError(f"{choice.text} is not among the word's readings; it has {has}")
    word.readings = kept


def _pin_boundary(parser: Parser, sentence: Sentence, word: Word, boundary: str) -> None:
    stage = stages_of(parser)["constraints"]
    assert stage, "only a constraint's examples come here"
    word.boundaries = _free([boundary])
    word.readings = [
        reading
        for index, reading in enumerate(word.readings)
        if stage.verdict(sentence, word.id, reading=index, boundary=boundary).outcome != "not offered"
    ]
    if not word.readings:
        raise NotMappedError(f"the boundary {boundary} is not mapped before '{word.form}'")
