import pytest

from arcloom import weights
from arcloom.errors import Report
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options
from toy_treebank import grammar_in


def ranked(folder, settings, readings):
    word = Word(1, "form", readings=readings)
    stage = weights.load(grammar_in(folder, f"[weights]\n{settings}"), Report())
    stage.run([Sentence(), Sentence([word, Word(2, "bare")])], Options())
    return [(reading.lemma, reading.weight) for reading in word.readings]


def test_duplicates_become_one_with_the_lowest_weight(tmp_path):
    readings = [Reading("a", "N", ("x", "y"), 2.0), Reading("b", "N", (), 1.5), Reading("a", "N", ("y", "x"), 1.0)]
    assert ranked(tmp_path, "", readings) == [("a", 1.0), ("b", 1.5)]


def test_readings_that_differ_in_their_given_function_are_no_duplicates(tmp_path):
    readings = [Reading("a", "N", functions=((tag, 0.0),)) for tag in ("SUBJ", "OBJ")]
    assert len(ranked(tmp_path, "", readings)) == 2


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("", [("two", 0.0), ("three", 1.0)]),
        ("compound_cost = 5", [("two", 0.0)]),
        ("compound_cost = 0", [("two", 0.0), ("three", 0.0)]),
    ],
)
def test_the_simplest_compound_is_preferred(tmp_path, settings, expected):
    assert ranked(tmp_path, settings, [Reading("three", "N", parts=3), Reading("two", "N", parts=2)]) == expected


@pytest.mark.parametrize(("threshold", "kept"), [(0, "abcd"), (0.1, "abc"), (0.2, "ab"), (1, "ab")])
def test_the_threshold_is_relative_to_the_best_reading(tmp_path, threshold, kept):
    readings = [Reading(lemma, "N", (), weight) for lemma, weight in zip("dacb", (90, 7, 9, 7), strict=True)]
    assert "".join(lemma for lemma, _ in ranked(tmp_path, f"threshold = {threshold}", readings)) == kept


def test_a_protected_reading_stays_at_the_threshold(tmp_path):
    readings = [Reading("a", "N", (), 1.0), Reading("b", "N", ("x",), 20.0), Reading("c", "N", ("y", "x"), 30.0)]
    assert ranked(tmp_path, 'threshold = 0.1\nprotected = ["x y"]', readings) == [("a", 1.0), ("c", 3.3)]


def test_a_grammar_may_leave_the_stage_out(tmp_path):
    assert weights.load(grammar_in(tmp_path, 'name = "x"'), Report()) is None


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("threshold = 2", "'threshold' must be from 0 to 1"),
        ("threshold = nan", "'threshold' must be from 0 to 1"),
        ("compound_cost = -1", "'compound_cost' must be from 0 to 100"),
        ('learned = "no"', "'learned' must be true or false"),
        ("protected = [1]", "'protected' must be a list of tags"),
        ("treshold = 0.1", "unknown setting 'treshold'"),
    ],
)
def test_bad_settings_are_reported_at_their_line(tmp_path, setting, message):
    report = Report()
    weights.load(grammar_in(tmp_path, f"[weights]\n{setting}"), report)
    assert [(error.place.line, error.message) for error in report.errors] == [(2, message)]
