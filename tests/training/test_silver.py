import pytest
from click.testing import CliRunner

import arcloom
from arcloom import training
from arcloom.cli import train
from arcloom.weights.storage import read_network
from toy_treebank import SMALL, conllu, grammar_in, made_up, read

TABLE = """
[tables]
objects = "derived/objects.tsv"
[train]
width = 8
epochs = 2
silver_credits = ["Made-up text, CC0"]
[train.tables.objects]
relations = ["obj"]
keys = ["head.lemma", "dependent.lemma"]
minimum = 1
"""
GOLD = "we/PRON/2/nsubj eat/VERB/0/root fish/NOUN/2/obj"


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ARCLOOM_CACHE", str(tmp_path / "cache"))


def test_silver_teaches_what_the_treebank_does_not(tmp_path):
    gold = read(*["we/PRON/2/nsubj seal/VERB/0/root", "the/DET/2/det seal/NOUN/0/root", GOLD] * 10)
    grammar = grammar_in(tmp_path / "g", SMALL + "silver_epochs = 30\n[train.functions]\nminimum = 1")

    def functions(name, silver):
        parser = arcloom.load(training.train(grammar, gold, tmp_path / name, silver=silver))
        return [word.function for word in parser.parse("fish we eat").sentences[0].words]

    fronted = read(*["fish/NOUN/3/nsubj we/PRON/1/obj eat/VERB/0/root"] * 60)
    assert functions("silver", fronted) == ["nsubj>", "<obj", "root"] != functions("gold", [])


def test_silver_counts_half_in_tables_and_not_at_all_in_the_lexicon(tmp_path):
    grammar = grammar_in(tmp_path / "g", TABLE)
    plain = (training.train(grammar, read(GOLD)) / "derived/lexicon.tsv").read_text()
    silver = read(*[GOLD] * 4, *[GOLD.replace("fish", "rice")] * 2, GOLD.replace("fish", "slip"))
    derived = training.train(grammar, read(GOLD), silver=silver) / "derived"
    assert (derived / "lexicon.tsv").read_text() == plain
    assert (derived / "objects.tsv").read_text().endswith("\tcount\neat\tfish\t3\neat\trice\t1\n")
    assert (derived / "CREDIT.txt").read_text().endswith("text of 7 sentences, 21 words.\nText: Made-up text, CC0\n")


def test_names_in_silver_text_are_not_kept(tmp_path):
    silver = read(*[GOLD.replace("fish/NOUN", word) for word in ("zed/PROPN", "Yvo/NOUN", "rice/NOUN")] * 20)
    derived = training.train(grammar_in(tmp_path / "g", TABLE), read(GOLD), silver=silver) / "derived"
    kept = (derived / "objects.tsv").read_text() + repr(read_network(derived / "weights.bin"))
    assert ("form rice" in kept, "zed" in kept, "yvo" in kept.lower()) == (True, False, False)


def test_sentences_that_are_not_trees_are_counted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grammar_in(tmp_path / "g", TABLE)
    (tmp_path / "gold").write_text(conllu(GOLD))
    bad = ("a/X/2/dep b/X/1/dep", "a/X/0/root b/X/0/root", "a/X/0/root b/X/_/_", "a/_/0/root")
    (tmp_path / "silver").write_text(conllu(GOLD, *bad))
    (tmp_path / "useless").write_text(conllu(*bad))
    done = CliRunner().invoke(train.command, ["-g", "g", "gold", "--silver", "silver"])
    assert "Silver: 1 sentences read, and 4 passed over" in done.stderr
    done = CliRunner().invoke(train.command, ["-g", "g", "gold", "--silver", "useless"])
    assert str(done.exception).startswith("useless: has no sentence")


def test_folds_learn_from_silver_and_hold_only_gold(tmp_path):
    silver = read(*[GOLD.replace("fish", "rice")] * 2)
    folds = list(training.held_out(grammar_in(tmp_path / "g", TABLE), read(*made_up(6)), 2, silver=silver))
    assert [place for _, places in folds for place in places] == list(range(6))
    assert all("eat\trice\t1" in (folder / "derived/objects.tsv").read_text() for folder, _ in folds)
