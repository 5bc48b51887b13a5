"""What became of a reading, function tag or boundary, and why a sentence was left with none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from arcloom.errors import ArcloomError
from arcloom.model import Reading, Sentence, Word
from arcloom.model.lattice import BOUNDARIES
from arcloom.pipeline import stages_of
from arcloom.pipeline.fusion import without_pruning
from arcloom.pipeline.respelling import clean_spellings
from arcloom.workbench.examples.expectations import Choice, spell_reading, spell_words, symbols_of
from arcloom.workbench.explain.history import History
from arcloom.workbench.wording import cite, indented

if TYPE_CHECKING:
    from arcloom.constraints.explaining import Analysis, Verdict, WordCosts


def explain_giving_way(history: History, number: int) -> Iterator[str]:
    if not (relaxed := history.final.sentences[number].relaxed):
        return
    if history.has_seen("constraints") and (stage := stages_of(history.parser)["constraints"]):
        sentence = _unpruned(history, number)
        with clean_spellings([sentence]):
            conflict = stage.conflict(sentence)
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
    stage, final = stages_of(history.parser)["constraints"], history.final.sentence_of(word)
    sentence = history.sentence_after("weights", word)
    # The pruned sentence is much quicker to search, and will do unless the constraints took something back.
    if not all(map(_is_among, final.words, sentence.words)):
        sentence = _unpruned(history, history.final.sentences.index(final))
    left = list(map(_identity, sentence.words[word.id - 1].readings))
    meant = {_identity(each): each for each in history.sentence_after("morphology", word).words[word.id - 1].readings}
    for identity, reading in meant.items():
        if word.readings and identity == _identity(word.readings[0]):
            continue
        if identity not in left:
            fate = "dropped by the weights"
        else:
            with clean_spellings([sentence]):
                verdict = stage and stage.verdict(sentence, word.id, reading=left.index(identity))
            fate = _fate(verdict) if verdict else "not ranked first"
        yield f"{spell_reading(reading)}: {fate}"


def _is_among(chosen: Word, weighed: Word) -> bool:
    same = [each for each in weighed.readings if chosen.readings and _identity(each) == _identity(chosen.readings[0])]
    return bool(same) and not _pruned(weighed, same[0], chosen.function, chosen.boundary)


def _unpruned(history: History, number: int) -> Sentence:
    """A sentence with the weights' costs for all its alternatives, as the constraints see it when they insist."""
    analysed, weighed = (history.after(name).sentences[number] for name in ("morphology", "weights"))
    if all(old.readings == new.readings for old, new in zip(analysed.words, weighed.words, strict=True)):
        return weighed  # The weights did not run here.
    with clean_spellings([analysed]):
        whole = without_pruning(stages_of(history.parser)["weights"], analysed)
    for word, original in zip(whole.words, analysed.words, strict=True):
        word.form, word.spelling = original.form, original.spelling
    return whole


def _fates(history: History, word: Word, choice: Choice) -> Iterator[str]:
    """What became of each reading that the choice could mean. The one that came closest is set beside the winner."""
    stage = stages_of(history.parser)["constraints"]
    analysed, weighed = (history.sentence_after(name, word).words[word.id - 1] for name in ("morphology", "weights"))
    sentence = _unpruned(history, history.final.sentences.index(history.final.sentence_of(word)))
    offered = sentence.words[word.id - 1].readings
    boundary = next((symbol for symbol in choice.symbols if symbol in BOUNDARIES), None)
    known = {*stages_of(history.parser).grammar.declarations.functions}
    known.update(name for reading in offered for name, _ in reading.functions)
    known.update(name for reading in analysed.readings if stage for name in stage.functions_of(analysed, reading))
    function = next((symbol for symbol in choice.symbols if symbol in known), None)
    wanted = set(choice.symbols) - {boundary, function}
    meant = [(index, reading) for index, reading in enumerate(offered) if wanted <= symbols_of(analysed, reading)]
    if not meant:
        yield f"never offered; the word's readings are {', '.join(map(spell_reading, analysed.readings)) or 'none'}"
    verdicts = []
    for index, reading in meant:
        fate = pruned = _pruned(weighed, reading, function, boundary)
        if stage:
            with clean_spellings([sentence]):
                verdict = stage.verdict(
                    sentence, word.id, reading=index, function=function, boundary=boundary, is_open=True
                )
            verdicts += [verdict] if verdict.analyses else []
            fate = _fate(verdict) + (f"; {pruned}" if pruned and verdict.outcome != "not offered" else "")
        yield f"{spell_reading(reading, function or '', boundary or '')}: {fate or 'not ranked first'}"
    if verdicts and (analyses := min(verdicts, key=lambda verdict: verdict.margin).analyses):
        yield from _comparison(sentence.words, *analyses)


def _comparison(words: Sequence[Word], chosen: Analysis, rival: Analysis) -> Iterator[str]:
    """Two analyses, and each cost that differs between them, the largest first."""
    for title, analysis in (("chosen:  ", chosen), ("with it: ", rival)):
        yield title + spell_words(
            replace(word, readings=[own.reading], function=own.function, boundary=own.boundary)
            for word, own in zip(words, analysis.words, strict=True)
        )
    differences: list[tuple[float, str]] = []
    forms, by_word = [word.form.lower() for word in words], []
    for place, (word, old, new) in enumerate(zip(words, chosen.words, rival.words, strict=True)):
        form = forms[place]
        name = word.form + (f"#{forms[: place + 1].count(form)}" if forms.count(form) > 1 else "")
        changes = [(before, after) for before, after in zip(_terms(old), _terms(new), strict=True) if before != after]
        differences += [(b[1] - a[1], f"{name}: {b[0]} {b[1]:.2f}, in place of {a[0]} {a[1]:.2f}") for a, b in changes]
        by_word.append((sum(after[1] - before[1] for before, after in changes), f"the word '{name}'"))
    by_rule = []
    for rule in {**chosen.fines, **rival.fines}:
        before, after = (analysis.fines.get(rule, 0.0) for analysis in (chosen, rival))
        if before != after:
            differences.append((after - before, f"{cite(rule)}: {after:.2f}, in place of {before:.2f}"))
            by_rule.append((after - before, f"the constraint {rule.name}"))
    yield from indented(f"{more:+6.2f}  {text}" for more, text in sorted(differences, key=lambda pair: -pair[0]))
    most, culprit = max(by_word + by_rule, key=lambda pair: pair[0])
    if most > 0:
        yield f"the largest part, {most:.2f}, comes from {culprit}"


def _terms(word: WordCosts) -> list[tuple[str, float]]:
    return [
        (spell_reading(word.reading), round(word.reading_cost, 2)),
        (word.function or "no function", round(word.function_cost, 2)),
        (word.boundary, round(word.boundary_cost, 2) + 0.0),
    ]


def _identity(reading: Reading) -> tuple[str, str, frozenset[str]]:
    return reading.lemma, reading.category, frozenset(reading.tags)


def _pruned(weighed: Word, reading: Reading, function: str | None, boundary: str | None) -> str:
    kept = next((each for each in weighed.readings if _identity(each) == _identity(reading)), None)
    if kept is None:
        return "dropped by the weights"
    for name, left in (function, kept.functions), (boundary, weighed.boundaries):
        if name and left and name not in dict(left):
            return f"{name} was dropped by the weights, which left {' '.join(dict(left))}"
    return ""


def _fate(verdict: Verdict, if_not_offered: str = "not offered by any 'map'") -> str:
    if verdict.outcome == "removed":
        return f"removed by {' together with '.join(map(cite, verdict.rules))}"
    if verdict.outcome == "outweighed":
        costs = f", with the cost of {', '.join(map(cite, verdict.rules))}" if verdict.rules else ""
        return f"survives, but costs {verdict.margin:.2f} more than the chosen reading{costs}"
    # The word was not given it, so the analysis that has it was lost to pruning, or to a tie.
    return "is part of an analysis as cheap as any" if verdict.outcome == "chosen" else if_not_offered
