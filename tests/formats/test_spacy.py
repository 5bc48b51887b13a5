import pickle

import pytest

import arcloom
from arcloom.formats.spacy_doc import sentences_of
from arcloom.model import Document, Reading
from format_samples import SAMPLES, forms

spacy = pytest.importorskip("spacy", reason="needs the optional extra: pip install 'arcloom[spacy]'")
GRAMMAR = str(SAMPLES / "pond")


def parsed_doc(nlp):
    return spacy.tokens.Doc(
        nlp.vocab,
        words=[" ", "Otters", "\n", "swim", ".", "Go"],
        spaces=[False, False, False, False, True, True],
        pos=["SPACE", "NOUN", "SPACE", "VERB", "PUNCT", "VERB"],
        lemmas=[" ", "otter", "\n", "swim", ".", "go"],
        morphs=["", "Number=Plur", "", "", "", ""],
        heads=[1, 3, 3, 3, 2, 5],
        deps=["dep", "nsubj:pass", "dep", "ROOT", "punct", "ROOT"],
    )


def test_a_doc_as_sentences():
    doc = parsed_doc(spacy.blank("xx"))
    sentences = list(sentences_of(doc))
    assert forms(sentences) == [["Otters", "swim", "."], ["Go"]]
    assert Document(sentences).text == doc.text
    assert sentences[0].words[0].readings == [Reading("otter", "NOUN", ("Number=Plur",))]
    assert list(map(str, sentences[0].relations)) == ["nsubj[pass](swim,Otters)", "root(swim)", "punct(swim,.)"]


def test_rules_run_over_spacys_tree():
    document = arcloom.load(GRAMMAR).parse(parsed_doc(spacy.blank("xx")), keep="tree")
    assert "actor(Otters)" in map(str, document.relations)


def test_the_component():
    nlp = spacy.blank("xx")
    nlp.add_pipe("sentencizer")
    component = nlp.add_pipe("arcloom", config={"grammar": GRAMMAR})
    doc, empty, blank = nlp.pipe(["The heron  fishes. It waits.", "", " "])
    assert [(token.text, token.pos_, token.dep_, token.head.text) for token in doc[:4]] == [
        ("The", "DET", "det", "heron"),
        ("heron", "NOUN", "nsubj", "fishes"),
        (" ", "", "dep", "heron"),
        ("fishes", "VERB", "ROOT", "fishes"),
    ]
    assert [span.text for span in doc.sents] == ["The heron  fishes.", "It waits."]
    saved = spacy.tokens.Doc(nlp.vocab).from_bytes(doc.to_bytes())
    assert "coref(It,heron)" in map(str, saved._.arcloom.relations)
    assert empty._.arcloom.sentences == blank._.arcloom.sentences == []
    assert pickle.loads(pickle.dumps(component))(nlp.make_doc("It waits"))[0].dep_ == "nsubj"
