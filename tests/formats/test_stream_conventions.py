"""What the two streams mean to CG-3, Apertium and HFST."""

import shutil
import subprocess

import pytest

from arcloom import formats
from arcloom.model import MultiwordToken, Reading, Relation, Sentence, Word
from format_samples import forms, read, write

HENS, OWLS = '"<hens>"\n\t"hen" N\n', '"<owls>"\n\t"owl" N\n'


def piped(text, *command):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    done = subprocess.run(command, input=text, capture_output=True, check=True, encoding="utf-8")
    assert not done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("format", "text", "expected"),
    [
        ("cg", f'{HENS}"<$.>"\n{OWLS}"<$>"\n', [["hens", "."], ["owls", "$"]]),
        ("cg", f'<s id="1">\n{HENS}</s>\n<s id="2">\n{OWLS}</s>\n', [["hens"], ["owls"]]),
        ("cg", f'\t"early" text\n{HENS}"<not a cohort\n{OWLS}', [["hens", "owls"]]),
        ("cg", f"{HENS}<STREAMCMD:IGNORE>\n{HENS}<STREAMCMD:RESUME>\n{OWLS}", [["hens"], ["owls"]]),
        ("apertium", "^a/a<n>$^./.<sent>$^./.<sent>$[][\n]^b/b<n>$^./.<sent>$[]^c/c<n>$", [["a", "."], ["b"], ["c"]]),
    ],
)
def test_words_and_sentences(format, text, expected):
    sentences = read(text, format)
    assert forms(sentences) == expected
    assert write(sentences, format) == text


def test_an_added_stop_stays_a_boundary_in_the_other_stream():
    cohorts = write(read("^b/b<n>$^./.<sent>$[]^c/c<n>$", "apertium"), "cg")
    assert forms(read(write(read(cohorts, "cg"), "apertium"), "apertium")) == [["b"], ["c"]]


def test_nothing_is_read_after_exit():
    assert write(read(f"{HENS}<STREAMCMD:EXIT>\n{OWLS}", "cg"), "cg") == f"{HENS}<STREAMCMD:EXIT>\n"


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("cg", '"<a>"\n\t"a" N Acc <W:9>\n\t"a" <*> N <W:0.5> @SUBJ> @<OBJ MAP:3\n;\t"a" V REMOVE:1\n'),
        ("cg", '"<a>"\n\t"a" N Acc <W:9>\n\t"a" <*> N <W:0.5> @SUBJ> @<OBJ #1->0\n'),
        ("apertium", "^a/a<N><Acc><W:9.0>/a<N><\\<*\\>><W:0.5><@SUBJ→><@←OBJ><MAP:3>/¬a<V><REMOVE:1>$"),
        ("apertium", "^a/a<N><Acc>~9~/a<N><\\<*\\>><@SUBJ→><@←OBJ>~0.5~$"),
    ],
)
def test_weights_functions_and_removed_readings(format, text):
    (sentence,) = read(text, format)
    assert [reading._replace(source="") for reading in sentence.words[0].readings] == [
        Reading("a", "N", ("<*>",), 0.5, (("SUBJ>", 0), ("<OBJ", 0))),
        Reading("a", "N", ("Acc",), 9),
    ]
    sentence.stage = "constraints"
    assert ("REMOVE:1" in write([sentence], format)) == ("REMOVE:1" in text)


@pytest.mark.parametrize(
    ("format", "text", "expected"),
    [
        ("apertium", '"^a/a<n>$" \\/[<b>] ^b/b<n>$^./.<sent>$" (^c/c<n>$ &', ['"a" / b."', "(c &"]),
        ("cg", '"<a>"\n\t"a" N\n:, \n"<b>"\n\t"b" N\n"<.>"\n\t"." CLB\n:\\n\n', ["a, b."]),
    ],
)
def test_the_text_has_what_the_analyser_passed_over(format, text, expected):
    sentences = read(text, format)
    assert [sentence.text for sentence in sentences] == expected
    assert f"# text = {expected[0]}\n" in write(sentences, "conllu")
    assert all(s.text[w.start - s.start : w.end - s.start] == w.form for s in sentences for w in s.words)


def test_costs_are_written_after_the_weights_and_read_back():
    (sentence,) = read('"<a>"\n\t"a" N <W:9> @X\n', "cg")
    [word] = sentence.words
    word.readings = [word.readings[0]._replace(weight=1.5, functions=(("nsubj>", 0.1), ("<obj", 2)))]
    sentence.stage = "weights"
    assert (written := write([sentence], "cg")) == '"<a>"\n\t"a" N <W:1.50> @nsubj>:0.10 @<obj:2.00\n'
    assert read(written, "cg")[0].words[0].readings[0]._replace(source="") == word.readings[0]._replace(source="")


def test_plain_output_has_only_the_analysers_readings():
    (sentence,) = read("^a/a<n>/a<v>$[<b>]^b/b<x>$ ^c/*c$", "apertium")
    first, second, third = sentence.words
    first.readings, second.readings, third.readings = first.readings[1:], [Reading("b", "N")], [Reading("c", "N")]
    sentence.stage, sentence.relations = "rules", [Relation("nsubj", (second, first))]
    assert formats.writer("apertium", plain=True).render(sentence) == "^a/a<v>$[<b>]^b/b<x>$ ^c/*c$"
    assert "@" not in formats.writer("cg", plain=True).render(sentence)


def test_a_contraction_is_written_as_the_one_cohort_that_it_was():
    (sentence,) = read("^du/de<pr>+le<det>$ ^pain/pain<n>$", "apertium")
    first, noun = sentence.words
    article = Word(2, "le", readings=[Reading("le", "DET")])
    first.form, noun.id = "de", 3
    sentence.words, sentence.multiword_tokens = [first, article, noun], [MultiwordToken("du", 1, 2)]
    sentence.stage, sentence.relations = "rules", [Relation("case", (noun, first)), Relation("det", (noun, article))]
    assert write([sentence], "apertium") == "^du/de<pr>+le<det><@case><#1→2>$ ^pain/pain<n><@root><#2→0>$"


def test_cg3_reads_what_is_written(tmp_path):
    source, binary = tmp_path / "a.cg3", tmp_path / "a.bin"
    source.write_text('DELIMITERS = "<.>" ; ADD (seen) (V) ; SUBSTITUTE (N) (N subject) ("hen" @nsubj→) ;', "utf-8")
    words = [Word(1, "\\", readings=[Reading("\\", "V")]), Word(2, "hens", readings=[Reading("hen", "N")])]
    words[1].function = "nsubj>"
    (back,) = read(piped(write([Sentence(words)], "cg"), "vislcg3", "-g", source), "cg")
    assert (back.words[0].lemma, back.words[0].readings[0].tags) == ("\\", ("seen",))
    subprocess.run(["cg-comp", source, binary], capture_output=True, check=True)
    (back,) = read(piped(write([Sentence(words)], "apertium"), "cg-proc", binary), "apertium")
    [reading] = back.words[1].readings
    assert (reading.lemma, reading.tags, reading.functions) == ("hen", ("subject",), (("nsubj>", 0),))
