import itertools
import unicodedata
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom import tokens
from arcloom.errors import ArcloomWarning, Report
from arcloom.grammar import read_grammar
from arcloom.model import TextPiece, numbered
from arcloom.text.spelling import normalise
from arcloom.tokens.context import Model


@cache
def splitter(name, learned=False):
    report = Report()
    loaded = tokens.load(read_grammar(name, Report()), report)
    report.raise_errors()
    if not learned:
        loaded.model = Model()
    return loaded


def sentences(text, name="en"):
    return list(splitter(name).split([TextPiece(text, True)]))


def cut(text, name="en"):
    return " // ".join("|".join(word.form for word in sentence.words) for sentence in sentences(text, name))


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("en", "Dr. Ode can't swim. She cannot.", "Dr.|Ode|ca|n't|swim|. // She|can|not|."),
        ("en", "WE'D've paid $1,200.50 (12%)!?", "WE|'D|'ve|paid|$|1,200.50|(|12|%|)|!?"),
        ("en", "See http://a.org/x?y=1, or mail a.b@c.org :-)", "See|http://a.org/x?y=1|,|or|mail|a.b@c.org|:-)"),
        ("en", "a well-known co-author at 10:30pm...", "a|well|-|known|co-author|at|10:30|pm|..."),
        ("en", 'He said "Go." They went', 'He|said|"|Go|.|" // They|went'),
        ("en", "Figs etc. are fine, plums etc. Not nuts.", "Figs|etc.|are|fine|,|plums|etc|. // Not|nuts|."),
        ("en", "the U.S.'s J. Ode", "the|U.S.|'s|J.|Ode"),
        ("en", "A title\n\nand a line\nthat wraps", "A|title // and|a|line|that|wraps"),
        ("en", "ok👍🏽👨‍👩‍👧🇫🇮yes", "ok|👍🏽|👨‍👩‍👧|🇫🇮|yes"),
        ("en", "one\0two\x1b\u200bthree", "one|two|three"),
        ("en", "हिन्दी भाषा। हाँ", "हिन्दी|भाषा|। // हाँ"),
        ("fr", "Au fait, l'a-t-il vu aujourd'hui ?", "À|le|fait|,|l'|a|-t-il|vu|aujourd'hui|?"),
        ("fr", "Il mange des figues du jardin", "Il|mange|des|figues|de|le|jardin"),
        ("fr", "« Donne-le-moi ! » Il rit.", "«|Donne|-le|-moi|!|» // Il|rit|."),
        ("fr", "en 2004 300 ou 10 000 ou 2\r\n500 000", "en|2004|300|ou|10 000|ou|2 500 000"),
        ("fi", "Ettei EU:n 3. linja- ja se 4. Ei.", "Että|ei|EU:n|3.|linja-|ja|se|4|. // Ei|."),
        ("fi", "Historia Kun talo paloi, Hän tuli", "Historia // Kun|talo|paloi|,|Hän|tuli"),
        ("fi", "(2) Tämä on 2–3 metriä", "(|2|)|Tämä|on|2–3|metriä"),
        ("fi", "Se paloi. 5. toukokuuta satoi.", "Se|paloi|. // 5.|toukokuuta|satoi|."),
        ("sv", "Bl a (fr o\nm maj), t extra", "Bl a|(|fr o m|maj|)|,|t|extra"),
        ("sv", "Se t.ex. EU:s TV-avtal.", "Se|t.ex.|EU:s|TV-avtal|."),
    ],
)
def test_words_and_sentences(name, text, expected):
    assert cut(text, name) == expected


def test_the_words_of_a_multiword_token_have_its_offsets():
    (sentence,) = sentences(" Va aux champs", "fr")
    assert [(w.form, w.start, w.end) for w in sentence.words[1:3]] == [("à", 4, 7), ("les", 4, 7)]
    assert [token[:3] for token in sentence.multiword_tokens] == [("aux", 2, 3)]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: unicodedata.normalize("NFD", text),
        lambda text: text.replace("'", "’"),
        lambda text: text.replace(" ", "\u00a0"),
        lambda text: text.replace(" ", "\r\n"),
        lambda text: text.replace("ll", "l\u00adl"),
        lambda text: "\ufeff" + text + "\x1a",
    ],
)
@pytest.mark.parametrize(
    ("name", "text"),
    [("fr", "L'été, qu'a-t-elle payé 1 000 € ? Voilà, éd. Émile."), ("en", "Zoë's café won't sell. I'll go.")],
)
def test_text_as_people_save_it_gives_the_same_words(spoil, name, text):
    assert normalise(cut(spoil(text), name)) == cut(text, name)


FRAGMENTS = [
    "a",
    "The",
    "du",
    "n't",
    "l'",
    "etc.",
    "10",
    "000",
    "t o m",
    "é",
    "\u0301",
    "\u00ad",
    "👍",
    *' \n\r\0.!"-’ ',
]
TEXTS = st.lists(st.sampled_from(FRAGMENTS) | st.characters(), max_size=40).map("".join)


def described(found):
    return [(s.space_before, s.text, s.space_after, s.line, [(w.form, w.start, w.end) for w in s.words]) for s in found]


@settings(max_examples=400, derandomize=True, deadline=None)
@given(TEXTS, st.integers(1, 5), st.sampled_from(["en", "fr", "fi", "sv"]))
def test_nothing_is_lost_wherever_the_pieces_are_cut(text, size, name):
    split = splitter(name, learned=True).split
    whole = list(split([TextPiece(text, True)]))
    assert described(split(TextPiece(text[at : at + size]) for at in range(0, len(text), size))) == described(whole)
    assert "".join(s.space_before + s.text + s.space_after for s in whole) == text
    spans = dict.fromkeys((word.start, word.end) for sentence in whole for word in sentence.words)
    assert [*filter(str.isalnum, "".join(text[start:end] for start, end in spans))] == [*filter(str.isalnum, text)]
    for sentence in whole:
        assert text[sentence.start :].startswith(sentence.text)
        assert all(word.form.strip() and "\n" not in word.form for word in sentence.words)


def test_documents_and_paragraphs_are_marked():
    pieces = [TextPiece("One. Two.\n\nThree.", True, "a"), TextPiece("Four.", True, "b")]
    found = [
        (s.source, s.line, s.start, s.index, s.starts_document, s.starts_paragraph)
        for s in numbered(splitter("sv").split(pieces))
    ]
    assert found == [
        ("a", 1, 0, 0, True, True),
        ("a", 1, 5, 1, False, False),
        ("a", 3, 11, 2, False, True),
        ("b", 1, 0, 0, True, True),
    ]


def test_an_endless_sentence_streams_in_bounded_parts():
    with pytest.warns(ArcloomWarning, match="limit of 250 words"):
        found = list(itertools.islice(splitter("en").split(itertools.repeat(TextPiece("on and " * 50))), 3))
    assert [len(sentence.words) for sentence in found] == [250] * 3


def test_an_endless_word_streams_too():
    with pytest.warns(ArcloomWarning):
        first = next(splitter("en").split(itertools.repeat(TextPiece("x" * 7777))))
    assert {len(word.form) for word in first.words} == {1000}
