import pytest

from arcloom.model import Relation
from rule_samples import found, load, parse, read


@pytest.mark.parametrize(
    ("condition", "text", "wanted"),
    [
        ("A#1 & #2[lemma:$SET] & #1 < #2", "a/A x/B y/B z/B", "r(a,x) r(a,y)"),
        ('A#1 > #2[form:r"[A-Z].*" & ~lower:no]', "Yes/B No/B so/B a/A", "r(a,Yes)"),
        ("A#1 & B#2 & agree(#1,#2,G)", "a/A[G=F] b/B[G=M] c/B d/B[G=F\\,M]", "r(a,c) r(a,d)"),
        ("A#1 & #2[G:M]", "a/A b/B[G=F\\,M] c/B[G=F]", "r(a,b)"),
        ("A#1 & B#2 & #1.form = #2.lemma", "a|b/A x/B[lemma=a|b] a/B", "r(a|b,x)"),
        ('A#1 & B#2 & #2.G != ""', "a/A b/B c/B[G=F]", "r(a,c)"),
        ("A#1 & B#2 & count(#3, between(#1,#2,B#3)) = 1", "a/A b/B c/B d/B", "r(a,c)"),
        ("A#1 & B#2 & 6 / (position(#2) - 2) >= 3", "a/A b/B c/B d/B e/B", "r(a,c) r(a,d)"),
        ("A#1 & B#2 & log(distance(#1,#2) - 1) < max(0.5, -abs(3))", "a/A b/B c/B d/B", "r(a,c)"),
        ("nearest_left(A#1, B#2, [cat:C])", "b/B c/B x/D a/A y/C z/A", "r(a,c)"),
        ('A#1 & #2[form:"l\'o"]', "a/A l’o/B", "r(a,l’o)"),
    ],
)
def test_condition(condition, text, wanted):
    assert found(f"set SET = x y ; if ({condition}) r(#1,#2) ;", text) == wanted


def test_a_clause_goes_on_after_an_embedded_one():
    (sentence,) = read("a/A b/B c/B d/B e/B f/B")
    for word, boundary in zip(sentence.words, ["@@", "@<", "@/", "@>", "@", "@/"], strict=True):
        word.boundary = boundary
    assert found("if (same_clause(A#1, B#2)) r(#1,#2) ;", [sentence]) == "r(a,d) r(a,e)"


def test_masks_longer_than_a_machine_word():
    text = " ".join(f"{number}/{'B' if number in (3, 70, 130) else 'C'}" for number in range(200)) + " a/A"
    grammar = "tree[projective] r ; if (left(A#1, #2[cat:~C], [form:70])) r(#1,#2) ;"
    assert found(grammar, text) == "r(a,130) r(a,70)"


def test_masks_too_long_for_decimal_digits():
    assert found("if (same_clause(A#1, B#2)) r(#1,#2) ;", "a/A " + "c/C " * 15_000 + "b/B") == "r(a,b)"


def test_a_relation_hides_the_built_in_of_its_name():
    assert found("|A#1, ?, #2| next(#1,#2) ; if (next(#1,#2)) r(#1,#2) ;", "a/A b/B c/B") == "next(a,c) r(a,c)"


@pytest.mark.parametrize("name", ["delete", "keep", "enhanced", "score", "per", "tree", "iff", "table", "Å", "a-b"])
def test_any_name_can_be_a_relation(name):
    assert found(f"|A#1| {name}(#1) ; if ({name}(#1)) {name}[x] (#1) ;", "a/A") == f"{name}(a) {name}[x](a)"


def test_a_relation_can_be_found_from_its_middle():
    grammar = "|#1, #2, #3| t(#1,#2,#3) ; if (B#1 & ~t(?,#1,?)) edge(#1) ;"
    assert found(grammar, "a/B b/B c/B") == "t(a,b,c) edge(a) edge(c)"


def test_values_of_a_relations_features():
    grammar = "|A#1| r[k=x](#1) ; |B#1| r[k=y](#1) ; |C#1| r(#1) ; if (r[k:(x|z) | k:~](#1)) s(#1) ;"
    assert found(grammar, "a/A b/B c/C").endswith("r(c) s(a) s(c)")


def test_definitions_have_variables_of_their_own():
    grammar = """
        if (led(#3) & worth(#3) > 2) r(#3) ;
        define led(#1) = next(#3[leader], #1) ;
        define worth(#a) = position(#a) + (#a[leader]) ;
        define leader = [cat:A] ;
    """
    assert found(grammar, "a/A b/B c/A d/B") == "r(d)"


def test_an_input_relation_between_phrases_is_seen():
    (sentence,) = read("NP{a b} V{c}")
    sentence.relations = [Relation("r", tuple(sentence.root.children))]
    assert found("if (r(NP#1,#2)) s(#2,#1) ;", [sentence]).endswith("s(V{c},NP{a b})")


TABLES = '[tables]\nfit = "fit.tsv"\nframes = "frames.tsv"\nlater = "later.tsv"'
FIT = "// counts\nhead\tword\tvalue\nv\tit's\t-2\nv\tb\t1e1\n1\tb\t3\n"
FRAMES = "verb\tframe\nv\tobj\nv\tclause\n"


@pytest.mark.parametrize(
    ("condition", "wanted"),
    [
        ("fit(#1.lemma, #2.lemma)", "r(v,it’s) r(v,b)"),
        ("fit(#1.lemma, #2.lemma) >= 0", "r(v,b) r(v,c)"),
        ('either(fit(#1.lemma, #2.lemma), fit("1", #2.lemma), later(#2.cat), 7) = 7', "r(v,c)"),
        ('frames(#1.lemma, "clause") & #2[form:b]', "r(v,b)"),
        ('frames(#1.lemma) = "clause" & frames(#1.lemma) != "iobj" & #2[form:b]', "r(v,b)"),
        ('later(#1.lemma, #2.lemma) | later(#1.lemma) = "x"', ""),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_tables(condition, wanted, encoding):
    fit = FIT.replace("\n", "\r\n").encode(encoding)
    stage = load(f"if (V#1 & N#2 & ({condition})) r(#1,#2) ;", TABLES, fit_tsv=fit, frames_tsv=FRAMES)
    assert found(stage, "v/V it’s/N b/N c/N") == wanted


@pytest.mark.parametrize("table", ['k\tv\n"\t2\n', 'k\tv\t\n\t\t\n " \t 2\t\n', '"k"\t"v"\n""""\t"2"\n'])
def test_a_table_as_spreadsheets_save_it(table):
    stage = load("if (t(#1.form) = 2) r(#1) ;", '[tables]\nt = "t.tsv"', t_tsv=table)
    assert found(stage, 'a/A "/P') == 'r(")'


OWN = """
:- module(shared_name, []).
long(Form, Least) :- atom_length(Form, Length), Length >= Least.
size(Node, Size) :- word(Node, Form), atom_length(Form, Size).
plural_subject(Verb) :- dep(subj, Verb, Subject), feat(Subject, number, plural), position(Subject, 1).
"""


@pytest.mark.parametrize(
    ("condition", "wanted"),
    [
        ("prolog long(#1.form, 2 + 3)", "r(halt.)"),
        ("prolog size(#1) = 2", "r(we)"),
        ("prolog plural_subject(#1)", "r(halt.)"),
    ],
)
def test_the_grammars_own_predicates(condition, wanted):
    stage = load(
        f"|#2, #1| subj(#1,#2), #2[number=plural] ; if ({condition}) r(#1) ;", 'prolog = ["own.pl"]', own_pl=OWN
    )
    assert found(stage, "we/N[number=one] halt./V") == f"subj(halt.,we) {wanted}"


def test_text_of_every_kind_stays_text():
    (sentence,) = read("a/A b/A")
    for word in sentence.words:
        word.form = "'\"\\\0\n%|😀).\t"
    parse("if (#1 < #2 & #1.form = #2.form) r(#1,#2) ;", [sentence])
    assert len(sentence.relations) == 1
