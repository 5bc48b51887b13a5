"""Letters: runs of symbols, such as a boundary and a whole reading, that every automaton crosses in one step.

A letter's moves are worked out when it is first met. For each constraint they are a column, with a branch to
another for each class of symbol, so the many letters that one constraint cannot tell apart share a column.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np

from arcloom.constraints.program import BASE, BOUNDARY, TAG, Machine, SymbolClass, Test
from arcloom.constraints.running.search import COUNT_BITS, COUNT_MASK, Tables
from arcloom.notation.patterns import Patterns
from arcloom.system.memo import Memo
from arcloom.system.native import Integers, Table, native
from arcloom.text.spelling import normalise

#: How many words a memo keeps before it starts again.
MOST_WORDS = 30_000
#: A prime.
_HASHES = 251


class Symbol(NamedTuple):
    """All that a grammar can see of a symbol: the tests that it passes."""

    sort: int
    passes: frozenset[Test]
    last: bool = False


#: Follows a reading's last symbol, and collects the violations that are certain only then.
END = Symbol(-1, frozenset())


class _TextTests:
    """For each base form, or each word form, the tests that it passes."""

    def __init__(self, tests: Collection[Test]) -> None:
        self.exact = {test.text: test for test in tests if test.manner == "exact"}
        self.caseless = {test.text: test for test in tests if test.manner == "caseless"}
        self.regexes = [test for test in tests if test.manner == "regex"]
        self.patterns = Patterns([test.text for test in self.regexes])
        #: Words that pass the same tests share one set.
        self.shared = Memo(self._shared, MOST_WORDS)

    def passes(self, text: str) -> frozenset[Test]:
        plain = normalise(text)
        return self.shared[self.exact.get(plain), self.caseless.get(plain.casefold()), self.patterns.outcome(plain)]

    def _shared(self, key: tuple[Test | None, Test | None, Any]) -> frozenset[Test]:
        exact, caseless, outcome = key
        matched = (self.regexes[place] for place in self.patterns.matched(outcome))
        return frozenset(filter(None, (exact, caseless, *matched)))


class Recogniser:
    """Turns the input's text into symbols."""

    def __init__(self, tests: Iterable[Test]) -> None:
        self.tests = frozenset(tests)
        self.lemmas = Memo(_TextTests([test for test in self.tests if test.subject == "lemma"]).passes, MOST_WORDS)
        self.forms = Memo(_TextTests([test for test in self.tests if test.subject == "form"]).passes, MOST_WORDS)

    def boundary(self, name: str) -> Symbol:
        return Symbol(BOUNDARY, frozenset([Test("boundary", name)]))

    def base(self, text: str) -> Symbol:
        """A base form in a lattice, which stands for the word form too."""
        return Symbol(BASE, self.lemmas[text] | self.forms[text])

    def tag(self, tag: str) -> tuple[Symbol, ...]:
        """One symbol, or one for each value of a tag such as `PronType=Int,Rel`."""
        tag = normalise(tag)
        name, sign, values = tag.partition("=")
        if not sign:
            return (Symbol(TAG, self.tests & {Test("tag", tag)}),)
        return tuple(
            Symbol(TAG, self.tests & {Test("tag", f"{name}={value}"), Test("feature", name)})
            for value in values.split(",")
        )


def ending_word(symbols: Sequence[Symbol]) -> tuple[Symbol, ...]:
    """The same symbols, with the last one marked as its word's last."""
    return (*symbols[:-1], symbols[-1]._replace(last=True))


class Letters:
    """Numbers each letter, from 0 for the empty one. The tables only grow, so a search can use them meanwhile."""

    def __init__(self, machines: Sequence[Machine]) -> None:
        self.machines = machines
        self.widths = np.array([len(machine.columns) + 1 for machine in machines], np.int64)
        lengths = np.array([len(machine.moves) for machine in machines], np.int64)
        self.sizes = lengths // self.widths
        self.offsets = np.cumsum(lengths) - lengths
        self.moves = np.frombuffer(b"".join(machine.moves for machine in machines), np.int32)
        self.no_worse = np.frombuffer(b"".join(machine.no_worse for machine in machines), np.bool_)
        areas = np.array([len(machine.no_worse) for machine in machines], np.int64)
        self.no_worse_starts = np.where(areas, np.cumsum(areas) - areas, -1)
        self.watching: dict[Test, list[int]] = {}
        for number, machine in enumerate(machines):
            for test in machine.bits:
                self.watching.setdefault(test, []).append(number)
        roots = self.sizes + self.widths + 1
        self.used = self.room_a_symbol = int(roots.sum())
        self.pool = np.zeros(self.used, np.int32)
        self.columns = np.zeros((64, len(machines)), np.int32)
        self.columns[0] = np.cumsum(roots) - roots
        for root, size in zip(self.columns[0], self.sizes, strict=True):
            self.pool[root : root + size] = np.arange(size) << COUNT_BITS
        #: Each symbol's row in `classes`, which holds its column in each machine.
        self.rows = Memo(self._add_row)
        self.classes = np.zeros((64, len(machines)), np.int32)
        #: The symbols' rows of each letter whose moves are yet to be worked out.
        self._waiting: list[tuple[int, ...]] = []
        #: By a hash of its moves, and by machine, the latest column with that hash.
        self._latest = np.zeros((_HASHES, len(machines)), np.int32)
        #: Each letter's number, by its symbols' rows.
        self.numbers = Memo(self._add)
        self.numbers[()] = 0

    def rows_of(self, symbols: Iterable[Symbol]) -> tuple[int, ...]:
        return tuple(map(self.rows.__getitem__, symbols))

    def number(self, symbols: Iterable[Symbol]) -> int:
        return self.numbers[self.rows_of(symbols)]

    @property
    def tables(self) -> Tables:
        if self._waiting:
            self._work_out()
        return Tables(self.columns, self.pool, self.sizes, self.no_worse, self.no_worse_starts)

    def _add_row(self, symbol: Symbol) -> int:
        row = self._classes(symbol)
        self.classes = _with_room(self.classes, len(self.rows) + 1)
        self.classes[len(self.rows)] = row
        return len(self.rows)

    def _classes(self, symbol: Symbol) -> Table:
        if symbol == END:
            return (self.widths - 1).astype(np.int32)
        if symbol.passes and symbol.sort != BOUNDARY:
            plain = self.rows[symbol._replace(passes=frozenset())]
            row: Table = self.classes[plain].copy()
            concerned: Iterable[int] = {number for test in symbol.passes for number in self.watching.get(test, ())}
        else:
            row, concerned = np.zeros(len(self.machines), np.int32), range(len(self.machines))
        for number in concerned:
            machine, matches = self.machines[number], 0
            for test in symbol.passes:
                matches |= machine.bits.get(test, 0)
            # A function tag that is not its word's last symbol has no class, and counts as a tag that no rule names.
            row[number] = machine.columns.get(SymbolClass(symbol.sort, matches, symbol.last), row[number])
        return row

    def _add(self, rows: tuple[int, ...]) -> int:
        self._waiting.append(rows)
        return len(self.numbers)

    def _work_out(self) -> None:
        waiting, self._waiting = self._waiting, []
        rows = np.fromiter(chain.from_iterable(waiting), np.int64)
        starts = np.array([0, *accumulate(map(len, waiting))])
        self.columns = _with_room(self.columns, len(self.numbers))
        columns = self.columns[len(self.numbers) - len(waiting) : len(self.numbers)]
        columns[:] = self.columns[0]
        machines = self.moves, self.offsets, self.sizes, self.widths, self._latest
        room = self.room_a_symbol * max(map(len, waiting))
        while len(columns):
            self.pool = _with_room(self.pool, self.used + room)
            done, self.used = _follow(columns, starts, rows, self.classes, self.pool, self.used, room, *machines)
            columns, starts = columns[done:], starts[done:]


def _with_room(table: Table, length: int) -> Table:
    """The table, or a longer copy. The system gives no memory to the part that is not yet written."""
    if length <= len(table):
        return table
    longer = np.zeros((2 * length, *table.shape[1:]), np.int32)
    longer[: len(table)] = table
    return longer


@native
def _follow(
    letters: Table,
    starts: Integers,
    rows: Integers,
    classes: Table,
    pool: Table,
    used: int,
    room: int,
    moves: Table,
    offsets: Integers,
    sizes: Integers,
    widths: Integers,
    latest: Table,
) -> tuple[int, int]:
    """Move each letter's columns on by each of its symbols.

    In the pool a column is its moves, its branches, and the column before it with the same hash. Equal columns are
    always shared, so the groups of edges in a search, and with them its ties, do not depend on earlier input.

    Stops where the pool has too little `room` left. Returns the number of letters done, and how much is then used.
    """
    for letter in range(len(letters)):
        if used + room > len(pool):
            return letter, used
        for row in rows[starts[letter] : starts[letter + 1]]:
            for machine in range(len(sizes)):
                column, size, own = letters[letter, machine], sizes[machine], classes[row, machine]
                branch = column + size + own
                if not pool[branch]:
                    changed, hashed = False, machine
                    for state in range(size):
                        before = pool[column + state]
                        move = moves[offsets[machine] + (before >> COUNT_BITS) * widths[machine] + own]
                        count = min((before & COUNT_MASK) + (move & 1), COUNT_MASK)
                        pool[used + state] = move >> 1 << COUNT_BITS | count
                        changed |= pool[used + state] != before
                        hashed = (hashed * 33 + pool[used + state]) & 0xFFFFFFFFFF
                    hashed, link = hashed % _HASHES, size + widths[machine]
                    alike, state = latest[hashed, machine], 0
                    while changed and alike and state < size:
                        is_same = pool[alike + state] == pool[used + state]
                        alike, state = (alike, state + 1) if is_same else (pool[alike + link], 0)
                    pool[branch] = (alike or used) if changed else column
                    if pool[branch] == used:
                        for cell in range(used + size, used + link):
                            pool[cell] = 0
                        pool[used + link], latest[hashed, machine] = latest[hashed, machine], used
                        used += link + 1
                letters[letter, machine] = pool[branch]
    return len(letters), used
