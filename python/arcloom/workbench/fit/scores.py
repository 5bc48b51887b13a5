"""The coefficients of dependency rules' scores, as one vector: read from the statements, and written back."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from arcloom.errors import Place
from arcloom.grammar import Grammar
from arcloom.model import Rule
from arcloom.notation.statements import STRING, Statement
from arcloom.rules.scoring import ScoreTerm
from arcloom.workbench.fit.draft import FIXED, Edit
from arcloom.workbench.fit.spelling import written

_DEFINITION = re.compile(r"define\s+([\w$-]+)\s*\(")
_CALL = re.compile(r"([\w$-]+)\s*\(")
_SCORE = re.compile(rf"{STRING}|(?<![\w$#.:=\[-])(score)(?![\w$])")
#: The score of such a rule does not choose a head, so a treebank's trees say nothing of it.
_NO_LINK = re.compile(r"\b(enhanced|delete|keep|rename|refine)\s+[\w?$(\"]")
_LEADING_FACTOR = re.compile(r"(-\s*)?([0-9.]+!?)\s*\*")


class Coefficient(NamedTuple):
    """One number of the vector. A term that is written without one has the coefficient 1."""

    statement: Statement
    #: Where the term is in the statement's text, and its number if it has one.
    term: tuple[int, int]
    literal: tuple[int, int] | None
    value: float
    is_free: bool


class ScoreVector:
    """A coefficient inside a definition is one number, however many rules use it."""

    def __init__(
        self, grammar: Grammar, terms: Mapping[Rule, Sequence[ScoreTerm]], is_chosen: Callable[[Statement], bool]
    ) -> None:
        self._statements = grammar.statements["rules"]
        sources = {statement.rule("rules"): statement for statement in self._statements}
        linking = {rule: own for rule, own in terms.items() if not _NO_LINK.search(sources[rule].text)}
        bound = self._used_otherwise(linking)
        self.coefficients: list[Coefficient] = []
        #: By rule and term: the place of its coefficient, and what to multiply the term's value by to suit it.
        self.rules: dict[Rule, tuple[list[int], list[float]]] = {}
        places: dict[tuple[str, int, int], int] = {}
        for rule, own in linking.items():
            self.rules[rule] = [], []
            for term in own:
                coefficient = self._read(term)
                key = term.place.file, term.place.line, term.place.column
                if key not in places:
                    places[key] = len(self.coefficients)
                    defined = _DEFINITION.match(coefficient.statement.text)
                    is_open = is_chosen(coefficient.statement) and not (defined and defined[1] in bound)
                    self.coefficients.append(coefficient._replace(is_free=coefficient.is_free and is_open))
                self.rules[rule][0].append(places[key])
                self.rules[rule][1].append(term.coefficient / coefficient.value if coefficient.value else term.sign)
        self.values = np.array([each.value for each in self.coefficients], np.float64)
        self.is_free = np.array([each.is_free for each in self.coefficients], np.bool_)
        # One term alone ranks the same whatever its size.
        self.rules = {rule: own for rule, own in self.rules.items() if len(own[0]) > 1 and self.is_free[own[0]].any()}

    def _used_otherwise(self, terms: Mapping[Rule, Sequence[ScoreTerm]]) -> set[str]:
        """The definitions that also stand in a condition, or under a coefficient. Changing them would change those."""
        bodies, texts = {}, [term.text for own in terms.values() for term in own]
        for statement in self._statements:
            if defined := _DEFINITION.match(statement.text):
                bodies[defined[1]] = statement.text[defined.end() :]
            else:
                scores = [found.start() for found in _SCORE.finditer(statement.text) if found[1]]
                texts.append(statement.text[: scores[-1] if statement.rule("rules") in terms else None])
        used: set[str] = set()
        while texts:
            called = set(_CALL.findall(texts.pop())) - used
            used |= called
            texts += [bodies[name] for name in called if name in bodies]
        return used

    def _read(self, term: ScoreTerm) -> Coefficient:
        earlier = [s for s in self._statements if s.file == term.place.file]
        statement = max(
            (s for s in earlier if (s.line, s.column) <= (term.place.line, term.place.column)),
            key=lambda s: (s.line, s.column),
        )
        span = _span(statement, term.place)
        literal = _span(statement, term.literal) if term.literal else None
        # In a product of several factors, such as `2 * a * b`, the first is the coefficient.
        if not literal and (leading := _LEADING_FACTOR.match(statement.text, *span)):
            literal = leading.span(2)
        number = statement.text[slice(*literal)] if literal else "1"
        return Coefficient(statement, span, literal, float(number.rstrip(FIXED)), not number.endswith(FIXED))

    def edits(self, values: Sequence[float], idle: Collection[int]) -> tuple[list[Edit], list[Coefficient]]:
        """What writes these values into the statements and takes the idle terms out; and the terms taken out."""
        edits: list[Edit] = []
        dropped = []
        # Last first, since taking out the first term of a sum depends on what becomes of the second.
        for place in sorted(range(len(values)), key=lambda place: self.coefficients[place].term, reverse=True):
            coefficient = self.coefficients[place]
            removal = _removal(coefficient) if place in idle else None
            if removal and not any(e.statement is removal.statement and e.start < removal.end for e in edits):
                edits.append(removal)
                dropped.append(coefficient)
            elif place in idle or values[place] != coefficient.value:
                edits += _rewriting(coefficient, 0.0 if place in idle else values[place])
        return edits, dropped


def _span(statement: Statement, place: Place) -> tuple[int, int]:
    rows = place.line - statement.line
    before = sum(len(line) + 1 for line in statement.text.split("\n")[:rows])
    start = before + place.column - (1 if rows else statement.column)
    return start, start + place.length


def _sign_before(coefficient: Coefficient) -> tuple[int, str, bool]:
    """Where the term's sign is, that sign if it has one, and whether another term comes before it."""
    before = coefficient.statement.text[: coefficient.term[0]].rstrip()
    if before[-1] not in "+-":
        return coefficient.term[0], "", False
    return len(before) - 1, before[-1], not re.search(r"([(=+-]|(?<![\w$#.-])score)\s*$", before[:-1])


def _removal(coefficient: Coefficient) -> Edit | None:
    """None if the term stands alone, in brackets or in a definition."""
    statement, (_, end) = coefficient.statement, coefficient.term
    start, _, follows_another = _sign_before(coefficient)
    if follows_another:
        return Edit(statement, start - (statement.text[start - 1] == " "), end, "")
    following = re.compile(r"\s*([+-])\s*").match(statement.text, end)
    if not following or statement.text[:start].rstrip()[-1] in "+-":
        return None
    return Edit(statement, start, following.end(), following[1].strip("+"))


def _rewriting(coefficient: Coefficient, value: float) -> Iterator[Edit]:
    statement, (start, _) = coefficient.statement, coefficient.term
    place, sign, follows_another = _sign_before(coefficient)
    opening = "-" if value < 0 and not sign else ""
    if value < 0 and sign:
        yield Edit(statement, place, place + 1, "-" if sign == "+" else "+" if follows_another else "")
    if not coefficient.literal:
        yield Edit(statement, start, start, opening + ("" if abs(value) == 1 else f"{written(abs(value))} * "))
        return
    yield Edit(statement, *coefficient.literal, written(abs(value)))
    if opening:
        is_negated = statement.text[start] == "-"
        yield Edit(statement, start, start + is_negated, "" if is_negated else opening)
