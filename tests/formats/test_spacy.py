import pickle
import shutil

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


@pytest.fixture(scope="module")
def pond():
    nlp = spacy.blank("xx")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("arcloom", config={"grammar": GRAMMAR})
    return nlp


def test_the_grammar_is_that_of_the_pipelines_language(monkeypatch):
    monkeypatch.setattr(arcloom, "load", lambda name: name)
    assert [spacy.blank(language).add_pipe("arcloom").parser for language in ("sv", "xx")] == ["sv", "en"]
    with pytest.warns(arcloom.ArcloomWarning, match="language 'de'"):
        assert spacy.blank("de").add_pipe("arcloom").parser == "en"


def test_a_grammar_that_is_not_there_is_an_error_at_once():
    with pytest.raises(arcloom.ArcloomError, match="unknown grammar"):
        spacy.blank("xx").add_pipe("arcloom", config={"grammar": "no/such"})


def test_noun_chunks_follow_the_labels_of_ud():
    nlp = spacy.blank("en")
    nlp.add_pipe("arcloom", config={"grammar": GRAMMAR})
    doc = spacy.tokens.Doc(
        nlp.vocab,
        words=["Ann", "Lee", "gave", "her", "old", "boat", "to", "the", "town", "council"],
        pos=["PROPN", "PROPN", "VERB", "PRON", "ADJ", "NOUN", "ADP", "DET", "NOUN", "NOUN"],
        heads=[2, 0, 2, 5, 5, 2, 9, 9, 9, 2],
        deps=["nsubj", "flat", "ROOT", "nmod:poss", "amod", "obj", "case", "det", "compound", "obl"],
    )
    assert [chunk.text for chunk in doc.noun_chunks] == ["Ann Lee", "her old boat", "the town council"]
    assert [chunk.text for chunk in doc[2:7].noun_chunks] == ["her old boat"]


def words_and_coreference(doc):
    parse = doc._.arcloom
    words = [word for sentence in parse.sentences for word in sentence.words]
    assert [doc.text[word.start : word.end] for word in words] == [word.form for word in words] == list(map(str, doc))
    return [str(relation) for relation in parse.relations if relation.name in ("coref", "nsubj")]


def test_joined_and_sliced_docs_keep_their_own_parse(pond):
    doc = pond("The heron fishes. It waits.")
    whole = words_and_coreference(doc)
    assert "coref(It,heron)" in whole
    assert words_and_coreference(spacy.tokens.Doc.from_docs([doc, doc])) == whole * 2
    second = doc[4:].as_doc(copy_user_data=True)
    assert words_and_coreference(second) == ["nsubj(waits,It)"]
    assert words_and_coreference(spacy.tokens.Doc.from_docs([doc, second])) == [*whole, "nsubj(waits,It)"]
    assert words_and_coreference(doc[1:3].as_doc(copy_user_data=True)) == ["nsubj(fishes,heron)"]


def test_a_doc_that_the_first_release_saved(pond):
    doc = pond.make_doc("It waits")
    doc.user_data["arcloom.jsonl"] = arcloom.render(pond(doc.text)._.arcloom, "jsonl")
    assert words_and_coreference(doc) == ["nsubj(waits,It)"]


def test_ones_own_grammar_is_saved_with_the_pipeline(tmp_path):
    base = shutil.copytree(GRAMMAR, tmp_path / "grammars" / "base")
    (own := tmp_path / "grammars" / "own").mkdir()
    (own / "grammar.toml").write_text(f'extends = "{base}"\n')
    nlp = spacy.blank("xx")
    nlp.add_pipe("arcloom", config={"grammar": str(own)})
    nlp.to_disk(tmp_path / "saved")
    data, pickled = nlp.to_bytes(), pickle.dumps(nlp)
    shutil.rmtree(own.parent)
    for again in (
        spacy.load(tmp_path / "saved"),
        type(nlp).from_config(nlp.config).from_bytes(data),
        pickle.loads(pickled),
    ):
        assert again("It waits")[0].dep_ == "nsubj"


def test_a_contraction_is_one_token_with_the_link_of_its_highest_word(tmp_path):
    (tmp_path / "grammar.toml").write_text('[tokens]\nfiles = ["g.tokens"]\n[rules]\nfiles = ["g.rules"]\n')
    (tmp_path / "g.tokens").write_text('contraction "du" = "de" "le" ;')
    (tmp_path / "g.rules").write_text('|#1, #2[form:"de"], #3[form:"le"]| case(#3,#2), obl(#1,#3), root(#1) ;')
    nlp = spacy.blank("xx")
    nlp.add_pipe("arcloom", config={"grammar": str(tmp_path)})
    doc = nlp("parle du")
    assert [(token.dep_, token.head.i) for token in doc] == [("ROOT", 0), ("obl", 0)]
    assert [word.form for word in doc._.arcloom.sentences[0].words] == ["parle", "de", "le"]
