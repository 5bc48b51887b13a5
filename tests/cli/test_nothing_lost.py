import gzip
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from arcloom.cli import arcloom

PARSE = [sys.executable, "-m", "arcloom", "parse", "-g", "g.phrases"]
WORD = "1\t{}\t_\tN\t_\t_\t_\t_\t_\t_\n\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.phrases").write_text("NP(head) = N:head ;")
    Path("a.txt").write_text("Owls hunt.\n")
    Path("a.conllu").write_text(WORD.format("owls"))
    Path("a.pdf").write_bytes(b"%PDF-1.7\n")


def run(command):
    return CliRunner().invoke(arcloom, command.replace("parse", "parse -g g.phrases").split())


@pytest.mark.parametrize(
    "command",
    [
        "parse a.txt -o a.txt",
        "parse a.txt -o link",
        "parse a.conllu -o ./a.conllu",
        "parse a.txt -o g.phrases",
        "parse --skip-bad --to conllu a.txt a.pdf -o a.pdf",
        "convert --to xml a.conllu -o a.conllu",
    ],
)
def test_no_input_is_overwritten_with_another_format(command):
    Path("link").symlink_to("a.txt")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = run(command)
    assert done.exit_code == 1 and "is an input" in done.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_nor_is_one_that_the_shell_opened():
    with open("a.txt", "ab") as output:
        done = subprocess.run([*PARSE, "a.txt"], stdout=output, stderr=subprocess.PIPE)
    assert b"is an input" in done.stderr and Path("a.txt").read_text() == "Owls hunt.\n"


def test_a_file_may_be_parsed_onto_itself_in_its_own_format():
    assert run("parse --to conllu a.conllu -o a.conllu").exit_code == 0
    assert "\troot\t" in Path("a.conllu").read_text()


def test_but_not_if_the_rest_of_it_would_be_skipped():
    Path("a.conllu").write_bytes(damaged := WORD.format("é").encode() + b"\xff")
    assert run("parse --skip-bad --to conllu a.conllu -o a.conllu").exit_code == 1
    assert Path("a.conllu").read_bytes() == damaged


def test_the_outputs_name_is_heeded():
    assert "--to conllu" in run("parse a.txt -o x.conllu.gz").stderr
    assert run("parse --to conllu a.txt -o x.conllu.gz").stderr == ""
    assert gzip.decompress(Path("x.conllu.gz").read_bytes()).decode() == run("parse --to conllu a.txt").stdout


def test_unreadable_files_can_be_skipped():
    done = run("parse --to conllu --skip-bad a.pdf gone.txt . a.txt")
    assert (done.exit_code, done.stdout) == (0, run("parse --to conllu a.txt").stdout)
    assert done.stderr.count("skipped a file") == 3
    assert run("parse --skip-bad gone.txt").exit_code == run("parse --skip-bad --encoding no a.txt").exit_code == 1


@pytest.mark.parametrize("files", ["a.txt ids.conllu", "ids.conllu a.txt", "a.conllu ids.conllu"])
def test_made_ids_differ_from_given_ones(files):
    Path("ids.conllu").write_text("".join([WORD.format("a"), "# sent_id = 1\n", WORD.format("b"), WORD.format("c")]))
    ids = re.findall(r"sent_id = (.*)", run(f"parse --to conllu {files}").stdout)
    assert len(set(ids)) == 4 and "1" in ids


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_gives_one_line():
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*PARSE, "--to", "conllu", "a.txt"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (1, "<stdout>: No space left on device\n")


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers as Linux lists them")
def test_ctrl_c_while_workers_start_gives_one_line():
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    usual = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen([*PARSE, "--jobs", "2"], **pipes, **usual) as process:
        while (
            len("".join(path.read_text() for path in Path(f"/proc/{process.pid}/task").glob("*/children")).split()) < 3
        ):
            assert process.poll() is None
            time.sleep(0.01)
        time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        assert process.stderr.read().split() == ["Aborted!"]
