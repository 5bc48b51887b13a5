"""From sentences to the graphs that the search runs on, a whole batch at a time.

A word is two steps. From the node before it, an edge for each reading and boundary leads to that reading's node;
from there an edge for each function tag leads to the node before the next word.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.constraints.program import BASE, HIGHEST_COST, Program, Test
from arcloom.constraints.running.letters import END, MOST_WORDS, Letters, Recogniser, Symbol, ending_word
from arcloom.constraints.running.offers import Mappings, Offers, merged
from arcloom.constraints.running.search import Graph, Tables
from arcloom.model import Arc, Lattice, Reading, Word
from arcloom.model.candidates import Candidates
from arcloom.model.lattice import BOUNDARIES, symbol_text
from arcloom.system.memo import Memo
from arcloom.system.native import Integers

#: Costs are whole thousandths, so that sums are exact and ties are true ties.
COST_UNIT = 1000
_MOST_LETTER_CELLS = 8_000_000


class Batch(NamedTuple):
    """Graphs laid end to end, each numbering its own nodes and edges from 0."""

    tables: Tables
    graphs: Graph
    node_starts: Integers
    edge_starts: Integers
    #: For graphs of words, the letters of all the edges that end a word.
    closing: Integers | None = None


class WordEdges(NamedTuple):
    """What the edges of a batch of words stand for."""

    #: All the words' readings, and the place of each one's word.
    readings: list[Reading]
    word: Integers
    #: Each edge's reading, or -1 for a sentence's last edge; whether it is a function's; and that or its boundary.
    reading: Integers
    is_function: NDArray[np.bool_]
    name: Integers
    functions: list[str]
    boundaries: list[str]

    def label(self, edge: int) -> str:
        return (self.functions if self.is_function[edge] else self.boundaries)[int(self.name[edge])]


def in_units(costs: NDArray[np.float64]) -> Integers:
    bounded = np.clip(np.nan_to_num(costs, nan=HIGHEST_COST), -2 * HIGHEST_COST, 2 * HIGHEST_COST)
    return np.rint(bounded * COST_UNIT).astype(np.int64)


class Encoder:
    """Remembers the words and letters that it has met. Not for two threads at once."""

    def __init__(self, program: Program) -> None:
        machines = [constraint.machine for constraint in program.constraints]
        self.program = program
        self.mappings = Mappings(program.mappings)
        self.recogniser = Recogniser(self.mappings.tests.union(*(machine.bits for machine in machines)))
        self.letters = Letters(machines)
        mapped = sorted({name for mapping in program.mappings for name, _ in mapping.functions})
        self.functions = Offers(mapped, (("", 0.0),), reserved="")
        self.boundaries = Offers(BOUNDARIES, (("@", 0.0),), reserved="@@")
        self.first_word_list = self.boundaries.list_numbers[(("@@", 0.0),)]
        self.boundaries.allowed[0, -1] = False
        self.boundary_rows = self.letters.rows_of(map(self.recogniser.boundary, BOUNDARIES))
        self.end_letter = self.letters.number([self.recogniser.boundary("@@"), END])
        #: A kind of reading is its symbols, their rows, and the numbers of its lists of function tags and boundaries.
        self.kind_symbols: list[list[Symbol]] = []
        self.kind_rows: list[tuple[int, ...]] = []
        self.kind_lists = np.zeros((64, 2), np.int64)
        self.tags = Memo(self.recogniser.tag)
        self.lists = Memo(self._lists)
        self.kinds = Memo(self._kind)
        self.entry_letters = Memo(self._entry_letter)
        self.function_letters = Memo(self._function_letter)

    @property
    def is_full(self) -> bool:
        """Whether to start a new encoder, so that memory stays flat."""
        cells = self.letters.used + len(self.letters.numbers) * len(self.letters.machines)
        return cells > _MOST_LETTER_CELLS or len(self.kinds) + len(self.tags) + len(self.functions.names) > MOST_WORDS

    def forget(self) -> None:
        """Drop the memos. They refer back to their owners, and would wait long for the garbage collector."""
        for owner in (self.letters, self.functions, self.boundaries, self):
            vars(owner).clear()

    def words(self, candidates: Candidates) -> tuple[Batch, WordEdges]:
        lengths, counts = candidates.lengths, candidates.counts
        readings = list(map(candidates.readings.__getitem__, candidates.places.tolist()))
        kinds = self._kinds_of(candidates)
        word = np.repeat(np.arange(len(counts)), counts)
        sentence = np.repeat(np.arange(len(lengths)), lengths)
        after = np.cumsum(counts + 1) + 2 * sentence
        before = after - counts - 1
        own = np.arange(len(readings)) + word + 1 + 2 * sentence[word]
        ends = after[np.cumsum(lengths) - 1]
        node_starts = np.concatenate([[0], ends + 2])

        function_lists, boundary_lists = self.kind_lists[kinds].T
        boundary_lists[before[word] == node_starts[sentence[word]]] = self.first_word_list
        is_open = None if candidates.is_open is None else candidates.is_open[word]
        exits = self.functions.choices(function_lists, candidates.functions, is_open)
        entries = self.boundaries.choices(boundary_lists, candidates.boundaries.take(word), is_open)
        ends_word = np.zeros(len(readings), np.int64)
        ends_word[exits.reading[exits.name == 0]] = 1
        codes = (2 * kinds + ends_word)[entries.reading] * len(BOUNDARIES) + entries.name

        source = np.concatenate([before[word[entries.reading]], own[exits.reading], ends])
        reading = np.concatenate([entries.reading, exits.reading, np.full(len(ends), -1)])
        order = np.argsort(source * (len(readings) + 1) + reading, kind="stable")
        target = np.concatenate([own[entries.reading], after[word[exits.reading]], ends + 1])
        entry_letters = _looked_up(self.entry_letters, codes)
        exit_letters = _looked_up(self.function_letters, exits.name)
        letter = np.concatenate([entry_letters, exit_letters, np.full(len(ends), self.end_letter)])
        entry_costs = entries.cost + candidates.weights[entries.reading]
        cost = in_units(np.concatenate([entry_costs, exits.cost, np.zeros(len(ends))]))
        name = np.concatenate([entries.name, exits.name, np.zeros(len(ends), np.int64)])
        is_function = (order >= len(codes)) & (order < len(codes) + len(exits.name))
        batch = self._batch(node_starts, source, target[order], letter[order], cost[order])
        batch = batch._replace(closing=np.flatnonzero(np.bincount(exit_letters)))
        names = self.functions.names, self.boundaries.names
        return batch, WordEdges(readings, word, reading[order], is_function, name[order], *names)

    def lattice(self, lattice: Lattice) -> tuple[Batch, list[Arc | None]]:
        """The graph, and the arc that each edge stands for.

        Each state becomes two nodes, one for the arcs that go on with a word and one for the rest, so that an edge
        knows whether its symbol is a word's last.
        """
        last = len(lattice.arcs) - 1
        edges: list[tuple[int, int, int, Arc | None]] = [(0, 1, 0, None), (0, 2, 0, None)]
        sides = [{arc.symbol in BOUNDARIES for arc in arcs} for arcs in lattice.arcs[:-1]] + [{True}]
        for state, arcs in enumerate(lattice.arcs[:-1]):
            for arc in arcs:
                is_boundary, symbols = arc.symbol in BOUNDARIES, self._symbols(arc.symbol)
                for side in sorted(sides[arc.target]):
                    letter = self.letters.number(ending_word(symbols) if side and not is_boundary else symbols)
                    edges.append((1 + 2 * state + is_boundary, 1 + 2 * arc.target + side, letter, arc))
        edges.append((2 * last + 2, 2 * last + 3, self.letters.number([END]), None))
        edges.sort(key=lambda edge: edge[0])
        source, target, letters = (np.array([edge[field] for edge in edges], np.int64) for field in range(3))
        cost = in_units(np.array([arc.weight if arc else 0.0 for *_, arc in edges]))
        return self._batch(np.array([0, 2 * last + 4]), source, target, letters, cost), [edge[3] for edge in edges]

    def path(self, words: Sequence[Word]) -> Batch:
        """The one path of the words' first readings, function tags and boundaries, whatever the mappings say."""
        letters = []
        candidates = Candidates.of([words])
        kinds = self._kinds_of(candidates)[candidates.counts.cumsum() - candidates.counts].tolist()
        for place, (word, kind) in enumerate(zip(words, kinds, strict=True)):
            boundary = BOUNDARIES.index(word.boundary if word.boundary in BOUNDARIES[1:] else "@") if place else 0
            letters.append(self.entry_letters[(2 * kind + (not word.function)) * len(BOUNDARIES) + boundary])
            letters.append(self.function_letters[self.functions.numbers[word.function]])
        letters.append(self.end_letter)
        nodes = np.arange(len(letters))
        return self._batch(np.array([0, len(letters) + 1]), nodes, nodes + 1, np.array(letters), np.zeros_like(nodes))

    def _batch(
        self, node_starts: Integers, source: Integers, target: Integers, letter: Integers, cost: Integers
    ) -> Batch:
        first = np.concatenate([[0], np.cumsum(np.bincount(source, minlength=node_starts[-1]))])
        edge_starts = first[node_starts]
        own_first = first[:-1] - np.repeat(edge_starts[:-1], np.diff(node_starts))
        own_target = target - np.repeat(node_starts[:-1], np.diff(edge_starts))
        return Batch(self.letters.tables, Graph(own_first, own_target, letter, cost), node_starts, edge_starts)

    def _symbols(self, symbol: str) -> tuple[Symbol, ...]:
        if symbol in BOUNDARIES:
            return (self.recogniser.boundary(symbol),)
        text = symbol_text(symbol)
        return (self.recogniser.base(text),) if symbol.startswith('"') else self.tags[text]

    def _kinds_of(self, candidates: Candidates) -> Integers:
        lemmas, forms, known = self.recogniser.lemmas, self.recogniser.forms, self.kinds
        kinds = [
            known[lemmas[reading.lemma or form], forms[form], reading.category, reading.tags]
            for reading, form in zip(candidates.readings, candidates.forms, strict=True)
        ]
        return np.array(kinds, np.int64)[candidates.places]

    def _kind(self, key: tuple[frozenset[Test], frozenset[Test], str, tuple[str, ...]]) -> int:
        by_lemma, by_form, category, tags = key
        symbols = [Symbol(BASE, by_lemma | by_form)]
        for tag in filter(None, (category, *tags)):
            symbols += self.tags[tag]
        number = len(self.kind_symbols)
        if number == len(self.kind_lists):
            self.kind_lists = np.concatenate([self.kind_lists, self.kind_lists])
        passes = frozenset().union(*[symbol.passes for symbol in symbols])
        self.kind_lists[number] = self.lists[passes & self.mappings.tests]
        self.kind_symbols.append(symbols)
        self.kind_rows.append(self.letters.rows_of(symbols))
        return number

    def _lists(self, passes: frozenset[Test]) -> tuple[int, int]:
        matching = [self.program.mappings[number] for number in self.mappings.matching(passes)]
        offering, adding = ([each for each in matching if each.adds == adds] for adds in (False, True))
        functions = merged((each.functions for each in offering), (each.functions for each in adding))
        boundaries = merged((each.boundaries for each in offering), (each.boundaries for each in adding))
        return self.functions.list_numbers[functions], self.boundaries.list_numbers[boundaries]

    def _entry_letter(self, code: int) -> int:
        rest, boundary = divmod(code, len(BOUNDARIES))
        kind, ends_word = divmod(rest, 2)
        rows = self.kind_rows[kind]
        if ends_word:
            rows = rows[:-1] + self.letters.rows_of(ending_word(self.kind_symbols[kind][-1:]))
        return self.letters.numbers[self.boundary_rows[boundary], *rows]

    def _function_letter(self, name: int) -> int:
        return self.letters.number(ending_word(self.tags[self.functions.names[name]]) if name else ())


def _looked_up(memo: Memo[int, int], keys: Integers) -> Integers:
    """The keys are small, so a table of them all is quicker than sorting them."""
    table = np.bincount(keys)
    distinct = np.flatnonzero(table != 0)
    table[distinct] = np.fromiter(map(memo.__getitem__, distinct.tolist()), np.int64)
    found: Integers = table[keys]
    return found
