"""A scored rule's choice, term by term, for the match in question and its best rivals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from arcloom.model import Node, Rule
from arcloom.pipeline import stages_of
from arcloom.workbench.explain.history import History

if TYPE_CHECKING:
    from arcloom.rules.scoring import Candidate, ScoreTerm

_MOST_RIVALS = 3


def explain_score(history: History, rule: Rule, args: Sequence[Node]) -> Iterator[str]:
    """Nothing, unless the rule has a score and matches these nodes of the final parse."""
    stage = stages_of(history.parser)["rules"]
    if not stage or rule not in (scorer := stage.scorer()).terms:
        return
    wanted = tuple(history.node_after("phrases", node) for node in args)
    best_first = sorted(scorer.candidates(history.after("phrases").sentences, [rule]), key=lambda each: -each.score)
    best = {each.args: each for each in reversed(best_first)}
    if not (own := best.get(wanted)):
        return
    rivals = [each for each in best_first if each is best[each.args] and each is not own and scorer.compete(own, each)]
    rivals.sort(key=lambda each: each.refused)
    yield from _table(scorer.terms[rule], [own, *rivals[:_MOST_RIVALS]])


def _table(terms: Sequence[ScoreTerm], columns: Sequence[Candidate]) -> Iterator[str]:
    rows = [["score", *(f"{each.label}({','.join(map(str, each.args))})" for each in columns)]]
    for number, term in enumerate(terms):
        rows.append([f"  {_written(term)}", *(_number(term.coefficient * each.values[number]) for each in columns)])
    rows.append(["  total", *(_number(each.score) for each in columns)])
    if any(each.refused for each in columns):
        rows.append(["  the tree refuses it", *("yes" if each.refused else "no" for each in columns)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *cells in rows:
        yield "  ".join([first.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])


def _written(term: ScoreTerm) -> str:
    factors = [f"{abs(term.coefficient):g}" if term.literal else "", term.text]
    return f"{'-' if term.coefficient < 0 else '+'} {' * '.join(filter(None, factors))}"


def _number(value: float) -> str:
    return f"{value:.2f}" if value else "0"
