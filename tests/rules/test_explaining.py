import pytest

from arcloom.errors import GrammarError
from arcloom.rules import try_rule
from rule_samples import load, parse, read

ABC = "a/A b/B[f] c/C"


def why_not(rules, wanted, text=ABC):
    sentences = read(text)
    words = {word.form: word for sentence in sentences for word in sentence.words}
    name, ends = wanted.split()
    name, *features = name.split(":")
    obstacles = load(f"tree[projective] t ; {rules}").why_not(
        sentences, name, dict.fromkeys(features, "+"), [words[form] for form in ends]
    )
    assert not any(sentence.relations for sentence in sentences)
    return obstacles


@pytest.mark.parametrize(
    ("rules", "wanted", "kind", "reason"),
    [
        ("if (A#1 & #2[cat:B, f:~]) t(#1,#2) ;", "t ab", "test", "#2[f:~] fails"),
        ("if (next(#1,#2)) t(#1,#2) ;", "t ac", "test", "next(#1,#2) fails"),
        ("if (~between(#1,#2,#3) & #3[f] & #1 < #2) t(#1,#2) ;", "t ac", "test", "#3[f] fails"),
        ("|A#1, (A | C)*, #2| t(#1,#2) ;", "t ac", "test", "fails"),
        ("if (#1 < #2) t(#1,#2) score 1 / 0 ;", "t ac", "test", "no score"),
        ("if (#1 < #2) t(#1,#2) ;", "t ac", "rival", "t(b,c) ranks higher"),
        ("if (#1 < #2) x(#1,#2) per #1 ;", "x ac", "rival", "another match for #1"),
        ("one: if (B#1 & C#2) t(#1,#2) ; if (A#1 & C#2) t(#1,#2) ;", "t ac", "tree", "has t(b,c) from 'one'"),
        ("if (C#1 & A#2) t(#1,#2) ; if (A#1 & C#2) t(#1,#2) ;", "t ac", "tree", "cycle"),
        ("if (B#1) root(#1) ; if (A#1 & C#2) t(#1,#2) ;", "t ac", "tree", "cross"),
        ("one: if (B#1) root(#1) ; if (A#1) root(#1) ;", "root a", "tree", "has root(b) from 'one'"),
        ("if (A#1 & C#2) x(#1,#2), t(#1,#1) ;", "x ac", "tree", "one of its results"),
        ("if (A#1 < #2) t(#1,#2) ; cut: if (C#1) delete t(?,#1) ;", "t ac", "removed", "'cut' deleted t(a,c)"),
        ("if (A#1 < #2) t(#1,#2) ; if (#2[f]) refine t(?,#2) as [k] ;", "t:k ac", "test", "#2[f] fails"),
        ("if (#2[f]) rename x(?,#2) as t ;", "t ab", "test", "x(?,#2) fails"),
        ("if (A#1) #1[on] ; repeat ; if (next(#1[on],#2)) t(#1,#2), #2[on] ; end ;", "t bc", "made", "it made t(b,c)"),
    ],
)
def test_why_not(rules, wanted, kind, reason):
    obstacle = why_not(rules, wanted)[-1]
    assert obstacle.kind == kind
    assert reason in obstacle.reason


def test_only_rules_that_could_make_the_relation_answer():
    rules = "a: |#1| t[k](#1,#1) ; b: |#1| t(#1,#1) ; c: |#1| x[k](#1,#1) ;"
    assert [obstacle.rule.name for obstacle in why_not(rules, "t ab")] == ["a", "b"]
    assert [obstacle.rule.name for obstacle in why_not(rules, "t:k ab")] == ["a"]
    assert why_not(rules, "y ab") == []


def test_an_obstacle_has_the_tests_place_and_the_nodes_so_far():
    (obstacle,) = why_not("if (next(#1,#3) & next(#3,#2) & #3[g]) t(#1,#2) ;", "t ac")
    assert obstacle.place.text[obstacle.place.column - 1 :].startswith("g])")
    assert {name: node.form for name, node in obstacle.nodes} == {"#1": "a", "#2": "c", "#3": "b"}


def test_why_not_across_sentences():
    rules = "|#1, #2| x(#1,#2) ; if (earlier(#1,#2,1)) x(#1,#2) ; |S{#2}, ?, S{#1[f]}| x(#1,#2) ;"
    reasons = [obstacle.reason for obstacle in why_not(rules, "x ca", "S{z}\n\nS{a}\nS{b}\nS{c}")]
    assert reasons == ["it sees one sentence at a time", "earlier(#1,#2,1) fails", "#1[f] fails"]


def test_the_prolog_of_a_rule_quotes_it_and_uses_its_names():
    stage = load("first: |#1| x(#1) ;\nobject: if (left(#noun[fn:obj],\n   #verb)) obj(#verb,#noun) ;")
    text = stage.prolog("object")
    assert text.startswith("% object (")
    assert "#verb)) obj(#verb,#noun) ;" in text
    assert "each(S, Noun, 'fn:obj, word', [])" in text
    assert "first" not in text
    with pytest.raises(KeyError):
        stage.prolog("absent")


def test_the_prolog_of_a_rule_keeps_the_names_of_tests_sets_and_definitions():
    stage = load("""tree s ; set V = A B ; define verb = [cat:$V, ~aux] ; define tensed(#w) = #w[fin] | aux(#w,?) ;
        subject: if (right(#2[cat:$V], #1[verb]) & ~s(#1,?)) s[k](#1,#2) score 2 * tensed(#1) ;""")
    text = stage.prolog("subject")
    assert "arg(" not in text
    for part in "'cat:$V", "verb", "defined(tensed(S, N1))", "defined(tensed(S, W)) :-", "Score is 2 * Tensed":
        assert part in text


def test_trying_a_rule_uses_the_grammar_and_changes_nothing():
    stage = load("set S = B C ; tree t ; define late = [cat:$S] ; if (A#1 & B#2) t(#1,#2) ;")
    sentences = parse(stage, ABC)
    changes = try_rule("if (#1[late] & t(#3,#2) & #1 != #2) reattach t(#1,#2), #2[f=~]", sentences, stage.grammar)
    assert list(map(str, changes)) == ["- t(a,b)", "+ t(c,b)", "= b[f=~]"]
    assert (list(map(str, sentences[0].relations)), sentences[0].words[1].assigned) == (["t(a,b)"], None)


@pytest.mark.parametrize("text", ["", "|#1| r(#2)", "tree t", "|#1"])
def test_trying_what_is_no_rule(text):
    with pytest.raises(GrammarError, match="<rule>"):
        try_rule(text, read(ABC))
