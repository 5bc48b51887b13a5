"""Testing MISC and comments, and setting lemmas, categories and MISC."""

import pytest

import arcloom
from arcloom import formats
from arcloom.errors import GrammarError
from arcloom.model.extras import misc_of
from rule_samples import found, load, parse, read

OWLS = """# sent_id = s7
# speaker name = A
1\tOwls\towl\tNOUN\tNNS\t_\t_\t_\t_\tGloss=bird,wise|NER=B-ANIMAL
2\thunt\thunt\tVERB\tVBP\t_\t_\t_\t_\tSeen

"""


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("#1[xpos:NNS]", "x(Owls)"),
        ('#1[misc.NER:r"[BI]-ANIMAL"]', "x(Owls)"),
        ("#1[misc.Seen]", "x(hunt)"),
        ("#1[misc.Gloss:~]", "x(hunt)"),
        ("#1[misc.Gloss:bird]", ""),
        ('#1.misc.Gloss = "bird,wise"', "x(Owls)"),
        ('VERB#1[meta.sent_id:s7, "meta.speaker name":A]', "x(hunt)"),
        ('#1.meta.sent_id = "s8"', ""),
    ],
)
def test_rules_see_annotations(condition, expected):
    assert found(f"features other ; if ({condition}) x(#1) ;", read(OWLS, "conllu")) == expected


def test_phrase_rules_see_them_too(tmp_path):
    (path := tmp_path / "g.phrases").write_text("A = .[misc.NER]:head ; B(d[]) = A[misc.NER, meta.sent_id]:d .:head ;")
    assert list(map(str, arcloom.load(path).parse(OWLS, format="conllu").relations)) == ["d(hunt,Owls)"]


SETTING = """if (NOUN#1) #1[lemma=strix, cat=PROPN, misc.NER=~, misc.Role="a hunter"] ;
    if (PROPN#1[lemma:strix, misc.Role, misc.NER:~] & ~NOUN#1 & #1.lemma = "strix") x(#1) ;"""


def test_later_rules_see_what_was_set():
    (sentence,) = parse(SETTING, read(OWLS, "conllu"))
    assert list(map(str, sentence.relations)) == ["x(Owls)"]
    assert misc_of(sentence.words[0]) == {"Gloss": "bird,wise", "Role": "a hunter"}


@pytest.mark.parametrize("name", ["conllu", "jsonl", "xml", "cg", "apertium", "brackets", "prolog"])
def test_output_shows_what_was_set(name, tmp_path):
    (path := tmp_path / "g.rules").write_text(SETTING)
    text = formats.writer(name).render(arcloom.load(path).parse(OWLS, format="conllu").sentences[0])
    assert "strix" in text
    assert "PROPN" in text
    assert "a hunter" in text or name not in ("conllu", "jsonl", "xml")


def test_a_phrase_has_its_own_category_and_its_heads_lemma():
    (sentence,) = parse("|NP#1| #1[cat=DP, lemma=z] ;", "NP{a b}")
    assert (str(sentence.nodes[0]), sentence.words[1].lemma) == ("DP{a b}", "z")


@pytest.mark.parametrize("setting", ["lemma", "cat=~", "cat=Q", 'misc.A="a|b"', '"misc.a b"=c', "meta.a=b"])
def test_what_cannot_be_set(setting):
    with pytest.raises(GrammarError):
        load(f"categories N ; if (N#1) #1[{setting}] ;")
