"""The formats with a whole pipeline behind them."""

import gzip
import io
import os
import select
import subprocess
import sys

import pytest

import arcloom
from arcloom.model import STAGES
from format_samples import CONLLU, SAMPLES, plain, read, write

GRAMMAR = SAMPLES / "pond"
TEXT = "The he\u0301ron fishes.  It waits\u2028by the\nreeds\0 (O’Hara’s 😀).\n\nFish\u00a0fish <&> C:\\new"


@pytest.fixture(scope="module")
def parser():
    return arcloom.load(GRAMMAR, trace=True)


@pytest.mark.parametrize("format", ["xml", "jsonl"])
@pytest.mark.parametrize("stage", STAGES[:-1])
def test_going_on_from_a_saved_stage_gives_the_same_parse(parser, stage, format):
    whole = parser.parse(TEXT)
    assert {"det(he\u0301ron,The)", "nsubj(fishes,he\u0301ron)", "coref(It,he\u0301ron)"} <= set(
        map(str, whole.relations)
    )
    saved = write(parser.using(until=stage).parse(TEXT).sentences, format)
    resumed = parser.parse(saved, format)
    assert write(resumed.sentences, "jsonl") == write(whole.sentences, "jsonl")
    assert resumed.text == TEXT


def test_a_finished_parse_is_saved_whole(parser):
    sentences = parser.parse(TEXT).sentences
    assert plain(read(write(sentences, "xml"))) == plain(sentences)


@pytest.mark.parametrize(
    ("text", "format", "keep"),
    [
        (TEXT.replace("e\u0301", "é"), "text", None),
        ("The/DET heron/NOUN[bird] fishes/VERB\nIt/PRON waits/VERB\n", "tagged", None),
        (CONLLU.partition("# newpar")[0].replace("\twith a tab", ""), "conllu", "words"),
        (CONLLU.partition("# newpar")[0].replace("\twith a tab", ""), "conllu", "tags"),
        (CONLLU.partition("# newpar")[0].replace("\twith a tab", ""), "conllu", "tree"),
    ],
    ids=["text", "tagged", "words", "tags", "tree"],
)
def test_a_parse_passes_the_ud_validator(parser, tmp_path, text, format, keep):
    from udtools import Validator

    path = tmp_path / "parse.conllu"
    path.write_text(write(parser.parse(text, format, keep).sentences, "conllu"), "utf-8")
    complaints = io.StringIO()
    state = Validator(lang="ud", level=2, output=complaints).validate_files([str(path)])
    assert state.passed(), complaints.getvalue()


def test_rules_run_over_another_parsers_tree(parser):
    document = parser.parse(CONLLU.partition("# newpar")[0], "conllu", keep="tree")
    assert "actor(Otters)" in map(str, document.relations)


def test_the_users_spelling_is_kept(parser):
    assert "# text = The he\u0301ron fishes.\n" in write(parser.parse(TEXT).sentences, "conllu")


@pytest.mark.parametrize(
    "save",
    [lambda text: text.replace("\n", "\r\n").encode("utf-16"), lambda text: gzip.compress(text.encode(), mtime=0)],
)
def test_grammar_files_as_people_save_them(parser, tmp_path, save):
    for file in GRAMMAR.iterdir():
        (tmp_path / file.name).write_bytes(save(file.read_text("utf-8")))
    assert write(arcloom.load(tmp_path).parse(TEXT).sentences, "conllu") == write(
        parser.parse(TEXT).sentences, "conllu"
    )


@pytest.mark.parametrize(
    ("format", "message", "answer"),
    [
        (
            "apertium",
            "^It/it<PRON>$ ^waits/wait<VERB>$\0",
            "^It/it<PRON><@nsubj><#1→2>$ ^waits/wait<VERB><@root><#2→0>$\0",
        ),
        (
            "cg",
            '"<It>"\n\t"it" PRON\n"<waits>"\n\t"wait" VERB\n<STREAMCMD:FLUSH>\n',
            '"<It>"\n\t"it" PRON @nsubj #1->2\n"<waits>"\n\t"wait" VERB @root #2->0\n<STREAMCMD:FLUSH>\n',
        ),
    ],
    ids=["apertium", "cg"],
)
def test_a_running_pipeline_gets_an_answer_to_each_flush(parser, format, message, answer):
    command = [sys.executable, "-m", "arcloom", "parse", "-g", GRAMMAR, "--to", format]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for sent, wanted in [(message, answer), ("\0", "\0"), (message, answer)]:
            process.stdin.write(sent.encode())
            received = b""
            while not received.endswith((b"\0", b"FLUSH>\n")):
                assert select.select([process.stdout], [], [], 300)[0], "no answer while the pipe is open"
                received += (block := os.read(process.stdout.fileno(), 4096))
                assert block
            assert received.decode() == wanted
    assert process.returncode == 0
