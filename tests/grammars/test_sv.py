"""The Swedish grammar on whole sentences, and its comparison with CG-3."""

import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import arcloom

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "swedish_cg.py"
needs_apertium = pytest.mark.skipif(
    not (shutil.which("lt-proc") and Path("/usr/share/apertium/apertium-swe-dan").exists()),
    reason="needs lttoolbox and apertium-swe-dan",
)


@cache
def parser(**options):
    return arcloom.load("sv", **options)


def parsed(text, **options):
    [sentence] = parser(**options).parse(text).sentences
    return sentence


def links(text, **options):
    return {str(relation) for relation in parsed(text, **options).relations}


@pytest.mark.parametrize("skip", [(), ("weights",)])
@pytest.mark.parametrize(
    "text",
    [
        "Läraren har läst boken i dag.",
        "I dag har läraren läst boken.",
        "Boken har läraren läst i dag.",
        "Har läraren läst boken?",
        "Vi vet att läraren inte har läst boken.",
        "När vi kom hade läraren läst boken.",
    ],
)
def test_subject_and_object_are_found_in_each_order(text, skip):
    assert {"nsubj(läst,läraren)", "obj(läst,boken)"} <= {link.lower() for link in links(text, skip=skip)}


@pytest.mark.parametrize(("text", "number"), [("Vi har ett stort hus.", "Sing"), ("Vi har stora hus.", "Plur")])
def test_agreement_settles_the_number_of_a_neuter_noun(text, number):
    house = parsed(text, skip=("weights",)).words[-2]
    assert f"Number={number}" in house.readings[0].tags


def test_a_particle_is_told_from_a_preposition():
    assert {"compound[prt](tycker,om)", "obj(tycker,boken)"} <= links("Hon tycker om boken.")
    assert {"case(boken,om)", "obl(talar,boken)"} <= links("Hon talar om boken.")


def test_an_unknown_compound_inflects_like_its_last_part():
    reading = parsed("Vi läste fågelholksböckerna.").words[2].readings[0]
    assert (reading.lemma, reading.category) == ("fågelholksbok", "NOUN")
    assert {"Definite=Def", "Number=Plur"} <= set(reading.tags)


@pytest.mark.parametrize("skip", [(), ("weights",)])
@pytest.mark.parametrize(
    ("text", "lemmas"), [("Männen tvättade bilen.", "man tvätta bil ."), ("Mössen åt osten.", "mus äta ost .")]
)
def test_irregular_forms_have_their_lemmas(text, lemmas, skip):
    assert [word.lemma for word in parsed(text, skip=skip).words] == lemmas.split()


def test_a_given_tree_stays():
    rows = ["1 Det den PRON _ _ 2 obj", "2 finns finnas VERB _ Voice=Pass 0 root", "3 svar svar NOUN _ _ 2 nsubj"]
    conllu = "".join("\t".join([*row.split(), "_", "_"]) + "\n" for row in rows) + "\n"
    [sentence] = parser().parse(conllu, format="conllu", keep="tree").sentences
    assert {str(relation) for relation in sentence.relations} == {"obj(finns,Det)", "root(finns)", "nsubj(finns,svar)"}


@needs_apertium
def test_apertium_gives_a_lemma_that_the_rules_know():
    sentence = parsed("Vi vet att huset är stort.", analyser="apertium")
    assert sentence.words[4].lemma == "vara"
    assert "cop(stort,är)" in map(str, sentence.relations)


@needs_apertium
@pytest.mark.skipif(not shutil.which("cg-proc"), reason="needs cg3")
def test_the_benchmark_counts_both_systems_against_the_baseline(tmp_path):
    words = [("Jag", "PRON"), ("har", "VERB"), ("ett", "DET"), ("hus", "NOUN"), (".", "PUNCT")]
    rows = [f"{place}\t{form}\t_\t{category}\t_\t_\t_\t_\t_\t_" for place, (form, category) in enumerate(words, 1)]
    treebank = tmp_path / "one.conllu"
    treebank.write_text("\n".join(["# text = Jag har ett hus .", *rows, "", ""]), "utf-8")
    done = subprocess.run([sys.executable, BENCHMARK, treebank, "--runs", "1"], capture_output=True, encoding="utf-8")
    lines = done.stdout.splitlines()
    assert lines[0] == "4 of 5 words are scored", done.stderr
    table = {line[:26].strip(): line[26:].split() for line in lines[2:6]}
    assert table["Arcloom, all constraints"][:2] == ["100.00%", "1.000"]
    assert float(table["Before disambiguation"][1]) > float(table["Arcloom, hard constraints"][1])
    assert float(table["Before disambiguation"][1]) >= float(table["CG-3"][1]) >= 1
