import pytest

from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options

CASES = "feature Case = Nom Gen Par; feature Number = Sing Plur;"


def word(form, *tags, lemma="", functions=(), boundaries=()):
    return Word(1, form, readings=[Reading(lemma, tags[0], tags[1:], functions=functions)], boundaries=boundaries)


@pytest.mark.parametrize(
    ("grammar", "good", "bad"),
    [
        ('set S = A "b" @/; never X $S;', '"a" X B @ "b"', '"a" X @/ "c"'),
        ("define Pair(L, R) = $L @ . $R; never $Pair(A | B, {C});", '"a" A @ "b" D', '"a" B @ "b" C'),
        ("never {$Both}; define Both = B A;", '"a" A', '"a" A C B'),
        ("define Lacks(T) = {~$T}; A => _ @ $Lacks(B);", '"a" A @ "b" C', '"a" A @ "b" C B'),
        ("{N ~s} => @@ _;", '"a" N @ "b" N s', '"a" V @ "b" N'),
        ("never A % B;", '"a" A B', '"a" A X B'),
        ("never Case=*;", '"a" Case Number=Sing', '"a" Case=Gen'),
        ("never PronType=Rel;", '"a" PronType=Int,Dem', '"a" PronType=Int,Rel'),
        ("never Number[psor]=Sing;", '"a" Number=Sing', '"a" Number[psor]=Sing'),
        ("never <conj/VERB | nmod:poss> | @SUBJ | @<OBJ;", '"a" <conj @ "b" SUBJ @< "c" OBJ', '"a" @<OBJ'),
        ('never t"+sg" | t"a b";', '"a" sg', '"a" t"a b"'),
        ('never "a;\\"b//";', '"a"', '"a;\\"b//"'),
        ('never "l\'été";', '"l\'ete"', '"l’e\u0301te\u0301"'),
        ('never i"STRASSE" & ~"strasse";', '"strasse"', '"Straße"'),
        ('never r"un.*" & r".*ed";', '"undo" @ "tied" @ "funded"', '"untied"'),
        ("never always map;", '"a" map always', '"a" always map'),
        (
            CASES + "{A Case=#c} => _ @ {N Case=#c};",
            '"a" A Case=Gen @ "b" N Case=Gen',
            '"a" A Case=Gen @ "b" N Case=Nom',
        ),
        (
            CASES + "C => Case=#c @ . _ . @ . Case=#c;",
            '"a" Case=Par @ "c" C @ "b" Case=Par',
            '"a" Case=Par @ "c" C @ "b" Case=Gen',
        ),
        ('include "clauses.constraints";', '"a" @< "b" @/ "c" @> "d" @/ "e"', '"a" @< "b"'),
        ('include "clauses.constraints";', '"a" @< "b" @> "c" @< "d" @> "e"', '"a" @> "b"'),
        ('include "clauses.constraints";', '"a"', '"a" @< "b" @< "c" @> "d" @> "e"'),
        ("embedding 2; S => _ .. V;", '"a" S @< "b" @< "c" @> "d" @> "e" V', '"a" S @< "b" V @> "c"'),
    ],
)
def test_operator(load, sentence_of, grammar, good, bad):
    sentence = sentence_of(f"(/ (@@ {bad} @@) (@@ {good} @@))")
    load(grammar).run([sentence], Options(strict=True, all_readings=True))
    assert [" ".join(symbols) for symbols in sentence.lattice.readings()] == [f"@@ {good} @@"]


@pytest.mark.parametrize(
    ("test", "matches"),
    [
        ('"<Went>" V', True),
        ('"<went>"', False),
        ('i"<went>" V', True),
        ('r"<W.*>" & "go"', True),
        ('r"<en>"', False),
        ('"Went"', False),
        ('{V "go" i"<WENT>"}', True),
        ("$FORMS", True),
    ],
)
def test_a_form_test_takes_the_base_forms_place(load, test, matches):
    stage = load(f'set FORMS = "<Went>"; never {test};')
    assert bool(stage.broken(Sentence([word("Went", "V", lemma="go")]))) == matches


MAPS = "set Oblique = obl nmod; map {N} = subj obj(2) $Oblique; map {N Gen} = nmod(0.05); map {C} = @/ @<;"


@pytest.mark.parametrize(
    ("given", "functions", "boundaries"),
    [
        (word("a", "N"), [("subj", 0), ("obj", 2), ("obl", 2.1), ("nmod", 2.2)], [("@", 0)]),
        (word("a", "N", "Gen"), [("subj", 0), ("nmod", 0.05), ("obj", 2), ("obl", 2.1)], [("@", 0)]),
        (word("a", "N", functions=(("root", 0), ("obl", 1), ("subj", 3))), [("obl", 1), ("subj", 3)], [("@", 0)]),
        (word("a", "N", functions=(("root", 0),)), [("subj", 0), ("obj", 2), ("obl", 2.1), ("nmod", 2.2)], [("@", 0)]),
        (word("a", "V", functions=(("root", 1),), boundaries=(("@>", 2),)), [("root", 1)], [("@>", 2)]),
        (word("a", "C"), [], [("@/", 0), ("@<", 0.1)]),
        (word("a", "C", boundaries=(("@", 0), ("@<", 4))), [], [("@<", 4)]),
    ],
)
def test_mappings_meet_what_the_weights_offer(load, given, functions, boundaries):
    sentence = Sentence([word("c", "C"), given])
    load(MAPS).run([sentence], Options(all_readings=True))
    assert list(given.readings[0].functions) == functions
    assert list(given.boundaries) == boundaries
    assert (given.function, given.boundary) == (functions[0][0] if functions else "", boundaries[0][0])
    assert sentence.words[0].boundary == "@@"


def test_a_boundary_goes_with_the_reading_that_may_take_it(load):
    that = Word(2, "that", readings=[Reading("", "D"), Reading("", "C", weight=1)])
    load(MAPS + "always ... @< ...;").run([Sentence([word("a", "V"), that])], Options())
    assert (that.boundary, that.category) == ("@<", "C")


def test_a_soft_constraint_counts_each_violation(load):
    words = [word("a", "N", functions=(("s", 0), ("o", cost))) for cost in (1, 3, 1)]
    load("cost 2 never s;").run([Sentence(words)], Options())
    assert [each.function for each in words] == ["o", "s", "o"]


def test_a_constraint_that_gives_way_still_holds_elsewhere(load):
    sentence = Sentence([word("a", "N", functions=(("s", 0),)), word("b", "N", functions=(("s", 0), ("o", 9)))])
    load("no-s: never s;").run([sentence], Options())
    assert [each.function for each in sentence.words] == ["s", "o"]
    assert [rule.name for rule in sentence.relaxed] == ["no-s"]
