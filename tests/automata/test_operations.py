import itertools
import random
import re

import pytest

from arcloom import automata
from arcloom.automata import Dfa

LIMIT = 1000
STRINGS = ["".join(letters) for length in range(7) for letters in itertools.product("01", repeat=length)]


def language(machine):
    def end(string):
        state = 0
        for letter in string:
            state = machine.rows[state][int(letter)]
        return state

    return {string for string in STRINGS if machine.accepting[end(string)]}


def random_machine(rng, depth):
    """A machine, and the same language as a Python regular expression."""
    if not depth:
        letter = rng.randrange(2)
        return automata.one_of([letter], 2), str(letter)
    (left, one), (right, other) = random_machine(rng, depth - 1), random_machine(rng, rng.randrange(depth))
    return rng.choice(
        [
            (automata.concatenation(left, right, LIMIT), f"(?:{one})(?:{other})"),
            (automata.union(left, right, LIMIT), f"{one}|{other}"),
            (automata.repetition(left, LIMIT), f"(?:{one})+"),
            (automata.optional(left, LIMIT), f"(?:{one})?"),
        ]
    )


@pytest.mark.parametrize("seed", range(40))
def test_operations_agree_with_regular_expressions_and_sets(seed):
    rng = random.Random(seed)
    (left, pattern), (right, _) = random_machine(rng, 3), random_machine(rng, 3)
    assert language(left) == {string for string in STRINGS if re.fullmatch(pattern, string)}
    assert language(automata.intersection(left, right, LIMIT)) == language(left) & language(right)
    assert language(automata.difference(left, right, LIMIT)) == language(left) - language(right)
    assert automata.union(left, right, LIMIT) == automata.union(right, left, LIMIT)


@pytest.mark.parametrize("seed", range(100))
def test_states_merge_exactly_when_no_string_tells_them_apart(seed):
    rng = random.Random(seed)
    rows = [(rng.randrange(7), rng.randrange(7)) for _ in range(7)]
    accepting = [rng.random() < 0.3 for _ in rows]
    futures = [
        frozenset(language(Dfa([tuple(to + 1 for to in row) for row in (first, *rows)], [accepts, *accepting])))
        for first, accepts in zip(rows, accepting, strict=True)
    ]
    classes = automata.equivalence_classes(rows, accepting)
    assert [classes.index(number) for number in classes] == [futures.index(future) for future in futures]


def test_a_construction_stops_at_its_limit():
    machine = automata.concatenation(automata.run_of([0, 1], 2), automata.one_of([1], 2), LIMIT)
    for _ in range(8):
        machine = automata.concatenation(machine, automata.one_of([0, 1], 2), LIMIT)
    assert len(machine.rows) == 2**9
    with pytest.raises(automata.TooLargeError):
        automata.concatenation(machine, automata.one_of([0, 1], 2), LIMIT)
