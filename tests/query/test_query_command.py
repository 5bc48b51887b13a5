import json
import os
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from arcloom import bridge, formats
from arcloom.cli import arcloom
from query_samples import story

CONLLU = (
    "1\tCats\tcat\tNOUN\t_\t_\t2\tnsubj\t_\t_\n"
    "2\tlike\tlike\tVERB\t_\t_\t0\troot\t_\t_\n"
    "3\tcafé\\s\tcafé\tNOUN\t_\t_\t2\tobj\t_\tSpaceAfter=No\n"
    "4\t!\t!\tPUNCT\t_\t_\t2\tpunct\t_\t_\n\n"
)


def query(*arguments, text=CONLLU):
    return CliRunner().invoke(arcloom, ["query", *arguments], input=text)


@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        (["dep(obj, V, O), lemma(O, L)"], "V\tO\tL\nlike\tcafé\\\\s\tcafé\n"),
        (["X = 'a\\tb\\nc\\0\\', Y = [up(a), b-1]"], "X\tY\na\\tb\\nc\\u0000\t[up(a),b-1]\n"),
        (["dep(iobj, V, O)"], "V\tO\n"),
        (["word(_, like)"], "true\n"),
        (["word(_, hate)"], "false\n"),
        (["--to", "count", "dep(_, _, _)"], "3\n"),
        (["--to", "matches", "dep(obj, V, O), lemma(V, L)"], "1: Cats [V like] [O café\\s]!\tL = like\n"),
        (["writeln([1]), X = 2"], "X\n2\n"),
    ],
)
def test_output(arguments, output):
    result = query(*arguments)
    assert (result.exit_code, result.stdout) == (0, output)


def test_json_lines():
    assert json.loads(query("--to", "jsonl", "dep(nsubj, _, W), X = f(1)").stdout) == {
        "W": {"form": "Cats", "lemma": "cat", "category": "NOUN", "sentence": 1, "id": 1, "start": 0, "end": 4},
        "X": {"name": "f", "args": [1]},
    }


def test_files_make_one_corpus_and_own_predicates_apply(tmp_path):
    (tmp_path / "a.conllu").write_text(CONLLU, "utf-8")
    (tmp_path / "it's.pl").write_text("drink(N) :- lemma(W, 'café'), position(W, N, _, _).", "utf-8")
    result = query("--consult", str(tmp_path / "it's.pl"), "drink(N)", *[str(tmp_path / "a.conllu")] * 2)
    assert result.stdout == "N\n1\n2\n"


def test_a_faulty_file_of_predicates_stops_the_query(tmp_path):
    (tmp_path / "mine.pl").write_text("a :- b c.")
    result = query("--consult", str(tmp_path / "mine.pl"), "true")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "mine.pl: the file has errors" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "text", "status", "message"),
    [
        (["--from", "conllu", "deps(A, B, C)"], "not read yet", 1, "did you mean dep/3?"),
        (["word(W, F)"], "Cats like fish.\n", 1, "raw text needs a grammar"),
        (["--from", "conllu", "word(W, F)"], CONLLU + "1\tx\n", 1, "<stdin>:6:"),
        (["--keep", "tree", "true"], CONLLU, 2, "--keep needs -g"),
    ],
)
def test_faults(arguments, text, status, message):
    result = query(*arguments, text=text)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


def test_ctrl_c_ends_a_runaway_goal_and_its_prolog():
    goal = "current_prolog_flag(pid, P), format('~d~n', [P]), repeat, fail"
    command = [sys.executable, "-m", "arcloom", "query", "--from", "conllu", goal]
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        prolog = int(process.stderr.readline())
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    with pytest.raises(ProcessLookupError):
        os.kill(prolog, 0)


def test_plain_swipl_consults_the_prolog_format(tmp_path):
    document = story()
    document.sentences[0].words[0].form = "Änn'). :- halt(3).\0"
    writer = formats.writer("prolog")
    program = writer.header + "".join(map(writer.render, document.sentences)) + writer.footer(2)
    (tmp_path / "parses.pl").write_text(program, "utf-8")
    goal = (
        "consult(parses), relation(coref, _, [_, A]), word(A, F), atom_length(F, N), dominates(V, A), lemma(V, L),"
        "print(N-L), nl"
    )
    result = subprocess.run(
        [bridge.find_swipl(), "-q", "-f", "none", "-g", goal, "-t", "halt"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env=os.environ | {"LC_ALL": "C"},
    )
    assert (result.returncode, result.stdout, result.stderr) == (0, "19-see\n", "")
