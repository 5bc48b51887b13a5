"""What each part of the notation means."""

import pytest

BRACKETS = {
    "longest match": ("X = A | A B | A B C ;", "a/A b/B c/C a/A d/D", "X{a b c} X{a} d"),
    "leftmost before longest": ("X = A B | B C C ;", "a/A b/B c/C c/C", "X{a b} c c"),
    "never empty": ("X = A* ;", "b/B a/A a/A", "b X{a a}"),
    "counts": ("X = A{2,3} ; Y = B{2} ; Z = C{2,} ;", "a/A a/A a/A a/A b/B b/B b/B c/C", "X{a a a} a Y{b b} b c"),
    "lemma": ('X = "be" . ;', "Be/V x/N go/V y/N", "X{Be x} go y"),
    "set": ('set T = A "b" ; X = $T+ ;', "a/A b/B c/B", "X{a b} c"),
    "negation": ("X = ~(A | B[f])+ ;", "a/A b/B/f b/B c/C", "a b X{b c}"),
    "tests on a group": ("X = (A | B)[Case:Gen | fn:obj]+ ;", "a/A/Case=Gen b/B//obj a/A", "X{a b} a"),
    "forms": ('X = .[form:r"[A-Z].*"] .[lower:é] ;', "Ab/N É/N ab/N é/N", "X{Ab É} ab é"),
    "head word's tests": ("X = A B:head ; Y = X[lemma:b, fn:f] ;", "a/A b/B//f b/A//f c/B", "Y{X{a b}} X{b c}"),
    "features stay down": ("X = A:head ; Y = X[f] ;", "a/A/f", "X{a}"),
    "features pass up": ("X[^f] = A:head ; Y[^] = X:head ; Z = Y[f, g:~] ;", "a/A/f,g b/A", "Z{Y{X{a}}} Y{X{b}}"),
    "set hides passed": ("X[^, f=b] = A:head ; Y = X[f:a] ; Z = X[f:b] ;", "a/A/f=a", "Z{X{a}}"),
    "edges": ("X = @@ A ; Y = A @@ ;", "a/A b/A c/A", "X{a} b Y{c}"),
    "right context shortens": ("X = A+ / _ A B ;", "a/A b/A c/A d/B", "X{a b} c d"),
    "contexts see the input": ("X = A / A _ ;", "a/A b/A c/A", "a X{b} X{c}"),
    "two contexts": ("X = A / @@ B* _ , _ C ;", "b/B a/A a/A a/A c/C", "b X{a} a X{a} c"),
    "level": ("level ; X = A B ; Y = A B C? ; Z = X ; end ;", "a/A b/B a/A b/B c/C", "X{a b} Y{a b c}"),
    "recursion": ("X = (X | A) B ;", "a/A b/B b/B b/B", "X{X{X{a b} b} b}"),
    "recursion wraps once": ("X = A ; X = X B? ;", "a/A a/A b/B b/B", "X{X{a}} X{X{X{a} b} b}"),
    "across clauses": ("X = A+ ;", "a/A @/ b/A", "X{a b}"),
    "within clauses": ("within clauses ; X = A+ ; across clauses ; Y = X X ;", "a/A b/A @< c/A", "Y{X{a b} X{c}}"),
    "written boundary": ("within clauses ; X = A (@/)? A / _ B ;", "a/A @/ b/A @< c/B", "X{a b} c"),
    "phrase's boundary": ("X = A B:head ; Y = @/ X ;", "a/A @/ b/B @/ a/A b/B", "X{a b} Y{X{a b}}"),
    "clauses": ("clauses C ;", "a/A @< b/A @/ c/A @> d/A @/ e/A", "C{a C{b} C{c} d} C{e}"),
    "deep clauses": ("clauses C ;", "a/A @< b/A @< c/A @> d/A @> e/A", "C{a C{b C{c} d} e}"),
    "unbalanced clauses": ("clauses C ;", "a/A @> b/A @< c/A", "C{a} C{b C{c}}"),
    "phrase over a boundary": ("X = B B ; clauses C ;", "a/A @< b/B @> c/B d/A", "C{a C{X{b c}} d}"),
    "macro": ("define M = A | B ; define N = M[f] ; X = N ~M ;", "a/A/f c/C b/B c/C", "X{a c} b c"),
}
LINKS = {
    "greedy": ("X(p[], q[]) = A:p* A:q* B:head ;", "a/A b/A h/B", "p(h,a) p(h,b)"),
    "earlier choice": ("X(p[], q[]) = (A:p | A:q) B:head ;", "a/A h/B", "p(h,a)"),
    "longest before greedy": ("X(p[], q[]) = H:head (A:p | A:q B) ;", "h/H a/A b/B", "q(h,a)"),
    "features": ("links m[poss], m[k=v] ; X = A:m[poss] B:m[k=v] C:head ;", "a/A b/B h/C", "m[k=v](h,b) m[poss](h,a)"),
    "own words are no index": ("X(v, d[]) = A:v A:(v, d{v}) ;", "a/A b/A", "d(a,b)"),
    "copy is no new link": ("X(d[]) = A:d B:head ; Y(d[]) = X:^ ;", "a/A b/B", "d(b,a)"),
    "renaming is": ("X(d[]) = A:d B:head ; Y(e[]) = X:e=d ;", "a/A b/B", "d(b,a) e(b,a)"),
    "links are a set": ("X(v, d[]) = A:(d, v) B:head ; Y(d[]) = X:d{head}=v C:head ;", "a/A b/B c/C", "d(b,a) d(c,a)"),
    "phrase stands for its head": ("X(*n) = A B:n ; Y(d[]) = X:d C:head ;", "a/A b/B c/C", "d(c,b)"),
    "unset head": ("X = A B:head? ; Y(d[]) = X:d C:head ; Z(d[]) = D:d X:head ;", "a/A c/C d/D a/A", ""),
    "unbounded delay": (
        "X(p[], q[]) = H:head (A:p* | A:q* B) ;",
        "h/H" + " a/A" * 9 + " b/B",
        " ".join(["q(h,a)"] * 9),
    ),
}


@pytest.mark.parametrize(("rules", "text", "wanted"), BRACKETS.values(), ids=BRACKETS)
def test_phrases(bench, rules, text, wanted):
    assert bench.brackets(rules, text) == wanted


@pytest.mark.parametrize(("rules", "text", "wanted"), LINKS.values(), ids=LINKS)
def test_links(bench, rules, text, wanted):
    assert " ".join(bench.links(rules, text)) == wanted


def test_only_a_whole_s_becomes_the_root(bench):
    assert bench.show(bench.parse("S = A+ ;", "a/A b/A").root) == "S{a b}"
    assert bench.show(bench.parse("S = A+ ;", "a/A b/B").root) == "S{S{a} b}"
    assert bench.parse("S = A+ ;", "").root is None


def test_links_statement_keeps_nothing_on_the_phrase(bench):
    sentence = bench.parse("links d, e ; X(e[], unset) = A:d B:e C:head ;", "a/A b/B c/C")
    _, b, c = sentence.words
    assert sentence.nodes[0].variables == {"head": [c], "e": {c: [b]}}
    assert len(sentence.relations) == 2


def test_phrases_do_not_share_features(bench):
    first, second = bench.parse("X[k=v, ^Case] = A:head ;", "a/A/Case=Gen,f b/A").nodes
    assert (first.features, second.features) == ({"k": "v", "Case": "Gen"}, {"k": "v"})


def test_competing_links_are_packed(bench):
    sentence = bench.parse("X(v, d[], e[]) = A:v A:v B:d{v} C:e D:head ;", "a/A b/A x/B y/C h/D")
    assert {str(r): r.layer for r in sentence.relations} == {"d(a,x)": "packed", "d(b,x)": "packed", "e(h,y)": "basic"}


def test_clause_heads_go_by_preference_and_skip_embedded_clauses(bench):
    sentence = bench.parse("clauses C headed by .[fn:v] | N ;", "n/N @< e/V//v @> m/V//v @/ x/X o/N @/ y/X")
    assert [str(phrase.head) for phrase in sentence.phrases[1:]] == ["m", "e", "o", "None"]


def test_links_record_their_rule_and_support(bench):
    rules = "\ngroup: X(d[]) = A:d B:head ;"
    [plain] = bench.parse(rules, "a/A b/B").relations
    [traced] = bench.parse(rules, "a/A b/B", trace=True).relations
    assert (plain.rule.name, plain.rule.line, plain.support) == ("group", 2, None)
    assert [(name, str(node)) for name, node in traced.support.nodes] == [
        ("head", "b"),
        ("d", "a"),
        ("phrase", "X{a b}"),
    ]
