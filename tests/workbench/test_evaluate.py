import json
from pathlib import Path

import pytest

from workbench_samples import MANIFEST, conllu, run, write_grammar

TREEBANK = conllu(
    "the/DET/2/det frog/NOUN/3/nsubj ate/VERB/0/root flies/NOUN/3/obj",
    "herons/NOUN/2/nsubj fish/VERB/0/root nights/NOUN/2/obl",
    "a/DET/3/det pond/NOUN/3/compound snail/NOUN/4/nsubj slept/VERB/0/root",
    "comes/VERB/0/root winter/NOUN/1/nsubj",
)


@pytest.fixture(autouse=True)
def files(scratch_folder):
    write_grammar()
    Path("gold.conllu").write_text(TREEBANK)


def results(*options):
    return json.loads(run("evaluate", "-g", "g", "gold.conllu", "--json", *options))


def test_scores_count_links_tags_and_fallbacks():
    found = results()
    assert (found["sentences"], found["words"]) == (4, 13)
    wanted = {"UAS": 84.62, "LAS": 69.23, "functions": 76.92, "fallback": 15.38, "subject_P": 100, "subject_R": 75}
    assert {name: found["scores"][name] for name in wanted} == wanted


def test_a_rule_has_wrong_heads_and_wrong_labels_apart():
    rules = {row["name"]: row for row in results()["rules"]}
    counts = {
        name: [row[key] for key in ("fired", "right", "wrong_head", "wrong_label")] for name, row in rules.items()
    }
    assert counts["object"] == [3, 1, 0, 2]
    assert counts["noun-group"] == [2, 1, 1, 0]
    assert (rules["object"]["file"], rules["object"]["line"]) == ("g/g.rules", 2)


def test_errors_are_filed_under_the_function_tag_if_that_was_wrong():
    errors = results()["errors"]
    assert [group["name"] for group in errors["attachment"]["groups"]] == ["det, wrong head, by noun-group"]
    assert errors["attachment"]["groups"][0]["gold_heads"] == {"farther NOUN": 1}
    assert {group["name"] for group in errors["function"]["groups"]} == {
        "<obl tagged <obj",
        "<nsubj tagged <obj",
        "compound> tagged nsubj>",
    }


def test_an_example_marks_both_heads_and_gives_the_line_the_rule_and_the_tag():
    output = run("evaluate", "-g", "g", "gold.conllu", "--relation", "det")
    assert (
        "[[a]] [-pond] [+snail] slept  | line 14, gold det(snail), found det(pond) by noun-group, tagged det>" in output
    )
    assert "nights" not in output


def test_errors_can_be_narrowed_to_a_rule():
    found = results("--rule", "object")
    assert [row["name"] for row in found["rules"]] == ["object"]
    assert {cause: listed["count"] for cause, listed in found["errors"].items()} == {"function": 2}


def test_a_saved_run_shows_what_was_fixed_and_broken():
    run("evaluate", "-g", "g", "gold.conllu", "--save", "run.json")
    rules = Path("g/g.rules")
    rules.write_text(rules.read_text().replace(" obj(", " obl("))
    changes = results("--against", "run.json")["changes"]
    assert [group["name"] for group in changes["fixed"]["groups"]] == ["obl, by object"]
    assert changes["broken"]["groups"][0]["examples"][0]["text"] == "the frog [+ate] [[flies]]"
    assert "object_R 0.00 (-100.00)" in run("evaluate", "-g", "g", "gold.conllu", "--against", "run.json")
    assert results("--against", "run.json", "--limit", "1")["changes"]["scores_before"] == {}


def test_the_parser_never_sees_the_answers():
    assert results("--skip", "phrases", "--skip", "rules")["scores"]["fallback"] == 100
    assert results("--from", "words")["scores"]["UPOS"] == 0


def test_raw_text_is_scored_although_its_words_differ():
    Path("gold.conllu").write_text(conllu("wait./VERB/0/root", "go/VERB/0/root"))
    found = results("--from", "text")
    assert found["scores"]["Words"] == 40
    assert found["errors"]["words"]["groups"][0]["name"] == "no word 'wait.'"


def test_constraints_keep_right_readings_and_remove_wrong_ones():
    found = results("--show", "constraints")["constraints"]
    # Seven nouns have two tags each. Three have no right one, and all seven lose one that is wrong.
    assert found["kept"]["with_functions"] == {
        "available": 76.92,
        "right_kept": 100,
        "wrong_removed": 70,
        "per_word_before": 1.54,
        "per_word_after": 1,
    }
    assert found["not_mapped"] == {"NOUN <obl": 1, "NOUN compound>": 1, "NOUN <nsubj": 1}
    assert found["broken_by_gold"] == 0


def test_a_constraint_that_gold_sentences_break_is_named():
    write_grammar(constraints="no-determiner: never det> ;")
    (row,) = results("--show", "constraints")["constraints"]["rules"]
    assert (row["name"], row["broken_by_gold"], row["gave_way"]) == ("no-determiner", 2, 2)
    assert row["examples"][0]["text"] == "the/DET/det> frog/NOUN/nsubj> ate/VERB/root flies/NOUN/<obj"


def test_held_out_parts_are_parsed_without_their_own_words():
    Path("g/grammar.toml").write_text(MANIFEST + "[weights]\nlearned = false\n")
    run("train", "-g", "g", "gold.conllu")
    assert results("--from", "words")["scores"]["UPOS"] == 100
    assert results("--from", "words", "--folds", "2")["scores"]["UPOS"] < 100
    assert results("--folds", "2", "--fold", "2")["words"] == 6


@pytest.mark.parametrize(
    ("options", "content", "message"),
    [
        (["--rule", "objet"], "", "unknown rule 'objet'; did you mean 'object'?"),
        (["--relation", "nsub"], "", "did you mean 'nsubj'?"),
        (["--against", "other"], "[1]", "other: not a run saved by"),
        (["--against", "other"], '{"format": "arcloom-run", "version": 9}', "other: the run is in version 9"),
        (["--against", "missing"], "", "missing: "),
        (["--folds", "9"], "", "folds"),
    ],
)
def test_bad_options_get_a_message(options, content, message):
    Path("other").write_text(content)
    assert message in run("evaluate", "-g", "g", "gold.conllu", *options, status=1)


@pytest.mark.parametrize(
    ("treebank", "message"),
    [("", "gold.conllu: the treebank has no sentences"), (conllu("a/DET/_/_"), "gold.conllu:1: a treebank needs")],
)
def test_a_treebank_needs_trees(treebank, message):
    Path("gold.conllu").write_text(treebank)
    assert message in run("evaluate", "-g", "g", "gold.conllu", status=1)


def test_saving_never_replaces_the_treebank():
    run("evaluate", "-g", "g", "gold.conllu", "--save", "gold.conllu", status=2)
    assert Path("gold.conllu").read_text() == TREEBANK
