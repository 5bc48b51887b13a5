from random import Random

import pytest

from arcloom.model import Sentence
from arcloom.model.stage import Options
from arcloom.rules.program import WHOLE_DOCUMENT
from rule_samples import found, load, parse, read

COREFERENCE = """
    if (earlier(P#1, N#2, 2)) coref(#1,#2) ;
    if (coref(#1,#2) & ~agree(#1,#2,g)) delete coref(#1,#2) ;
    if (coref(#1,#2)) keep coref(#1,#2) per #1 ;
"""
GRAMMARS = [
    COREFERENCE,
    COREFERENCE + "if (N#1 & ~coref(?,#1)) #1[unused] ; if (coref(#1,#2) & coref(#3,#2) & #1 < #3) same(#1,#3) ;",
    COREFERENCE + "if (coref(#1,#2) & coref(#3,#2) & earlier(#1,#3,2)) delete coref(#1,#2) ;",
    "if (earlier(#1, #2, 1)) r(#2,#1) ; if (r(#1,#2) & ~agree(#1,#2,g)) delete r(#1,#2) ;"
    + "if (r(#1,#2)) keep r(#1,#2) per #1 ; if (r(#1,#2) & ~r(#2,?)) delete r(#1,#2) ;" * 3,
    "|S{#1}, S{?*, P#2}| #1[f] ; |S{#1}, S{#2[f]}| #1[h] ; |S{#1[h]}, (S)?, S{#2}| r(#2,#1) per #1 ;",
    "|S#1[last]| last(#1) ; |S#1[first]| first(#1) ;",
    "|S{N#1[g:1]}, S{P}*, S{N#2}| r(#1,#2) ;",
    "|S[first]{#1}| #1[f] ; repeat ; |S{#1[f]}, S{#2}| #2[f] ; end ;",
]


def story(length=45):
    random = Random(length)

    def line():
        return " ".join(f"w{random.randrange(999)}[cat={random.choice('NP')},g={random.randrange(2)}]" for _ in "ab")

    sentences = read("\n".join("".join(f"S{{{line()}}}\n" for _ in range(size)) for size in (length, 1, 9)))
    sentences[20:20] = [Sentence(), Sentence()]
    return sentences


def state(sentences):
    def described(relation):
        return str(relation), [described(each) for each in relation.support.relations]

    return [(list(map(described, each.relations)), [dict(word.features) for word in each.words]) for each in sentences]


@pytest.mark.parametrize("grammar", GRAMMARS)
def test_results_do_not_depend_on_batches(grammar):
    stage = load(grammar)
    whole = state(parse(stage, story(), trace=True))
    assert whole != state(story())
    for size in (1, 2, 7, 30):
        sentences = story()
        batches = (sentences[start : start + size] for start in range(0, len(sentences), size))
        assert state([each for batch in stage.stream(batches, Options(trace=True)) for each in batch]) == whole


@pytest.mark.parametrize(
    ("grammar", "reach"),
    [
        ("|S{#1}| r(#1) ; |S, NP#1| r(#1) ; |#1, #2| r(#1,#2) ;", 0),
        ("|S#1, S#2| r(#1,#2) ; if (s(#1,#2)) t(#1,#2) ;", 1),
        ("|S, S{#1, #2}| r(#1,#2) ; if (r(#1,#2)) t(#1,#2) ;", 1),
        ("|S#1, S#2| r(#1,#2) ; if (r(#1,#2) & r(#2,#3)) t(#1,#3) ;", 3),
        (COREFERENCE + "if (coref(#1,#2) & N#2) delete coref(#1,#2) ;" * 5, 6),
        ("|S#1, ?*, S#2| r(#1,#2) ;", WHOLE_DOCUMENT),
    ],
)
def test_rules_reach_only_as_far_as_they_need(grammar, reach):
    assert load(grammar).reach == reach


def lags(stage, sentences):
    """How many sentences had been read beyond each batch that came out."""
    count = 0

    def batches():
        nonlocal count
        for sentence in sentences:
            count += 1
            yield [sentence]

    return [count - 1 - sentences.index(batch[-1]) for batch in stage.stream(batches(), Options())]


def test_a_long_document_streams():
    stage = load(COREFERENCE)
    assert max(lags(stage, read("a/N b/P\n" * 100))) == stage.reach < 20


def test_a_flush_is_answered_at_once_and_keeps_the_context():
    sentences = read("a/N\nb/P\n")
    for sentence in sentences:
        sentence.flush = True
    assert lags(load(COREFERENCE), sentences) == [0, 0]
    assert list(map(str, sentences[1].relations)) == ["coref(b,a)"]


def test_a_relation_belongs_to_its_latest_sentence_and_is_not_made_twice():
    grammar = "|S{#1}, S{#2}| r(#1,#2) ;"
    sentences = parse(grammar, parse(grammar, "S{a}\nS{b}\n\nS{c}"))
    assert [list(map(str, sentence.relations)) for sentence in sentences] == [[], ["r(a,b)"], []]


def test_a_link_of_the_tree_stays_in_its_sentence():
    assert found("tree t ; if (earlier(B#2, A#1, 1)) t(#1,#2) ;", "a/A\nb/B\nc/A d/B") == "t(c,d)"
