import sys
from functools import cache

import pytest

from arcloom import morphology
from arcloom.errors import ArcloomError, MissingDependencyError, Report
from arcloom.grammar import read_grammar
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options

MAP = """
junk -> drop ;
v "have" -> AUX | VERB ;
v -> VERB ;
n|name -> NOUN +nominal ;
name -> Number= ;
pl -> Number=Plur ;
NOUN ~gen -> Case=Nom ;
"""
ECHO = """import sys
for word in sys.stdin.read().split("\\n\\0")[:-1]:
    print(f"^{word}/{word}<n><pl>$" if " " not in word else "^a/a<v>$ ^b/b<v>$", end="\\0")
"""


def load(name):
    report = Report()
    stage = morphology.load(read_grammar(name, Report()), report)
    report.raise_errors()
    return stage


shipped = cache(load)


def build(folder, analyser="command = ['true']", script="", tag_map=MAP):
    (folder / "grammar.toml").write_text(
        "[morphology]\nlexicon = 'own.tsv'\ntag_maps.short = 'a.tagmap'\n"
        f"[morphology.analysers.mine]\ntag_map = 'short'\ninstall = 'get it'\n{analyser}"
    )
    (folder / "own.tsv").write_text("run run VERB\n")
    (folder / "a.tagmap").write_text(tag_map)
    (folder / "mine.py").write_text(script)
    return load(folder)


def readings(stage, form, *given, **options):
    word = Word(1, form, readings=list(given))
    stage.run([Sentence([word])], Options(**options))
    return [
        (r.lemma, r.category, tuple(tag for tag in r.tags if "=" in tag or tag == "nominal")) for r in word.readings
    ]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (Reading("cat", "n", ("pl",)), [("cat", "NOUN", ("Case=Nom", "Number=Plur", "nominal"))]),
        (Reading("Al", "name", ("pl", "gen")), [("Al", "NOUN", ("nominal",))]),
        (Reading("have", "v"), [("have", "VERB", ()), ("have", "AUX", ())]),
        (Reading("go", "VERB", ("A=b",)), [("go", "VERB", ("A=b",))]),
        (Reading("x", "n", ("junk",)), [("run", "VERB", ())]),
    ],
)
@pytest.mark.parametrize("name", [None, "short"])
def test_tag_maps(tmp_path, given, expected, name):
    assert readings(build(tmp_path), "run", given, tag_map=name) == expected


def test_tags_that_no_map_knows_are_kept(tmp_path):
    assert readings(build(tmp_path), "run", Reading("run", "Vb")) == [("run", "Vb", ())]


@pytest.mark.parametrize(
    ("text", "message"),
    [("n NOUN ;", "expected 'TAG… -> RESULT"), ("n -> A B ;", "second category"), ('include "x" ;', "no such file")],
)
def test_faults_in_a_map_are_reported(tmp_path, text, message):
    with pytest.raises(ArcloomError, match=message):
        build(tmp_path, tag_map=text)


def test_unknown_names_are_refused(tmp_path):
    with pytest.raises(ArcloomError, match="unknown analyser 'mien'; did you mean 'mine'"):
        readings(build(tmp_path), "a", analyser="mien")


def test_a_command_speaks_the_apertium_stream(tmp_path):
    stage = build(tmp_path, f"command = ['{sys.executable}', 'mine.py']", ECHO)
    assert readings(stage, "a/^$", analyser="mine")[0][:2] == ("a/^$", "NOUN")
    assert [r[1] for r in readings(stage, "run", analyser="mine")] == ["VERB", "NOUN"]
    assert readings(stage, "a b", analyser="mine") == readings(stage, "a b")
    assert [r[1] for r in readings(stage, "run")] == ["VERB"]


def test_a_function_gives_readings(tmp_path):
    script = "from arcloom.model import Reading\ndef analyse(forms): return [[Reading(f[::-1], 'v')] for f in forms]"
    assert readings(build(tmp_path, "python = 'mine.py'", script), "pots", analyser="mine") == [("stop", "VERB", ())]


@pytest.mark.parametrize(
    ("analyser", "script", "error", "message"),
    [
        ("command = ['./absent']", "", MissingDependencyError, "'./absent' is not installed; get it"),
        ("command = ['false']", "", MissingDependencyError, "status 1"),
        ("command = ['true']", "", ArcloomError, "end each answer with NUL"),
        ("python = 'mine.py'", "import absent_module", MissingDependencyError, "absent_module'; get it"),
        ("python = 'mine.py'", "def analyse(forms): return 1 / 0", ArcloomError, "ZeroDivisionError"),
        ("python = 'mine.py'", "def analyse(forms): return []", ArcloomError, "one list of Readings"),
        ("", "", ArcloomError, "one of 'command', 'pipeline' or 'python'"),
    ],
)
def test_a_failing_analyser_says_why(tmp_path, analyser, script, error, message):
    with pytest.raises(error, match=message):
        readings(build(tmp_path, analyser, script), "word", analyser="mine")


@pytest.mark.parametrize(
    ("name", "analyser", "form", "lemma", "tags"),
    [
        ("sv", "apertium", "stenbordslampan", "stenbordlampa", "Case=Nom Definite=Def Gender=Com Number=Sing"),
        ("sv", "apertium", "ekorrarnas", "ekorre", "Case=Gen Definite=Def Gender=Com Number=Plur"),
        ("fi", "voikko", "uudenvuoden", "uusi#vuosi", "Case=Gen Number=Sing"),
        ("fi", "voikko", "lumilyhdyissä", "lumi#lyhty", "Case=Ine Number=Plur"),
    ],
)
def test_real_analysers(name, analyser, form, lemma, tags):
    try:
        found = readings(shipped(name), form, analyser=analyser)
    except MissingDependencyError as error:
        pytest.skip(str(error))
    assert found[0] == (lemma, "NOUN", tuple(tags.split()))


@pytest.mark.parametrize(
    ("name", "given", "category", "tags"),
    [
        ("en", Reading("cat", "NNS"), "NOUN", "Number=Plur"),
        ("en", Reading("not", "RB"), "PART", "Polarity=Neg"),
        ("en", Reading(",", ","), "PUNCT", ""),
        ("en", Reading("cat", "n", ("sg",)), "NOUN", "Number=Sing"),
        ("fr", Reading("le", "det", ("def", "f", "sg")), "DET", "Definite=Def Gender=Fem Number=Sing PronType=Art"),
    ],
)
def test_shipped_maps_are_chosen_by_the_tags(name, given, category, tags):
    assert readings(shipped(name), given.lemma, given) == [(given.lemma, category, tuple(tags.split()))]


@pytest.mark.parametrize(("form", "lemma", "expected"), [("has", "have¹", "have"), ("m²", "m²", "m²")])
def test_a_homonym_number_is_taken_off_the_lemma(tmp_path, form, lemma, expected):
    word = Word(1, form, readings=[Reading(lemma, "v")])
    build(tmp_path).run([Sentence([word])], Options(tag_map="short"))
    assert {reading.lemma for reading in word.readings} == {expected}
