import random

import pytest

from arcloom.constraints.compiling.construction import Construction
from arcloom.errors import GrammarError

DOUBLING = "define M0 = A;" + "".join(f"define M{n + 1} = $M{n} $M{n};" for n in range(20))


@pytest.mark.parametrize(
    ("grammar", "column", "message"),
    [
        ("NEG => NEGV ..;", 15, "unexpected end of statement"),
        ("never (A);", 7, "unexpected '('"),
        ("never $Nown;", 7, "unknown set or macro 'Nown'"),
        ("define Unused = $Nown;", 17, "unknown set or macro 'Nown'"),
        ("categories NOUN; never NUON;", 24, "did you mean 'NOUN'?"),
        ("functions <obj; never obj>;", 23, "unknown tag 'obj>'"),
        ("functions <obj; map {} = <ob;", 26, "unknown function tag '<ob'"),
        ("feature Case = Gen; never Case=Gem;", 27, "unknown value of Case 'Gem'"),
        ("feature Case = Gen; never {Case};", 28, "write 'Case=*'"),
        ("never Case=#c;", 7, "agreement needs the values of 'Case'"),
        ("feature C = 1 2 3 4 5 6 7 8; never C=#a C=#b C=#c;", 30, "more than 500 combinations"),
        ("feature C = 1; map {C=#a} = x;", 16, "cannot have agreement variables"),
        ("define A = x $A;", 14, "in terms of itself"),
        ("define A(X) = $X; never $A;", 25, "takes 1 argument, not 0"),
        ("define A(X, X) = $X;", 8, "two parameters"),
        ("set A = x; define A = y;", 19, "already defined"),
        ("never {A .. B};", 10, "cannot stand in a word test"),
        ("never {A @/};", 10, "a boundary cannot stand in a word test"),
        ('never r"(";', 7, "bad regular expression"),
        ("never A?;", 1, "can match nothing at all"),
        ("~A => B _;", 1, "can match nothing at all"),
        ("priority 6 never A;", 10, "from 1 to 5"),
        ("embedding 1.5;", 11, "from 1 to 9"),
        ("cost 1001 never A;", 6, "at most 1000"),
        ("map {} = @@;", 10, "needs no mapping"),
        ("huge: never A" + " %" * 30 + " B;", 7, "'huge' needs an automaton past the limit of 500 states"),
        ("never " + " ".join(f'r"{n}"' for n in range(12)) + ";", 1, "too many different tests"),
        (DOUBLING, DOUBLING.index("define M11") + 1, "more than 5000 parts"),
    ],
)
def test_an_error_names_its_place_and_cause(load, grammar, column, message):
    with pytest.raises(GrammarError) as raised:
        load(grammar, automaton_states=500)
    first = raised.value.diagnostics[0]
    assert message in str(first)
    assert (first.place.line, first.place.column) == (1, column)


def test_one_run_reports_every_error(load):
    with pytest.raises(GrammarError) as raised:
        load("never [A;\nnever $B;\nnever C*;")
    assert [each.place.line for each in raised.value.diagnostics] == [1, 2, 3]


def test_changing_one_rule_builds_one_automaton(load, monkeypatch, tmp_path):
    monkeypatch.setenv("ARCLOOM_CACHE", str(tmp_path / "cache"))
    built, moves = [], Construction.moves
    monkeypatch.setattr(Construction, "moves", lambda self, rule: built.append(rule.operator) or moves(self, rule))
    load("A => B .. _; never C .. C; always ... D ...;")
    load("A => B .. _;\nnever C . E; always ... D ...;")
    assert built == ["restriction", "never", "always", "never"]


SOUND = """include "clauses.constraints"; embedding 2;
feature Case = Nom Gen; set S = s o;
define Lacks(X) = {N ~$X};
map {N | "b"} = s o(1.5) @ @/;
agree: priority 2 {A Case=#c} => _ [ @ {A} ]* @ {Case=#c} , r"<x.*>" % _ ;
cost 0.5 never $S .. $Lacks(Case=*) & ~[ ... i"b"+ ... ];
"""


@pytest.mark.filterwarnings("ignore::arcloom.errors.ArcloomWarning")
def test_damage_gives_a_diagnostic_or_a_grammar_that_runs(load, sentence_of):
    rng, refused = random.Random(0), 0
    for _ in range(150):
        start = rng.randrange(len(SOUND))
        filler = rng.choice(
            ["", "", rng.choice(SOUND), rng.choice('\0é²"\\#$'), SOUND[rng.randrange(len(SOUND)) :][:6]]
        )
        try:
            stage = load(SOUND[:start] + filler + SOUND[start + rng.randrange(4) :])
        except GrammarError as error:
            refused += 1
            assert all(each.place.line for each in error.diagnostics)
        else:
            assert stage.verdict(sentence_of('(@@ "b" N s @@)'), 1, symbols=["N"]).outcome == "chosen"
    assert 50 < refused < 140
