"""What every shipped grammar owes its readers and users."""

import subprocess
import sys

import pytest

from arcloom.grammar import shipped_grammars
from arcloom.system.resources import GRAMMARS

pytestmark = pytest.mark.parametrize("name", shipped_grammars())


def run(*arguments, text=""):
    command = [sys.executable, "-m", "arcloom", *arguments]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8")


def test_examples_hold(name):
    done = run("test", "-g", name)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_rule_has_a_name_and_an_example_and_nothing_is_unused(name):
    done = run("check", "--style", "-g", name)
    assert done.returncode == 0 and "warning:" not in done.stdout + done.stderr, done.stdout + done.stderr


def test_derived_files_are_small_and_credited(name):
    derived = GRAMMARS / name / "derived"
    assert all(file.stat().st_size < 8_000_000 for file in derived.iterdir())
    credit = (derived / "CREDIT.txt").read_text("utf-8")
    assert "UD_" in credit and ("CC BY-SA" in credit or "LGPL-LR" in credit)


def test_the_phrase_rules_of_an_extending_grammar_see_the_words_of_a_clause(name, tmp_path):
    (tmp_path / "grammar.toml").write_text(f'extends = "{name}"\n[phrases]\nfiles = ["own.phrases"]')
    (tmp_path / "own.phrases").write_text("categories STOP ;\nSTOP = PUNCT ;")
    done = run("parse", "-g", tmp_path, "--from", "tagged", "--to", "brackets", text="Anna/PROPN !/PUNCT")
    assert "STOP{!" in done.stdout, done.stdout + done.stderr
