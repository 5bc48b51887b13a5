"""What a head may have only once."""

import pytest

from arcloom.errors import GrammarError
from arcloom.model import INPUT, Relation, Rule
from rule_samples import found, load, parse, read

TREE = "tree s c o x once(s|c)[outer:~] once(o) ;"
TEXT = "a/N b/N v/V d/N"
CASCADE = Rule("group", "phrases")


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("if (N#2 < V#1) s(#1,#2) ;", "s(v,b)"),
        ("if (next(#2,V#1)) s(#1,#2) ; if (V#1 & N#2) c(#1,#2) ; if (V#1 & N#2) o(#1,#2) ;", "s(v,b) o(v,d)"),
        ("if (next(#2,V#1)) s(#1,#2) ; if (N#2 < V#1) s[outer](#1,#2) ;", "s(v,b) s[outer](v,a)"),
        ("if (N#2 < V#1) x(#1,#2) ; if (x(#1,#2)) rename x(#1,#2) as o ;", "x(v,b) o(v,a)"),
        ("if (N#2 < V#1) s[outer](#1,#2) ; |#2| refine s(?,#2) as [outer=~] ;", "s[outer](v,b) s(v,a)"),
        ("if (next(N#2,#1)) o(#1,#2) ; if (V#1 & N#2) reattach ?(#1,#2) ;", "o(b,a) o(v,b)"),
        ("if (next(#2,V#1)) o(#1,#2) ; if (V#1 < #2) delete o(#1,?), o(#1,#2) ;", "o(v,d)"),
        ("if (next(#2,V#1)) s(#1,#2) ; if (s(#1,#2)) reattach c(#1,#2) ;", "c(v,b)"),
    ],
)
def test_no_result_gives_a_head_a_second(rules, expected):
    assert found(TREE + rules, TEXT) == expected


def linked(rule, layer):
    (sentence,) = read(TEXT)
    a, b, v, _ = sentence.words
    sentence.relations = [Relation("o", (v, a), {}, rule, layer), Relation("o", (v, b), {}, rule, layer)]
    return [sentence]


def test_a_word_whose_cascade_link_is_refused_is_free_for_the_rules():
    rules = TREE + "if (V#1 & #2[form:b]) x(#1,#2) ;"
    assert found(rules, linked(CASCADE, "basic")) == "o(v,a) x(v,b)"
    assert list(map(str, load(rules).removals(linked(CASCADE, "basic")))) == ["o(v,b)"]


def test_of_packed_links_left_undecided_the_shortest_stays():
    assert found(TREE + "|Z#1| z(#1) ;", linked(CASCADE, "packed")) == "o(v,b)"


def test_the_input_keeps_its_links():
    assert found(TREE + "if (V#1 & N#2) o(#1,#2) ;", linked(INPUT, "basic")) == "o(v,a) o(v,b)"


def test_why_not_names_the_link_in_the_way():
    stage, (sentence,) = load(TREE + "one: if (next(#2,V#1)) s(#1,#2) ; if (N#2 < V#1) c(#1,#2) ;"), read(TEXT)
    (obstacle,) = stage.why_not([sentence], "c", {}, [sentence.words[2], sentence.words[0]])
    assert "only one such link, and there is s(v,b) from 'one'" in obstacle.reason


def test_once_is_still_a_name_and_checks_its_own():
    assert parse("tree once ; if (next(V#1,#2)) once(#1,#2) ;", TEXT)[0].relations[0].layer == "basic"
    with pytest.raises(GrammarError, match="unknown link of the tree 'ob'"):
        load("tree obj once(ob) ;")


@pytest.mark.parametrize("other", ["s", "o"])
def test_a_name_in_two_groups_competes_in_both(other):
    sentences = linked(CASCADE, "basic")
    sentences[0].relations[0].name, sentences[0].relations[1].name = "c", other
    assert found("tree s c o once(s|c) once(c|o) ; |Z#1| z(#1) ;", sentences) == "c(v,a)"
