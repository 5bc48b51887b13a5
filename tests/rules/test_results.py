import pytest

from arcloom.model import Relation
from rule_samples import found, load, parse, read

ABC = "a/A b/B c/C"


def with_links(text, *links):
    (sentence,) = read(text)
    words = {word.form: word for word in sentence.words}
    sentence.relations = [Relation(name, tuple(map(words.get, ends)), layer=layer) for layer, name, ends in links]
    return [sentence]


def layers(sentences):
    return [f"{relation.layer} {relation}" for relation in sentences[0].relations]


@pytest.mark.parametrize(
    ("rules", "wanted"),
    [
        ("if (#1 < C#2) t(#1,#2) ;", "t(b,c)"),
        ("if (#1 < C#2) t(#1,#2) score distance(#1,#2) ;", "t(a,c)"),
        ("if (#1 != B#2) t(#1,#2) ;", "t(a,b)"),
        ("if (next(B#1,#2)) t(#2,#1) ; if (#1 < C#2) t(#1,#2) ;", "t(c,b) t(a,c)"),
        ("if (#1) root(#1) ; if (C#1) root(#1) ;", "root(a)"),
        ("if (A#1 < #2) t(#1,#2) per #1 ;", "t(a,b)"),
        ("if (B#1) root(#1) ; if (A#1 & C#2) t(#1,#2) ;", "root(b)"),
        ("if (B#1) root(#1) ; if (A#1 & C#2) crossing t(#1,#2) ;", "root(b) t(a,c)"),
        ("if (A#1 & B#2) seen(#1), #1[f], t(#1,#2), t(#2,#1) ; if (#1[f]) marked(#1) ;", ""),
        ("if (A#1 < #2) t[k](#1,#2) ; if (B#1 & C#2) reattach ?(#1,#2) ;", "t[k](a,b) t[k](b,c)"),
        ("if (A#1 & B#2) t(#1,#2) ; if (t(#1,#2)) reattach t(#2,#2) ;", "t(a,b)"),
        ("if (A#1 & B#2) t(#1,#2) ; if (t(#1,#2)) delete ?(?,#2), t(#2,#1) ;", "t(b,a)"),
        ("if (A#1 & B#2) t[k,j=1](#1,#2) ; if (A#1) refine t(#1,?) as [k=~, i] ;", "t[j=1,i](a,b)"),
        (
            "if (A#1 & B#2) t(#1,#2) ; if (A#1) rename t(#1,?) as x ; if (#1[~attached] < C#2) y(#1) ;",
            "x(a,b) y(a) y(b)",
        ),
        ("if (A#1 < #2) x(#1,#2) ; if (x(#1,#2)) keep x(#1,#2) per #1 score position(#2) ;", "x(a,c)"),
    ],
)
def test_results(rules, wanted):
    assert found(f"tree[projective] t ; {rules}", ABC) == wanted


def test_layers():
    rules = "if (A#1 & B#2) t(#1,#2), x(#1,#2), enhanced t(#1,#2) ; if (A#1) refine enhanced t(#1,?) as [k] ;"
    assert layers(parse(f"tree t ; {rules}", ABC)) == ["basic t(a,b)", "extra x(a,b)", "enhanced t[k](a,b)"]
    assert layers(parse(rules, ABC)) == ["basic t(a,b)", "basic x(a,b)", "enhanced t[k](a,b)"]


def test_links_of_the_input_are_in_the_tree_and_enhanced_ones_are_not():
    sentences = with_links(ABC, ("basic", "old", "ab"), ("enhanced", "old", "bc"))
    grammar = "tree t ; if (old(#1,#2)) seen(#2) ; if (A#1 < #2) t(#1,#2) ; if (B#1 & A#2) t(#1,#2) ;"
    assert found(grammar, sentences) == "old(a,b) old(b,c) seen(b) t(a,c)"


@pytest.mark.parametrize(
    ("grammar", "wanted"),
    [
        ("tree p ; if (packed p(#1,#2)) choose p(#1,#2) ;", ["basic p(b,c)"]),
        ("if (p(A#1,#2)) choose ?(#1,#2) ;", ["basic p(a,c)"]),
        ("tree t ; if (A#1 & C#2) t(#1,#2) ;", ["basic t(a,c)"]),
        ("tree p ; if (p(#1,#2)) x(#1) ; if (A#1) delete packed p(#1,?) ;", ["packed p(b,c)"]),
        (
            "tree p ; if (B#2 & C#1) p(#1,#2) ; if (packed p(#1,#2)) choose p(#1,#2) ;",
            ["basic p(c,b)", "basic p(a,c)"],
        ),
    ],
)
def test_packed_links(grammar, wanted):
    assert layers(parse(grammar, with_links(ABC, ("packed", "p", "ac"), ("packed", "p", "bc")))) == wanted


def test_settings_reach_later_rules_and_the_model():
    grammar = """
        |P#1{#2}| #1[kind=big], #2[f=~, N=2, fn=<x] ;
        if (#1[N:r"\\d", f:~] & #1.N = "2") word(#1) ;
        |P#1[kind:big, fn:<x]| phrase(#1) ;
    """
    (sentence,) = sentences = read("P{a[f,g]}")
    (phrase,), (word,) = sentence.root.children, sentence.words
    phrase.head = word
    assert found(grammar, sentences) == "word(a) phrase(P{a})"
    assert (phrase.features, word.features, word.function) == ({"kind": "big"}, {"g": "+", "N": "2"}, "<x")


def test_a_block_repeats_until_nothing_changes():
    rule = "if (next(#1[on], #2)) #2[on] ;"
    text, end = "a/A[on] b/A c/A d/Z", "if (Z#1[on]) reached(#1) ;"
    assert (found(rule + end, text), found(f"repeat ; {rule} end ; {end}", text)) == ("", "reached(d)")


def test_a_traced_relation_records_what_it_relied_on():
    grammar = """
        first: if (old(#1,#2)) x(#2,#1) ;
        second: if ((none(#a,#b) | x(#a,#b)) & C#c & ~old(#c,?)) y(#a,#c) ;
        third: if (C#1) rename y(?,#1) as z ;
    """
    old, x, z = parse(grammar, with_links(ABC, ("basic", "old", "ab")), trace=True)[0].relations
    (y,) = z.support.relations
    assert [relation.rule.name for relation in (x, y, z)] == ["first", "second", "third"]
    assert {name: str(node) for name, node in y.support.nodes} == {"#a": "b", "#b": "a", "#c": "c"}
    assert (y.support.relations, x.support.relations) == ((x,), (old,))
    assert parse(grammar, with_links(ABC, ("basic", "old", "ab")))[0].relations[1].support is None


def test_firings_count_changes_of_every_kind():
    stage = load("""
        make: if (A#1 < #2) r(#1,#2) ;
        again: if (r(#1,#2)) r(#1,#2) ;
        mark: if (B#1) #1[f] ;
        rename: if (B#1) rename r(?,#1) as s ;
        drop: if (C#1) delete r(?,#1) ;
    """)
    counts = [{rule.name: count for rule, count in each.items()} for each in stage.firings(read(f"{ABC}\nd/D"))]
    assert counts == [{"make": 2, "mark": 1, "rename": 1, "drop": 1}, {}]
