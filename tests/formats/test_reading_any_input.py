"""The guesser, the text formats and CoNLL-U Plus, and every reader on input that once took quadratic time or worse."""

import contextlib
import gzip
import io
import random
import tarfile

import pytest

import arcloom
from arcloom import formats
from arcloom.errors import InputError
from arcloom.formats.guessing import guess
from format_samples import Trickle, read, write

pytestmark = pytest.mark.filterwarnings("ignore::arcloom.errors.ArcloomWarning")


@pytest.fixture(scope="module")
def parser():
    return arcloom.load("en", until="tokens")


def cut(parser, text, format):
    document = parser.parse(text, format)
    assert "".join(s.space_before + s.text + s.space_after for s in document.sentences) == text
    words = [word for sentence in document.sentences if not sentence.multiword_tokens for word in sentence.words]
    assert [text[word.start : word.end].split() for word in words] == [word.form.split() for word in words]
    return " ¦ ".join(" ".join(word.spelling or word.form for word in s.words) for s in document.sentences)


@pytest.mark.parametrize(
    "text",
    [
        "(" + " " * 2000 + ") I agree to the terms.",
        " | ".join(f"[[Page {number}]]" for number in range(300)) + "\nDogs bark.",
        "The set S{1,2} is finite.",
        "S{1,2} is a finite set\n",
        "Write Set{Int} for a set.",
        "a/A[" * 2000,
        '"<' + '>"' * 4000,
    ],
    ids=lambda text: text[:20],
)
def test_prose_with_brackets_is_text(text):
    assert guess(iter([text]), "a.txt")[0] == "text"


def test_an_indented_tree_is_guessed():
    assert guess(iter(["(\n" + " " * 2000 + "(S (NP (NN a))))"]), "a.txt")[0] == "penn"


def test_an_error_after_a_guess_names_the_guess():
    with pytest.raises(InputError, match=r":2: .*guessed to be tagged; --from"):
        read("hens/N lay/V\neggs hatch\n")
    errors = []
    read("hens/N lay/V\neggs hatch\n", on_error=errors.append)
    assert "guessed to be tagged" in str(errors[0])


def tar():
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.txt"))
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"<!DOCTYPE html>\n<html><body>Hi", "HTML"),
        (b'<?xml version="1.0"?>\n<html xmlns="x">', "HTML"),
        (b"<p>Hens lay.</p>", "HTML"),
        (rb"{\rtf1\ansi Hens lay.}", "RTF"),
        (b"% Notes\n\\documentclass{article}", "LaTeX"),
        (tar(), "a tar archive"),
        (gzip.compress(tar()), "a tar archive"),
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "an office document"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_kinds_of_file_are_named(data, kind):
    with pytest.raises(InputError, match=f"this is {kind}"):
        list(formats.read(io.BytesIO(data)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# Set*up* #\nYou need a key", "Setup ¦ You need a key"),
        ('Take **a key**, or [this *one*](http://a.b "key").', "Take a key , or this one ."),
        ("Run `make` now ![a cat](cat.png) ~~or~~ <b>later</b>.[^1]", "Run make now or later ."),
        ("before\n\n```sh\nrm it\n```\n\n    indented\n\nafter", "before ¦ after"),
        ("- [ ] one\n- two\n  more\n\n1. three", "one ¦ two more ¦ three"),
        ("> so 2 * 3\r\n> is \\*six", "so 2 * 3 is * six"),
        ("| a | b \\| c |\n|---|---|\n| a | f |", "a ¦ b | c ¦ a ¦ f"),
        ("---\ntitle: Notes\n---\ncaf&eacute; &amp; [tea][t]\n\n[t]: http://a.b", "café & tea"),
        ("---\rtitle: Notes\r---\rtea", "tea"),
        ("<!-- hidden -->\n\n<p>one</p><p>two</p>", "one ¦ two"),
        ("Title\n=====\nwords", "Title ¦ words"),
    ],
)
def test_markdown(parser, text, expected):
    assert cut(parser, text, "markdown") == expected


def test_markdown_is_guessed_from_the_name():
    assert guess(iter([""]), "README.md")[0] == "markdown"


def test_lines(parser):
    assert cut(parser, "a small zorb. Two more", "lines") == "a small zorb . Two more"
    assert (
        cut(parser, "He left. She came\r\nand stay-\ned\n\nhere", "lines")
        == "He left . She came ¦ and stay - ¦ ed ¦ here"
    )


@pytest.mark.parametrize("skip", [(), ["tokens"]])
def test_raw_text_is_answered_at_each_nul(parser, skip):
    pipe = Trickle([b"hens lay\0", b"\0", b"owls hunt\0"], live=True)
    sentences = parser.using(skip=skip).run(formats.read(pipe))
    found = [next(sentences) for _ in range(3)]
    assert [(s.text, s.flush) for s in found] == [("hens lay", True), ("", True), ("owls hunt", True)]
    assert found[2].words[0].start == 10


PLUS = (
    "# global.columns = ID FORM UPOS LEMMA HEAD DEPREL NER\n"
    "1-2\tOwls'll\t_\t_\t_\t_\t*\n1\tOwls\tNOUN\towl\t2\tnsubj\tB\n2\t'll\tAUX\twill\t0\troot\tO\n2.1\tgo\t_\t_\t_\t_\tE\n\n"
    "1\tGo\tVERB\tgo\t0\troot\tO\n\n"
)


def test_conllu_plus_follows_its_columns_and_is_given_back():
    sentences = read(PLUS)
    assert [(word.lemma, word.category) for s in sentences for word in s.words][::2] == [
        ("owl", "NOUN"),
        ("go", "VERB"),
    ]
    assert write(sentences, "conllu") == write(read(write(sentences, "xml")), "conllu") == PLUS


def test_a_parse_adds_the_columns_that_conllu_plus_lacked(parser):
    text = "# global.columns = FORM NER\nOwls\tB\n#\tO\n\n"
    written = write(parser.using(until="morphology").parse(text, "conllu").sentences, "conllu").splitlines()
    assert written[0] == "# global.columns = FORM NER ID LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"
    assert [line.split("\t")[:3] for line in written[-3:-1]] == [["Owls", "B", "1"], ["#", "O", "2"]]


def test_conllu_plus_with_a_column_missing():
    with pytest.raises(InputError, match=r":2: expected the 3 columns of global\.columns, found 2"):
        read("# global.columns = ID FORM NER\n1\tOwls\n")


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("tagged", "a/b[" * 50_000),
        ("iob", "a" + " " * 200_000 + "b c"),
        ("xml", "<!--" + "\n" * 90_000),
        ("text", ">\n" * 100_000),
        ("text", "a-\n" * 3000),
        ("markdown", "[" * 5000),
    ],
    ids=lambda text: text[:8],
)
def test_slow_inputs_end(parser, format, text):
    """Each is read to its end or refused. At quadratic time they would take minutes."""
    try:
        assert parser.parse(text, format).text == text
    except InputError as error:
        assert format not in formats.TEXT_FORMATS and error.line


MARKUP = [
    *"*_[]()`<>|!&#\\-=~:.\n\n\r\t  \0\u200b\u00ad",
    "a",
    "The",
    "ﬁ",
    "&amp;",
    "&#0;",
    "```",
    "1. ",
    "<p>",
    "](b)",
    "---",
]


@pytest.mark.parametrize("format", formats.TEXT_FORMATS)
def test_any_text_keeps_its_offsets(parser, format):
    chance = random.Random(13)
    for _ in range(400):
        text = "".join(chance.choices(MARKUP, k=chance.randint(1, 25)))
        cut(parser, text, format)
        with contextlib.suppress(InputError):
            assert guess(iter([text]), "in")[0] in formats.INPUT_FORMATS
