import json
from pathlib import Path

import pytest

import arcloom
from workbench_samples import conllu, run

TREEBANK = conllu(
    "the/DET/3/det old/ADJ/3/amod frog/NOUN/4/nsubj ate/VERB/0/root flies/NOUN/4/obj ./PUNCT/4/punct",
    "a/DET/2/det heron/NOUN/3/nsubj saw/VERB/0/root its/PRON/5/nmod:poss frog/NOUN/3/obj ./PUNCT/3/punct",
    "Dr./NOUN/2/compound Toad/PROPN/3/nsubj slept/VERB/0/root ./PUNCT/3/punct",
)


def test_the_starter_grammar_parses_and_is_sound():
    run("new", "mine")
    relations = arcloom.load("mine").parse("The dog watches ducks.").relations
    assert {"nsubj(watches,dog)", "obj(watches,ducks)", "det(dog,The)"} <= set(map(str, relations))
    assert run("test", "-g", "mine").endswith(" 0 failed\n")
    assert run("check", "-g", "mine", "--style") == "0 errors, 0 warnings\n"


def test_a_grammar_made_from_a_treebank_parses_it():
    Path("gold.conllu").write_text(TREEBANK * 12)
    run("new", "mine", "--treebank", "gold.conllu")
    rules = Path("mine/attachment.rules").read_text()
    assert "obj-after-head: if (left(#2[fn:<obj], #1[cat:VERB], [fn:root])) obj(#1,#2) score " in rules
    assert " 0 * " not in rules
    assert "nmod[poss](#1,#2)" in rules
    for skip in [], ["--skip", "weights"]:
        scores = json.loads(run("evaluate", "-g", "mine", "gold.conllu", "--from", "text", "--json", *skip))["scores"]
        assert scores["LAS"] == 100
    assert run("test", "-g", "mine").endswith(" 0 failed\n")
    assert run("check", "-g", "mine", "--style") == "0 errors, 0 warnings\n"


def test_odd_tags_stay_text():
    odd = conllu('a/$./2/x;y b/"N"/0/root $c/(/2/ob"j:s,t')
    Path('o"dd$name.conllu').write_text(odd * 12)
    run("new", 'a "b" $name', "--treebank", 'o"dd$name.conllu')
    scores = json.loads(run("evaluate", "-g", 'a "b" $name', 'o"dd$name.conllu', "--json"))["scores"]
    assert scores["LAS"] == 100


def test_nothing_is_written_over():
    Path("mine").mkdir()
    Path("mine/notes").write_text("kept")
    assert "mine is already there" in run("new", "mine", status=1)
    assert [path.name for path in Path("mine").iterdir()] == ["notes"]


@pytest.mark.parametrize(
    ("treebank", "message"), [("1\tbroken\n", "gold.conllu:1:"), (conllu("a/DET/_/_"), "no word has a head")]
)
def test_a_bad_treebank_leaves_no_folder(treebank, message):
    Path("gold.conllu").write_text(treebank)
    assert message in run("new", "mine", "--treebank", "gold.conllu", status=1)
    assert not Path("mine").exists()
