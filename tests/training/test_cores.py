from arcloom.training.cores import cores
from arcloom.training.gold import GoldTree
from toy_treebank import read


def cropped(sentence):
    (tree,) = map(GoldTree.of, read(sentence))
    return [
        [
            f"{word.form}/{head + 1}/{label}"
            for word, head, label in zip(core.words, core.heads, core.labels, strict=True)
        ]
        for core in cores(tree)
    ]


def test_a_subordinate_clause_becomes_a_sentence_of_its_subject_verb_and_object():
    sentence = (
        "we/PRON/2/nsubj wait/VERB/0/root/VerbForm=Fin as/SCONJ/7/mark heavy/ADJ/5/amod rain/NOUN/7/nsubj "
        "often/ADV/7/advmod delays/VERB/2/advcl/VerbForm=Fin trains/NOUN/7/obj in/ADP/10/case May/PROPN/8/nmod"
    )
    assert cropped(sentence) == [["Heavy/2/amod", "rain/3/nsubj", "delays/0/root", "trains/3/obj", "./3/punct"]]


def test_no_core_is_made_that_would_be_no_sentence():
    assert not cropped("rain/NOUN/2/nsubj delaying/VERB/0/root/VerbForm=Ger trains/NOUN/2/obj")
    assert not cropped("who/PRON/2/nsubj delays/VERB/0/root/VerbForm=Fin trains/NOUN/2/obj")
    assert not cropped("trains/NOUN/3/obj rain/NOUN/3/nsubj delays/VERB/0/root/VerbForm=Fin")
    assert not cropped("ice/NOUN/4/nsubj and/CCONJ/3/cc rain/NOUN/1/conj stop/VERB/0/root/VerbForm=Fin us/PRON/4/obj")
