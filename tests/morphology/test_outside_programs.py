"""Pipelines and word-by-word analysers, with the real programs where they are installed."""

import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import arcloom
from arcloom.errors import ArcloomError, ArcloomWarning, GrammarError, MissingDependencyError
from arcloom.workbench.new.analyser import OutsideAnalyser
from arcloom.workbench.new.template import new_grammar

LEXC = """
Multichar_Symbols +N +V +Sg +Pl +Adv +CLB +Cmp +Det
LEXICON Root
the+Det:the # ;
lay+N+Sg:lay # "weight: 3" ;
lay+V:lay # ;
hen+N+Pl:hens # ;
hen+N+Cmp%#house+N+Sg:henhouse # ;
at% once+Adv:at% once # ;
e%.g%.+Adv:e%.g%. # ;
%.+CLB:%. # ;
"""
TOKENISER = """
set need-separators off
Define Edge Whitespace | Punct | # ;
regex [ [ @bin"spaced.hfst" LC(Edge) RC(Edge) ] | [ {.}:{.} 0:" CLB" ] ] EndTag(token) ;
"""
RULES = 'DELIMITERS = "<.>" ; SELECT (N) IF (-1 (Det)) ; MAP (@SUBJ>) (N) IF (1 (V)) ;'
MAP = "N -> NOUN ; V -> VERB ; Adv -> ADV ; Det -> DET ; CLB -> PUNCT ; Pl -> Number=Plur ; @SUBJ> -> fn=nsubj> ;"
#: Notes each start, and gives every word the category `N`.
MOCK = """import os, sys
open("starts", "a").write(f"{os.getpid()} ")
text = ""
while character := sys.stdin.read(1):
    text += character
    if character == "\\0":
        if "crash" in text:
            sys.exit("out of cheese")
        if "stall" not in text:
            print(*(f'"<{word}>"\\n\\t"{word}" N\\n' for word in text[:-1].split()), sep="", end="\\0", flush=True)
        text = ""
"""
FRENCH = Path("/usr/share/apertium/apertium-fra-cat/fra-cat.automorf.bin")


def needs(*programs):
    if missing := [program for program in programs if not (shutil.which(program) or Path(program).exists())]:
        pytest.skip(f"needs {missing[0]}")


def load(folder, analyser, tag_map=MAP, more=""):
    settings = f"[morphology]\nanalyser = 'mine'\ntag_maps.mine = 'a.tagmap'\n{more}\n"
    (folder / "grammar.toml").write_text(f"{settings}[morphology.analysers.mine]\ntag_map = 'mine'\n{analyser}")
    (folder / "a.tagmap").write_text(tag_map, "utf-8")
    (folder / "mock.py").write_text(MOCK)
    return arcloom.load(folder, until="morphology")


def mocked(folder, more=""):
    return load(folder, f"pipeline = 'cat | \"{sys.executable}\" mock.py | cat'\n{more}")


def french(folder, analyser):
    needs("lt-proc", "cg-proc", str(FRENCH))
    (folder / "a.tokens").write_text("contraction du = de le ;")
    return load(folder, analyser, 'include "apertium-common.tagmap" ;', "[tokens]\nfiles = 'a.tokens'")


def categories(document):
    return [[(w.form, *(r.category for r in w.readings)) for w in sentence.words] for sentence in document.sentences]


@pytest.fixture(scope="module")
def transducers(tmp_path_factory):
    needs("hfst-lexc", "vislcg3")
    folder = tmp_path_factory.mktemp("hfst")
    for name, text in {
        "plus.lexc": LEXC,
        "spaced.lexc": LEXC.replace("+", "% "),
        "t": TOKENISER,
        "a.cg3": RULES,
    }.items():
        (folder / name).write_text(text)
    script = (
        "for n in plus spaced; do hfst-lexc -q $n.lexc | hfst-invert -o $n.hfst; done; hfst-pmatch2fst <t >a.pmhfst"
    )
    subprocess.run(["sh", "-ec", script], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture(scope="module")
def giella(transducers):
    return load(transducers, "pipeline = 'hfst-tokenise -g a.pmhfst | vislcg3 -g a.cg3'")


def test_a_pipeline_gives_words_sentences_and_readings(giella):
    text = " Title\n\nhens lay e.g. at  once. the lay, zz.\n"
    document = giella.parse(text)
    assert categories(document) == [
        [("Title", "")],
        [("hens", "NOUN"), ("lay", "VERB", "NOUN"), ("e.g.", "ADV"), ("at once", "ADV"), (".", "PUNCT")],
        [("the", "DET"), ("lay", "NOUN"), (",", ""), ("zz", ""), (".", "PUNCT")],
    ]
    assert "".join(s.space_before + s.text + s.space_after for s in document.sentences) == text
    assert [text[w.start : w.end] for w in document.sentences[1].words] == ["hens", "lay", "e.g.", "at  once", "."]
    assert document.sentences[1].words[0].readings[0].functions == (("nsubj>", 0),)


def test_a_pipeline_sees_clean_text(giella):
    text = "# the hens\n\n> **hens** lay at on\u00adce. the *lay*.\n"
    document = giella.parse(text, "markdown")
    assert [[word.lemma for word in sentence.words] for sentence in document.sentences] == [
        ["the", "hen"],
        ["hen", "lay", "at once", "."],
        ["the", "lay", "."],
    ]
    assert all(text[w.start : w.end] == w.form for sentence in document.sentences for w in sentence.words)
    assert len(giella.parse("hens lay. hens lay.", "lines").sentences) == 1


def test_a_pipeline_leaves_given_words_as_they_are_cut(giella):
    document = giella.parse("the/X lay/X at/X once/X hens/X", "tagged", keep="words")
    assert categories(document) == [[("the", "DET"), ("lay", "NOUN"), ("at", ""), ("once", ""), ("hens", "NOUN")]]


def test_hfst_word_by_word_has_weights(transducers, tmp_path):
    parser = load(tmp_path, f"command = ['hfst-lookup', '-q', '{transducers}/plus.hfst']")
    lay, compound, unknown = parser.parse("lay henhouse zz").sentences[0].words
    assert [reading.category for reading in lay.readings] == ["VERB", "NOUN"]
    assert lay.readings[1].weight - lay.readings[0].weight == pytest.approx(3, abs=0.02)
    assert (compound.lemma, compound.readings[0].parts, unknown.category) == ("henhouse", 2, "")


def test_foma_word_by_word(tmp_path):
    needs("foma", "flookup")
    script = ["-e", 'regex {hen} "+N":0 "+Pl":s ;', "-e", "save stack a.bin", "-s"]
    subprocess.run(["foma", *script], cwd=tmp_path, check=True, capture_output=True)
    [word] = load(tmp_path, "command = ['flookup', 'a.bin']").parse("hens").sentences[0].words
    assert (word.lemma, word.category, dict(word.features)) == ("hen", "NOUN", {"Number": "Plur"})


@pytest.mark.parametrize(
    "analyser",
    [
        f"pipeline = 'apertium-destxt | lt-proc -w {FRENCH} | cg-proc {FRENCH.parent}/fra-cat.rlx.bin'",
        f"command = ['lt-proc', '-z', '-w', '{FRENCH}']",
    ],
    ids=["pipeline", "command"],
)
def test_apertium_keeps_multiwords_and_its_place(tmp_path, analyser):
    text = "Une [a\uffffb] pomme de terre tombe du toit."
    [sentence] = french(tmp_path, analyser).parse(text).sentences
    found = {word.form: word for word in sentence.words}
    assert text[found["pomme de terre"].start : found["pomme de terre"].end] == "pomme de terre"
    assert [found[form].category for form in ("pomme de terre", "toit")] == ["NOUN", "NOUN"]
    assert "ADP" in [reading.category for reading in found["de"].readings]
    assert [token.form for token in sentence.multiword_tokens] == ["du"]


def test_multiwords_can_be_left_out(tmp_path):
    parser = french(tmp_path, f"pipeline = 'lt-proc {FRENCH}'\nmultiwords = false")
    assert [word.lemma for word in parser.parse("pommes de terre").sentences[0].words] == ["pomme", "de", "terre"]


def test_a_pipeline_starts_once_and_stops_with_its_parser(tmp_path):
    parser = mocked(tmp_path)
    for text in ("one", "two " * 200 + "\n\n" + "x" * 200_000):
        assert parser.parse(text).sentences[0].words[0].category == "NOUN"
    [process] = (tmp_path / "starts").read_text().split()
    del parser
    gc.collect()
    with pytest.raises(ProcessLookupError):
        os.kill(int(process), 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [("crash", "'mine' stopped: '.*python.*' ended with status 1: out of cheese"), ("stall", "no answer in 3 seconds")],
)
def test_a_pipeline_that_fails_says_why_and_starts_again(tmp_path, text, message):
    parser = mocked(tmp_path, "timeout = 3")
    parser.parse("one")
    with pytest.raises(ArcloomError, match=message):
        parser.parse(text)
    assert categories(parser.parse("two")) == [[("two", "NOUN")]]


@pytest.mark.parametrize(
    ("analyser", "error", "message"),
    [
        ("pipeline = 'cat | absent'", MissingDependencyError, "'absent' is not installed"),
        ("pipeline = 'cat absent | cat'", MissingDependencyError, "'cat' ended with status 1: cat: absent"),
        ("command = ['sleep', '9']\ntimeout = 0.1", ArcloomError, "no answer in 0.1 seconds"),
        ('pipeline = "cat \'a"', GrammarError, "no closing quotation"),
        ("pipeline = ''", GrammarError, "needs one of"),
        ("pipeline = 'cat'\nformat = 'hfst'", GrammarError, "unknown format"),
    ],
)
def test_faults_in_an_analyser(tmp_path, analyser, error, message):
    with pytest.raises(error, match=message):
        load(tmp_path, analyser).parse("word")


def test_a_new_grammar_names_the_pipeline(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mock.py").write_text(MOCK)
    Path("a.tagmap").write_text(MAP)
    new_grammar(Path("made"), analyser=OutsideAnalyser(f'"{sys.executable}" mock.py', Path("a.tagmap")))
    assert categories(arcloom.load("made", until="morphology").parse("the")) == [[("the", "NOUN")]]


def test_a_contraction_in_a_stream_is_split(tmp_path):
    (tmp_path / "a.tokens").write_text("contraction du = de le ; ambiguous du ;")
    parser = load(tmp_path, "command = ['true']", 'include "apertium-common.tagmap" ;', "[tokens]\nfiles = 'a.tokens'")
    stream = "^du/de<pr>+le<det><def>$ ^toit/toit<n>$"
    document = parser.parse(stream, "apertium")
    assert categories(document) == [[("de", "ADP"), ("le", "DET"), ("toit", "NOUN")]]
    assert arcloom.render(document, "apertium", plain=True) == stream


def test_plain_output_can_be_translated():
    mode = Path("/usr/share/apertium/modes/swe-dan.mode")
    needs("apertium-destxt", str(mode))
    analyser, _, *rest = mode.read_text().strip().split(" | ")

    def through(text, *commands):
        command = ["sh", "-c", " | ".join(commands), "mode", "-g"]
        return subprocess.run(command, input=text, capture_output=True, check=True, encoding="utf-8").stdout

    stream = through("Hon såg en hund.", "apertium-destxt", analyser.replace(" -w", ""))
    plain = arcloom.render(arcloom.load("sv", until="constraints").parse(stream, "apertium"), "apertium", plain=True)
    assert plain.count("/") < stream.count("/")
    assert through(plain, *rest, "apertium-retxt") == "Hun så en hund."


def test_unmapped_tags_earn_warnings(tmp_path):
    (tmp_path / "a.rules").write_text("categories NOUN ; functions nsubj> <obj ;")
    parser = load(tmp_path, "command = ['true']", "N -> NOUN ; @S→ -> fn=nsubj> ;", "[rules]\nfiles = 'a.rules'")
    with pytest.warns(ArcloomWarning) as caught:
        document = parser.parse('"<a>"\n\t"a" N @S> @<obj @X\n\t"a" Pcle\n', "cg")
    assert [r.functions for r in document.sentences[0].words[0].readings] == [(("nsubj>", 0), ("<obj", 0))]
    assert ["'Pcle'" in str(each.message) or "'@X'" in str(each.message) for each in caught] == [True, True]
