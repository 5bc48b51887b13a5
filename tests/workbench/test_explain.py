from pathlib import Path

import pytest

import arcloom
from arcloom.workbench.explain.links import why, why_not
from workbench_samples import conllu, run, write_grammar

FROG = "the/DET frog/NOUN ate/VERB in/ADP ponds/NOUN"
BARK = '"<dogs>"\n\t"dog" NOUN\n"<bark>"\n\t"bark" NOUN\n\t"bark" VERB\n"<plants>"\n\t"plant" NOUN\n\t"plant" VERB\n'


@pytest.fixture(autouse=True)
def grammar(scratch_folder):
    write_grammar(rules="doer: if (root(#1) & nsubj(#1,#2) & det(#2,?)) doer(#2) ;")


def explain(*options, input=FROG, format="tagged", status=0):
    return run("explain", "-g", "g", "--from", format, *options, input=input, status=status)


def test_why_follows_the_relations_relied_on_all_the_way_down():
    lines = [line for line in explain("--why", "doer(frog)").splitlines() if "matched" not in line]
    assert lines == [
        "doer(frog)  by doer (g/g.rules:4)",
        "  root(ate)  by top (g/g.rules:3)",
        "    nsubj(ate,frog)  by subject (g/g.rules:1)",
        "  nsubj(ate,frog)  as above",
        "  det(frog,the)  by noun-group (g/g.phrases:1)",
    ]
    assert "matched #1 = ate/VERB/root, #2 = frog/NOUN/nsubj>" in explain("--why", "nsubj(?,?)")


def test_why_not_names_each_rule_and_the_test_that_failed():
    (line,) = [line for line in explain("--why-not", "obj(ate,ponds)").splitlines() if "g.rules" in line]
    assert line.startswith("  object (g/g.rules:2): ")
    assert "NP" in line
    assert "instead: nsubj(ate,frog)  by subject" in explain("--why-not", "obj(ate,frog)")
    assert "no rule makes such a relation" in explain("--why-not", "obl(ate,ponds)")


def test_why_not_asks_the_cascade_too():
    text = "the/DET in/ADP ponds/NOUN"
    reason = "noun-group (g/g.phrases:1): it needs ADJ or NOUN, and found in/ADP"
    assert reason in explain("--why-not", "det(ponds,the)", input=text)
    assert reason in explain("--why-not", "NP{the in ponds}", input=text)
    assert explain("--why", "NP{ponds}", input=text) == "NP{ponds}  by noun-group (g/g.phrases:1)\n"


def test_why_not_names_the_rule_that_removed_a_link():
    write_grammar(rules="bare: if (det(#1,#2) & nsubj(#3,#1)) delete det(#1,#2), delete nsubj(#3,#1) ;")
    assert "it made the link, but bare (g/g.rules:4) removed it" in explain("--why-not", "det(frog,the)")
    assert "but 'bare' deleted nsubj(ate,frog)" in explain("--why-not", "nsubj(ate,frog)")


def test_a_phrase_can_be_an_argument():
    write_grammar(rules="whole: |NP#1, VERB#2| before(#1,#2) ;")
    assert explain("--why", "before(NP{the frog},ate)").startswith("before(NP{the frog},ate)  by whole")
    assert "  whole (g/g.rules:4): " in explain("--why-not", "before(NP{ponds},ate)")


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("dogs/nsubj>", "dogs/nsubj>: chosen"),
        ("dogs/<obj", 'NOUN["dog",<obj]: removed by object-after-verb (g/g.constraints:6)'),
        ("dogs/root", "not offered by any 'map'"),
        ("dogs/VERB", 'never offered; the word\'s readings are NOUN["dog"]'),
        ("bark/VERB", "survives, but costs 0.10 more than the chosen reading"),
    ],
)
def test_what_became_of_a_reading(question, answer):
    assert answer in explain("--why-not", question, input=BARK, format="cg")


def test_a_losing_reading_is_set_beside_the_winner_cost_by_cost():
    write_grammar(constraints='map {NOUN} += nsubj>(0.5) ; rare-verb: cost 2 never {"bark" VERB} ;')
    cohorts = '"<dogs>"\n\t"dog" NOUN\n\t"dog" VERB\n"<bark>"\n\t"bark" NOUN\n\t"bark" VERB\n'
    answer = run("explain", "-g", "g", "--from", "cg", "--why-not", "bark/VERB", input=cohorts)
    assert [line.strip() for line in answer.splitlines()[2:]] == [
        "chosen:  dogs/VERB/root bark/NOUN/<obj",
        "with it: dogs/NOUN/nsubj> bark/VERB/root",
        "+2.00  rare-verb (g/g.constraints:8): 2.00, in place of 0.00",
        "+0.50  dogs: nsubj> 0.50, in place of root 0.00",
        '+0.00  dogs: NOUN["dog"] 0.00, in place of VERB["dog"] 0.00',
        '+0.00  bark: VERB["bark"] 0.00, in place of NOUN["bark"] 0.00',
        "-0.10  bark: root 0.00, in place of <obj 0.10",
        "the largest part, 2.00, comes from the constraint rare-verb",
    ]


def test_a_reading_of_a_lattice_is_explained_too():
    lattice = '(@@ "go" VERB root @ "run" (/ (VERB root) (NOUN <obj)) @@)'
    assert "removed by one-verb" in explain("--why-not", "run/VERB", input=lattice, format="lattice")


def test_the_constraints_that_together_leave_no_reading_are_named():
    output = explain(input="rain/NOUN")
    assert (
        "  no reading satisfies all of these:\n"
        "    subject-before-verb (g/g.constraints:5)\n"
        "    object-after-verb (g/g.constraints:6)\n"
        "  gave way: subject-before-verb (g/g.constraints:5)\n"
    ) in output
    assert "one-verb" not in output


def test_a_rule_is_shown_as_prolog():
    output = run("explain", "-g", "g", "--prolog", "doer")
    assert ":-" in output
    assert "doer" in output
    assert "did you mean 'doer'?" in run("explain", "-g", "g", "--prolog", "door", status=1)


def test_one_sentence_of_a_treebank_is_picked_by_its_line():
    Path("gold.conllu").write_text(conllu("a/DET/2/det b/NOUN/0/root", "c/DET/2/det d/NOUN/0/root", "e/NOUN/0/root"))
    assert explain("gold.conllu", "--line", "7", "--why", "det(?,?)", format="conllu").startswith("det(d,c)  by")


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ("obj(ate,toad)", "there is no word 'toad'"),
        ("obj(ate,?)", "put words in place of the wildcards"),
        ("obj(ate", "<question>:1:8: unexpected end of statement"),
        ("", "unexpected end of statement"),
    ],
)
def test_a_bad_question_gets_a_message(question, message):
    assert message in explain("--why-not", question, status=1)


def test_finished_parses_can_be_asked_and_are_left_unchanged():
    parser = arcloom.load("g", trace=True)
    (sentence,) = parser.parse(FROG, "tagged").sentences
    before = list(sentence.relations), sentence.root
    assert why_not(parser, [sentence], "obj(ate,ponds)") + "\n" == explain("--why-not", "obj(ate,ponds)")
    assert why(sentence.relations[-1]) + "\n" == explain("--why", "doer(frog)")
    assert (sentence.relations, sentence.root) == before
