import math

import pytest

from arcloom import training
from toy_treebank import grammar_in, read

TREEBANK = (
    "rely/VERB/0/root on/ADP/3/case x/NOUN/1/obl:arg on/ADP/5/case y/NOUN/1/obl:arg",
    "rely/VERB/0/root on/ADP/3/case x/NOUN/1/obl",
    "rely/VERB/0/root",
    "x/NOUN/2/obl/Case=Ine sit/VERB/0/root",
    "book/NOUN/0/root on/ADP/3/case x/NOUN/1/nmod",
)
BY_PREPOSITION = 'relations = ["obl"]\nkeys = ["head.lemma", "dependent.case|mark.lemma"]\n'


def table(folder, settings):
    manifest = f'[tables]\nt = "derived/t.tsv"\n[train.tables.t]\n{settings}'
    manifest += "" if "minimum" in settings else "\nminimum = 1"
    training.train(grammar_in(folder, manifest), read(*TREEBANK), keep_weights=True)
    lines = (folder / "derived/t.tsv").read_text().splitlines()
    return [line.replace("\t", " ") for line in lines if not line.startswith("// ")]


@pytest.mark.parametrize(
    ("settings", "rows"),
    [
        (BY_PREPOSITION, ["head.lemma dependent.case|mark.lemma count", "rely on 3", "sit - 1"]),
        (BY_PREPOSITION + "minimum = 2", ["head.lemma dependent.case|mark.lemma count", "rely on 3"]),
        (
            BY_PREPOSITION + 'value = "share"',
            ["head.lemma dependent.case|mark.lemma share", "rely on 0.667", "sit - 1.000"],
        ),
        (
            'heads = ["VERB"]\nkeys = ["head.lemma", "relation"]\ngiven = ["head.lemma"]\nvalue = "share"',
            ["head.lemma relation share", "rely obl 0.333", "rely obl:arg 0.667", "sit obl 1.000"],
        ),
        (
            'dependents = ["NOUN"]\nkeys = ["direction", "dependent.Case"]',
            ["direction dependent.Case count", "< - 4", "> Ine 1"],
        ),
    ],
)
def test_rows(tmp_path, settings, rows):
    assert table(tmp_path, settings) == rows


def test_log_odds_compare_a_head_with_the_average_one(tmp_path):
    rows = table(tmp_path, BY_PREPOSITION + 'heads = ["VERB"]\nvalue = "log-odds"\nsmoothing = 1')
    # Two of the four verbs have an `on` phrase, which is even odds. Smoothed, `rely` has one in 2.5 of 4 uses.
    assert rows[1] == f"rely on {math.log(2.5 / 1.5):.2f}"
