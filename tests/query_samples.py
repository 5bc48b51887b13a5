"""Parses made up for the tests of queries and pictures."""

from arcloom.formats.base import in_sequence, lay_out
from arcloom.model import Document, Phrase, Reading, Relation, Rule, Sentence, Support, Word, numbered, split_label

SUBJECT = Rule("subject-before-verb", "rules", "subject.rules", 14)


def sentence_of(spec):
    """Words are written form/CATEGORY/head/label. A word without the last two is left unattached."""
    fields = [item.split("/") for item in spec.split()]
    words = [Word(id, f[0], readings=[Reading(f[0].lower(), f[1])]) for id, f in enumerate(fields, 1)]
    sentence = lay_out(Sentence(words))
    for word, (_, _, *link) in zip(words, fields, strict=True):
        if link:
            name, features = split_label(link[1])
            args = (word,) if link[0] == "0" else (words[int(link[0]) - 1], word)
            sentence.relations.append(Relation(name, args, features))
    return sentence


def document_of(*sentences):
    return Document(list(numbered(in_sequence(sentences))))


def story():
    """Two sentences with phrases, a clause boundary, and one link of every kind."""
    first = sentence_of("Ann/PROPN saw/VERB/0/root a/DET/4/det man/NOUN/2/obj with/ADP/6/case binoculars/NOUN ./PUNCT")
    ann, saw, a, man, with_, binoculars, stop = first.words
    saw.readings = [Reading("see", "VERB", ("Tense=Past", "trans"))]
    ann.function, man.function = "nsubj>", "<obj"
    subject, inner = Phrase("NP", [ann], head=ann), Phrase("NP", [binoculars], head=binoculars)
    thing = Phrase("NP", [a, man], {"indefinite": "+"}, head=man)
    first.root = Phrase("S", [subject, saw, thing, Phrase("PP", [with_, inner]), stop])
    nsubj = Relation("nsubj", (saw, ann), rule=SUBJECT, support=Support((("#1", saw), ("#2", subject))))
    attach = Rule("attach-pp", "phrases", "pp.phrases", 3)
    first.relations += [
        nsubj,
        Relation("obl", (saw, binoculars), rule=attach, layer="packed"),
        Relation("nmod", (man, binoculars), rule=attach, layer="packed"),
        Relation("event", (saw, ann, thing), rule=Rule("events", "rules", "deep.rules", 2), layer="extra"),
    ]
    second = sentence_of("She/PRON/3/nsubj:pass was/AUX/3/aux:pass seen/VERB/0/root and/CCONJ/5/cc left/VERB/3/conj")
    she, _, _, and_, left = second.words
    and_.boundary = "@/"
    shared = Support((("#1", left), ("#2", she)), (second.relations[4],))
    second.relations += [
        Relation("nsubj", (left, she), {}, Rule("share-subject", "rules", "deep.rules", 9), "enhanced", shared),
        Relation("coref", (she, ann), {}, Rule("pronoun", "rules", "deep.rules", 20), "extra"),
    ]
    return document_of(first, second)


def long_sentence():
    """Fifty words, with arcs that reach from the first clause to the last."""
    clause = "the/DET/3/det patient/ADJ/3/amod weaver/NOUN/4/nsubj mended/VERB/0/root a/DET/6/det loom/NOUN/4/obj "
    clause += "in/ADP/9/case her/PRON/9/nmod:poss workshop/NOUN/4/obl and/CCONJ/14/cc"
    items = []
    for start in range(0, 50, 10):
        for form, category, head, label in (item.split("/") for item in clause.split()):
            place = int(head) + start
            if label == "root":
                place, label = (4, "conj") if start else (0, "root")
            items.append(f"{form}/{category}/{place}/{label}")
    return sentence_of(" ".join([*items[:-1], "./PUNCT/4/punct"]))
