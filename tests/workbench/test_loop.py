"""From an evaluation to its page, and on to the explanation of one error."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import html

from arcloom.system import cache
from browser import probed
from workbench_samples import MANIFEST, conllu, run, write_grammar

TREEBANK = conllu(
    "the/DET/2/det frog/NOUN/3/nsubj ate/VERB/0/root flies/NOUN/3/obj",
    "herons/NOUN/2/nsubj fish/VERB/0/root nights/NOUN/2/obl",
    "a/DET/3/det <b>/NOUN/3/compound snail/NOUN/4/nsubj slept/VERB/0/root",
    "comes/VERB/0/root winter/NOUN/1/nsubj",
)
PROBE = """
const seen = {};
const state = () => [...document.querySelectorAll("figure:not([hidden]) [data-at]:not([hidden]) td:first-child")]
  .map((cell) => cell.textContent);
function choose(name, value) {
  const menu = document.getElementById(name);
  menu.value = value;
  menu.dispatchEvent(new Event("change", { bubbles: true }));
}
seen.all = state();
choose("relation", "obl"); seen.relation = state(); choose("relation", "");
choose("cause", "attachment"); seen.cause = state(); choose("cause", "");
[...document.querySelectorAll("[data-filter=rule]")].find((button) => button.textContent === "object").click();
await toggle("features");
seen.rule = [state(), document.querySelector("output").value];
const labels = (kind) => [...document.querySelectorAll(`#sentence-2 .${kind} text`)].map((text) => text.textContent);
seen.arcs = ["basic", "wrong", "gold"].map(labels);
document.title = JSON.stringify(seen);
"""


@pytest.fixture(autouse=True)
def files(scratch_folder):
    write_grammar()
    Path("gold.conllu").write_text(TREEBANK)


@pytest.fixture
def trained():
    Path("g/grammar.toml").write_text(MANIFEST + "[weights]\nlearned = false\n")
    run("train", "-g", "g", "gold.conllu")


def test_the_page_shows_both_trees_and_can_be_filtered(tmp_path):
    assert "LAS 69.23" in run("evaluate", "-g", "g", "gold.conllu", "--html", "errors.html")
    page = Path("errors.html").read_text("utf-8")
    assert list(html.fromstring(page).iterlinks()) == []
    assert probed(page, PROBE, tmp_path) == {
        "all": ["3 nights", "1 a", "2 <b>", "2 winter"],
        "relation": ["3 nights"],
        "cause": ["1 a"],
        "rule": [["3 nights", "2 winter"], "2 errors in 2 sentences"],
        "arcs": [["nsubj", "root"], ["obj"], ["obl"]],
    }


def test_the_page_copes_with_other_words_and_sentences_than_the_treebanks(trained):
    Path("gold.conllu").write_text(TREEBANK.replace("# newpar\n", ""))
    run("evaluate", "-g", "g", "gold.conllu", "--from", "text", "--html", "errors.html")
    assert "words: no word &#x27;&lt;b&gt;&#x27;" in Path("errors.html").read_text("utf-8")


@pytest.mark.parametrize("command", ["evaluate", "explain"])
def test_a_page_never_replaces_the_treebank(command):
    assert "is an input" in run(command, "-g", "g", "gold.conllu", "--html", "gold.conllu", status=1)


@pytest.mark.parametrize("level", ["words", "text"])
def test_explain_makes_the_errors_that_evaluate_quotes(trained, level):
    options = ("-g", "g", "gold.conllu", "--from", level, "--folds", "2")
    errors = json.loads(run("evaluate", *options, "--json", "--examples", "9"))["errors"]
    examples = [e for cause in errors.values() for group in cause["groups"] for e in group["examples"] if "found" in e]
    assert len(examples) > 4
    for example in examples:
        word = example["text"].partition("[[")[2].partition("]]")[0]
        link = example["found"].replace(")", f",{word})") if "(" in example["found"] else f"root({word})"
        assert f"{link}  by {example['rule']}" in run("explain", *options, "--line", str(example["line"]))
    assert "nsubj(ate,frog)" in run("explain", *options[:-2], "--line", "1")
    assert "nsubj(ate,frog)" not in run("explain", *options, "--line", "1")


@pytest.mark.parametrize("command", ["evaluate", "explain"])
def test_folds_learn_from_silver_too(trained, command, monkeypatch):
    monkeypatch.setattr(cache, "folder", lambda: Path("cache"))
    Path("silver.conllu").write_text(TREEBANK * 9)
    run(command, "-g", "g", "gold.conllu", "--folds", "2", "--fold", "1", "--silver", "silver.conllu")
    (credit,) = Path("cache").glob("held-out/*/derived/CREDIT.txt")
    assert "model-labelled text of 36 sentences" in credit.read_text()


def test_the_shell_holds_one_fold(trained):
    options = ["-g", "g", "gold.conllu", "--from", "words", "--folds", "2", "--fold", "2"]
    goal = "forall((word(W, F), cat(W, C)), format('~w/~w ', [F, C])).\n"
    shell = subprocess.run(
        [sys.executable, "-m", "arcloom", "shell", *options], input=goal, capture_output=True, text=True
    )
    held_out = re.findall(r"[^\s/(]+/[A-Z]+", run("explain", *options))
    assert re.findall(r"\S+/[A-Z]+", shell.stdout) == held_out
    assert len(held_out) == 6 and held_out != re.findall(r"[^\s/(]+/[A-Z]+", run("explain", *options[:5]))[-6:]


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--folds 2 --fold 2 --line 1", 1, "the sentence is in fold 1 of 2"),
        ("--silver gold.conllu", 2, "--silver needs --folds"),
        ("--folds 2", 2, "--folds needs --fold"),
        ("--fold 3", 2, "--fold 3 needs --folds 3"),
        ("--folds 2 --fold 1 --from cg", 2, "--from tags, words or text"),
    ],
)
def test_folds_that_make_no_sense(options, status, message):
    assert message in run("explain", "-g", "g", "gold.conllu", *options.split(), status=status)


@pytest.mark.parametrize("command", ["explain --html -", "parse --to html", "parse --to html --strict --all-readings"])
def test_the_page_of_a_parse_says_what_removed_each_reading(command):
    cohorts = '"<frogs>"\n\t"frog" NOUN\n"<eat>"\n\t"eat" VERB\n"<flies>"\n\t"fly" VERB\n\t"fly" NOUN\n'
    write_grammar(constraints="no-two: never {VERB} {VERB} ;")
    page = html.fromstring(run(*command.split(), "-g", "g", "--from", "cg", input=cohorts))
    (row,) = page.xpath("//table[@class='rejected']/tr")
    assert row.findtext("th") == "3 flies"
    assert "VERB" in row.findtext("td") and "removed by" in row.findtext("td")


@pytest.mark.parametrize("options", ["--strict", "--skip constraints", "--until constraints", "--until morphology"])
@pytest.mark.parametrize(
    ("form", "text"), [("cg", '"<rain>"\n\t"rain" NOUN\n\t"rains" NOUN\n'), ("lattice", '(@@ "rain" NOUN nsubj> @@)')]
)
def test_the_page_is_written_whatever_became_of_the_readings(options, form, text):
    assert run("parse", "-g", "g", "--from", form, "--to", "html", *options.split(), input=text).endswith("</html>\n")
