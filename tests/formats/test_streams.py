"""The CG-3 and Apertium streams."""

import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom import formats
from arcloom.apertium import analysed_words
from arcloom.model import Reading, Relation, Sentence, Word
from format_samples import Trickle, awkward_text, document, error_of, forms, names, read, seeded, write

APERTIUM = (
    "[<p>\\]]^Au/à<pr>+le<det><def>$ ^a faim/avoir<vblex><pri># faim/faim<n>$ \\/ [[t:b]]^Xq/*Xq$"
    "^\\@/\\@<sym>$ ^\\@me/\\@me<np>$ ^me/@me$ ^C++/C++<np>$ ^hönshus/höna<n><cmp>+hus<n><sg>$^./.<sent>$[\n]\0"
)
CG = """\
<p>
"<Au>"
\t"le" det def
\t\t"à" pr
"<a faim>" static
\t"avoir# faim" vblex pri
;\t"avoir" removed REMOVE:3
\t"faim" n
 / some text
"<Xq>"
\t"*Xq"
"<@>"
\t"@" sym
"<@me>"
\t"@me" np
"<me>"
\t"me" ?
"<C++>"
\t"C++" np
"<hönshus>"
\t"hus" n sg
\t\t"höna" n cmp
"<.>"
\t"." sent

<STREAMCMD:FLUSH>
"""
SAMPLES = {"apertium": APERTIUM, "cg": CG}
BOTH = pytest.mark.parametrize("format", SAMPLES)


def analyses(sentences):
    return [[(word.form, word.readings) for word in sentence.words] for sentence in sentences if sentence.words]


@BOTH
def test_what_is_read(format):
    (sentence,) = read(SAMPLES[format], format)
    assert [(word.form, [(*r[:3], r.parts) for r in word.readings]) for word in sentence.words] == [
        ("Au", [("à", "pr", ("+det", "+def"), 1)]),
        ("a faim", [("avoir faim", "vblex", ("pri",), 1), ("faim", "n", (), 1)]),
        ("Xq", []),
        ("@", [("@", "sym", (), 1)]),
        ("@me", [("@me", "np", (), 1)]),
        ("me", []),
        ("C++", [("C++", "np", (), 1)]),
        ("hönshus", [("hönahus", "n", ("sg",), 2)]),
        (".", [(".", "sent", (), 1)]),
    ]
    assert sentence.flush


def test_both_streams_give_the_same_readings_and_convert_to_each_other():
    wanted = analyses(read(APERTIUM, "apertium"))
    assert analyses(read(CG, "cg")) == wanted == [list(analysed_words(APERTIUM))]
    assert analyses(read(write(read(APERTIUM, "apertium"), "cg"), "cg")) == wanted
    assert analyses(read(write(read(CG, "cg"), "apertium"), "apertium")) == wanted


@BOTH
def test_everything_passes_through(format):
    sentences = read(SAMPLES[format] * 2, format)
    assert write(sentences, format) == write(read(write(sentences, "xml"), "xml"), format) == SAMPLES[format] * 2


def test_a_parse_drops_readings_and_keeps_the_rest():
    (sentence,) = read(APERTIUM, "apertium")
    sentence.stage, sentence.words[1].function = "constraints", "MAIN"
    sentence.words[1].readings = [sentence.words[1].readings[0]._replace(category="VERB")]
    sentence.words[2].readings = [Reading("xq", "GUESSED")]
    assert write([sentence], "apertium") == APERTIUM.replace("<pri># faim/faim<n>", "<pri><@MAIN># faim")


@BOTH
def test_dependencies_go_out_and_come_back(format):
    (sentence,) = read("hens/N lay/V", "tagged")
    sentence.relations = [Relation("nsubj", tuple(sentence.words[::-1]), {"x": "+"})]
    written = write([sentence], format)
    wanted = {
        "cg": '"<hens>"\n\t"hens" N @nsubj:x #1->2\n"<lay>"\n\t"lay" V @root #2->0\n\n',
        "apertium": "^hens/hens<N><@nsubj:x><#1→2>$ ^lay/lay<V><@root><#2→0>$\n",
    }
    assert written == wanted[format]
    assert write(read(written, format), "relations") == "nsubj[x](lay,hens)\nroot(lay)\n"


@pytest.mark.parametrize(
    ("format", "message"),
    [("apertium", b"^a/a<n>$\0"), ("cg", b'"<a>"\n\t"a" n\n\0'), ("cg", b'"<a>"\n\t"a" n\n<STREAMCMD:FLUSH>\n')],
)
@pytest.mark.parametrize("guessed", [False, True])
def test_a_flush_is_answered_without_waiting(format, message, guessed):
    sentences = formats.read(Trickle([message, b"\0"], live=True), None if guessed else format)
    first, second = next(sentences), next(sentences)
    assert (forms([first, second]), first.flush, second.flush) == ([["a"], []], True, True)
    assert write([first, second], format).encode() == message + b"\0"


def test_sentences_end_after_closing_marks():
    text = " ".join(
        f"^{form}/{form}<x>$"
        for form in ["a", '"', "b", "?", "!", '"', '"', "c", '"', ".", "(", "d", ".", ")", "e", ":", "f"]
    )
    assert list(map("".join, forms(read(text, "apertium")))) == ['a"b?!"', '"c".', "(d.)", "e:f"]
    assert list(map(len, forms(read("^a/a<n>$ " * 2001, "apertium")))) == [2000, 1]


def test_a_taggers_output_has_no_surface_forms():
    (sentence,) = read("^hen<n><pl>$ ^*Xq$", "apertium")
    assert [(word.form, word.category) for word in sentence.words] == [("hen", "n"), ("Xq", "")]
    sentence.stage = "weights"
    assert write([sentence], "apertium") == "^hen<n><pl>$ ^*Xq$"


@BOTH
@seeded
@given(st.lists(st.tuples(awkward_text, awkward_text, st.lists(names, min_size=1, max_size=2)), min_size=1, max_size=3))
def test_round_trip(format, entries):
    # A `#` inside a lemma is the streams' own mark for a multiword.
    readings = [Reading(lemma[0] + lemma[1:].replace("#", ""), tags[0], tuple(tags[1:])) for _, lemma, tags in entries]
    words = [Word(number + 1, entry[0], readings=[readings[number]]) for number, entry in enumerate(entries)]
    (back,) = read(write(document([Sentence(words)]), format), format)
    assert [(word.form, *word.readings[0][:3]) for word in back.words] == [(w.form, *w.readings[0][:3]) for w in words]


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("apertium", "\n^a/a<n>", "in:2: the unit '^a/a<n>' has no closing '$'"),
        ("apertium", "[\n\0", "in:1: the superblank '[\\n' has no closing ']'"),
        ("apertium", "^a/a<n$", "the reading 'a<n' is not a lemma followed by <tags>"),
        ("apertium", "^$", "has no word form"),
        ("apertium", "a\\", "ends with a lone backslash"),
        ("cg", '"<a>"\n\t"a n\n', "in:2: the lemma in '\"a n' has no closing quote"),
    ],
)
def test_errors(format, text, message):
    assert message in error_of(text, format)


def piped(text, *commands):
    data = text.encode()
    for command in commands:
        data = subprocess.run(command, input=data, capture_output=True, check=True).stdout
    return data.decode()


@pytest.mark.parametrize(
    ("pair", "text"),
    [
        ("swe-dan", 'Hundhyllan står i dag hos Xqzw@a.se / "katten" [5$].\nDet går   bra!\n\nRubrik\n\nSlut'),
        ("swe-dan", "Jag ser en hund nu då. " * 160),
        ("fra-cat", "Elle a besoin du vélo, donne-le-moi. Il va aux <b>champs</b> \\ *."),
    ],
    ids=["swedish", "past the longest window", "french"],
)
@pytest.mark.parametrize("deformat", [["cat"], ["apertium-destxt"]], ids=["escaped", "deformatted"])
def test_real_analysers(pair, text, deformat):
    analyser = Path(f"/usr/share/apertium/apertium-{pair}/{pair}.automorf.bin")
    if not (analyser.exists() and all(map(shutil.which, ["lt-proc", "cg-conv", deformat[0]]))):
        pytest.skip(f"needs Debian's apertium, cg3 and apertium-{pair}")
    if deformat == ["cat"]:
        text = text.translate({ord(mark): f"\\{mark}" for mark in "\\/[]<>@$"})
    stream = piped(text, deformat, ["lt-proc", "-w", "-e", analyser])
    cohorts = piped(stream, ["cg-conv", "-a"])
    sentences = read(stream)
    assert len(sentences) > 1
    assert analyses(sentences) == analyses(read(cohorts))
    assert (write(sentences, "apertium"), write(read(cohorts), "cg")) == (stream, cohorts)
    # CG-3 itself reads what Arcloom writes.
    back = read(piped(write(sentences, "cg"), ["cg-conv", "-c", "-A"]), "apertium")
    assert [word.form for s in back for word in s.words] == [word.form for s in sentences for word in s.words]
