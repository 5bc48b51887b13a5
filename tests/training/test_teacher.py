import subprocess
import sys

import pytest
from click.testing import CliRunner

import arcloom
from arcloom.cli import teach
from toy_treebank import AMBIGUOUS, conllu, grammar_in, made_up


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command with a tiny encoder that has random weights."""
    torch = pytest.importorskip("torch")
    transformers = pytest.importorskip("transformers")
    monkeypatch.chdir(tmp_path)
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "the", "we", "and", *AMBIGUOUS]
    torch.manual_seed(0)
    config = transformers.BertConfig(
        vocab_size=len(pieces), hidden_size=16, num_hidden_layers=2, num_attention_heads=2, intermediate_size=16
    )
    transformers.BertModel(config).save_pretrained("tiny")
    (tmp_path / "tiny/vocab.txt").write_text("\n".join(pieces))
    grammar_in(tmp_path / "g", "")
    (tmp_path / "gold").write_text(conllu(*made_up(60)))
    (tmp_path / "text").write_text("the seal bear the duck\n\n" + "fish " * 70)
    usual = ["-g", "./g", "--treebank", "gold", "--encoder", "tiny", "text"]
    return lambda *more: CliRunner().invoke(teach.command, [*usual, *more])


def test_the_teacher_labels_text_and_can_be_used_again(run, tmp_path):
    done = run("--epochs", "20", "--teacher", "saved", "--score", "gold", "-o", "silver")
    assert "from its own words: 100.00" in done.stderr, done.exception
    (sentence,) = arcloom.read("silver", "conllu")
    assert [word.category for word in sentence.words] == ["DET", "NOUN", "VERB", "DET", "NOUN"]
    assert {"nsubj(bear,seal)", "obj(bear,duck)"} <= set(map(str, sentence.tree()))
    assert "model-labelled" in (tmp_path / "silver").read_text()
    assert run("--teacher", "saved", "--epochs", "1").stdout == (tmp_path / "silver").read_text()


def test_a_related_treebank_teaches_links_but_none_of_its_own_labels(run, tmp_path):
    (tmp_path / "gold").write_text(
        conllu("the/DET/2/det fish/NOUN/3/nsubj fly/VERB/0/root", "fly/VERB/0/root we/PRON/1/obj")
    )
    (tmp_path / "other").write_text(conllu(*made_up(400)).replace("obj", "obj:own").replace("NOUN", "SUBSTANTIVE"))
    done = run("--epochs", "8", "--related", "other", "-o", "silver")
    assert done.exit_code == 0, done.exception
    (sentence,) = arcloom.read("silver", "conllu")
    assert {"det(duck,the)", "obj(bear,duck)"} <= set(map(str, sentence.tree()))
    assert "SUBSTANTIVE" not in {word.category for word in sentence.words}


def test_mistakes_are_named(run, tmp_path):
    (tmp_path / "other").write_text("no teacher")
    (tmp_path / "empty").mkdir()
    assert "other: not a teacher" in str(run("--teacher", "other").exception)
    assert "the encoder './empty' cannot be loaded" in str(run("--encoder", "./empty").exception)
    assert isinstance(run("-o", "gold").exception, arcloom.ArcloomError)


def test_parsing_and_training_import_no_torch():
    code = "import sys, arcloom.cli.train, arcloom.cli.teach; arcloom.load().parse('Hi'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in modules
    assert not {"torch", "transformers"} & set(modules)
