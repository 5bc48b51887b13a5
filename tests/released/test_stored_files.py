"""What users stored with a release must open whole in every later one.

Each folder here was written by the release that it is named for, and is never changed.
"""

import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import arcloom
from arcloom.errors import Report
from arcloom.grammar import read_grammar

pytestmark = pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda path: path.name
)


def test_trained_weights_choose_as_they_did(release):
    words = arcloom.load(release / "trained").parse("the seal seal the seal").sentences[0].words
    assert [word.category for word in words] == ["DET", "NOUN", "VERB", "DET", "NOUN"]
    assert [word.function for word in words] == ["det>", "nsubj>", "root", "det>", "<obj"]


def test_a_grammar_that_extends_english_still_runs(release):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", arcloom.ArcloomWarning)  # It disables a rule that may be retired.
        parser = arcloom.load(release / "extends-en")
    assert "sells(farmer,apples)" in map(str, parser.parse("The farmer zorbs the apples.").relations)


@pytest.mark.parametrize("format", ["xml", "jsonl"])
def test_parses_open_whole(release, format):
    sentences = list(arcloom.read(release / f"parse.{format}"))
    for other in ("xml", "jsonl"):
        assert arcloom.render(sentences, other) == (release / f"parse.{other}").read_text("utf-8")


def test_a_saved_run_can_be_compared(release):
    command = [
        sys.executable,
        "-m",
        "arcloom",
        "evaluate",
        "-g",
        "./trained",
        "made-up.conllu",
        "--against",
        "run.json",
    ]
    done = subprocess.run(command, cwd=release, capture_output=True, encoding="utf-8")
    assert re.search(r"\b0 fixed\b.*\b0 broken\b", done.stdout), done.stdout + done.stderr


@pytest.mark.parametrize("language", ["en", "fr", "fi", "sv"])
def test_every_shipped_name_is_still_accepted(release, language):
    grammar = read_grammar(language, Report())
    declared = grammar.declarations
    known = {
        "rules": [
            *(statement.name for statements in grammar.statements.values() for statement in statements),
            *grammar.settings("retired", Report()).names(),
        ],
        "sets": declared.sets,
        "categories": declared.categories,
        "functions": declared.functions,
        "features": [f"{name}={value}" for name, values in declared.features.items() for value in values],
        "tables": grammar.tables,
    }
    for stage, statements in grammar.statements.items():
        found = (re.match(r"define\s+([\w-]+)", statement.text) for statement in statements)
        known[f"{stage}-definitions"] = [match[1] for match in found if match]
    rows = [line.split("\t") for line in (release / "names.tsv").read_text("utf-8").splitlines()]
    missing = {kind: set(names.split()) - set(known[kind]) for own, kind, names in rows if own == language}
    assert missing
    assert not {kind: names for kind, names in missing.items() if names}
