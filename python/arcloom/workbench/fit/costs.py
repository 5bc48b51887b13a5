"""The costs of `map` statements and soft constraints, as one vector: read from the statements, and written back."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from arcloom.constraints.program import HIGHEST_COST, Mapping
from arcloom.constraints.trials import Costs, Trials
from arcloom.grammar import Grammar
from arcloom.model import Rule
from arcloom.model.lattice import BOUNDARIES
from arcloom.notation.statements import STRING, Statement, unquote
from arcloom.text.spelling import normalise
from arcloom.workbench.fit.draft import FIXED, Edit
from arcloom.workbench.fit.folds import Case
from arcloom.workbench.fit.spelling import quoted, tag_text, written

#: The first two numbers of the vector, for what a statement does not name: it adds nothing, or it is not offered.
NOTHING, ABSENT = 0, 1
#: The least that a soft constraint costs. At 0 it would be off, and its example would fail.
LOWEST_FINE = 0.1
#: One that costs no more than this earns nothing.
WORTHLESS = 0.2
#: An addition smaller than this does too little to be worth reading.
_SMALLEST_ADDITION = 0.3
#: A word gets costs of its own if it is seen this often, and is among so many of the commonest.
_FEWEST_USES, _MOST_WORDS = 8, 600
_MAP = re.compile(rf'map\s*(\{{(?:{STRING}|[^"])*\}})\s*\+?=')
_OFFER = re.compile(rf"\s*(t{STRING}|[^\s(]+)(?:\s*\(\s*([^\s)]+)\s*\))?")
_SOFT = re.compile(r"cost\s*([0-9.]+!?)(?:\s*/\s*([0-9.]+!?))?")


class _Offer(NamedTuple):
    """A tag, or a set of tags, in the list of a `map` statement."""

    text: re.Match[str]
    tags: list[str]

    @property
    def is_fixed(self) -> bool:
        return (self.text[2] or "").endswith(FIXED)


class CostVector:
    """`is_chosen` tells which statements to fit."""

    def __init__(self, grammar: Grammar, trials: Trials, is_chosen: Callable[[Statement], bool]) -> None:
        self._grammar, self._tags = grammar, trials.tags
        self._columns = {tag: column for column, tag in enumerate(trials.tags)}
        #: Each number's value, its lowest value, whether it is fitted, and whether it is an addition.
        self._numbers = [(0.0, 0.0, False, False), (np.inf, 0.0, False, False)]
        program, statements = trials.program, grammar.statements["constraints"]
        self._with_weights = trials.with_weights
        # With weights a `map` statement only says which tags are allowed, and one with `+=` says nothing.
        openings = [(statement, found[0]) for statement in statements if (found := _MAP.match(statement.text))]
        maps = [statement for statement, opening in openings if not (self._with_weights and opening.endswith("+="))]
        #: By mapping and tag, the place of its number. A last row stands for no mapping.
        self.offered = np.full((len(maps) + 1, len(trials.tags)), ABSENT)
        self.added = np.full_like(self.offered, NOTHING)
        self._maps: list[tuple[int, Statement, Mapping, list[_Offer]]] = []
        for row, (statement, mapping) in enumerate(zip(maps, program.mappings, strict=True)):
            self._read_map(row, statement, mapping, is_chosen(statement) and not self._with_weights)
        self.soft: dict[Rule, tuple[Statement, int]] = {}
        places: dict[Rule, int] = {}
        for statement in statements:
            if found := _SOFT.match(statement.text):
                stated = (self._with_weights and found[2]) or found[1]
                is_off = self._with_weights and not float(stated.rstrip(FIXED))
                is_free = is_chosen(statement) and not stated.endswith(FIXED) and not is_off
                rule = statement.rule("constraints")
                places[rule] = self._add(float(stated.rstrip(FIXED)), LOWEST_FINE, is_free)
                if is_free:
                    self.soft[rule] = statement, places[rule]
        #: By constraint, the place of its cost.
        self.fines = np.array([places.get(each.rule, NOTHING) for each in program.constraints], np.int64)
        self.values, self.lowest, self.is_free, self.is_addition = map(np.array, zip(*self._numbers, strict=True))
        # Every word pays for one boundary and one function tag, so all the costs of either may move together.
        sides = (np.setdiff1d(side, [ABSENT]) for side in np.hsplit(self.offered, [len(BOUNDARIES)]))
        self._floating = [places for places in sides if len(places) and self.is_free[places].all()]
        for side in self._floating:
            self.lowest[side] = -HIGHEST_COST

    def _add(self, value: float, lowest: float, is_free: bool, is_addition: bool = False) -> int:
        self._numbers.append((value, min(lowest, value), is_free, is_addition))
        return len(self._numbers) - 1

    def _read_map(self, row: int, statement: Statement, mapping: Mapping, is_chosen: bool) -> None:
        costs, offers = dict(mapping.functions + mapping.boundaries), list(self._offers(statement))
        if mapping.adds:
            fixed = {tag for offer in offers if offer.is_fixed for tag in offer.tags}
            self.added[row] = [
                self._add(costs.get(tag, 0.0), -HIGHEST_COST, is_chosen and tag not in fixed, is_addition=True)
                for tag in self._tags
            ]
        else:
            for offer in offers:
                place = self._add(costs[offer.tags[0]], 0.0, is_chosen and not offer.is_fixed)
                self.offered[row, [self._columns[tag] for tag in offer.tags]] = place
        if is_chosen:
            self._maps.append((row, statement, mapping, offers))

    def _offers(self, statement: Statement) -> Iterator[_Offer]:
        """A tag belongs to the first offer that names it."""
        opening = _MAP.match(statement.text)
        seen: set[str] = set()
        for found in _OFFER.finditer(statement.text, opening.end() if opening else 0):
            if found[1].startswith("$"):
                names = [member.text for member in self._grammar.declarations.sets[normalise(found[1][1:])]]
            else:
                names = [unquote(found[1][1:]) if found[1].startswith('t"') else normalise(found[1])]
            if tags := [name for name in names if name not in seen]:
                seen.update(tags)
                yield _Offer(found, tags)

    def edits(self, values: Costs, has_weights: bool) -> tuple[list[Edit], list[Statement]]:
        """What writes these values into the statements, and the bare `+=` statements that are left with nothing."""
        values = values.copy()
        for side in self._floating:
            values[side] -= values[side].min().round(1)
            values[side] = values[side].clip(0, HIGHEST_COST)
        rounded = np.where(values == self.values, values, values.round(1))
        edits = [self._soft_edit(statement, rounded[place], has_weights) for statement, place in self.soft.values()]
        emptied = []
        for row, statement, mapping, offers in self._maps:
            if not mapping.adds:
                edits += self._offer_edits(statement, offers, rounded[self.offered[row]])
                continue
            costs = rounded[self.added[row]]
            costs[(abs(costs) < _SMALLEST_ADDITION) & self.is_free[self.added[row]]] = 0
            is_bare = "\n".join(statement.lines).strip() in (f"{statement.text} ;", f"{statement.text};")
            if is_bare and not statement.examples and not costs.any() and not any(o.is_fixed for o in offers):
                emptied.append(statement)
            else:
                edits += self._addition_edits(statement, offers, costs)
        return edits, emptied

    def _soft_edit(self, statement: Statement, value: float, has_weights: bool) -> Edit:
        """The other of the two costs stays as it was. What earns nothing with weights is off there, to save time."""
        found = _SOFT.match(statement.text)
        assert found
        plain, weighted = written(value), found[2] or found[1]
        if self._with_weights:
            is_idle = value <= WORTHLESS and float(found[1].rstrip(FIXED)) > 0
            plain, weighted = found[1], "0" if is_idle else written(value)
        is_single = plain == weighted or not (has_weights or found[2])
        return Edit(statement, found.start(1), found.end(), plain if is_single else f"{plain}/{weighted}")

    def _offer_edits(self, statement: Statement, offers: list[_Offer], costs: Costs) -> Iterator[Edit]:
        for offer in offers:
            if not offer.is_fixed:
                yield _priced(statement, offer, costs[self._columns[offer.tags[0]]])

    def _addition_edits(self, statement: Statement, offers: list[_Offer], costs: Costs) -> Iterator[Edit]:
        """A set gives way to its members, as each has a cost of its own."""
        unwritten = {tag: float(cost) for tag, cost in zip(self._tags, costs, strict=True) if cost}
        for offer in offers:
            if offer.is_fixed:
                unwritten = {tag: cost for tag, cost in unwritten.items() if tag not in offer.tags}
            elif offer.tags[0] in unwritten and not offer.text[1].startswith("$"):
                yield _priced(statement, offer, unwritten.pop(offer.tags[0]))
            else:
                yield Edit(statement, *offer.text.span(), "")
        ranked = sorted(unwritten, key=lambda tag: (unwritten[tag], tag))
        text = "".join(f" {tag_text(tag)}({written(unwritten[tag])})" for tag in ranked)
        yield Edit(statement, len(statement.text), len(statement.text), text)


def _priced(statement: Statement, offer: _Offer, cost: float) -> Edit:
    if offer.text[2]:
        return Edit(statement, *offer.text.span(2), written(cost))
    return Edit(statement, offer.text.end(), offer.text.end(), f"({written(cost)})")


def lexical_statements(grammar: Grammar, cases: Sequence[Case]) -> list[str]:
    """An empty `+=` statement for each common word that has none. Names are common only in one corpus."""
    words = (word for case in cases for word in case.inputs["tags"] if word.category != "PROPN")
    uses = Counter((word.category, normalise(word.lemma)) for word in words)
    present = {
        found[1] for s in grammar.statements["constraints"] if (found := _MAP.match(s.text)) and "+=" in found[0]
    }
    common = sorted(word for word, count in uses.most_common(_MOST_WORDS) if count >= _FEWEST_USES and word[0])
    tests = [f"{{{quoted(lemma)} {tag_text(category)}}}" for category, lemma in common if lemma.isprintable()]
    return [f"map {test} += ;" for test in tests if test not in present]
