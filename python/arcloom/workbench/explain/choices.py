"""What became of a reading, function tag or boundary, and why a sentence was left with none."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from arcloom.errors import ArcloomError
from arcloom.model import Reading, Word
from arcloom.model.lattice import BOUNDARIES
from arcloom.pipeline import stages_of
from arcloom.workbench.examples.expectations import Choice, WordName, spell_reading, symbols_of
from arcloom.workbench.explain.history import History
from arcloom.workbench.wording import cite, indented


def explain_giving_way(history: History, number: int) -> Iterator[str]:
    if not (relaxed := history.final.sentences[number].relaxed):
        return
    if history.has_seen("constraints") and (stage := stages_of(history.parser)["constraints"]):
        conflict = stage.conflict(history.after("weights").sentences[number])
        yield "no reading satisfies" + (" all of these:" if len(conflict) > 1 else ":")
        yield from indented(map(cite, conflict))
    yield f"gave way: {', '.join(map(cite, relaxed))}"


def explain_choice(history: History, choice: Choice) -> Iterator[str]:
    if not history.has_seen("constraints"):
        raise ArcloomError("a finished parse has lost its other readings: give 'arcloom explain' the input itself")
    words = choice.word.find(history.final)
    for word in words:
        sentence = history.sentence_after("weights", word)
        heading = choice.text + (f" ({sentence.place}, word {word.id})" if len(words) > 1 else "")
        if word in choice.find(history.final):
            yield f"{heading}: chosen"
        elif sentence.words:
            yield heading
            yield from indented(_fates(history, word, choice))
        elif stage := stages_of(history.parser)["constraints"]:
            yield f"{heading}: {_fate(stage.verdict(sentence, word.id, symbols=choice.symbols), 'not in the lattice')}"


def rejected_readings(history: History, word: Word) -> Iterator[str]:
    """A line for each of the morphology's readings that was not chosen, with what became of it."""
    return (line for line in _fates(history, word, Choice("", WordName(), ())) if not line.endswith(": chosen"))


def _fates(history: History, word: Word, choice: Choice) -> Iterator[str]:
    """A line for each reading that the choice could mean."""
    stage = stages_of(history.parser)["constraints"]
    analysed = history.sentence_after("morphology", word).words[word.id - 1]
    sentence = history.sentence_after("weights", word)
    weighed = sentence.words[word.id - 1]
    boundaries = [symbol for symbol in choice.symbols if symbol in BOUNDARIES]
    boundary = boundaries[0] if boundaries else None
    known = {*stages_of(history.parser).grammar.declarations.functions}
    known.update(name for reading in weighed.readings for name, _ in reading.functions)
    known.update(name for reading in analysed.readings if stage for name in stage.functions_of(analysed, reading))
    function = next((symbol for symbol in choice.symbols if symbol in known), None)
    wanted = set(choice.symbols) - {boundary, function}
    meant = {_identity(reading): reading for reading in analysed.readings if wanted <= symbols_of(analysed, reading)}
    if not meant:
        yield f"never offered; the word's readings are {', '.join(map(spell_reading, analysed.readings)) or 'none'}"
    left = [_identity(reading) for reading in weighed.readings]
    for identity, reading in meant.items():
        index = left.index(identity) if identity in left else None
        if index is None:
            fate = "dropped by the weights"
        elif stage:
            verdict = stage.verdict(sentence, word.id, reading=index, function=function, boundary=boundary)
            fate = _fate(verdict, _pruned(weighed, index, function, boundary) or "not offered by any 'map'")
        else:
            fate = _pruned(weighed, index, function, boundary) or "not ranked first"
        yield f"{spell_reading(reading, function or '', boundary or '')}: {fate}"


def _identity(reading: Reading) -> tuple[str, str, frozenset[str]]:
    return reading.lemma, reading.category, frozenset(reading.tags)


def _pruned(word: Word, index: int, function: str | None, boundary: str | None) -> str:
    for name, left in (function, word.readings[index].functions), (boundary, word.boundaries):
        if name and left and name not in dict(left):
            return f"{name} was dropped by the weights, which left {' '.join(dict(left))}"
    return ""


def _fate(verdict: Any, if_not_offered: str) -> str:
    rules = " together with ".join(map(cite, verdict.rules))
    if verdict.outcome == "removed":
        return f"removed by {rules}"
    if verdict.outcome == "outweighed":
        costs = f", with the cost of {', '.join(map(cite, verdict.rules))}" if rules else ""
        return f"survives, but costs {verdict.margin:.2f} more than the chosen reading{costs}"
    return "chosen" if verdict.outcome == "chosen" else if_not_offered
