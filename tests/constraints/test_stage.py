import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from arcloom.constraints.running import graphs
from arcloom.errors import ArcloomWarning, LimitError
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options

GRAMMAR = """include "clauses.constraints";
map {N} = s o x; map {V} = v; map {} = @ @/;
one-subject: never s .. s;
one-object: never o .. o;
object-after-verb: o => v .. _;
subject-has-verb: s => _ .. v;
verbs-on-both-sides: @/ => v .. _ .. v;
few-x: cost 1 never x;
"""


def tagged(text):
    """A word for each group of letters, and a reading for each letter."""
    groups = enumerate(text.split(), 1)
    return Sentence([Word(n, "w", readings=[Reading("", tag) for tag in group]) for n, group in groups])


def result(sentence):
    return " ".join(f"{word.boundary} {word.function}" for word in sentence.words)


def names(rules):
    return [rule.name for rule in rules]


def samples():
    rng = random.Random(0)
    return [tagged(" ".join(rng.choices(["N", "V", "NV"], k=rng.randrange(9)))) for _ in range(60)]


def test_results_depend_on_neither_batches_nor_threads_nor_memory(load, monkeypatch):
    stage, together, apart = load(GRAMMAR), samples(), samples()
    stage.run(together, Options())
    monkeypatch.setattr(graphs, "MOST_WORDS", 1)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda sentence: stage.run([sentence], Options()), apart))
    assert list(map(result, apart)) == list(map(result, together))


def test_a_word_without_readings_keeps_none(load):
    sentence = Sentence([Word(1, "a"), Word(2, "b")])
    load('map {"b"} = f; never "a" @/;').run([sentence], Options(all_readings=True))
    assert [(word.readings, word.function) for word in sentence.words] == [([], ""), ([], "f")]
    assert list(sentence.lattice.readings()) == [("@@", '"a"', "@", '"b"', "f", "@@")]


def test_lattice_input_gets_the_words_of_its_best_reading(load, sentence_of):
    sentence = sentence_of('(@@ "a b" N Gen (/ o s) (/ @/ @) "c" V v @@)')
    load(GRAMMAR).run([sentence], Options())
    assert result(sentence) == "@@ s @ v"
    assert sentence.words[0].readings == [Reading("a b", "N", ("Gen",))]
    assert [sentence.text[word.start : word.end] for word in sentence.words] == ["a b", "c"]


def test_strict_empties_only_the_sentence_with_no_reading(load):
    sentences = [tagged("N V"), tagged("V")]
    with pytest.warns(ArcloomWarning, match="no reading survives"):
        load(GRAMMAR + "never @@ {V};").run(sentences, Options(strict=True))
    assert result(sentences[0]) == "@@ s @ v"
    assert (sentences[1].words[0].readings, sentences[1].lattice.count()) == ([], 0)


@pytest.mark.filterwarnings("error")
def test_the_best_of_8_to_the_60_readings_under_150_constraints_is_that_of_viterbi(load):
    rng, tags = random.Random(0), [f"f{number}" for number in range(8)]
    banned = dict.fromkeys(rng.sample(list(itertools.product(tags, repeat=3)), 148))
    stage = load("".join(f"never {' @ . '.join(triple)};" for triple in banned) + "f0 => _ .. f1; never f2 .. f2;")
    costs = [{tag: rng.randrange(9) for tag in tags} for _ in range(60)]
    sentence = Sentence([Word(1, "w", readings=[Reading("", "N", functions=tuple(own.items()))]) for own in costs])
    stage.run([sentence], Options())

    cheapest = {("", "", False, False): 0}
    for own in costs:
        before, cheapest = cheapest, {}
        for (first, second, waiting, used), paid in before.items():
            for tag, cost in own.items():
                if (first, second, tag) not in banned and not (used and tag == "f2"):
                    state = second, tag, tag == "f0" or (waiting and tag != "f1"), used or tag == "f2"
                    cheapest[state] = min(cheapest.get(state, paid + cost), paid + cost)
    total = sum(own[word.function] for own, word in zip(costs, sentence.words, strict=True))
    assert total == min(paid for (_, _, waiting, _), paid in cheapest.items() if not waiting)
    assert stage.broken(sentence) == []


PIGEONS = "map {} = a b c d e f g;" + "".join(f"one-{tag}: never {tag} ... {tag};" for tag in "abcdefg")


def test_past_the_search_limit_there_is_still_a_parse(load):
    stage, sentence = load(PIGEONS, search_states=40), tagged("N " * 7)
    with pytest.warns(ArcloomWarning, match=r"limit of 40 search states, with the constraint 'one-[a-g]'"):
        stage.run([sentence], Options())
    assert all(word.function for word in sentence.words)
    assert list(sentence.relaxed) == stage.broken(sentence)
    with pytest.raises(LimitError, match=r"one-[a-g]"):
        stage.run([tagged("N " * 7)], Options(strict=True))


def test_past_the_limit_the_lattice_keeps_every_survivor(load):
    exact, loose = tagged("N " * 4), tagged("N " * 4)
    load(PIGEONS).run([exact], Options(all_readings=True))
    with pytest.warns(ArcloomWarning, match="also holds readings that do not survive"):
        load(PIGEONS, search_states=500).run([loose], Options(all_readings=True))
    assert exact.lattice.count() == 7 * 6 * 5 * 4
    assert set(exact.lattice.readings()) < set(loose.lattice.readings())


@pytest.mark.parametrize(
    ("word", "question", "outcome", "rules", "margin"),
    [
        (1, {"function": "s"}, "chosen", [], 0),
        (1, {"function": "o"}, "removed", ["object-after-verb"], 0),
        (1, {"function": "x"}, "outweighed", ["few-x"], 1.2),
        (1, {"function": "v"}, "not offered", [], 0),
        (1, {"reading": 1}, "not offered", [], 0),
        (2, {"reading": 1}, "chosen", [], 0),
        (2, {"reading": 0, "function": "o"}, "removed", ["object-after-verb"], 0),
        (2, {"boundary": "@/"}, "removed", ["verbs-on-both-sides"], 0),
        (9, {}, "not offered", [], 0),
    ],
)
def test_verdicts(load, word, question, outcome, rules, margin):
    verdict = load(GRAMMAR).verdict(tagged("N NV N"), word, **question)
    assert (verdict.outcome, names(verdict.rules), verdict.margin) == (outcome, rules, margin)


@pytest.mark.parametrize(
    ("word", "symbols", "outcome", "rules"),
    [
        (1, ["N", "s"], "chosen", []),
        (1, ["x"], "outweighed", ["few-x"]),
        (2, ["N"], "removed", ["subject-has-verb", "no-two"]),
        (2, ["@", '"b"'], "chosen", []),
        (2, ["N", "v"], "not offered", []),
        (3, ["N"], "not offered", []),
    ],
)
def test_verdicts_on_a_lattice(load, sentence_of, word, symbols, outcome, rules):
    sentence = sentence_of('(@@ "a" N (/ s x) @ "b" (/ (N x) (V v)) @@)')
    verdict = load(GRAMMAR + "no-two: never x .. x;").verdict(sentence, word, symbols=symbols)
    assert (verdict.outcome, names(verdict.rules)) == (outcome, rules)


def test_a_conflict_can_be_sought_among_some_rules(load):
    stage, sentence = load(GRAMMAR + "no-x: never x;"), tagged("N")
    conflict = stage.conflict(sentence)
    assert names(conflict) == ["object-after-verb", "subject-has-verb", "no-x"]
    assert stage.conflict(sentence, among=conflict[1:]) == []
    assert sentence.words[0].function == ""


def test_only_constraints_that_stop_a_winner_fire(load):
    stage = load(GRAMMAR)
    assert names(stage.fired(tagged("N V"))) == []
    assert names(stage.fired(tagged("V N"))) == ["subject-has-verb"]


def test_a_given_analysis_is_checked_whatever_the_mappings_allow(load):
    stage, sentence = load(GRAMMAR), tagged("V V")
    sentence.words[0].function, sentence.words[1].boundary = "x", "@<"
    assert set(names(stage.broken(sentence))) == {"clause-brackets", "few-x"}
    assert stage.functions_of(sentence.words[0], Reading("", "N", functions=(("o", 1),))) == ["s", "o", "x"]


@pytest.mark.parametrize(("costs", "plain", "weighted"), [("2!", "o", "o"), ("2/0", "o", "s"), ("0/2!", "s", "o")])
def test_a_second_cost_holds_where_function_tags_are_offered(load, costs, plain, weighted):
    offered = tagged("N")
    offered.words[0].readings = [Reading("", "N", functions=(("s", 0.0), ("o", 1.0)))]
    sentences = [tagged("N"), offered]
    load(f"map {{N}} = s o(1!); cost {costs} never s;").run(sentences, Options())
    assert [sentence.words[0].function for sentence in sentences] == [plain, weighted]


def test_additions_change_costs_and_offer_nothing(load):
    stage = load(
        'map {N} = s o(1); map {"a" | "b"} += o(-0.6) x(-9); map {"a" N} += o(-0.6!); map {~"a"} += s; map {} += ;'
    )
    found = [stage.functions_of(Word(1, lemma), Reading(lemma, "N")) for lemma in "abc"]
    assert found == [["o", "s"], ["s", "o"], ["s", "o"]]


def test_a_name_may_be_both_a_category_and_a_function_tag(load):
    sentence = tagged("NV")
    load("categories N V; functions N s; map {} = s; never N;").run([sentence], Options())
    assert sentence.words[0].category == "V"
