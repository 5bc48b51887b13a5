"""The French grammar from raw text to CoNLL-U, on the everyday sentences that its treebank lacks."""

from pathlib import Path

import pytest

import arcloom
from arcloom import formats

ANALYSER = Path("/usr/share/apertium/apertium-fra-cat/fra-cat.automorf.bin")


@pytest.fixture(scope="module")
def french():
    return arcloom.load("fr")


def links(sentence):
    return {f"{link.name}({','.join(word.form for word in link.args)})" for link in sentence.tree()}


def rows(sentence):
    lines = formats.writer("conllu").render(sentence).splitlines()
    return {cells[1]: cells for line in lines if (cells := line.split("\t"))[0].isdigit()}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Qu'a-t-il dit aux élèves ?", "Qu' a -t-il dit à les élèves ?"),
        ("Donne-le-moi aujourd'hui.", "Donne -le -moi aujourd'hui ."),
        ("Elle cueille des fleurs du jardin.", "Elle cueille des fleurs de le jardin ."),
        ("Nous achetons du pain.", "Nous achetons du pain ."),
        ("Il parle des vacances.", "Il parle de les vacances ."),
        ("Venez à 9h45.", "Venez à 9 h 45 ."),
    ],
)
def test_words(french, text, words):
    (sentence,) = french.parse(text).sentences
    assert [word.form for word in sentence.words] == words.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tu veux du café ?", "nsubj(veux,Tu) obj(veux,café)"),
        ("Tu as faim ?", "nsubj(as,Tu) obj(as,faim)"),
        ("Je t'aime.", "nsubj(aime,Je) obj(aime,t')"),
        ("Tu me manques.", "nsubj(manques,Tu) iobj(manques,me)"),
        ("Vous pouvez m'aider ?", "xcomp(pouvez,aider) obj(aider,m')"),
        ("Je lui ai donné de l'argent.", "iobj(donné,lui) obj(donné,argent)"),
        ("Pourquoi pleures-tu ?", "root(pleures) nsubj(pleures,-tu)"),
        ("Peux-tu me prêter ton stylo ?", "nsubj(Peux,-tu) iobj(prêter,me) obj(prêter,stylo)"),
        ("Qu'as-tu fait hier ?", "obj(fait,Qu') nsubj(fait,-tu)"),
        ("Où est la gare ?", "cop(Où,est) nsubj(Où,gare)"),
        ("Ferme la porte.", "root(Ferme) obj(Ferme,porte)"),
        ("N'oublie pas tes gants.", "root(oublie) obj(oublie,gants)"),
        ("Dis-le-lui.", "obj(Dis,-le) iobj(Dis,-lui)"),
        ("Le chien aboie.", "root(aboie) nsubj(aboie,chien)"),
        ("Le train part à huit heures.", "root(part) nsubj(part,train) obl(part,heures)"),
        ("Je suis content que tu viennes.", "root(content) ccomp(content,viennes)"),
        ("Il répond « oui » et s'en va.", "conj(répond,va) punct(oui,«) punct(oui,»)"),
    ],
)
def test_everyday_sentences(french, text, expected):
    (sentence,) = french.parse(text).sentences
    assert set(expected.split()) <= links(sentence)


def test_plain_sentences_need_no_weights(french):
    (sentence,) = french.using(skip=["weights"]).parse("Ma sœur a acheté une robe bleue.").sentences
    assert {"nsubj(acheté,sœur)", "obj(acheté,robe)", "amod(robe,bleue)"} <= links(sentence)


@pytest.mark.parametrize("skip", [[], ["weights"]])
@pytest.mark.parametrize(
    ("chunks", "expected"),
    [
        ("VP{observe NP{le voisin PP{avec NP{une loupe}}}}", "nmod(voisin,loupe)"),
        ("VP{observe NP{le voisin} PP{avec NP{une loupe}}}", "obl(observe,loupe)"),
    ],
)
def test_given_chunks_decide_an_attachment(french, skip, chunks, expected):
    (sentence,) = french.using(skip=skip).parse(f"NP{{Il}} {chunks}", format="brackets").sentences
    assert {"nsubj(observe,Il)", "obj(observe,voisin)", expected} <= links(sentence)


def test_deep_relations_are_in_deps_and_notes_are_not_in_feats(french):
    (sentence,) = french.parse("Ma sœur veut lire le livre que tu as acheté.").sentences
    found = rows(sentence)
    assert found["sœur"][8] == "3:nsubj|4:nsubj"
    assert found["livre"][8] == "4:obj|10:obj"
    assert found["sœur"][5] == "Gender=Fem|Number=Sing"


def test_another_parsers_tree_stays_and_gains_deep_subjects(french):
    tree = [
        ("Il", "lui", "PRON", 2, "nsubj"),
        ("oblige", "obliger", "VERB", 0, "root"),
        ("lui", "lui", "PRON", 2, "obj"),
        ("à", "à", "ADP", 5, "mark"),
        ("partir", "partir", "VERB", 2, "xcomp"),
    ]
    text = "".join(
        f"{number}\t{form}\t{lemma}\t{category}\t_\t_\t{head}\t{label}\t_\t_\n"
        for number, (form, lemma, category, head, label) in enumerate(tree, 1)
    )
    (sentence,) = french.parse(text + "\n", format="conllu", keep="tree").sentences
    found = rows(sentence)
    assert [(int(cells[6]), cells[7]) for cells in found.values()] == [row[3:] for row in tree]
    assert (found["Il"][8], found["lui"][8]) == ("2:nsubj", "2:obj|5:nsubj")


def test_an_apertium_stream_is_parsed(french):
    stream = (
        "^Elle/il<prn><tn><p3><f><sg>$ ^se/se<prn><pro><ref><p3><mf><sp>$ ^fait/faire<vblex><pri><p3><sg>$"
        " ^du/de<pr>+le<det><def><m><sg>$ ^thé/thé<n><m><sg>$^./.<sent>$"
    )
    (sentence,) = french.parse(stream, format="apertium").sentences
    assert {"nsubj(fait,Elle)", "root(fait)"} <= links(sentence)
    assert (sentence.words[0].features["PronType"], sentence.words[1].features["Reflex"]) == ("Prs", "Yes")


@pytest.mark.skipif(not ANALYSER.exists(), reason="needs Debian's apertium-fra-cat")
def test_the_apertium_analyser_knows_a_verb_that_the_lexicon_lacks(french):
    (sentence,) = french.using(analyser="apertium").parse("Elle cousait une robe.").sentences
    assert (sentence.words[1].lemma, sentence.words[1].category) == ("coudre", "VERB")
