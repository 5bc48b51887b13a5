"""Leading from a missing link to the word whose reading or function tag kept the rules from making it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from arcloom.model import Node, Reading, Rule, Word
from arcloom.notation.node_tests import NodeTest, attribute_of, holds, leaves
from arcloom.pipeline import stages_of
from arcloom.workbench.examples.expectations import Choice, WordName, spell_words
from arcloom.workbench.explain.choices import explain_choice
from arcloom.workbench.explain.history import History
from arcloom.workbench.wording import cite

if TYPE_CHECKING:
    from arcloom.rules.why_not import Obstacle


class _Repair(NamedTuple):
    """Another analysis of a word, with which it would pass a rule's tests."""

    word: Word
    symbols: tuple[str, ...]
    #: How far it is from the chosen one: whether the category changes, whether the reading does, and its cost.
    distance: tuple[bool, bool, float]


def explain_misreading(history: History, obstacles: Sequence[Obstacle], args: Sequence[Node]) -> Iterator[str]:
    """For the rule that the fewest other analyses would satisfy: what became of each."""
    if not history.has_seen("constraints") or any(obstacle.kind in ("rival", "removed") for obstacle in obstacles):
        return
    options: list[tuple[Rule, list[_Repair]]] = []
    for obstacle in obstacles:
        failing = [
            (node, tests)
            for node, demands in zip(args, obstacle.demands, strict=False)
            if isinstance(node, Word) and not _passes(node, tests := _on_the_analysis(history, demands))
        ]
        repairs = [repair for word, tests in failing if (repair := _nearest_repair(history, word, tests))]
        if failing and len(repairs) == len(failing):
            options.append((obstacle.rule, repairs))
    if not options:
        return
    rule, repairs = min(options, key=lambda option: (len(option[1]), max(each.distance for each in option[1])))
    for word, symbols, _ in repairs:
        same_form = WordName(word.form).find(history.final)
        text = f"{word.form}/{symbols[0]}" + (f"[{','.join(symbols[1:])}]" if symbols[1:] else "")
        yield f"{cite(rule)} needs {text}, but the parse has {spell_words([replace(word, boundary='')])}:"
        choice = Choice(text, WordName(word.form, same_form.index(word) + 1), symbols)
        yield from (line for line in explain_choice(history, choice) if line != text)


def _on_the_analysis(history: History, tests: Sequence[NodeTest]) -> list[NodeTest]:
    """Without the tests on what rules decide, such as `attached`."""
    stage = stages_of(history.parser)["rules"]
    assert stage
    return [test for test in tests if not any(stage.decides(leaf.attribute) for leaf in leaves(test))]


def _passes(word: Word, tests: Sequence[NodeTest]) -> bool:
    return all(holds(test, lambda attribute: attribute_of(word, attribute)) for test in tests)


def _nearest_repair(history: History, word: Word, tests: Sequence[NodeTest]) -> _Repair | None:
    stages = stages_of(history.parser)
    analysed, weighed = (history.sentence_after(stage, word).words[word.id - 1] for stage in ("morphology", "weights"))
    costs = {(reading.category, name): cost for reading in weighed.readings for name, cost in reading.functions}
    repairs = []
    for reading in analysed.readings:
        mapped = constraints.functions_of(analysed, reading) if (constraints := stages["constraints"]) else []
        for function in mapped or stages.grammar.declarations.functions or [word.function]:
            if _passes(replace(word, readings=[reading], function=function), tests):
                cost = costs.get((reading.category, function), math.inf)
                distance = reading.category != word.category, bool(_new_tags(word, reading)), cost
                symbols = reading.category, *(() if distance[0] else _new_tags(word, reading)), function
                repairs.append(_Repair(word, tuple(filter(None, symbols)), distance))
    return min(repairs, key=lambda repair: repair.distance, default=None)


def _new_tags(word: Word, reading: Reading) -> list[str]:
    chosen = word.readings[0].tags if word.readings else ()
    return [tag for tag in reading.tags if tag not in chosen and "," not in tag]
