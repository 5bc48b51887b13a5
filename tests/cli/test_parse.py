import os
import pty
import subprocess
import sys

import pytest

ARCLOOM = [sys.executable, "-m", "arcloom"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.phrases").write_text("NP(head, det[]) = D:det{head} N:head ;")
    (tmp_path / "bad.rules").write_text("|N#1| one(#2) ;\n|N#1 two(#1) ;")
    (tmp_path / "in.tagged").write_text("the/D café/N\n", encoding="utf-8")
    (tmp_path / "bad.brackets").write_text("NP{one}\nNP{two\nNP{three}\n")
    return tmp_path


def run(command, **options):
    return subprocess.run([*ARCLOOM, *command.split()], input="", capture_output=True, encoding="utf-8", **options)


def test_results_are_utf8_on_standard_output_and_nothing_else_is_said():
    done = run("parse -g g.phrases in.tagged", env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, "det(café,the)", "")


@pytest.mark.parametrize(
    ("command", "status", "messages"),
    [
        ("parse -g g.phrases in.tagged gone.txt", 1, ["gone.txt: no such file"]),
        ("parse -g g.phrases .", 1, ["is a folder"]),
        ("parse -g english", 1, ["unknown grammar 'english'", "en, fi, fr, sv"]),
        ("parse -g bad.rules", 1, ["bad.rules:1:", "bad.rules:2:"]),
        ("parse -g g.phrases -o no/where in.tagged", 1, ["no/where: cannot write"]),
        ("convert --from text in.tagged", 1, ["raw text needs a grammar"]),
        ("parse --to nothing", 2, ["'nothing' is not one of"]),
        ("parse -o a --output-dir b", 2, ["not both"]),
    ],
)
def test_faults_are_explained(command, status, messages):
    done = run(command)
    assert (done.returncode, done.stdout) == (status, "")
    assert all(message in done.stderr for message in messages)
    assert "Traceback" not in done.stderr


def test_a_failed_run_leaves_the_old_output(folder):
    (folder / "out").write_text("good")
    before = sorted(folder.iterdir())
    done = run("convert --to brackets -o out bad.brackets")
    assert (done.returncode, (folder / "out").read_text()) == (1, "good")
    assert "bad.brackets:2" in done.stderr
    assert sorted(folder.iterdir()) == before


def test_bad_sentences_can_be_skipped():
    done = run("convert --to brackets --skip-bad bad.brackets")
    assert (done.returncode, done.stdout) == (0, "S{NP{one}}\nS{NP{three}}\n")
    assert "bad.brackets:2" in done.stderr


def test_a_closed_pipe_ends_the_run_quietly(folder):
    (folder / "long.tagged").write_text("the/D dog/N\n" * 50_000)
    command = [*ARCLOOM, "parse", "-g", "g.phrases", "long.tagged"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"det(dog,the)\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_progress_shows_on_a_terminal():
    terminal, its_end = pty.openpty()
    command = [*ARCLOOM, "parse", "-g", "g.phrases", "--from", "tagged", "-o", "out"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=its_end, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(its_end)
        shown = b""
        while b"Parsing" not in shown:  # The run lasts until its input is closed.
            shown += os.read(terminal, 1000)
        process.stdin.close()
        assert process.wait() == 0
    os.close(terminal)


def test_plain_streams_have_no_syntax():
    assert "#1" in run("parse -g g.phrases --to cg in.tagged").stdout
    assert run("parse -g g.phrases --to cg --plain in.tagged").stdout == run("convert --to cg --plain in.tagged").stdout
    assert "for the formats cg and apertium" in run("parse -g g.phrases --plain in.tagged").stderr
