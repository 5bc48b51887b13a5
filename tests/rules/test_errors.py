import os
import re
from random import Random

import pytest

from arcloom.errors import ArcloomError, GrammarError, LimitError
from arcloom.notation import patterns
from rule_samples import found, load


def complaints(text, manifest="", **files):
    """Each error's message, and the text that it underlines."""
    with pytest.raises(GrammarError) as caught:
        load(text, manifest, **files)
    places = [(each.message, each.place) for each in caught.value.diagnostics]
    return [(message, place.text[place.column - 1 :][: place.length]) for message, place in places]


@pytest.mark.parametrize(
    ("text", "message", "underlined"),
    [
        ("|A#1| r(#1,#2) ;", "neither the pattern nor the condition binds #2", "#2"),
        ("if (A#1 & ~s(#1,#2)) r(#1,#2) ;", "binds #2", "#2"),
        ("if (s(#1,#2) | t(#1)) r(#1,#2) ;", "binds #2", "#2"),
        ("if (A#1) r(#1) score distance(#1,#3) ;", "binds #3", "#3"),
        ("|A#1, (#2)?, B| r(#1,#2) ;", "can match without binding #2", "#2"),
        ("|A#1, B#2*, C| r(#1) ;", "inside a repetition", "B#2*"),
        ("|A#1, ~(B, C)| r(#1) ;", "single node", "~(B, C)"),
        ("|(A | B, C)#1| r(#1) ;", "choice between single nodes", "(A | B, C)#1"),
        ("|A#1| r(#1 ;", "unexpected end", ""),
        ("categories NP ; |NQ#1| r(#1) ;", "unknown category 'NQ'", "NQ"),
        ("feature Number = Sing ; if (agree(#1,#2,Numbr)) r(#1) ;", "unknown feature 'Numbr'", "Numbr"),
        ("feature Number = Sing ; |#1| #1[Number=Dual] ;", "unknown value of Number", "Number=Dual"),
        ("relations coref ; if (corf(#1,#2)) coref(#1,#2) ;", "unknown relation 'corf'", "corf"),
        ("tree nsubj[pass] ; |#1, #2| nsubj[pas](#1,#2) ;", "unknown feature of nsubj 'pas'", "nsubj"),
        ("tree[planar] t ;", "unknown option 'planar'", "planar"),
        ("tree t ; |#1| t(#1) ;", "takes two arguments", "t(#1)"),
        ("if (dominates(#1,#2)) r(#1) ;", "'dominates' needs a tree", "dominates(#1,#2)"),
        ("|#1, #2| reattach r(#1,#2) ;", "cannot stand before", "reattach"),
        ("if (between(#1,#2)) r(#1) ;", "takes 3 arguments, not 2", "between(#1,#2)"),
        ("if (left(#1,#2,#3)) r(#1) ;", "expected a barrier", "#3"),
        ("if (distance(#1,#2)) r(#1) ;", "is a number", "distance(#1,#2)"),
        ("if (#1.lemma = 3) r(#1) ;", "text cannot be compared with a number", "#1.lemma = 3"),
        ("if (#1.lemma = be) r(#1) ;", "expected a value", "be"),
        ("if (fits(#1.lemma)) r(#1) ;", "unknown table 'fits'", "fits"),
        ("if (prolog absent(#1)) r(#1) ;", "unknown predicate 'absent/1'", "prolog absent(#1)"),
        ("|#1| #1[form=x] ;", "'form' cannot be set", "form=x"),
        ("if (r(#1,#2)) keep r(#1,#2) ;", "'keep' needs 'per'", "keep r(#1,#2)"),
        ("define a = [b] ; define b = [a] ;", "in terms of itself", "[b]"),
        ("define a(#1) = ~a(#1) ;", "in terms of itself", "a(#1)"),
        ("repeat ; |#1| r(#1) ;", "has no 'end'", "repeat"),
        ("end ;", "has no 'repeat'", "end"),
        ("|S#1, S| if (A#2) r(#1,#2) ;", "nothing says which of them", "|S#1, S| if (A#2) r(#1,#2)"),
    ],
)
def test_message(text, message, underlined):
    ((said, place),) = complaints(text)
    assert message in said
    assert place == underlined or not underlined


def test_one_run_reports_every_error():
    assert len(complaints("|#1| r(#2) ;\n|( r ;\nif (next(#1) & between(#1)) r(#1) ;")) == 4


@pytest.mark.parametrize("step", ["define d{0} = [d{1} | d{1}] ;", "define d{0}(#1) = d{1}(#1) | d{1}(#1) ;"])
def test_definitions_that_double_are_stopped(step):
    messages = complaints("\n".join(step.format(level, level + 1) for level in range(22)))
    assert all("2,000 parts" in message for message, _ in messages)


def test_faults_in_predicates_have_their_lines():
    said = complaints("|#1| r(#1) ;", 'prolog = ["own.pl"]', own_pl="fine.\nbroken( :- .\n")
    assert [place for _, place in said] == ["broken( :- ."]


def test_a_long_pattern_matches():
    assert found("|N#1" + ", N" * 300 + "| x(#1) ;", "a/N " + "b/N " * 300) == "x(a)"


def test_a_regular_expression_that_backtracks_is_quick_or_named(monkeypatch):
    monkeypatch.setattr(patterns, "_MOST_SECONDS", 0.05)
    assert found('if (#1[form:r"([a-z]+-?)+ing"]) x(#1) ;', f"{'a' * 45}/N sing/N") == "x(sing)"
    with pytest.raises(LimitError, match=r"rule 'slow' \(.*g.rules:1\): the regular expression"):
        found('slow: if (#1[form:r"(a|aa)+b"]) x(#1) ;', "a" * 60 + "/N")


def test_a_rule_that_blows_up_is_named():
    rules = "mild: |A#1| r(#1) ; wild: if (#1 & #2 & #3 & #4) r(#1,#2,#3,#4) ;"
    stage = load(rules, "[limits]\ninferences = 20000")
    with pytest.raises(LimitError, match=r"sentence 2: rule 'wild' \(.*g.rules:1\) passed the limit of 20,000"):
        found(stage, "a/A\n" + "a/A " * 40)
    assert found(stage, "a/A") == "r(a) r(a,a,a,a)"


def test_each_rule_has_its_own_allowance():
    stage = load("".join(f"if (#1) r{number}(#1) ;" for number in range(50)), "[limits]\ninferences = 300")
    assert len(found(stage, "a/A").split()) == 50


@pytest.mark.parametrize("pattern", ["|S{#1}|", "|S{#1}, S|"])
@pytest.mark.parametrize(
    ("body", "error", "cause"),
    [("p(X) :- p(X).", LimitError, "inferences"), ("p(X) :- type_error(integer, X).", ArcloomError, "node")],
)
def test_a_predicate_that_loops_or_throws_names_its_rule(pattern, body, error, cause):
    stage = load(
        f"own: {pattern} if (prolog p(#1)) r(#1) ;", 'prolog = ["p.pl"]\n[limits]\ninferences = 9000', p_pl=body
    )
    with pytest.raises(error, match=f"rule 'own'.*{cause}") as caught:
        found(stage, "a/A\nb/A")
    assert len(str(caught.value)) < 400


# No other test uses these libraries, so each is loaded here, at a cost far above the limit.
@pytest.mark.parametrize(
    "body", ["empty_heap(H), heap_size(H, 0)", "use_module(library(nb_set)), empty_nb_set(S), size_nb_set(S, 0)"]
)
def test_loading_a_library_does_not_count_against_the_limit(body):
    manifest = 'prolog = ["p.pl"]\n[limits]\ninferences = 300'
    stage = load("if (A#1 & prolog p(#1)) r(#1) ;", manifest, p_pl=f"p(_) :- {body}.")
    assert found(stage, "a/A") == "r(a)"


def test_a_block_that_never_settles_is_named():
    stage = load("repeat ; on: if (A#1) r(#1) ; off: if (r(#1)) delete r(#1) ; end ;")
    with pytest.raises(LimitError, match=r"rule 'off'.*1,000 repeats"):
        found(stage, "a/A")


WHOLE = """
tree[projective] t u[k] ;
define noun = [cat:(N|P), ~attached] ;
define near(#a,#b) = distance(#a,#b) <= 2 & ~between(#a,#b,[cat:V]) ;
a: |X{?*, #1[last]}, (~V | V, N)*, Y^#2| if (#1 < #2 | t(#1,?)) t(#1,#2), #2[f=1] per #2 ;
b: if (nearest_left(#1[noun], V#2, [f:~]) & near(#1,#2)) crossing u[k](#2,#1) score 2 * agree(#1,#2,f) / 3 ;
repeat ;
c: if ((t|u)(#1,#2) & leftmost(#2,#3) & count(#4, head(#2,#4)) < 2) rename t(#1,?) as u, enhanced r(#1,#3) ;
end ;
d: |S#1, (S)?, S{#2}| if (within(#1,#3) & w(#3.lemma, "a") > 0 - 1) c(#2,#3) ;
e: if (c(#1,#2) & ~earlier(#1, [noun], 1)) keep c(#1,#2) per #1 score either(w(#1.f, #2.cat), -1) ;
f: if (packed ?(#1,#2) | dominates(#1,#2)) choose ?(#1,#2), reattach ?(#2,#1), refine u(#1,#2) as [k=~] ;
""".strip().split("\n")


def damaged(random):
    """The declarations, and a few of the rules with some of their pieces dropped, doubled or exchanged."""
    pieces = re.findall(r"#?\w+|\s+|.", "\n".join(WHOLE))
    own = re.findall(r"#?\w+|\s+|.", "\n".join(WHOLE[:3] + [line for line in WHOLE[3:] if random.random() < 0.4]))
    for _ in range(random.randint(1, 2)):
        at = random.randrange(len(own) // 3, len(own))
        alike = [piece for piece in pieces if piece[0].isalnum() == own[at][:1].isalnum() and piece.strip()]
        like_it = [piece for piece in alike if (piece[0] == "#") == (own[at][:1] == "#")]
        own[at] = random.choice(["", own[at] * 2, random.choice("\0é\"²'\\%"), *random.choices(like_it, k=6)])
    return "".join(own)


@pytest.mark.parametrize("seed", range(int(os.environ.get("RULE_SEEDS", 60)) // 20))
def test_damage_gives_a_diagnostic_or_a_grammar_that_runs(seed):
    random, ran = Random(seed), 0
    for _ in range(80):
        text = damaged(random)
        try:
            stage = load(text, '[tables]\nw = "w.tsv"', w_tsv="a\tb\tv\nx\ta\t1\n")
            if stage:
                found(stage, "X{x[cat=V]} Y{y[cat=N] z[cat=P]}\nX{x[cat=N]} Y{y[cat=V]}")
                ran += 1
        except (GrammarError, LimitError):
            continue
        except Exception as error:
            raise AssertionError(text) from error
    assert 0 < ran < 80
