"""Mistakes in lexical tables are warnings, and the rest of the table is used."""

import pytest

from arcloom import rules
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from rule_samples import found


def load(folder, table, file="t.tsv", more=""):
    (folder / "grammar.toml").write_text(f'[rules]\nfiles = ["g.rules"]\n[tables]\nt = "{file}"\n{more}')
    (folder / "g.rules").write_text("if (t(#1.form)) x(#1) ;")
    (folder / "t.tsv").write_text(table)
    report = Report()
    stage = rules.load(read_grammar(folder, report), report)
    assert not report.errors
    return stage, report.diagnostics


@pytest.mark.parametrize(
    ("table", "line", "message", "kept"),
    [
        ("a\t1\nb\t2\n", 1, "has no header", "ab"),
        ("a\tobj\nb\tobj\n", 1, "looks like a row", "b"),
        ("k\tv\na\nb\t1\nc\t2\n", 2, "has 2 columns, not 1", "bc"),
        ("k\tv\na\t1\nb\t1,5\nc\t2\n", 3, "expected a number", "ac"),
        ("k\tv\na\t1\na\t2\n", 3, "line 2 has the same keys", "a"),
    ],
)
def test_a_faulty_line(tmp_path, table, line, message, kept):
    stage, (warning,) = load(tmp_path, table)
    assert (warning.place.line, message in warning.message) == (line, True)
    assert found(stage, "a/N b/N c/N") == " ".join(f"x({form})" for form in kept)


def test_a_missing_file_is_named_unless_training_will_write_it(tmp_path):
    _, (warning,) = load(tmp_path, "", "tt.tsv")
    assert (warning.place.line, warning.hint) == (4, "did you mean 't.tsv'?")
    assert not load(tmp_path, "", "derived/t.tsv", "[train.tables.t]")[1]
