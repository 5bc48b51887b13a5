import pytest

from arcloom import constraints
from arcloom.errors import ArcloomError, Report
from arcloom.grammar import read_grammar
from arcloom.model import Reading, Word


def read(folder, files, name=""):
    for file, text in files.items():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(text, encoding="utf-8")
    report = Report()
    grammar = read_grammar(folder / name, report)
    report.raise_errors()
    return grammar


def rules(grammar):
    return [(statement.name, statement.text) for statement in grammar.statements["rules"]]


BASE = {
    "base/grammar.toml": '[rules]\nfiles = ["a.rules"]\n[tables]\nt = "derived/t.tsv"\n[limits]\nrepeats = 7',
    "base/a.rules": "set S = a ; one: A ; two: B ; three: C ;",
    "base/derived/t.tsv": "",
    "child/grammar.toml": 'extends = "../base"\n[rules]\nfiles = ["b.rules"]',
}


def test_an_extending_grammar_adds_replaces_inserts_and_disables(tmp_path):
    changes = "set S = $S b ; last: Z ; one: X ; disable two ; insert before three ; new: N ; newer: M ;"
    grammar = read(tmp_path, BASE | {"child/b.rules": changes}, "child")
    assert rules(grammar) == [("one", "X"), ("new", "N"), ("newer", "M"), ("three", "C"), ("last", "Z")]
    assert [member.text for member in grammar.declarations.sets["S"]] == ["a", "b"]
    assert grammar.limits.repeats == 7


def test_only_derived_files_hide_the_extended_grammars(tmp_path):
    files = BASE | {"child/b.rules": "", "child/a.rules": "other: O ;", "child/derived/t.tsv": ""}
    grammar = read(tmp_path, files, "child")
    assert grammar.tables["t"] == tmp_path / "child/derived/t.tsv"
    assert [name for name, _ in rules(grammar)] == ["one", "two", "three"]


def test_a_file_included_twice_counts_once(tmp_path):
    files = {"a.rules": 'include "b.rules" ; x: X ; include "b.rules" ;', "b.rules": "set S = a ; y: Y ;"}
    assert rules(read(tmp_path, files, "a.rules")) == [("y", "Y"), ("x", "X")]


def test_examples_belong_to_the_rule_before(tmp_path):
    grammar = read(tmp_path, {"a.rules": 'x: X ; y: Y ; example "a; b // c" has r(a) ;'}, "a.rules")
    assert [[e.text for e in s.examples] for s in grammar.statements["rules"]] == [[], ['example "a; b // c" has r(a)']]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('include "a.rules" ;', "a.rules:1:9: a.rules includes itself"),
        ('include "b.rules" ;', "a.rules:1:9: no such file: b.rules"),
        ("x: A ;\n x: B ;", "a.rules:2:2: the name 'x' is taken"),
        ("subject: A ; disable subjet ;", "did you mean 'subject'?"),
        ("insert after y ;", "unknown rule 'y'"),
        ("set A = a ;\nset A = b ;", "a.rules:2:5: set 'A' is already defined"),
        ("set A = $B ;", "a.rules:1:9: unknown set 'B'"),
        ("set A = a\nrule: X ;", "is the ';' missing?"),
        ("x: A // ;", "a.rules:1:5: the statement does not end with ';'"),
        ('x: "A ;', "a.rules:1:4: this quotation mark is never closed"),
        ('example "x" ;', "an example must follow"),
    ],
)
def test_faults_in_a_rule_file(tmp_path, text, message):
    with pytest.raises(ArcloomError) as caught:
        read(tmp_path, {"a.rules": text}, "a.rules")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name = \n", "grammar.toml:1:8: Invalid value"),
        ("format = 2", "format 2"),
        ('extends = "."', "extends itself"),
        ('extends = "nowhere"', "grammar.toml:1:1: unknown grammar 'nowhere'"),
        ("\nlanguge = 1", "grammar.toml:2:1: unknown setting 'languge'"),
        ("rules = 3", "'rules' must be a table"),
        ("[rules]\nfiles = [1]", "must be a file name"),
        ('[rules]\nfiles = ["gone.rules"]', "grammar.toml:2:11: no such file"),
        ('[limits]\nnesting = "x"', "must be a whole number"),
        ("[limits]\nsentence_words = 0", "must be at least 1"),
    ],
)
def test_faults_in_the_manifest(tmp_path, text, message):
    with pytest.raises(ArcloomError) as caught:
        read(tmp_path, {"grammar.toml": text})
    assert message in str(caught.value)


def test_naming_a_retired_rule_is_a_warning(tmp_path):
    for name, text in {
        "old/grammar.toml": '[rules]\nfiles = ["a.rules"]\n[retired]\ngone = ""\nmoved = "two"\nmerged = "one"',
        "old/a.rules": "one: |A#1| a(#1) ; two: |B#1| b(#1) ;",
        "new/grammar.toml": 'extends = "../old"\n[rules]\nfiles = ["b.rules"]',
        "new/b.rules": "disable gone, typo ;\nmerged: |C#1| c(#1) ;\nlast: |D#1| d(#1) ;\n"
        "insert before moved ; mine: |E#1| e(#1) ;",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    report = Report()
    grammar = read_grammar(tmp_path / "new", report)
    assert [statement.name for statement in grammar.statements["rules"]] == ["merged", "one", "mine", "two", "last"]
    assert [error.message for error in report.errors] == ["unknown rule 'typo'"]
    assert sorted(found.place.line for found in report.diagnostics if "retired" in found.message) == [1, 2, 4]


@pytest.mark.parametrize("own", ["set X = B ;", "define X = B ;"])
@pytest.mark.parametrize("extended", ["set X = C ; set X = $X A ;", "define X = A ;"])
def test_an_extending_grammar_may_define_a_name_again_for_its_own_rules(tmp_path, extended, own):
    for name, text in {
        "old/grammar.toml": '[constraints]\nfiles = ["a.constraints"]',
        "old/a.constraints": f"{extended} map {{$X}} = theirs ;",
        "new/grammar.toml": 'extends = "../old"\n[constraints]\nfiles = ["b.constraints"]',
        "new/b.constraints": f"{own} map {{$X}} = mine ;",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    report = Report()
    stage = constraints.load(read_grammar(tmp_path / "new", report), report)
    assert [(found.is_error, "also defined" in found.message) for found in report.diagnostics] == [(False, True)]
    assert [stage.functions_of(Word(1, "w"), Reading("", tag)) for tag in "AB"] == [["theirs"], ["mine"]]
