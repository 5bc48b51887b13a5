"""The English grammar from each kind of input to the tree, DEPS and coreference."""

from pathlib import Path

import pytest

import arcloom
from arcloom import formats

SAMPLE = Path(__file__).parents[2] / "examples" / "sample.txt"


@pytest.fixture(scope="module")
def english():
    return arcloom.load()


def links(sentence):
    return {f"{link.label}({','.join(word.form for word in link.args)})" for link in sentence.tree()}


def rows(sentence):
    lines = formats.writer("conllu").render(sentence).splitlines()
    return {cells[1]: cells for line in lines if (cells := line.split("\t"))[0].isdigit()}


def test_the_sample(english):
    first, second = english.parse(SAMPLE.read_text("utf-8")).sentences
    assert " ".join(f"{cells[6]}:{cells[7]}" for cells in rows(first).values()) == (
        "2:det 7:nsubj 4:nsubj 2:acl:relcl 6:det 4:obj 0:root 9:mark 7:xcomp 9:obj 9:advmod 7:punct"
    )
    assert rows(first)["engineer"][8] == "4:nsubj|7:nsubj|9:nsubj:xsubj"
    assert {"obj(climbed,tower)", "conj(climbed,photographed)", "obj(photographed,cable)"} <= links(second)
    assert rows(second)["She"][8] == "2:nsubj|7:nsubj"
    found = [str(relation) for s in (first, second) for relation in s.relations if relation.name == "coref"]
    assert found == ["coref(it,bridge)", "coref(She,engineer)"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("She can't find Anna's keys.", "She ca n't find Anna 's keys ."),
        ("Dr. Lee re-read the well-known book.", "Dr. Lee re-read the well - known book ."),
        ("I cannot come before 5pm.", "I can not come before 5 pm ."),
    ],
)
def test_words(english, text, words):
    (sentence,) = english.parse(text).sentences
    assert [word.form for word in sentence.words] == words.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The cat sat on the mat.", "nsubj(sat,cat) obl(sat,mat)"),
        ("Dogs bark.", "root(bark) nsubj(bark,Dogs)"),
        ("The baby sleeps.", "root(sleeps) nsubj(sleeps,baby)"),
        ("Time flies like an arrow.", "nsubj(flies,Time) obl(flies,arrow)"),
        ("The cake was eaten by the children.", "nsubj:pass(eaten,cake) obl:agent(eaten,children)"),
        ("John gave Mary a book.", "iobj(gave,Mary) obj(gave,book)"),
        ("What did the teacher say?", "obj(say,What) nsubj(say,teacher)"),
        ("Open the window, please.", "root(Open) obj(Open,window) discourse(Open,please)"),
        ("The parser reads text and builds trees.", "obj(reads,text) conj(reads,builds) obj(builds,trees)"),
        ("She is taller than her brother.", "cop(taller,is) obl(taller,brother)"),
        ("The company plans to cut costs and raise prices.", "nsubj(plans,company) conj(cut,raise)"),
        ("The woman whose car was stolen called the police.", "acl:relcl(woman,stolen) nsubj(called,woman)"),
    ],
)
def test_everyday_sentences(english, text, expected):
    (sentence,) = english.parse(text).sentences
    assert set(expected.split()) <= links(sentence)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Smoking causes cancer.", "root(causes) obj(causes,cancer)"),
        ("Aspirin inhibits platelet aggregation.", "nsubj(inhibits,Aspirin) obj(inhibits,aggregation)"),
        ("The farmer plants trees.", "nsubj(plants,farmer) obj(plants,trees)"),
        ("Cats like fish.", "root(like) obj(like,fish)"),
        ("Our customers like the new design.", "root(like) obj(like,design)"),
        ("The kitchen chairs.", "root(chairs) compound(chairs,kitchen)"),
        ("Our phone numbers.", "root(numbers) compound(numbers,phone)"),
        ("The water boils quickly!", "root(boils) nsubj(boils,water)"),
        ("Prices rose sharply after the bank raised rates.", "advcl(rose,raised) nsubj(raised,bank) obj(raised,rates)"),
        ("The committee that the mayor formed last year meets on Fridays.", "root(meets) nsubj(meets,committee)"),
        ("Who did the committee appoint as chair?", "obj(appoint,Who)"),
        ("Did the price change?", "root(change) aux(change,Did)"),
        ("Is the door open?", "root(open) nsubj(open,door)"),
        ("Press Enter to continue.", "root(Press) obj(Press,Enter)"),
        ("My sister teaches chemistry at a small college.", "obj(teaches,chemistry)"),
    ],
)
def test_a_verb_is_told_from_a_noun(english, text, expected):
    (sentence,) = english.parse(text).sentences
    assert set(expected.split()) <= links(sentence)


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        ("inhibits", {("inhibit", "VERB")}),
        ("forsook", {("forsake", "VERB")}),
        ("larvae", {("larva", "NOUN")}),
        ("muddiest", {("muddy", "ADJ")}),
    ],
)
def test_words_that_the_treebank_lacks_have_only_their_real_readings(english, form, expected):
    [word] = english.using(until="morphology").parse(form).sentences[0].words
    assert {(reading.lemma, reading.category) for reading in word.readings} == expected


def test_a_capital_invents_no_lemma(english):
    [word] = english.using(until="morphology").parse("Enter").sentences[0].words
    assert {reading.lemma for reading in word.readings} == {"enter", "Enter"}


def test_a_past_tense_agrees_with_you(english):
    (sentence,) = english.parse("I read the book that you bought.").sentences
    assert "Person=2" in rows(sentence)["bought"][5] and not sentence.relaxed


def test_an_adjective_is_the_predicate_of_a_question(english):
    assert rows(english.parse("Is the door open?").sentences[0])["open"][3] == "ADJ"


def test_a_word_given_as_a_verb_can_be_the_root(english):
    words = [("Pin", "VERB"), ("notes", "_"), ("on", "_"), ("boards", "_")]
    text = "".join(f"{number}\t{form}\t_\t{cat}" + "\t_" * 6 + "\n" for number, (form, cat) in enumerate(words, 1))
    assert "root(Pin)" in links(english.parse(text, format="conllu").sentences[0])


@pytest.mark.parametrize("skip", [[], ["weights"]])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("NP{The garden tools}", "root(tools) compound(tools,garden)"),
        ("NP{The garden} VP{tools}", "root(tools) nsubj(tools,garden)"),
        ("NP{The factory} VP{ships} NP{parts}", "root(ships) nsubj(ships,factory) obj(ships,parts)"),
    ],
)
def test_chunks_from_the_input_decide(english, skip, text, expected):
    (sentence,) = english.using(skip=skip).parse(text, format="brackets").sentences
    assert set(expected.split()) <= links(sentence)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("tagged", "The/DT old/JJ dog/NN was/VBD seen/VBN in/IN town/NN"),
        ("tagged", "The/DET old/ADJ dog/NOUN was/AUX seen/VERB[Voice=Pass] in/ADP town/NOUN"),
        ("penn", "(S (NP (DT The) (JJ old) (NN dog)) (VP (VBD was) (VP (VBN seen) (PP (IN in) (NP (NN town))))))"),
        ("iob", "The DT B-NP\nold JJ I-NP\ndog NN I-NP\nwas VBD B-VP\nseen VBN I-VP\nin IN B-PP\ntown NN B-NP\n"),
        ("brackets", "NP{The old dog} VP{was seen} PP{in NP{town}}"),
        (
            "apertium",
            "^The/the<det><def><sp>$ ^old/old<adj><sint>$ ^dog/dog<n><sg>/dog<vblex><inf>$ "
            "^was/be<vbser><past><p3><sg>$ ^seen/see<vblex><pp>$ ^in/in<pr>$ ^town/town<n><sg>$",
        ),
    ],
)
def test_other_kinds_of_input(english, format, text):
    (sentence,) = english.parse(text, format=format).sentences
    expected = "det(dog,The) amod(dog,old) nsubj:pass(seen,dog) aux:pass(seen,was) root(seen) case(town,in)"
    assert links(sentence) == {*expected.split(), "obl(seen,town)"}


def test_plain_sentences_need_no_weights(english):
    (sentence,) = english.using(skip=["weights"]).parse("The old man wants to sell his car.").sentences
    assert {"nsubj(wants,man)", "xcomp(wants,sell)", "obj(sell,car)"} <= links(sentence)


def test_a_given_tree_stays_and_gains_deep_subjects(english):
    # This grammar would call "him" an indirect object.
    given = [
        "We we PRON 2 nsubj",
        "asked ask VERB 0 root",
        "him he PRON 2 obj",
        "to to PART 5 mark",
        "go go VERB 2 xcomp",
    ]
    lines = [
        "{}\t{}\t{}\t{}\t_\t_\t{}\t{}\t_\t_\n".format(number, *word.split()) for number, word in enumerate(given, 1)
    ]
    (sentence,) = english.parse("".join(lines), format="conllu", keep="tree").sentences
    assert rows(sentence)["him"][6:9] == ["2", "obj", "2:obj|5:nsubj:xsubj"]


@pytest.mark.parametrize(
    ("text", "words"),
    [("youve", "you ve"), ("hes", "he s"), ("hadnt", "had nt"), ("60Hz", "60 Hz"), ("20minutes", "20 minutes")],
)
def test_bare_contractions_and_units_are_cut(text, words):
    [sentence] = arcloom.load("en", until="tokens").parse(text).sentences
    assert [word.form for word in sentence.words] == words.split()
