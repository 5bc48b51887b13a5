"""What holds for every format."""

import gzip
import io
import itertools
import random

import pytest

from arcloom import formats
from arcloom.errors import ArcloomError, InputError
from arcloom.formats.guessing import guess
from format_samples import CONLLU, SAMPLES, Trickle, forms, plain, read, write

INPUTS = {
    "tagged": "Été/N[pl] l’eau/V\n1/2/NUM ./.\n",
    "brackets": "NP{Été[pl]} FV[trans]{l’eau}\nS{a b}\n",
    "conllu": CONLLU,
    "iob": "Été NN B-NP\nl’eau NN I-NP\n\nGo VB B-VP\n",
    "penn": "( (S (NP-SBJ (NN Été))\n  (VP (VB l’eau))))\n(S (VB Go))\n",
    "cg": '"<Été>"\n\t"été" n\n"<.>"\n\t"." sent\n\n"<a>"\n\t"b" v\n\t\t"a" n\n',
    "apertium": "[<p>]^Été/été<n>$^./.<sent>$ ^a/a<n>+b<v>$\n",
    "xml": (SAMPLES / "version-1.xml").read_text("utf-8"),
    "jsonl": (SAMPLES / "version-1.jsonl").read_text("utf-8"),
}
WAYS_TO_SAVE = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final newline": lambda text: text.rstrip("\n"),
    "extra blank lines": lambda text: "\n\n" + text.replace("\n\n", "\n\n\n\n") + "\n \n",
    "trailing spaces": lambda text: text.replace("\n", " \t\n"),
}


def analysis(sentences):
    return [
        ([(word.form, word.readings) for word in s.words], [*map(str, s.phrases)], [*map(str, s.relations)])
        for s in sentences
    ]


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("format", INPUTS)
def test_files_as_people_save_them_are_guessed_and_read(format, way):
    assert analysis(read(WAYS_TO_SAVE[way](INPUTS[format]))) == analysis(read(INPUTS[format], format))


@pytest.mark.parametrize("format", INPUTS)
def test_the_size_of_blocks_does_not_matter(format):
    trickle = Trickle(bytes([byte]) for byte in INPUTS[format].encode())
    assert plain(list(formats.read(trickle, format))) == plain(read(INPUTS[format], format))


@pytest.mark.parametrize("format", INPUTS)
def test_readers_stream(format):
    text = INPUTS[format].removesuffix("</arcloom>\n")
    start = text.find("<sentence") if format == "xml" else 0
    blocks = [text[:start].encode() + b"\n", *[text[start:].encode() + b"\n"] * 5]
    assert len(list(itertools.islice(formats.read(Trickle(blocks, live=True), format), 4))) == 4


@pytest.mark.parametrize("format", ["tagged", "brackets", "iob", "penn", "cg", "apertium"])
def test_offsets_point_into_the_documents_text(format):
    sentences = read(INPUTS[format], format)
    text = "".join(s.space_before + s.text + s.space_after for s in sentences)
    assert [[text[word.start : word.end] for word in s.words] for s in sentences] == forms(sentences)


@pytest.mark.parametrize("format", INPUTS)
def test_damage_gives_a_message_or_sentences_that_can_be_written(format):
    chance = random.Random(4)
    refused = 0
    for _ in range(100):
        text = list(INPUTS[format])
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(text))
            text[place : place + chance.choice([0, 1, 1, 4])] = chance.choice(["", *text, *"\\\0\n\t[<0-9"])
        try:
            sentences = read("".join(text), format)
        except InputError as error:
            assert error.line
            refused += 1
            continue
        for output in ("conllu", "cg", "apertium", "brackets", "relations", "variables"):
            write(sentences, output)
        assert forms(read(write(sentences, "jsonl"), "jsonl")) == forms(sentences)
    assert refused


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Yes and/or no, w/o 1/2 of it.",
        "TCP/IP is a protocol.",
        "1 cup of flour and 2 eggs make a fine cake\n",
        "# Heading\n\nSome prose.",
        "(See (A) above.) It costs 2^3 or $5.",
        "<b>Bold</b> text",
        "The set {a, b} is small.",
        '"Hello," she said.\n\t"Go," he said.',
        "I am O\n",
        "a/" * 5000,
        "#\n" * 5000,
        "[" * 5000,
        " ^" * 4000,
    ],
    ids=lambda text: text[:20],
)
def test_prose_is_text(text):
    format, pieces = guess(iter([text]), "a.txt")
    assert (format, "".join(pieces)) == ("text", text)


@pytest.mark.parametrize(
    ("text", "name", "format"),
    [
        ("anything", "a.CoNLLU.gz", "conllu"),
        ("1 Go go VERB _ _ 0 root _ _", "in", "conllu"),
        ('(@@ "dog" N @@)', "in", "lattice"),
        ("dogs/N[pl] bark/V", "in", "tagged"),
        ("Go/VERB\nNow/ADV ./PUNCT\n", "in", "tagged"),
        ("^Xq/*Xq$", "in", "apertium"),
    ],
)
def test_guesses(text, name, format):
    assert guess(iter([text]), name)[0] == format


def test_raw_text_is_passed_on_as_saved():
    pieces = list(formats.read(io.StringIO("\ufeffOne.\r\nTwo\0.", newline=""), "text", name="in"))
    assert "".join(piece.text for piece in pieces) == "One.\r\nTwo\0."
    assert [piece.starts_document for piece in pieces] == [True] + [False] * (len(pieces) - 1)


def test_unknown_formats():
    with pytest.raises(ArcloomError, match="unknown input format 'conll'; did you mean 'conllu'"):
        formats.read(io.BytesIO(), "conll")
    with pytest.raises(ArcloomError, match="unknown output format 'penn'"):
        formats.writer("penn")


@pytest.mark.parametrize(
    ("format", "text", "line"),
    [
        ("tagged", "a/N\nb\nc/N\n", 2),
        ("brackets", "a\nX{b\nc\n", 2),
        ("iob", "a N O\n\nb N\n\nc N O\n", 3),
        ("penn", "(S (N a))\n(S (NP (N b)\n(S (N c))\n", 2),
        ("penn", "(S (N a))\n(S b (N b))\n(S (N c))\n", 2),
        ("conllu", "1 a _ _ _ _ _ _ _ _\n\n1 b\n\n1 c _ _ _ _ _ _ _ _\n", 3),
        ("apertium", "^a/a<n>$\n^x/x<n>$ ^b/b<n ^y/y<n>$\n^c/c<n>$", 2),
        ("jsonl", '{"version":1,"words":[{"id":1,"form":"a"}]}\n{\n{"version":1,"words":[{"id":1,"form":"c"}]}', 2),
        (
            "xml",
            '<arcloom version="1"><sentence><word id="1" form="a"/></sentence>\n<sentence><word id="1"/></sentence>\n'
            '<sentence><word id="1" form="c"/></sentence></arcloom>',
            2,
        ),
    ],
)
def test_bad_sentences_can_be_skipped(format, text, line):
    errors = []
    sentences = read(text, format, on_error=errors.append)
    assert forms(sentences) == [["a"], ["c"]]
    assert [(error.source, error.line) for error in errors] == [("in", line)]


def test_relations_are_one_a_line_with_a_blank_line_between_sentences():
    sentences = read("1 a _ _ _ _ 0 root _ _\n2 C:\\new _ _ _ _ 1 obl:tmod _ _\n\n1 b _ _ _ _ 0 root _ _\n", "conllu")
    sentences[1].words[0].form = "b\nc"
    assert write(sentences, "relations") == "root(a)\nobl[tmod](a,C:\\new)\n\nroot(b c)\n"


def test_variables_of_the_outermost_phrases():
    (sentence,) = read("NP{big red X{hens}} cluck", "brackets")
    big, red, hens, _ = sentence.words
    _, outer, inner = sentence.phrases
    outer.variables, inner.variables = {"head": [hens], "unset": [], "mod": {hens: [big, red]}}, {"hidden": [hens]}
    assert write([sentence], "variables") == "head = hens\nmod[hens] = big, red\n"
