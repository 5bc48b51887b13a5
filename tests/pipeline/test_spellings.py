"""Text from PDF and mail, capitals for show, and words that come already split."""

from functools import cache

import pytest

import arcloom
from arcloom.errors import ArcloomWarning
from format_samples import read, write


@cache
def parser(language, until="tokens"):
    return arcloom.load(language, until=until)


def seen(sentences):
    return " ¦ ".join(" ".join(word.spelling or word.form for word in sentence.words) for sentence in sentences)


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("en", "They ap-\nproved the ﬁrst plan", "They approved the first plan"),
        ("en", "ap\u00ad\r\nproved ap\u200bproved ap\u200cproved co\u2010op", "approved approved approved co-op"),
        ("en", "a well-\nknown pre-\nand post-war COVID-\n19", "a well - known pre - and post-war COVID - 19"),
        ("en", "> the govern-\n> ment's plan\n>\n> > and more", "the government 's plan ¦ and more"),
        ("en", "DR. SMITH DOESN'T LIVE IN NEW YORK.", "Dr. Smith does n't live in New York ."),
        ("en", "The Water Boils Quickly In NATO's London", "The water boils quickly in NATO 's London"),
        ("en", "He is in New York City", "He is in New York City"),
        ("en", "Send me an IM. He was wont to. I wont.", "Send me an IM . ¦ He was wont to . ¦ I wo nt ."),
        ("en", "The max. speed is in Tab. 3", "The max. speed is in Tab. 3"),
        ("en", "می\u200cخواهم", "می\u200cخواهم"),
        ("fr", "peut-\nêtre, dit-\nil au gouver-\nnement", "peut-être , dit -il à le gouvernement"),
        ("fr", "Va-t'en ! Parlez-m'en demain.", "Va -t' en ! ¦ Parlez -m' en demain ."),
        ("fr", "Ce livre-là et celui-ci sont de Du Bellay", "Ce livre -là et celui-ci sont de Du Bellay"),
        ("fr", "Le Toit Du Garage De L'École", "Le toit de le garage de l' école"),
        ("fi", "linja-\nauto, maa-\nja metsä", "linja-auto , maa- ja metsä"),
        (
            "fi",
            "Ellen tuli. Ellen tule, soita. Näin Ellen eilen.",
            "Ellen tuli . ¦ Jos en tule , soita . ¦ Näin Ellen eilen .",
        ),
        ("sv", "sommar-\nkläder och -skor, barn-\noch vuxna", "sommarkläder och -skor , barn- och vuxna"),
    ],
)
def test_what_the_stages_see(language, text, expected):
    assert seen(parser(language).parse(text).sentences) == expected


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "grammar.toml").write_text('[morphology]\nlexicon = ["words.tsv"]\n[rules]\nfiles = ["a.rules"]\n')
    (tmp_path / "words.tsv").write_text("fish\tfish\tN\nflee\tflee\tV\n")
    (tmp_path / "a.rules").write_text('subject: |N#2[form:"fish"], V#1| nsubj(#1,#2) ;')
    return arcloom.load(tmp_path)


@pytest.mark.parametrize("format", ["xml", "jsonl"])
def test_rules_see_the_clean_spelling_and_output_keeps_the_form(toy, format):
    stored = write(toy.using(until="tokens").parse("ﬁsh FL\u00adEE".lower()).sentences, format)
    (sentence,) = toy.run(read(stored))
    assert [(word.form, word.spelling, word.lemma) for word in sentence.words] == [
        ("ﬁsh", "fish", "fish"),
        ("fl\u00adee", "flee", "flee"),
    ]
    assert [relation.name for relation in sentence.relations] == ["nsubj"]


@pytest.mark.parametrize(
    ("language", "words", "expected"),
    [
        ("fr", "L'homme parle au voisin .", "L' homme parle à le voisin ."),
        ("en", "I don't see Anna's well-known car .", "I do n't see Anna 's well-known car ."),
        ("fi", "Hän sanoi ettei tule", "Hän sanoi että ei tule"),
    ],
)
def test_given_words_are_looked_at_as_contractions(language, words, expected):
    conllu = "".join(f"{number}\t{form}" + "\t_" * 8 + "\n" for number, form in enumerate(words.split(), 1))
    for document in (parser(language).using(skip=["tokens"]).parse(words), parser(language).parse(conllu, "conllu")):
        assert seen(document.sentences) == expected
        spans = dict.fromkeys((word.start, word.end) for word in document.sentences[0].words)
        assert [document.text[start:end] for start, end in spans] == words.split()


def test_a_word_that_came_with_a_tag_stays_whole():
    assert seen(parser("fr").parse("au/ADP lit/NOUN", "tagged").sentences) == "au lit"


def test_a_sentence_far_over_the_limit_gets_one_warning_with_its_place():
    with pytest.warns(ArcloomWarning, match="<input>:3: the sentence that starts 'on and") as warnings:
        parser("en").parse("Hello.\n\n" + "on and " * 3000)
    assert len(warnings) == 1
