"""Random grammars and sentences, against a reference that lists every reading, and against foma."""

import copy
import itertools
import random
import shutil
import subprocess
from functools import cache

import pytest

from arcloom.model import Lattice, Reading, Sentence, Word
from arcloom.model.stage import Options

pytestmark = pytest.mark.filterwarnings("ignore:.*no reading survives")

LEMMAS, TAGS, FUNCTIONS = ['"a"', '"b"'], ["N", "V", "X"], ["s", "o"]
INNER = ["@", "@/", "@<", "@>"]
SYMBOLS = [*LEMMAS, *TAGS, *FUNCTIONS, *INNER, "@@"]
WORD_SYMBOLS = SYMBOLS[:7]
POSTFIX = ("*", "+", "?")


def expression(rng, depth, words):
    if not depth or rng.random() < 0.2:
        if words and rng.random() < 0.3:
            return ("word", *rng.sample(WORD_SYMBOLS, 2))
        return (rng.choice([*SYMBOLS, *TAGS, ".", ".", "..", "..", "..", "...", "%"]),)
    operator = rng.choice([" ", " ", " ", " ", "|", "|", "&", "~", *POSTFIX])
    return (operator, *(expression(rng, depth - 1, words) for _ in range(1 + (operator in " |&"))))


def written(tree):
    operator, *parts = tree
    if operator == "word":
        return f"{{{parts[0]} ~{parts[1]}}}"
    texts = [f"[ {written(part)} ]" for part in parts]
    if operator == "~":
        return "~" + texts[0]
    return texts[0] + operator if operator in POSTFIX else operator.join(texts) or operator


def random_rule(rng, words=True):
    def part(depth=2):
        return expression(rng, depth, words)

    anchor = (rng.choice([*TAGS, *FUNCTIONS, *INNER]),)
    kind = rng.choice(["=>", "=>", "never", "never", "always"])
    if kind == "always":
        return kind, (" ", (" ", ("...",), part()), ("...",)), []
    if kind == "never":
        return kind, (" ", (" ", anchor, (rng.choice([".", "..", "..."]),)), part(1)), []
    sides = [(" ", part(1), ("..",)), (" ", ("..",), part(1)), part(), part(), None]
    contexts = [(rng.choice(sides), rng.choice(sides)) for _ in range(rng.randint(1, 2))]
    return kind, rng.choice([anchor, (" ", anchor, part(1)), (" ", part(1), anchor)]), contexts


def rule_text(rule):
    kind, centre, contexts = rule
    if kind != "=>":
        return f"{kind} {written(centre)}"
    listed = (" _ ".join(f"[ {written(side)} ]" if side else "" for side in context) for context in contexts)
    return f"{written(centre)} => {' , '.join(listed)}"


def inside_clause(run, depth):
    level = 0
    for symbol in run:
        level += (symbol == "@<") - (symbol == "@>")
        if symbol == "@@" or (symbol == "@/" and not level) or not 0 <= level <= depth:
            return False
    return not level


def holds(rule, reading, depth):
    @cache
    def ends(tree, start):
        """Every place at which a match from `start` can end."""
        operator, *parts = tree
        every = range(start, len(reading) + 1)
        match operator:
            case ".":
                return {end for end in every if not any(symbol[0] == "@" for symbol in reading[start:end])}
            case "..":
                return {end for end in every if inside_clause(reading[start:end], depth)}
            case "...":
                return set(every)
            case "word":
                word = reading[start : max(ends((".",), start))]
                return {start + len(word)} if parts[0] in word and parts[1] not in word and word[0] in LEMMAS else set()
            case " ":
                return {end for middle in ends(parts[0], start) for end in ends(parts[1], middle)}
            case "|":
                return ends(parts[0], start) | ends(parts[1], start)
            case "&":
                return ends(parts[0], start) & ends(parts[1], start)
            case "~":
                return set(every) - ends(parts[0], start)
            case "?":
                return {start} | ends(parts[0], start)
            case "*":
                return {start}.union(*(ends(tree, middle) for middle in ends(parts[0], start) if middle > start))
            case "+":
                return ends((" ", parts[0], ("*", parts[0])), start)
        return {start + 1} if start < len(reading) and operator in ("%", reading[start]) else set()

    kind, centre, contexts = rule
    if kind == "always":
        return len(reading) in ends(centre, 0)
    return all(
        any(
            (not left or any(start in ends(left, first) for first in range(start + 1)))
            and (not right or ends(right, end))
            for left, right in contexts
        )
        for start in range(len(reading))
        for end in ends(centre, start)
    )


def random_words(rng):
    def weighted(names, most):
        return tuple((name, rng.randrange(4)) for name in rng.sample(names, rng.randint(1, most)))

    words = []
    for number in range(1, rng.randint(2, 4) + 1):
        readings = [
            Reading(
                rng.choice("ab"),
                category,
                ("X",) * (rng.random() < 0.3),
                weight,
                weighted(FUNCTIONS, 2) if rng.random() < 0.6 else (),
            )
            for category, weight in weighted(["N", "V"], 2)
        ]
        words.append(Word(number, "w", readings=readings, boundaries=weighted([*INNER, "@"], 2)[:: number % 2 + 1]))
    return words


def listed(words):
    """Every reading, with its cost and each word's category and function tag."""
    choices = [
        [
            (
                (boundary, f'"{reading.lemma}"', reading.category, *reading.tags, *filter(None, [function])),
                gap + reading.weight + cost,
                (reading.category, function),
            )
            for boundary, gap in (word.boundaries if word.id > 1 else [("@@", 0)])
            for reading in word.readings
            for function, cost in reading.functions or [("", 0)]
        ]
        for word in words
    ]
    found = {}
    for path in itertools.product(*choices):
        symbols, costs, labels = zip(*path, strict=True)
        reading = (*itertools.chain(*symbols), "@@")
        found[reading] = min(found.get(reading, (sum(costs), labels)), (sum(costs), labels))
    return found


def chosen(sentence):
    return next(Lattice.of_words(sentence.words).readings())


def run(stage, words, **options):
    sentence = Sentence(copy.deepcopy(words))
    stage.run([sentence], Options(**options))
    return sentence


class Case:
    def __init__(self, seed, words=True):
        self.rng = rng = random.Random(seed)
        self.depth = rng.choice([1, 1, 2])
        self.rules = {f"r{number}": random_rule(rng, words) for number in range(rng.randint(1, 4))}
        self.priorities = {name: rng.randint(2, 3) for name in self.rules}
        self.statements = [
            f"{name}: priority {self.priorities[name]} {rule_text(rule)};" for name, rule in self.rules.items()
        ]
        self.text = "\n".join([f"embedding {self.depth};", *self.statements])
        self.words = random_words(rng)
        self.readings = listed(self.words)
        self.broken = {
            reading: {name for name, rule in self.rules.items() if not holds(rule, reading, self.depth)}
            for reading in self.readings
        }
        self.survivors = {reading for reading, names in self.broken.items() if not names}


SEEDS = range(60)
case_of = cache(Case)


def test_the_cases_cover_every_outcome():
    cases = [case_of(seed) for seed in SEEDS]
    assert sum(not case.survivors for case in cases) >= 10
    assert sum(0 < len(case.survivors) < len(case.readings) for case in cases) >= 10


@pytest.mark.parametrize("seed", SEEDS)
def test_survivors_are_those_of_the_reference(load, seed):
    case = case_of(seed)
    stage = load(case.text)
    from_lattice = Sentence(lattice=Lattice.of_words(case.words))
    stage.run([from_lattice], Options(strict=True, all_readings=True))
    for sentence in (run(stage, case.words, strict=True, all_readings=True), from_lattice):
        assert sorted(sentence.lattice.readings()) == sorted(case.survivors)
        assert sentence.lattice.count() == len(case.survivors)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_best_reading_breaks_fewest_constraints_and_then_costs_least(load, seed):
    case = case_of(seed)
    stage = load(case.text)

    def damage(reading):
        return [sum(case.priorities[name] == priority for name in case.broken[reading]) for priority in (3, 2)]

    sentence = run(stage, case.words)
    best = chosen(sentence)
    assert damage(best) == min(map(damage, case.readings))
    assert {rule.name for rule in sentence.relaxed} == case.broken[best]
    assert {rule.name for rule in stage.broken(sentence)} == case.broken[best]
    if case.survivors:
        assert case.readings[best][0] == min(case.readings[reading][0] for reading in case.survivors)

    left = [labels for reading, (_, labels) in case.readings.items() if case.broken[reading] <= case.broken[best]]
    assert [
        {(reading.category, name) for reading in readings for name, _ in reading.functions or [("", 0)]}
        for readings in stage.surviving(Sentence(case.words))
    ] == [set(labels) for labels in zip(*left, strict=True)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_conflict_is_minimal(load, seed):
    case = case_of(seed)
    conflict = {rule.name for rule in load(case.text).conflict(Sentence(case.words))}

    def empties(names):
        return all(names & broken for broken in case.broken.values())

    assert empties(conflict) == bool(conflict) == (not case.survivors)
    assert not any(empties(conflict - {name}) for name in conflict)


@pytest.mark.parametrize("seed", SEEDS[:25])
def test_shuffling_changes_neither_survivors_nor_winner(load, seed):
    case = case_of(seed)
    shuffled = random.Random(seed).sample(case.text.split("\n"), len(case.statements) + 1)
    one, other = (run(load(text), case.words, all_readings=True) for text in (case.text, "\n".join(shuffled)))
    assert one.lattice == other.lattice
    assert chosen(one) == chosen(other)


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_a_wide_beam_finds_a_survivor_and_strictness_is_exact_with_any(load, seed):
    case = case_of(seed)
    wide = run(load(case.text, beam=500), case.words)
    assert {rule.name for rule in wide.relaxed} == case.broken[chosen(wide)]
    assert bool(wide.relaxed) == (not case.survivors)
    narrow = run(load(case.text, beam=1), case.words, strict=True)
    assert chosen(narrow) in case.survivors if case.survivors else not narrow.words[0].readings


@pytest.mark.parametrize("beam", [0, 500])
@pytest.mark.parametrize("seed", range(15))
def test_soft_costs_are_added_for_each_violation(load, seed, beam):
    rng = random.Random(seed)
    pairs = [(*rng.choices([*TAGS, *FUNCTIONS, *INNER], k=2), rng.randint(1, 3)) for _ in range(8)]
    stage = load("".join(f"cost {cost} {tag} => {earlier} ... _ ;" for tag, earlier, cost in pairs), beam)
    words = random_words(rng)
    totals = {
        reading: own
        + sum(
            cost
            for tag, earlier, cost in pairs
            for place, symbol in enumerate(reading)
            if symbol == tag and earlier not in reading[:place]
        )
        for reading, (own, _) in listed(words).items()
    }
    assert totals[chosen(run(stage, words))] == min(totals.values())


LETTERS = dict(zip(SYMBOLS, "abcdefghijkl", strict=True))
FOMA = {**LETTERS, ".": "Word*", "..": "Clause", "...": "?*", "%": "?"}


def in_foma(tree):
    operator, *parts = tree
    texts = [f"[{in_foma(part)}]" for part in parts]
    if operator in ("~", "?"):
        return "~" + texts[0] if operator == "~" else f"({texts[0]})"
    return texts[0] + operator if operator in POSTFIX else f" {operator} ".join(texts) or FOMA[operator]


@pytest.mark.skipif(not shutil.which("foma"), reason="foma is not installed")
@pytest.mark.parametrize("seed", range(100, 130))
def test_survivors_are_those_of_foma(load, tmp_path, seed):
    rng = random.Random(seed)
    rules, words = [random_rule(rng, words=False) for _ in range(2)], random_words(rng)
    parts = ["|".join(" ".join(map(LETTERS.get, reading)) for reading in listed(words))]
    for kind, centre, contexts in rules:
        sides = (" _ ".join(f"[{in_foma(side)}]" if side else "0" for side in context) for context in contexts)
        body = f"[{in_foma(centre)}]"
        parts.append({"always": body, "never": f"~${body}", "=>": f"{body} => {' , '.join(sides)}"}[kind])
    # The extra word `z` is there because foma can crash as it prints an empty language.
    script = (
        "define Word [a|b|c|d|e|f|g];\ndefine Clause [Word | h | j [Word|h|i]* k]*;\n"
        f"regex {' & '.join(f'[{part}]' for part in parts)} | z;\nprint words > words.txt\n"
    )
    (tmp_path / "script").write_text(script)
    subprocess.run(["foma", "-q", "-f", "script"], cwd=tmp_path, check=True, capture_output=True, timeout=20)
    stage = load("".join(rule_text(rule) + ";\n" for rule in rules))
    lattice = run(stage, words, strict=True, all_readings=True).lattice
    spelled = {"".join(map(LETTERS.get, reading)) for reading in lattice.readings()}
    assert spelled | {"z"} == set((tmp_path / "words.txt").read_text().split())
