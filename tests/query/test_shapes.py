import csv
import io
import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from lxml import html

from arcloom.cli import arcloom
from workbench_samples import conllu

OBJECTS = "dep(obj, V, O)"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = conllu("owls/NOUN/2/nsubj hunt/VERB/0/root mice/NOUN/2/obj")
    Path("a.conllu").write_text(f"# sent_id = a1\n{first}# sent_id = a2\n{conllu('sleep/VERB/0/root')}")
    Path("b.conllu").write_text(conllu('say/VERB/0/root "/PUNCT/1/obj =1+1/SYM/1/obj', "hunt/VERB/0/root"))


def query(*arguments, status=0):
    result = CliRunner().invoke(arcloom, ["query", *arguments, "a.conllu", "b.conllu"], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_hits_name_their_file_and_sentence():
    assert query("--where", "dep(nsubj, _, _W), word(_W, F)").stdout == "file\tsent_id\tF\na.conllu\ta1\towls\n"
    assert query("--to", "matches", "lemma(W, sleep)").stdout == "2: [W sleep]\t(a.conllu:8, a2)\n"
    word = json.loads(query("--to", "jsonl", "lemma(W, sleep)").stdout)["W"]
    assert (word["file"], word["sent_id"]) == ("a.conllu", "a2")


def test_csv_is_text_to_a_reader_and_to_a_spreadsheet():
    output = query("--to", "csv", f"{OBJECTS}, N = -1, T = ' @a,b\\nc'").stdout
    rows = list(csv.reader(io.StringIO(output)))
    assert [row[1] for row in rows] == ["O", "mice", '"', "'=1+1"]
    assert rows[1] == ["hunt", "mice", "-1", "' @a,b\nc"]


def test_counting():
    assert query("--count-by", "V", "root(V)").stdout == "V\tcount\nhunt\t2\nsay\t1\nsleep\t1\n"
    assert query("--count-by", "file,V", OBJECTS).stdout == "file\tV\tcount\nb.conllu\tsay\t2\na.conllu\thunt\t1\n"
    assert "no variable 'X' to count by" in query("--count-by", "X", OBJECTS, status=1).stderr


def test_conllu_has_each_matching_sentence_once_with_its_marks():
    first, second = query("--to", "conllu", OBJECTS).stdout.strip().split("\n\n")
    assert "# sent_id = a1\n" in first and "# match_file = b.conllu\n" in second
    assert [line.split("\t")[9] for line in second.split("\n") if line[0] != "#"] == ["Mark=V", "Mark=O", "Mark=O"]
    assert query("--to", "conllu", "dep(nsubj, _, _)").stdout.count("# text") == 1


def test_html_marks_the_words():
    page = html.fromstring(query("--to", "html", "dep(nsubj, V, S)").stdout)
    assert [word.xpath("text/text()") for word in page.find_class("marked")] == [
        ["owls", "NOUN", "S"],
        ["hunt", "VERB", "V"],
    ]
    assert page.xpath("//cite/text()") == ["a.conllu:1, a1"]


@pytest.mark.parametrize("options", ["--where", "--to jsonl", "--to count", "--to conllu", "--to html", "--count-by V"])
def test_streaming_gives_the_same_output(options):
    assert query("--each", "sentence", *options.split(), OBJECTS).stdout == query(*options.split(), OBJECTS).stdout


def test_each_unit_is_a_corpus_of_its_own():
    goal = "aggregate_all(count, word(_, _), N)"
    assert query("--each", "sentence", goal).stdout == "N\n3\n1\n3\n1\n"
    assert query("--each", "document", "--where", goal).stdout == "file\tsent_id\tN\na.conllu\ta1\t4\nb.conllu\t\t4\n"


@pytest.mark.parametrize("each", ["sentence", "document"])
def test_workers_give_what_one_process_does(each):
    Path("b.conllu").write_text(Path("b.conllu").read_text() * 1500)
    options = ["--each", each, "--to", "jsonl", "aggregate_all(count, cat(_, SYM), N), once(dep(obj, _, O))"]
    alone, shared = query(*options), query("--jobs", "2", *options)
    assert (shared.stdout, shared.stderr) == (alone.stdout, alone.stderr)
    assert alone.stderr.count("warning:") == 1


def test_a_slip_is_warned_of_once_although_it_shows_late():
    assert query("--each", "sentence", "cat(W, SYM), cat(W, VERB)").stderr.count("warning:") == 2


def test_the_output_never_replaces_an_input():
    before = Path("a.conllu").read_text()
    assert "is an input" in query("--to", "conllu", "-o", "a.conllu", OBJECTS, status=1).stderr
    assert Path("a.conllu").read_text() == before
