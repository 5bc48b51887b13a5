"""A sentence's readings, packed as an acyclic automaton."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from arcloom.model.nodes import NO_READING, Reading, Word

#: The sentence's edge, then the boundaries that can stand between two words.
BOUNDARIES = ("@@", "@", "@/", "@<", "@>")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})
_NEEDS_QUOTES = re.compile(r'[\s()"]|^/')


def base_symbol(lemma: str) -> str:
    """A base form as a lattice's symbol: in quotation marks."""
    return f'"{lemma.translate(_ESCAPES)}"'


def tag_symbol(tag: str) -> str:
    """A tag as a lattice's symbol. One that could be mistaken for something else is written `t"…"`."""
    return "t" + base_symbol(tag) if tag in BOUNDARIES or _NEEDS_QUOTES.search(tag) else tag


def symbol_text(symbol: str) -> str:
    """The base form or tag that a symbol stands for."""
    if not symbol.startswith(('"', 't"')):
        return symbol
    body = symbol[symbol.index('"') + 1 : -1]
    return re.sub(r"\\(.)", lambda escape: {"n": "\n", "r": "\r"}.get(escape[1], escape[1]), body)


def reading_symbols(word: Word, reading: Reading) -> list[str]:
    """A reading's symbols, up to its function tag."""
    tags = filter(None, (reading.category, *reading.tags))
    return [base_symbol(reading.lemma or word.form), *map(tag_symbol, tags)]


class Arc(NamedTuple):
    symbol: str
    target: int
    weight: float = 0.0


@dataclass(slots=True)
class Lattice:
    """`arcs[state]` leave that state, and lead to higher states. State 0 starts a reading; the last state ends it."""

    arcs: list[list[Arc]]

    @classmethod
    def of_runs(cls, runs: Sequence[Iterable[tuple[Sequence[str], int, float]]]) -> Lattice:
        """Spell out a lattice whose arcs each carry one or more symbols, a target and a weight."""
        listed = [list(leaving) for leaving in runs]
        starts = [0]
        for leaving in listed:
            starts.append(starts[-1] + 1 + sum(len(symbols) - 1 for symbols, _, _ in leaving))
        arcs: list[list[Arc]] = []
        for start, leaving in zip(starts, listed, strict=False):
            arcs.append([])
            for symbols, target, weight in leaving:
                state = start
                for symbol in symbols[:-1]:
                    arcs[state].append(Arc(symbol, len(arcs)))
                    state = len(arcs)
                    arcs.append([])
                arcs[state].append(Arc(symbols[-1], starts[target], weight))
        return cls(arcs)

    @classmethod
    def of_words(cls, words: Sequence[Word]) -> Lattice:
        """Every combination of the words' readings, with the function tags and boundaries chosen or still open."""
        runs: list[list[tuple[Sequence[str], int, float]]] = []
        for word in words:
            boundaries = ((word.boundary, 0.0),) if word.boundary else word.boundaries or (("@", 0.0),)
            runs.append([([name], len(runs) + 1, cost) for name, cost in (boundaries if runs else (("@@", 0.0),))])
            leaving: list[tuple[Sequence[str], int, float]] = []
            for reading in word.readings or [NO_READING]:
                symbols = reading_symbols(word, reading)
                functions = ((word.function, 0.0),) if word.function else reading.functions or (("", 0.0),)
                for name, cost in functions:
                    tagged = [*symbols, tag_symbol(name)] if name else symbols
                    leaving.append((tagged, len(runs) + 1, reading.weight + cost))
            runs.append(leaving)
        return cls.of_runs([*runs, [(["@@"], len(runs) + 1, 0.0)] if words else [], []])

    def count(self) -> int:
        """The exact number of different readings, found without listing them."""
        # Paths that spell the same symbols travel together, as one set of states, and so count once.
        waiting: list[Counter[frozenset[int]]] = [Counter() for _ in self.arcs]
        total = 0
        for state, groups in enumerate(waiting):
            for states, ways in groups.items() if state else [(frozenset([0]), 1)]:
                total += ways * (len(self.arcs) - 1 in states)
                for targets in self._moves(states).values():
                    waiting[min(targets)][frozenset(targets)] += ways
            groups.clear()
        return total

    def readings(self) -> Iterator[tuple[str, ...]]:
        """Each different reading's symbols, one reading at a time."""
        last = len(self.arcs) - 1
        live = {last}
        for state in reversed(range(last)):
            if any(arc.target in live for arc in self.arcs[state]):
                live.add(state)
        path: list[str] = []
        pending = [(0, "", {0} & live)]
        while pending:
            depth, symbol, states = pending.pop()
            path[depth:] = [symbol]
            if last in states:
                yield tuple(path[1:])
            for symbol, targets in reversed(self._moves(states).items()):
                if targets := targets & live:
                    pending.append((depth + 1, symbol, targets))

    def _moves(self, states: Iterable[int]) -> dict[str, set[int]]:
        moves: dict[str, set[int]] = {}
        for state in sorted(states):
            for arc in self.arcs[state]:
                moves.setdefault(arc.symbol, set()).add(arc.target)
        return moves
