"""What the Finnish grammar promises beyond its own examples."""

import pytest

import arcloom
from arcloom.errors import MissingDependencyError


@pytest.fixture(scope="module")
def parser():
    return arcloom.load("fi")


@pytest.fixture(params=[None, "voikko"])
def any_lexicon(request, parser):
    chosen = parser.using(analyser=request.param)
    try:
        chosen.parse("talo")
    except MissingDependencyError as error:
        pytest.skip(str(error))
    return chosen


def links(parser, text):
    [sentence] = parser.parse(text).sentences
    return {str(relation) for relation in sentence.tree()}


@pytest.mark.parametrize("skip", [(), ("weights",)])
def test_the_papers_sentence_gets_its_reading(any_lexicon, skip):
    chosen = any_lexicon.using(skip=skip)
    [sentence] = chosen.parse("Kalle voisi uida paljonkin").sentences
    assert [(word.lemma, word.category, word.function) for word in sentence.words] == [
        ("Kalle", "PROPN", "nsubj>"),
        ("voida", "AUX", "aux>"),
        ("uida", "VERB", "root"),
        ("paljon", "ADV", "<advmod"),
    ]
    kalle, voisi, uida, paljonkin = (set(word.readings[0].tags) for word in sentence.words)
    assert {"Case=Nom", "Number=Sing"} <= kalle
    assert {"Mood=Cnd", "Number=Sing", "Person=3"} <= voisi
    assert "InfForm=1" in uida and "Clitic=Kin" in paljonkin


@pytest.mark.parametrize("text", ["Koira puri poikaa.", "Poikaa puri koira.", "Poikaa koira puri."])
def test_case_and_not_order_tells_subject_from_object(any_lexicon, text):
    assert {"nsubj(puri,koira)", "obj(puri,poikaa)"} <= {link.lower() for link in links(any_lexicon, text)}


def test_the_negative_verb_and_a_modal_join_the_chain(any_lexicon):
    expected = {"aux(lähteä,ei)", "aux(lähteä,olisi)", "aux(lähteä,voinut)", "nsubj(lähteä,Hän)"}
    assert expected <= links(any_lexicon, "Hän ei olisi voinut lähteä.")


@pytest.mark.parametrize(
    ("form", "lemma", "tags"),
    [
        ("pöydällä", "pöytä", "Case=Ade Number=Sing"),
        ("kahviloissakin", "kahvila", "Case=Ine Number=Plur Clitic=Kin"),
        ("hampaitamme", "hammas", "Case=Par Number=Plur Person[psor]=1"),
        ("käsineni", "käsi", "Case=Com Person[psor]=1"),
        ("avaimeen", "avain", "Case=Ill Number=Sing"),
        ("kauneimmalle", "kaunis", "Case=All Degree=Sup"),
        ("hiekkarannoilta", "hiekka#ranta", "Case=Abl Number=Plur"),
        ("kielsitte", "kieltää", "Tense=Past Person=2 Number=Plur"),
        ("hyppäisimmekö", "hypätä", "Mood=Cnd Person=1 Clitic=Ko"),
        ("kuuntelemaan", "kuunnella", "InfForm=3 Case=Ill"),
        ("pakenevat", "paeta", "Person=3 Number=Plur"),
        ("syötiin", "syödä", "Voice=Pass Tense=Past"),
        ("leivotuista", "leipoa", "PartForm=Past Voice=Pass Case=Ela"),
        ("nähdessäni", "nähdä", "InfForm=2 Person[psor]=1"),
    ],
)
def test_the_built_in_lexicon_inflects(parser, form, lemma, tags):
    [word] = parser.using(until="morphology").parse(form).sentences[0].words
    assert any(reading.lemma == lemma and set(tags.split()) <= set(reading.tags) for reading in word.readings)
