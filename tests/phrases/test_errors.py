import random

import pytest

from arcloom.model.stage import Options

DOUBLING = "define M0 = A ;" + "".join(f"define M{n + 1} = M{n} M{n} ;" for n in range(60))
CHAIN = "define M0 = A ;" + "".join(f"define M{n + 1} = M{n}? ;" for n in range(300))
#: Rules, the text that the first error points at, and part of its message or hint.
BROKEN = [
    ("X = A B | ;", " ", "unexpected end of statement"),
    ("X(spec[]) = A:spce B:head ;", "spce", "did you mean 'spec'?"),
    ("categories NOUN NP ; NP = NUON ;", "NUON", "did you mean 'NOUN'?"),
    ("categories NOUN ; NP = NOUN ;", "NP", "unknown category 'NP'"),
    ("categories A X ; set T = A B ; X = $T ;", "$T", "unknown category 'B'"),
    ("feature Case = Nom ; X[Case=Gen] = A ;", "Case", "unknown value of Case 'Gen'"),
    ("feature Case = Nom ; X[^Cas] = A:head ;", "Cas", "did you mean 'Case'?"),
    ("X[lemma=a] = A ;", "lemma", "not a feature"),
    ("X[^] = A ;", "X", "no head to take features from"),
    ("X = $T ;", "$T", "unknown set 'T'"),
    ("X(v, v) = A ;", "v", "declared twice"),
    ("X(*v, *w) = A ;", "w", "already marked as the head"),
    ("X(m[poss]) = A ;", "m[poss]", "write 'm[poss][]'"),
    ("X(v, w) = A:v{w} ;", "v", "'v' is not indexed"),
    ("X(d[], e[]) = A:d{e} ;", "e", "cannot be an index"),
    ("X(d[]) = A:d ;", "d", "needs an index"),
    ("X(nhead) = A:nhead ; Y(v) = X:v=head ;", "head", "did you mean 'nhead'?"),
    ("X(v) = A:v ; Y(d[]) = X:d=v ;", "v", "give an index"),
    ("links d ; X(d[]) = A:d B:head ; Y = X:d=d ;", "d", "does not keep 'd'"),
    ("X(v) = A / B:v _ ;", "B:v", "a context cannot set variables"),
    ("X = ~(A B) ;", "~(A B)", "exactly one node"),
    ("X = A{3,2} ;", "{3,2}", "at least 3"),
    ("X = @@ ;", "X", "can never match"),
    ("level ; X = A ;", "level", "never closed"),
    ("X = A ; end ;", "end", "no 'level'"),
    ("level ; clauses C ; end ;", "clauses C", "inside a level"),
    ("clauses C headed by A B ;", "A B", "must be an element"),
    ("define M = A ; define M = B ;", "M", "already defined"),
    ("X = A ; define X = B ;", "X", "is a category"),
    ("define M = A ; M = B ;", "M", "is a macro"),
    ("big: X = (A{999}){999} ;", "(A{999}){999}", "'big' needs more than the limit of 20000"),
    ("wide: X = (A?){3000} ;", "X", "'wide' needs more than the limit of 20000"),
    pytest.param(DOUBLING, "M13 M13", "needs more than the limit", id="doubling macros"),
    pytest.param(CHAIN, "M119?", "nest deeper", id="chained macros"),
]


@pytest.mark.parametrize(("rules", "marked", "words"), BROKEN)
def test_errors_name_place_and_cause(bench, rules, marked, words):
    stage, report = bench.compile(rules)
    error = report.errors[0]
    place = error.place
    assert stage is None
    assert place.text[place.column - 1 :][: place.length] == marked
    assert words in f"{error.message} {error.hint}"


def test_one_run_reports_every_error_in_order(bench):
    _, report = bench.compile("X = A:v ;\nY = A ) ;\nZ = $T ;\nW = A:w ;")
    assert [error.place.line for error in report.errors] == [1, 2, 3, 4]


def test_a_broken_rule_causes_no_errors_in_others(bench):
    _, report = bench.compile("X(v) = A:v ) ;\nY(w) = X:w=v ;\nlinks d e[ ;\nZ = A:d B:head ;")
    assert [error.place.line for error in report.errors] == [1, 3]


def test_linking_to_a_headless_phrase_is_warned_of_also_from_the_cache(bench):
    for _ in range(2):
        stage, report = bench.compile("X(n) = A:n ; Y(d[]) = X:d B:head ;")
        assert stage
        assert [(d.is_error, d.message) for d in report.diagnostics] == [(False, "'X' has no head word to put in 'd'")]


SOUND = """set T = A "b" ; links d, m[p] ; define M = (A | B)[f:~ | fn:x]:d ; within clauses ;
level ; one: X[^f, k=v](*n, e[]) = M{1,2} $T:n "c":e{n}? / @@ _ , ~B _ . ; X(n, e[]) = X:^ X:(^, e{n}=n)+ ; end ;
Y = X:m[p] @/ .:head ; clauses C headed by Y | . ;
"""


def test_damage_gives_a_diagnostic_or_a_grammar_that_runs(bench):
    rng = random.Random(5)
    outcomes = set()
    for _ in range(300):
        source = SOUND
        for _ in range(rng.randint(1, 2)):
            at, other = rng.randrange(len(source)), rng.randrange(len(source))
            patch = rng.choice(["", source[other : other + rng.randint(1, 6)], rng.choice('()[]{}*^~:=_@"\0é٣')])
            source = source[:at] + patch + source[at + rng.randint(0, 3) :]
        stage, report = bench.compile(source)
        assert stage or report.errors, source
        if stage:
            sentence = bench.sentence("a/A b/A c/C a/A a/A @/ b/B b/B")
            stage.run([sentence], Options())
            assert sentence.root.words == sentence.words, source
            assert all(stage.why_not(sentence, rule, 2, 5).reason for rule in stage.rules), source
        outcomes.add(bool(stage))
    assert outcomes == {False, True}
