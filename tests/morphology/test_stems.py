import pytest

from arcloom import morphology
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from arcloom.model import Sentence, Word
from arcloom.model.stage import Options

RULES = r"""
alike a = ä ;
change weaken = r"kk(?=.$)" k | r"t(?=.$)" d ;
suffixes owner = - | -ni Person[psor]=1 ;
suffixes plain = - Case=Nom ;
suffixes weak = -n Case=Gen | -t Case=Nom Number=Plur | -ssa Case=Ine -> owner ;
suffixes weak ADJ = -mpi Degree=Cmp ;
stems NOUN r"(au)to" = \1to -> plain weak ;
stems NOUN ADJ r"([aäou])" = \1 -> plain | \1 weaken -> weak ;
inherent NOUN r"." = Number=Sing ;
lemmas NOUN = pöytä kukka auto ;
lemmas ADJ = iso ;
class plant NOUN = kukka ;
"""


def load(folder, rules=RULES, report=None):
    settings = 'files = "a.morphology"\nlexicon = "own.tsv"\ncompounds = true\ncompound_mark = "#"\n'
    (folder / "grammar.toml").write_text(f"[morphology]\n{settings}")
    (folder / "a.morphology").write_text(rules, encoding="utf-8")
    (folder / "own.tsv").write_text("pääkatu pää#katu NOUN Case=Nom|Number=Sing\n", encoding="utf-8")
    own = report or Report()
    stage = morphology.load(read_grammar(folder, own), own)
    assert report or not own.errors
    return stage


def readings(stage, form):
    word = Word(1, form)
    stage.run([Sentence([word])], Options())
    return [(reading.lemma, reading.category, " ".join(reading.tags)) for reading in word.readings]


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        ("pöydässäni", ("pöytä", "NOUN", "Case=Ine Number=Sing Person[psor]=1")),
        ("Pöydät", ("pöytä", "NOUN", "Case=Nom Number=Plur")),
        ("auton", ("auto", "NOUN", "Case=Gen Number=Sing")),
        ("isompi", ("iso", "ADJ", "Degree=Cmp")),
        ("pääkadun", ("pää#katu", "NOUN", "Case=Gen Number=Sing")),
        ("kadussa", ("katu", "NOUN", "Case=Ine Number=Sing")),
    ],
)
def test_a_known_stem_and_its_suffixes_give_the_only_reading(tmp_path, form, expected):
    assert readings(load(tmp_path), form) == [expected]


@pytest.mark.parametrize(("form", "tag"), [("audon", "Case=Gen"), ("kukampi", "Degree=Cmp"), ("kukkan", "Case=Gen")])
def test_other_stems_and_other_categories_suffixes_do_not_fit(tmp_path, form, tag):
    assert all(tag not in tags for _, _, tags in readings(load(tmp_path), form))


@pytest.mark.parametrize(("form", "lemma"), [("pöytäkukassa", "pöytä#kukka"), ("EU-kukassa", "EU#kukka")])
def test_a_compound_inflects_as_its_last_part_and_has_its_classes(tmp_path, form, lemma):
    assert readings(load(tmp_path), form)[0] == (lemma, "NOUN", "Case=Ine Number=Sing plant")


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("suffixes a = -x -> a ;", "unknown suffixes 'a'"),
        ("suffixes owner = -x ;", "must be complete before they are used"),
        ('stems NOUN r"a" = a weeken -> weak ;', "unknown change 'weeken'"),
        ('stems NOUN r"(a" = a -> weak ;', "bad regular expression"),
        (r'stems NOUN r"a" = \2 -> weak ;', "bad replacement"),
        (r'change c = r"a" \g<x> ;', "bad replacement"),
        ("stems NOUN = a -> weak ;", "expected 'stems"),
        ('stems NOUN r"a" = a ;', "expected 'stems"),
        ("suffixes b = x ;", "expected 'suffixes"),
        ("change c = a b ;", "expected 'change"),
        ("alike a = ää ;", "expected 'alike"),
    ],
)
def test_mistakes_are_reported(tmp_path, statement, message):
    report = Report()
    load(tmp_path, RULES + statement, report)
    assert len(report.errors) == 1 and message in str(report.errors[0])
