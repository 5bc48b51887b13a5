import pytest

from arcloom.errors import GrammarError
from rule_samples import found, parse, read


@pytest.mark.parametrize(
    ("pattern", "text", "wanted"),
    [
        ("A^#1, B^#2", "A{a} B{b} C{A{c} B{d}}", "r(a,b) r(c,d)"),
        ("A{#1, #2}", "A{a b c}", "r(a,b)"),
        ("A{?*, #1, #2[last]}", "A{a b c}", "r(b,c)"),
        ("A#1{?+, B^#2}", "A{B{a} B{b} c B{d}}", "r(A{a b c d},b) r(A{a b c d},d)"),
        ("#1[first], ?*, #2[last]", "A{a b c}", "r(a,c)"),
        ("A#1, B#2", "A{a} B{b c}", "r(A{a},B{b c})"),
        ("A^#1, B+, A^#2", "A{a} A{b} B{x} B{y} A{c}", "r(b,c)"),
        ("A^#1, (B)?, C^#2", "A{a} C{b} A{c} B{x} C{d} A{e} B{x} B{x} C{f}", "r(a,b) r(c,d)"),
        ("A^#1, (B, C)*, D^#2", "A{a} B{x} C{x} B{x} C{x} D{b} A{c} B{x} D{d}", "r(a,b)"),
        ("A^#1, (B^#2 | C, D^#2)", "A{a} B{b} A{c} C{x} D{d}", "r(a,b) r(c,d)"),
        ("(A | B)^#1, ~(A | B)^#2", "A{a} B{b} C{c}", "r(b,c)"),
        ("A^#1, ~B*, C^#2", "A{a} D{x} C{b} B{x} C{c}", "r(a,b)"),
        ("A^#1, ~B^#2{D}", "A{a} B{D{x}} A{b} B{c}", "r(b,c)"),
        ('"$,"^#1, $BC^#2', "$\\,{a} C{b}", "r(a,b)"),
        ("A[f]^#1[g], #2", "A[f]{a[g]} x A[g]{b[f]} y", "r(a,x)"),
        ("#1#2{?*}", "A{a}", "r(S{a},S{a}) r(A{a},A{a})"),
        ("S^#1, S^#2", "X{S{a} S{b}}\nX{c}", "r(a,b) r(b,c)"),
        ("?^#1, ?^#2", "X{a}\nX{b}", ""),
    ],
)
def test_pattern(pattern, text, wanted):
    assert found(f"set BC = B C ; |{pattern}| r(#1,#2) ;", text) == wanted


def test_a_phrase_gives_its_head_and_takes_its_lemma():
    (sentence,) = read("NP{dogs here} V{bark}")
    sentence.root.children[0].head = sentence.words[0]
    assert found("|NP[lemma:dogs]^#2, V^#1| r(#1,#2) ;", [sentence]) == "r(bark,dogs)"


def test_words_without_phrases_are_daughters_of_an_implied_sentence():
    (sentence,) = parse("|S#1{A#2}| r(#1,#2) ;", "a/A b/A")
    assert [relation.args for relation in sentence.relations] == [(sentence.root, sentence.words[0])]


def test_an_ambiguous_repetition_does_not_blow_up():
    text = " ".join(["s/S1", *["a/A"] * 100, "e/E"])
    assert found("|S1#1, ((A | A)*, A*)*, E#2| r(#1,#2) ;", text) == "r(s,e)"


@pytest.mark.parametrize(
    ("counted", "lengths"),
    [("N{2}", "2"), ("(N){2,}", "234"), ("N{1,3}", "123"), ("N{0,1}", "01"), ("(N, N){1,2}", "24"), ("N{1}", "1")],
)
def test_counts(counted, lengths):
    text = "\n".join(f"{length}/A {'n/N ' * length}b/B" for length in range(5))
    assert found(f"|A#1, {counted}, B| x(#1) ;", text) == " ".join(f"x({length})" for length in lengths)


@pytest.mark.parametrize("counted", ["N{3,2}", "N{0}", "N#2{2}", "N{999999999}", "((N{99}){99}){99}"])
def test_bad_counts(counted):
    with pytest.raises(GrammarError):
        found(f"|A#1, {counted}| x(#1) ;", "a/A")
