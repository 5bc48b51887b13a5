import os
import subprocess
import sys

import pytest

import arcloom
from arcloom import training
from arcloom.errors import ArcloomError, GrammarError, Report
from arcloom.grammar import read_grammar
from arcloom.training import deriving, jackknife
from arcloom.training.settings import checked_training
from arcloom.weights.storage import read_network
from toy_treebank import SMALL, conllu, grammar_in, made_up, read

QUICK = "[train]\nwidth = 8\nepochs = 1\n"


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ARCLOOM_CACHE", str(tmp_path / "cache"))


def derived(folder):
    return {path.name: path.read_bytes() for path in (folder / "derived").iterdir()}


def test_a_deeper_network_is_trained_stored_and_read(tmp_path):
    grammar_in(tmp_path, QUICK + "layers = 3")
    training.train(read_grammar(str(tmp_path), Report()), read(*made_up()))
    network = read_network(tmp_path / "derived/weights.bin")
    assert network.layers == 3
    assert network.arrays["layer2.state"].any()


def test_the_command_gives_the_same_bytes_under_any_hash_seed(tmp_path):
    grammar_in(tmp_path / "g", QUICK + 'credit = "Made up"\nlicence = "CC0"')
    (tmp_path / "t.conllu").write_text(conllu(*made_up()))
    for seed in "12":
        command = [sys.executable, "-m", "arcloom", "train", "-g", "g", "-o", seed, "t.conllu"]
        done = subprocess.run(command, cwd=tmp_path, env={**os.environ, "PYTHONHASHSEED": seed}, capture_output=True)
        assert (done.returncode, done.stdout) == (0, b""), done.stderr
    files = derived(tmp_path / "1")
    assert files == derived(tmp_path / "2")
    assert files.keys() == {"CREDIT.txt", "lexicon.tsv", "weights.bin"}
    assert files["CREDIT.txt"].endswith(b"Credit: Made up\nLicence: CC0\n")
    assert b"// Licence: CC0\n" in files["lexicon.tsv"]
    assert not (tmp_path / "g/derived").exists()


def test_a_trained_grammar_tags_raw_text(tmp_path):
    folder = training.train(grammar_in(tmp_path / 'a "g"', SMALL), read(*made_up()), tmp_path / "out")
    words = arcloom.load(folder).parse("the seal seal the seal").sentences[0].words
    assert [(word.category, word.function) for word in words[1:3]] == [("NOUN", "nsubj>"), ("VERB", "root")]


def test_weights_can_be_kept(tmp_path):
    grammar = grammar_in(tmp_path / "g", QUICK)
    before = derived(training.train(grammar, read(*made_up(20))))
    after = derived(training.train(grammar, read(*made_up(30)), keep_weights=True))
    assert {name for name in before if before[name] == after[name]} == {"weights.bin"}


def test_another_grammar_is_not_written_over(tmp_path):
    grammar_in(tmp_path / "other", QUICK)
    with pytest.raises(ArcloomError, match="holds another grammar"):
        training.train(grammar_in(tmp_path / "g", QUICK), read(*made_up(5)), tmp_path / "other")
    assert [path.name for path in (tmp_path / "other").iterdir()] == ["grammar.toml"]


def test_a_file_is_no_place_for_a_grammar(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(ArcloomError, match="cannot write"):
        training.train(grammar_in(tmp_path / "g", QUICK), read(*made_up(5)), tmp_path / "file")


def test_a_lone_rule_file_is_not_trained(tmp_path):
    (tmp_path / "a.rules").write_text("")
    with pytest.raises(ArcloomError, match="a rule file cannot be trained"):
        training.train(read_grammar(tmp_path / "a.rules", Report()), read(*made_up(5)))


@pytest.mark.parametrize(("texts", "message"), [((), "no sentences"), (("a/_/0/root",), "no word has a category")])
def test_a_treebank_must_have_something_to_teach(tmp_path, texts, message):
    with pytest.raises(ArcloomError, match=message):
        training.train(grammar_in(tmp_path / "g", QUICK), read(*texts))


@pytest.mark.parametrize("texts", [["a/X/0/root"], ["a/X/_/_ b/Y/_/_"] * 3, ["a/X/0/root b/_/1/dep", "c/_/_/_"]])
def test_tiny_and_partly_annotated_treebanks_train(tmp_path, texts):
    folder = training.train(grammar_in(tmp_path / "g", QUICK), read(*texts))
    assert arcloom.load(folder).parse("a").sentences[0].words[0].category == "X"


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ("[train]\nepochs = 0", "'epochs' must be from 1 to 1000"),
        ("[train]\nlicense = 'x'", "did you mean 'licence'"),
        ("[train.clauses]\nfinite = [1]", "'finite' must be a list of strings"),
        ("[train.functions.refine]\nconj = ['$Nope']", "unknown set 'Nope'"),
        ("[train.functions.refine]\n'acl:relcl' = ['NOUN']", "is not a plain function tag"),
        ("[train.tables.t]\nkeys = ['relation']", "has no file in derived/"),
        ("[train.tables.t]\nvalue = 'count'", "needs 'keys'"),
        ("[train.tables.t]\nkeys = ['lemma']", "'lemma' is not a key"),
        ("[train.tables.t]\nkeys = ['relation']\ngiven = ['direction']", "is not one of the table's keys"),
        ("[train.tables.t]\nvalue = 'shares'", "did you mean 'share'"),
        ("[tables]\nt = 'derived/lexicon.tsv'\n[train.tables.t]\nkeys = ['relation']", "is taken"),
    ],
)
def test_bad_settings_stop_training_before_anything_is_written(tmp_path, manifest, message):
    with pytest.raises(GrammarError, match=message):
        training.train(grammar_in(tmp_path / "g", manifest), read(*made_up(5)))
    assert not (tmp_path / "g/derived").exists()


def test_a_word_is_not_looked_up_in_its_own_sentence(tmp_path):
    grammar = grammar_in(tmp_path / "g", QUICK)
    treebank = read("once/ODD/0/root", *made_up(20))
    found, _ = jackknife.examples(grammar, checked_training(grammar), treebank, [], ["root"])
    assert found[0][0].gold.category == "ODD"
    assert "ODD" not in {reading.category for reading in found[0][0].offered}


def test_blocks_end_with_documents_where_they_can():
    sentences = read(*["a/X/0/root"] * 20)
    assert jackknife.blocks(sentences, 2) == [range(10), range(10, 20)]
    sentences[8].starts_document = True
    assert jackknife.blocks(sentences, 2) == [range(8), range(8, 20)]
    uneven = read(" ".join(["a/X/0/root", *["a/X/1/dep"] * 50]), "a/X/0/root", "a/X/0/root")
    assert jackknife.blocks(uneven, 3) == [range(1), range(1, 2), range(2, 3)]


def test_a_fold_knows_nothing_of_its_own_sentences(tmp_path):
    sentences = read(*(f"word{number}/X/0/root" for number in range(6)))
    folds = list(training.held_out(grammar_in(tmp_path / "g", QUICK), sentences, 3))
    assert [own for _, own in folds] == [[0, 1], [2, 3], [4, 5]]
    for folder, own in folds:
        lexicon = (folder / "derived/lexicon.tsv").read_text()
        assert [number for number in range(6) if f"word{number}" not in lexicon] == own


def test_folds_are_trained_on_demand_and_again_only_for_new_settings(tmp_path, monkeypatch):
    learned = []
    learn = deriving.learn
    monkeypatch.setattr(deriving, "learn", lambda *arguments: learned.append(1) or learn(*arguments))
    sentences = read(*made_up(12))
    tables = "[tables]\nt = 'derived/t.tsv'\n[train.tables.t]\nkeys = ['relation']"
    for manifest, trainings in ((QUICK, 1), (QUICK + tables, 1), (QUICK + "dropout = 0", 2)):
        next(training.held_out(grammar_in(tmp_path / "g", manifest), sentences, 3))
        assert len(learned) == trainings


def test_folds_work_without_a_cache(tmp_path):
    (tmp_path / "cache").write_text("not a folder")
    folder, _ = next(training.held_out(grammar_in(tmp_path / "g", QUICK), read(*made_up(12)), 2))
    assert arcloom.load(folder).parse("we fly").sentences[0].words[0].readings[0].functions


def test_another_treebank_is_not_credited_to_the_first_ones_makers(tmp_path):
    grammar = grammar_in(tmp_path / "g", QUICK + 'credit = "Made up"')
    first = training.train(grammar, read(*made_up()), keep_weights=True)
    second = training.train(grammar, read(*made_up()), tmp_path / "out", keep_weights=True)
    assert [b"Made up" in derived(folder)["CREDIT.txt"] for folder in (first, second)] == [True, False]
