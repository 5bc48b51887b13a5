"""tagged, brackets, iob and penn."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.formats import base
from arcloom.model import Phrase, Reading, Sentence, Word
from format_samples import awkward_text, document, error_of, forms, names, plain, read, seeded, write


def as_brackets(text, format):
    return write(read(text, format), "brackets").replace("cat=", "")


def test_tagged():
    (sentence,) = read(
        r"dogs/N[pl, Case: Nom,lemma=dog] 1/2/NUM //SYM C:\new/X New\ York/N 1" + "\u00a00/NUM", "tagged"
    )
    assert forms([sentence]) == [["dogs", "1/2", "/", r"C:\new", "New York", "1\u00a00"]]
    assert sentence.words[0].readings == [Reading("dog", "N", ("pl", "Case=Nom"))]


def test_brackets_imply_the_sentences_node_and_part_documents():
    sentences = read("NP[time:+]{he[pron,p3]} .\nS{a}\n\nS{a} S{b}\n", "brackets")
    assert write(sentences, "brackets") == "S{NP[time]{he[pron,p3]} .}\nS{a}\n\nS{S{a} S{b}}\n"
    assert [sentence.index for sentence in sentences] == [0, 1, 0]


tags = st.lists(names, unique=True, max_size=2).map(tuple)
readings = st.tuples(awkward_text, awkward_text, tags).map(lambda fields: Reading(*fields))
words = st.builds(Word, st.just(0), awkward_text, readings=st.lists(readings, max_size=1))
features = st.dictionaries(st.sampled_from("fg"), awkward_text, max_size=1)
trees = st.recursive(
    words,
    lambda nodes: st.builds(Phrase, awkward_text, st.lists(nodes, min_size=1, max_size=3), features),
    max_leaves=4,
)


@seeded
@given(st.lists(trees, min_size=1, max_size=2))
def test_brackets_round_trip(nodes):
    root = Phrase("S", nodes)
    for number, word in enumerate(root.words, 1):
        word.id = number
    sentences = document([Sentence(root.words, root=root)])
    assert plain(read(write(sentences, "brackets"), "brackets")) == plain(sentences)


def test_iob():
    text = "-DOCSTART- -X- O\n\nOld JJ B-NP\nhens NNS I-NP\neggs NNS B-NP\nlay VB I-VP\n. . O\nx X S-NP y\nz X I-NP\n"
    assert as_brackets(text, "iob") == "S{NP{Old[JJ] hens[NNS]} NP{eggs[NNS]} VP{lay[VB]} .[.] NP{x[X]} NP{z[X]}}\n"
    assert [sentence.starts_document for sentence in read(f"{text}\n{text}", "iob")] == [True, True]


def test_penn():
    text = r"""*x* notice *x*
    ( (S (NP-SBJ-1 (-NONE- *))
         (VP (VB Eat) (NP=2 (-LRB- -LRB-) (CD 1\/2))) ) ) (ROOT (FRAG (UH Oh)))"""
    assert as_brackets(text, "penn") == "S{VP{Eat[VB] NP{([-LRB-] 1/2[CD]}}}\nS{FRAG{Oh[UH]}}\n"
    assert read("(S (NP-SBJ-1 (NN a)))", "penn")[0].phrases[1].features == {"SBJ": "+"}


@pytest.mark.parametrize(
    ("format", "opening", "word", "closing"), [("brackets", "S{", "a", "}"), ("penn", "(S ", "(N a)", ")")]
)
def test_nesting_is_limited(format, opening, word, closing):
    assert len(read(opening * 100 + word + closing * 100, format)[0].phrases) == 100
    for depth in (101, 100_000):
        assert error_of(opening * depth + word + closing * depth, format).endswith("deeper than the limit of 100")


@pytest.mark.parametrize(("format", "word"), [("tagged", "a/N "), ("brackets", "a "), ("iob", "a N O\n")])
@pytest.mark.parametrize("length", [11, 50])
def test_length_is_limited(format, word, length, monkeypatch):
    monkeypatch.setattr(base, "MAX_WORDS", 10)
    assert "in:1: the sentence is longer than the limit" in error_of(word * length, format)


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("tagged", "a/N\n\nb/N c\n", "in:3: expected word/CATEGORY or word/CATEGORY[features], not 'c'"),
        ("tagged", "a/N[pl b/V", "not 'a/N[pl'"),
        ("brackets", "a }", "in:1: '}' at column 3 closes no phrase"),
        ("brackets", "NP{}", "the phrase NP is empty"),
        ("brackets", "{a}", "'{' at column 1 has no category before it"),
        ("brackets", "a[pl", "'[' at column 2"),
        ("iob", "a N B-NP\nb N NP\n", "in:2: the third column is 'NP'"),
        ("penn", "(S (N a)))", "in:1: ')' stands outside any tree"),
        ("penn", "\n(S (N a)", "in:2: the tree has no closing ')'"),
        ("penn", "(S\n (N a b))", "in:2: expected (TAG word), not 'a'"),
        ("penn", "(S (-NONE- *))", "the tree has no words"),
    ],
)
def test_errors(format, text, message):
    assert message in error_of(text, format)


def test_a_tagged_word_can_bring_its_function_tag():
    (sentence,) = read("dogs/N[pl,fn=nsubj>]", "tagged")
    assert sentence.words[0].readings == [Reading("", "N", ("pl",), functions=(("nsubj>", 0.0),))]
