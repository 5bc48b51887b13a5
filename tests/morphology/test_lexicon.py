import pytest

from arcloom import morphology
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options

NOUNS = ["table", "garden", "river", "pencil", "window", "carpet"]
VERBS = ["jump", "paint", "climb", "laugh", "melt"]


def treebank():
    rows = [(noun, noun, "NOUN", ("Number=Sing",)) for noun in NOUNS]
    rows += [(noun + "s", noun, "NOUN", ("Number=Plur",)) for noun in NOUNS[1:]]
    rows += [(verb + "ed", verb, "VERB", ("Tense=Past",)) for verb in VERBS]
    rows += [("saw", "see", "VERB", ("Tense=Past",))] * 45 + [("saw", "saw", "NOUN", ("Number=Sing",))] * 15
    rows += [("//", "//", "SYM", ()), ("\\", "\\", "SYM", ()), ("1 000", "1 000", "NUM", ()), ("_", "_", "SYM", ())]
    return [Sentence([Word(1, form, readings=[Reading(*reading)])]) for form, *reading in rows]


def build(folder, settings="", *, rules="", lexicon="", derived=True, report=None):
    (folder / "grammar.toml").write_text(f'[morphology]\nfiles = "a.morphology"\nlexicon = "own.tsv"\n{settings}')
    (folder / "a.morphology").write_text(rules, encoding="utf-8")
    (folder / "own.tsv").write_text(lexicon, encoding="utf-8")
    if derived:
        (folder / "derived").mkdir(exist_ok=True)
        (folder / morphology.LEXICON).write_text(morphology.derive_lexicon(treebank()), encoding="utf-8")
    own = report or Report()
    stage = morphology.load(read_grammar(folder, own), own)
    assert report or not own.errors
    return stage


def readings(stage, form, *given):
    word = Word(1, form, readings=list(given))
    stage.run([Sentence([word])], Options())
    return word.readings


def test_priors_are_costs_best_first(tmp_path):
    assert [r[:4] for r in readings(build(tmp_path), "saw")] == [
        ("see", "VERB", ("Tense=Past",), 0.29),
        ("saw", "NOUN", ("Number=Sing",), 1.39),
    ]


def test_the_file_and_the_sentences_give_the_same_stage(tmp_path):
    stored = build(tmp_path)
    in_memory = morphology.from_sentences(read_grammar(tmp_path, Report()), treebank(), Report())
    for form in [sentence.words[0].form for sentence in treebank()] + ["blorked", "Saw"]:
        assert readings(stored, form) == readings(in_memory, form)
    assert readings(stored, "//")[0].category == "SYM"


@pytest.mark.parametrize(
    ("form", "best"),
    [
        ("blorked", ("blork", "VERB", ("Tense=Past",))),
        ("tables", ("table", "NOUN", ("Number=Plur",))),
        ("SAW", ("see", "VERB", ("Tense=Past",))),
        ("sea-gardens", ("sea-garden", "NOUN", ("Number=Plur",))),
    ],
)
def test_unknown_forms_are_guessed(tmp_path, form, best):
    assert readings(build(tmp_path), form)[0][:3] == best


def test_a_compound_inflects_like_its_last_part(tmp_path):
    best = readings(build(tmp_path, 'compounds = true\ncompound_mark = "#"'), "rosegardens")[0]
    assert (best.lemma, best.tags, best.parts) == ("rose#garden", ("Number=Plur",), 2)


def test_a_clitic_adds_its_tags_to_the_host(tmp_path):
    best = readings(build(tmp_path, rules="clitic -que = Clitic=Que ;"), "riversque")[0]
    assert best[:3] == ("river", "NOUN", ("Clitic=Que", "Number=Plur"))


def test_a_grammar_needs_no_treebank(tmp_path):
    rules = """paradigm first -a NOUN = -a Case=Nom | -ae Case=Gen | -ae Case=Dat ;
               words first = rosa ;
               ending -o VERB = -at Person=3 ;"""
    stage = build(tmp_path, rules=rules, lexicon="et et CCONJ\n", derived=False)
    assert [r[:3] for r in readings(stage, "rosae")[:2]] == [
        ("rosa", "NOUN", ("Case=Gen",)),
        ("rosa", "NOUN", ("Case=Dat",)),
    ]
    assert readings(stage, "amat")[0][:3] == ("amo", "VERB", ("Person=3",))
    assert readings(stage, "et")[0].category == "CCONJ"


def test_an_empty_lexicon_gives_an_empty_reading(tmp_path):
    assert readings(build(tmp_path, derived=False), "word") == [Reading("word", "")]


def test_written_entries_are_never_pruned(tmp_path):
    stage = build(tmp_path, lexicon="saw\tsaw\tVERB\tTense=Past\nsaw\tsee\tVERB\tTense=Past\t_\t5000\n")
    assert {r.lemma for r in readings(stage, "saw") if r.category == "VERB"} == {"see", "saw"}


def test_spelling_is_normalised_for_matching(tmp_path):
    stage = build(tmp_path, lexicon="l'été été X\n")
    assert readings(stage, "l’e\u0301te\u0301")[0][:2] == ("été", "X")


def test_classes_reach_looked_up_and_given_readings_once(tmp_path):
    stage = build(tmp_path, rules="class trans VERB = see paint ;")
    assert [r.tags for r in readings(stage, "saw")] == [("Tense=Past", "trans"), ("Number=Sing",)]
    given = readings(stage, "sees", Reading("see", "VERB", ("Person=3",)))
    assert given == readings(stage, "sees", *given) == [Reading("see", "VERB", ("Person=3", "trans"))]


def test_a_missing_lemma_is_filled_in(tmp_path):
    assert readings(build(tmp_path), "saw", Reading("", "VERB")) == [Reading("see", "VERB")]


def test_words_do_not_share_their_lists(tmp_path):
    stage = build(tmp_path)
    readings(stage, "saw").clear()
    assert len(readings(stage, "saw")) == 2


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"lexicon": "a a X\ndog dog\n"}, "own.tsv:2:1: expected 3 to 6 columns"),
        ({"lexicon": "\tdog\tN\tA=b"}, "expected 3 to 6 columns"),
        ({"lexicon": "dog dog N _ _ 0"}, "whole number above 0"),
        ({"lexicon": "// Arcloom lexicon, format 2"}, "reads format 1"),
        ({"rules": "class trans = eat ;"}, "expected 'class TAG CATEGORY"),
        ({"rules": "paradigm p -a N = -a ; words q = rosa ;"}, "unknown paradigm 'q'"),
        ({"rules": "paradigm p -a N = -a ; words p = rex ;"}, "end in 'a'"),
        ({"rules": "ending - N = s Plur ;"}, "expected 'ending"),
        ({"rules": "klass a N = b ;"}, "did you mean 'class'?"),
    ],
)
def test_faults_are_reported(tmp_path, files, message):
    report = Report()
    build(tmp_path, report=report, **files)
    assert message in "".join(map(str, report.errors))


def test_a_paradigm_can_fill_a_row_of_cells(tmp_path):
    rules = """cells case = Case=Nom | Case=Gen | Case=Abl Number=Plur ;
               paradigm first -a NOUN case = -a _ -is ;
               words first = rosa ;"""
    stage = build(tmp_path, rules=rules, derived=False)
    assert readings(stage, "rosis")[0][:3] == ("rosa", "NOUN", ("Case=Abl", "Number=Plur"))
    assert not any("Case=Gen" in reading.tags for form in ("ros", "rosa") for reading in readings(stage, form))


@pytest.mark.parametrize(
    ("rules", "message"),
    [("cells c = A | B ; paradigm p -a N c = -a ;", "2 cells, not 1"), ("paradigm p -a N c = -a ;", "unknown cells")],
)
def test_endings_must_fit_their_cells(tmp_path, rules, message):
    report = Report()
    build(tmp_path, report=report, rules=rules)
    assert message in "".join(map(str, report.errors))


def test_cells_spelt_alike_do_not_outweigh_what_was_seen(tmp_path):
    rules = "paradigm p - VERB = - Person=1 | - Person=2 | - Person=3 | - Tense=Past ; words p = table ;"
    found = readings(build(tmp_path, rules=rules), "table")
    assert [(reading.category, reading.tags) for reading in found[:2]] == [
        ("NOUN", ("Number=Sing",)),
        ("VERB", ("Tense=Past",)),
    ]


def test_an_entry_with_no_xpos_takes_the_usual_one(tmp_path):
    lexicon = "cats cat NOUN Number=Plur NNS 3\ndata datum NOUN Number=Plur NN\nsheep sheep NOUN Number=Sing"
    rules = "paradigm p - NOUN = -s Number=Plur ; words p = owl ;"
    stage = build(tmp_path, rules=rules, lexicon=lexicon, derived=False)
    assert [readings(stage, form)[0].xpos for form in ("owls", "data", "sheep")] == ["NNS", "NN", ""]


def test_a_capitalised_form_keeps_its_rarest_entry(tmp_path):
    stage = build(tmp_path, lexicon="saw\tsaw\tVERB\tMood=Imp\nsaw\tsee\tVERB\tTense=Past\t_\t5000\n")
    assert ("saw", "VERB", ("Mood=Imp",)) in [reading[:3] for reading in readings(stage, "Saw")]


def test_a_count_sets_the_prior_of_a_paradigms_forms(tmp_path):
    rules = "paradigm n - NOUN = - ; paradigm v - VERB = - ; words n = walk ; words v 3 = walk ;"
    found = readings(build(tmp_path, rules=rules, derived=False), "walk")
    assert [(reading.category, reading.weight) for reading in found] == [("VERB", 0.29), ("NOUN", 1.39)]


DICTIONARY = """
paradigm carry -y VERB = -y VerbForm=Inf | -ies Person=3 | -ied Tense=Past ;
paradigm pony -y NOUN = -y Number=Sing | -ies Number=Plur ;
paradigm go -go VERB = -go VerbForm=Inf | -went Tense=Past ;
dictionary carry 30 = tarry ferry ;
dictionary pony = ferry ;
dictionary go = go undergo ;
"""


def analyses(stage, form):
    return [(reading.lemma, reading.category, *reading.tags) for reading in readings(stage, form)]


def test_a_form_of_the_dictionary_is_not_guessed_at(tmp_path):
    stage = build(tmp_path, rules=DICTIONARY)
    assert analyses(stage, "tarries") == [("tarry", "VERB", "Person=3")]
    assert analyses(stage, "went") == [("go", "VERB", "Tense=Past")]
    assert analyses(stage, "Underwent") == [("undergo", "VERB", "Tense=Past")]
    assert analyses(stage, "parries")[0][1] == "NOUN"


def test_the_counts_of_the_dictionary_rank_its_readings(tmp_path):
    assert [category for _, category, _ in analyses(build(tmp_path, rules=DICTIONARY), "ferries")] == ["VERB", "NOUN"]
    commoner = build(tmp_path, rules=DICTIONARY + "dictionary pony 90 = ferry ;")
    assert [category for _, category, _ in analyses(commoner, "ferries")] == ["NOUN", "VERB"]


def test_a_capital_may_make_a_name_of_a_dictionary_word(tmp_path):
    stage = build(tmp_path, rules=DICTIONARY, lexicon="Harry Harry PROPN\nBarry Barry PROPN\n")
    assert set(analyses(stage, "Tarry")) == {("tarry", "VERB", "VerbForm=Inf"), ("Tarry", "PROPN")}


def test_a_compound_inflects_like_a_last_part_that_only_the_dictionary_has(tmp_path):
    stage = build(tmp_path, "compounds = true", rules=DICTIONARY)
    assert analyses(stage, "outtarried")[0] == ("outtarry", "VERB", "Tense=Past")


def test_a_dictionary_word_must_fit_its_paradigm(tmp_path):
    report = Report()
    build(tmp_path, rules=DICTIONARY + "dictionary pony = horse ;", report=report)
    assert len(report.errors) == 1 and "end in 'y'" in str(report.errors[0])


@pytest.mark.parametrize(
    "lexicon",
    [
        '"form"\t"lemma"\t"category"\n"""a"""\t"b c"\t"NOUN"\t"A=b"\t""\t2\n',
        '"// words","",""\n"""a""","b c","NOUN","A=b"\n',
        '"""a""";"b c";"NOUN";"A=b";;\n',
        '"a"\tb c\tNOUN\tA=b\n',
    ],
)
def test_a_lexicon_from_a_spreadsheet_is_read(tmp_path, lexicon):
    stage = build(tmp_path, lexicon=lexicon, derived=False)
    assert [(r.lemma, r.category, r.tags) for r in readings(stage, '"a"')] == [("b c", "NOUN", ("A=b",))]
    assert not stage.lexicon.frequency("form")


@pytest.mark.parametrize(
    ("files", "place", "message"),
    [
        ({"lexicon": "a a NOUN\nb b NUON\nc c NUON"}, ("own.tsv", 2, 5), "unknown category 'NUON'"),
        ({"lexicon": "a a NOUN trans|Numbr=Sing"}, ("own.tsv", 1, 16), "unknown feature 'Numbr'"),
        ({"lexicon": "a a NOUN Number=Sing,Plru"}, ("own.tsv", 1, 10), "unknown value of Number 'Plru'"),
        ({"rules": "paradigm p - NUON = -s Number=Sing ;"}, ("a.morphology", 1, 14), "unknown category 'NUON'"),
        ({"rules": "ending - NOUN = -s Number=Sng ;"}, ("a.morphology", 1, 20), "unknown value of Number 'Sng'"),
        ({"rules": "class tarns NOUN = a ;"}, ("a.morphology", 1, 7), "unknown feature 'tarns'"),
    ],
)
def test_undeclared_names_are_warnings(tmp_path, files, place, message):
    (tmp_path / "a.rules").write_text("categories NOUN ; feature Number = Sing ; features trans ;")
    report = Report()
    build(tmp_path, '[rules]\nfiles = "a.rules"', report=report, **files)
    [found] = report.diagnostics
    assert (found.place.file.rpartition("/")[2], found.place.line, found.place.column) == place
    assert (found.message, found.is_error) == (message, False)
