import pytest

from arcloom import tokens
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from arcloom.model import MultiwordToken, Sentence, TextPiece, Word


def grammar(folder, data, settings=""):
    (folder / "grammar.toml").write_text(f'[tokens]\nfiles = ["a.tokens"]\n{settings}')
    (folder / "a.tokens").write_text(data, encoding="utf-8")
    return read_grammar(folder, Report())


def cut(source, text):
    report = Report()
    found = tokens.load(source, report).split([TextPiece(text)])
    report.raise_errors()
    return [" ".join(word.form for word in sentence.words) for sentence in found]


def save_model(folder, text):
    (folder / "derived").mkdir()
    (folder / tokens.MODEL).write_text(text, encoding="utf-8")


def sentence(text):
    return Sentence([Word(number, form) for number, form in enumerate(text.split(), 1)], text)


def test_the_default_knows_no_language(tmp_path):
    assert cut(grammar(tmp_path, ""), "Mr. Li's ice-cream, 1.5 kg") == ["Mr .", "Li's ice-cream , 1.5 kg"]


def test_a_prefix_may_end_among_letters(tmp_path):
    assert cut(grammar(tmp_path, "prefixes al ; words alas ;"), "alkitab alas kitab") == ["al kitab alas kitab"]


def test_a_capital_in_the_data_must_be_matched(tmp_path):
    source = grammar(tmp_path, 'abbreviations No. ca. ; stops . ";" ;')
    assert cut(source, "No. 5 CA. 6; Oh no. 7! 8") == ["No. 5 CA. 6 ;", "Oh no .", "7 ! 8"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("abreviations a. ;", "did you mean 'abbreviations'?"),
        ('words r"(" ;', "a.tokens:1:7: bad regular expression"),
        ('words r"(a)b" ;', "write a group as (?:…)"),
        ('words r"(?i)a" ;', "bad regular expression"),
        ('words r"a*" ;', "matches the empty string"),
        ("contraction du = de ;", "expected 'contraction TOKEN"),
        ("ambiguous du ;", "unknown contraction 'du'"),
        ("joiners -- ;", "single characters"),
        ('clitics "" ;', "the string is empty"),
    ],
)
def test_faults_are_reported(tmp_path, data, message):
    report = Report()
    tokens.load(grammar(tmp_path, data), report)
    assert message in "".join(map(str, report.errors))


def test_sentence_ends_are_learned(tmp_path):
    source = grammar(tmp_path, "", "learn_sentence_ends = true")
    treebank = [sentence(text) for text in ["We met Ann there", "Thanks again", "We like Bo a lot"] * 20]
    text = "We like Ann there Thanks again"
    assert cut(source, text) == [text]
    save_model(tmp_path, tokens.derive(source, treebank))
    assert cut(source, text) == ["We like Ann there", "Thanks again"]


def test_ambiguous_contractions_are_learned(tmp_path):
    source = grammar(tmp_path, "contraction des = de les ; ambiguous des ;")
    fused = sentence("parle de les amis")
    fused.text, fused.multiword_tokens = "parle des amis", [MultiwordToken("des", 2, 3)]
    assert cut(source, "voit des chats") == ["voit de les chats"]
    save_model(tmp_path, tokens.derive(source, [fused, sentence("voit des amis")] * 10))
    assert cut(source, "voit des chats et parle des chats") == ["voit des chats et parle de les chats"]


def test_nothing_is_derived_unless_asked_for(tmp_path):
    assert tokens.derive(grammar(tmp_path, ""), [sentence("a b")]) is None


def test_a_model_of_a_later_format_is_refused(tmp_path):
    source, report = grammar(tmp_path, ""), Report()
    save_model(tmp_path, "// Arcloom tokeniser model, format 2\n")
    tokens.load(source, report)
    assert "format 1" in report.errors[0].message
