"""Drives the shell as a user does, through a pseudo-terminal."""

import fcntl
import os
import pty
import re
import select
import signal
import subprocess
import sys
import termios
import time

import pytest

CONLLU = "1\tCafés\tcafé\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tclose\tclose\tVERB\t_\t_\t0\troot\t_\t_\n\n"
RULES = 'likes: |#1, #2[lemma:"likes"]| subj(#2,#1) ;\nliked: if (subj(#1,#2)) fan(#2) ;\n'
ESCAPE_SEQUENCE = re.compile(r"\x1b\[[0-9;?]*[a-zA-Z]|\r")
PROMPT = r"\n\?- $"
PATIENCE = 120


class Terminal:
    def __init__(self, folder, *arguments):
        def take_terminal():
            fcntl.ioctl(0, termios.TIOCSCTTY, 0)
            signal.signal(signal.SIGINT, signal.SIG_DFL)

        self.screen, side = pty.openpty()
        termios.tcsetwinsize(side, (50, 300))
        # Prolog keeps its history in the user's own folders.
        home = dict.fromkeys(["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "TMPDIR"], str(folder))
        self.process = subprocess.Popen(
            [sys.executable, "-m", "arcloom", "shell", *arguments],
            cwd=folder,
            stdin=side,
            stdout=side,
            stderr=side,
            env=os.environ | home | {"TERM": "xterm", "LC_ALL": "C.UTF-8"},
            start_new_session=True,
            preexec_fn=take_terminal,
        )
        os.close(side)
        self.banner = self.send("")

    def send(self, keys, until=PROMPT):
        os.write(self.screen, keys.encode())
        data = b""
        while not re.search(until, text := ESCAPE_SEQUENCE.sub("", data.decode(errors="replace"))):
            assert select.select([self.screen], [], [], PATIENCE)[0], f"waited for {until!r} after {text!r}"
            data += os.read(self.screen, 4096)
        if until.endswith(PROMPT):
            self.wait_for_line_editor()
        return text

    def wait_for_line_editor(self):
        """It shows its prompt just before it takes the terminal, and a control key pressed in between is lost."""
        deadline = time.monotonic() + PATIENCE
        while termios.tcgetattr(self.screen)[3] & termios.ICANON:
            assert time.monotonic() < deadline, "the line editor never took the terminal"
            time.sleep(0.01)

    def ask(self, goal):
        return self.send(goal + "\n").partition("\n")[2]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        os.close(self.screen)
        self.process.wait(PATIENCE)


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shell")
    (folder / "a.conllu").write_text(CONLLU, "utf-8")
    (folder / "first.pl").write_text("subject(F) :- dep(nsubj, _, W), word(W, F).\n")
    (folder / "later.pl").write_text("top(F) :- root(W), word(W, F).\n")
    with Terminal(folder, "--consult", "first.pl", "a.conllu") as terminal:
        yield terminal


@pytest.fixture(scope="module")
def grammar_shell(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shell")
    (folder / "a.conllu").write_text(CONLLU, "utf-8")
    (folder / "g.rules").write_text(RULES)
    with Terminal(folder, "-g", "g.rules", "--keep", "tree", "a.conllu") as terminal:
        yield terminal


def test_answers_show_words(shell):
    assert "Sentences loaded: 1." in shell.banner
    assert 'W = "Cafés@1.1"' in shell.ask("once(lemma(W, 'café')).")


def test_own_predicates(shell):
    assert "F = 'Cafés'" in shell.ask("once(subject(F)).")
    shell.ask("consult(later).")
    assert "F = close" in shell.ask("once(top(F)).")


def test_history(shell):
    shell.ask("X is 6 * 7.")
    assert "X = 42" in shell.ask("\x1b[A")


def test_ctrl_c_stops_a_goal_and_the_shell_goes_on(shell):
    shell.send("writeln(started), repeat, fail.\n", until="started\n")
    assert "Interrupted." in shell.send("\x03")
    assert "─┴── close  VERB  root" in shell.ask("tree(1).")


def test_ctrl_c_at_the_prompt_drops_only_that_line(shell):
    shell.send("half a line", until="line")
    shell.send("\x03", until="\n")
    assert "X = 42" in shell.send("X is 6 * 7.\n", until=rf"(?s)(42|ERROR).*{PROMPT}")


def test_parse_why_and_why_not(grammar_shell):
    shell = grammar_shell
    assert re.search(r"Ann +subj +likes", shell.ask('parse("Ann likes tea").'))
    explanation = shell.ask("word(W, 'Ann'), why(fan, [W]), !.")
    assert re.search(r"fan\(Ann\).*g\.rules:2.*subj\(likes,Ann\).*g\.rules:1", explanation, re.S)
    assert "g.rules:1" in shell.ask('why_not("subj(tea,likes)").')


def test_trying_a_rule_changes_nothing(grammar_shell):
    shell = grammar_shell
    assert "1: + doer(Cafés)" in shell.ask('try("if (nsubj(#1,#2)) doer(#2)").')
    assert "false." in shell.ask("relation(doer, _, _).")
    assert "#3" in shell.ask('try("|#1| doer(#3) ;").')


def test_ctrl_c_stops_a_long_parse_and_later_replies_are_the_right_ones(grammar_shell):
    shell = grammar_shell
    goal = 'findall("Bo ran. ", between(1, 2000, _), _L), atomic_list_concat(_L, _T), '
    goal += "writeln(go), repeat, parse(_T, _), fail."
    shell.send(goal + "\n", until="go\n")
    assert "Interrupted." in shell.send("\x03")
    assert "─┴── close  VERB  root" in shell.ask("tree(1).")


def test_a_wrong_sentence_number(shell):
    assert "99 is neither a node nor the number of a sentence" in shell.ask("tree(99).")


def test_a_misspelt_goal_gets_an_error_and_the_prompt(shell):
    assert "did you mean lemma/2?" in shell.ask("lema(W, L).")
    assert "did you mean halt/0?" in shell.ask("hatl.")
    assert "unknown predicate n/0" in shell.ask("n.")
    assert "Unknown procedure" in shell.ask("G = nothing, call(G).")
    assert "X = 42" in shell.ask("X is 6 * 7.")


def test_a_goal_typed_too_soon_does_not_open_the_debugger(shell):
    shell.send("word(W, _).\n", until=r'1\.1" $')
    assert "Redo" not in shell.send("t")
    assert "X = 42" in shell.ask("X is 6 * 7.")


def test_slips_are_warned_of(shell):
    assert "for the category, write 'VERB'" in shell.ask("once(cat(W, VERB)).")


def test_an_edited_grammar_is_reloaded_and_a_broken_one_is_reported(tmp_path):
    (tmp_path / "a.conllu").write_text(CONLLU, "utf-8")
    rules = tmp_path / "g.rules"
    rules.write_text("mark: |#1, #2| old(#1,#2) ;")
    with Terminal(tmp_path, "-g", "g.rules", "a.conllu") as shell:
        shell.ask('parse("Ann ran").')
        rules.write_text("mark: |#1, #2| new(#1,#2) ;")
        answer = shell.ask("findall(_N, dep(_N, _, _), L).")
        assert "reloaded" in answer and "L = [new, new]" in answer
        assert "reloaded" not in shell.ask("true.")
        rules.write_text("mark: |#1, #2| new(#1,#3) ;")
        assert re.search(r"g\.rules:1.*L = \[new, new\]", shell.ask("findall(_N, dep(_N, _, _), L)."), re.S)
        assert "g.rules:1" in shell.ask('parse("Bo ran").')
        rules.write_text("mark: |#1, #2| mended(#1,#2) ;")
        assert "mended" in shell.ask("tree.")


def test_the_grammar_loads_only_when_needed_and_leaving_cleans_up(tmp_path):
    with Terminal(tmp_path, "-g", "missing.rules") as terminal:
        assert "there is no sentence yet" in terminal.ask("tree.")
        assert re.search("ERROR: .*missing.rules", terminal.ask('parse("Hello").'))
        assert list(tmp_path.glob("arcloom-*"))
        terminal.send("\x04", until=r"\n")
        assert terminal.process.wait(PATIENCE) == 0
    assert not list(tmp_path.glob("arcloom-*"))
