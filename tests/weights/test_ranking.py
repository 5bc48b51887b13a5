import gzip
import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import arcloom
from arcloom import training, weights
from arcloom.errors import Report
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options
from arcloom.training.network.examples import Example, Examples
from arcloom.training.network.gradients import Pass
from arcloom.weights.network import DEEPEST, WIDEST, Network, largest_weight, shapes, snap
from arcloom.weights.settings import WEIGHTS, Pruning
from arcloom.weights.stage import WeightsStage
from arcloom.weights.storage import read_network, to_bytes
from toy_treebank import AMBIGUOUS, SMALL, grammar_in, made_up, read

OBJECT = Reading("fly", "VERB", functions=(("<obj", 0.0),))
CLOSED = {"the": "DET", "we": "PRON", "and": "CCONJ"}


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    return training.train(grammar_in(tmp_path_factory.mktemp("toy"), SMALL), read(*made_up()))


def extended(trained, folder, more="", report=None, **files):
    return weights.load(grammar_in(folder, f'extends = "{trained}"\n{more}', **files), report or Report())


def sentence(text, extra=()):
    def readings(form):
        if form in CLOSED:
            return [Reading(form, CLOSED[form])]
        return [Reading(form, "NOUN", extra, 0.7), Reading(form, "VERB", ("VerbForm=Fin", *extra), 0.7)]

    return Sentence([Word(number, form, readings=readings(form)) for number, form in enumerate(text.split(), 1)])


def run(stage, one):
    stage.run([Sentence(), one], Options())
    return one.words


@pytest.mark.parametrize("extra", [(), ("Never=Seen", "class")])
@pytest.mark.parametrize("text", ["the duck duck the duck", "the zorp blick the quux"])
def test_context_decides_readings_and_functions(trained, tmp_path, text, extra):
    words = run(extended(trained, tmp_path), sentence(text, extra))
    assert [word.category for word in words] == ["DET", "NOUN", "VERB", "DET", "NOUN"]
    assert [word.readings[0].functions[0][0] for word in words] == ["det>", "nsubj>", "root", "det>", "<obj"]


def test_boundaries_are_ranked(trained, tmp_path):
    words = run(extended(trained, tmp_path), sentence("we fly and we fish"))
    assert [word.boundaries[0][0] for word in words] == ["@@", "@", "@/", "@", "@"]


def test_costs_are_rounded_logarithms_of_probabilities_best_first(trained, tmp_path):
    stage = extended(trained, tmp_path, "[weights]\nthreshold = 0\nfunction_threshold = 0\nboundary_threshold = 0")
    word = run(stage, sentence("fly fly fly"))[1]
    series = [[reading.weight for reading in word.readings], [cost for _, cost in word.boundaries]]
    series += [[cost for _, cost in reading.functions] for reading in word.readings]
    assert list(map(len, series)) == [2, 4, 6, 6]
    for costs in series:
        assert costs == sorted(costs) == [float(f"{cost:.2f}") for cost in costs]
        assert sum(math.exp(-cost) for cost in costs) == pytest.approx(1, abs=0.01)


def test_a_threshold_of_one_keeps_only_the_best(trained, tmp_path):
    words = run(extended(trained, tmp_path, "[weights]\nthreshold = 1\nfunction_threshold = 1"), sentence("fly fly"))
    assert [[len(reading.functions) for reading in word.readings] for word in words] == [[1], [1]]


@pytest.mark.parametrize(("protected", "kept"), [("[]", ["NOUN"]), ('["VerbForm=Fin"]', ["NOUN", "VERB"])])
def test_a_protected_reading_outlives_the_threshold(trained, tmp_path, protected, kept):
    stage = extended(trained, tmp_path, f"[weights]\nthreshold = 0.5\nprotected = {protected}")
    readings = run(stage, sentence("the duck duck the duck"))[1].readings
    assert [reading.category for reading in readings] == kept
    assert readings[-1].weight - readings[0].weight < 0.71


def test_what_the_input_decided_stays(trained, tmp_path):
    given = Reading("we", "PRON", functions=(("MINE", 0.0),), xpos="PRP", source="we<prn>")
    words = [Word(1, "we", readings=[given]), Word(2, "\0\ud800", boundaries=(("@<", 0.0),))]
    run(extended(trained, tmp_path), Sentence(words))
    assert words[0].readings == [given]
    assert words[1].boundaries == (("@<", 0.0),)
    assert words[1].readings[0].functions


def random_network(width, spread, layers=2):
    generator = np.random.default_rng(2)
    features = [f"form {form}" for form in AMBIGUOUS], ["category NOUN", "category VERB"], ["a", "b", "c"]
    arrays = {
        name: snap(generator.normal(0, spread, shape).astype(np.float32).clip(-bound, bound))
        for name, shape in shapes(width, *map(len, features), layers).items()
        for bound in [largest_weight(name, width, layers)]
    }
    return Network(*features, width, arrays, layers)


def outcome(stage, texts, size):
    sentences = [sentence(text) for text in texts]
    for start in range(0, len(texts), size):
        stage.run(sentences[start : start + size], Options())
    return [(word.readings, word.boundaries) for one in sentences for word in one.words]


@pytest.mark.parametrize(("width", "spread", "layers"), [(24, 0.4, 2), (WIDEST, 2.0, 2), (WIDEST, 2.0, DEEPEST)])
def test_costs_do_not_depend_on_batches_or_threads(width, spread, layers):
    # Large random weights make the network chaotic, so that the least difference in rounding would show.
    stage = WeightsStage(random_network(width, spread, layers), Pruning(0, 0, 0))
    chance = random.Random(3)
    texts = [" ".join(chance.choices([*AMBIGUOUS, *CLOSED], k=chance.randint(1, 40))) for _ in range(40)]
    with ThreadPoolExecutor(3) as pool:
        alone, *batched = pool.map(lambda size: outcome(stage, texts, size), (1, 7, 40))
    assert batched == [alone, alone]


@pytest.mark.parametrize("layers", [2, 4])
def test_costs_are_those_that_learning_computes(layers):
    gold, other = Reading("a", "NOUN", ("x",), 0.0), Reading("b", "VERB", (), 0.7)
    words = [Example("ab"[place % 2], gold, (gold, other), "fg"[place % 2], "@/") for place in range(6)]
    examples = Examples([[words[0]._replace(boundary="@@"), *words[1:]]], ["f", "g"])
    generator = np.random.default_rng(0)
    sizes = shapes(8, len(examples.word_features), len(examples.tag_features), 2, layers)
    arrays = {name: snap(generator.normal(0, 0.3, shape).astype(np.float32)) for name, shape in sizes.items()}
    for name in ("words", "tags.input", "tags.match", "tags.function"):
        arrays[name][0] = 0
    arrays["match.bias"][-1] = 2
    network = Network(examples.word_features, examples.tag_features, ["f", "g"], 8, arrays, layers)
    # Draws this high hide no feature, and show each word with all its readings.
    lucky = SimpleNamespace(random=lambda size: np.full(size, 0.9), uniform=generator.uniform, permutation=range)
    loss = Pass(network, next(examples.batches(np.arange(1), 100, lucky)), 0, generator).gradients().loss

    given = Sentence([Word(place, word.form, readings=[gold, other]) for place, word in enumerate(words, 1)])
    costs = 0
    for word, example in zip(run(WeightsStage(network, Pruning(0, 0, 0)), given), words, strict=True):
        (reading,) = [reading for reading in word.readings if reading.category == "NOUN"]
        costs += reading.weight + dict(reading.functions)[example.function] + dict(word.boundaries).get("@/", 0)
    assert costs == pytest.approx(loss, rel=0.01)


@pytest.mark.parametrize("given", [{}, {"boundaries": (("@/", 0.0),)}, {"readings": []}, {"readings": [OBJECT]}])
def test_weights_and_constraints_give_together_what_they_give_in_turn(trained, tmp_path, given):
    settings = f'extends = "{trained}"\n[weights]\nthreshold = 0\n[constraints]\nfiles = ["own.constraints"]'
    (tmp_path / "own.constraints").write_text("never NOUN ;")
    grammar_in(tmp_path, settings)
    parser = arcloom.load(tmp_path, skip=["morphology"], until="constraints")
    sentences = [[sentence("we fly and the fly"), sentence("the fly")] for _ in range(2)]
    for own in sentences:
        own[0].words[1] = replace(own[0].words[1], **given)
    in_turn = list(parser.run(parser.using(until="weights").run(sentences[0], "tree")))
    assert [word.category for word in in_turn[1].words] == ["DET", "VERB"]
    assert arcloom.render(parser.run(sentences[1], "tree"), "jsonl") == arcloom.render(in_turn, "jsonl")


def test_every_gap_keeps_a_boundary_that_needs_no_partner():
    network = random_network(8, 0.01)
    network.arrays["boundary.bias"][2] = 2
    words = run(WeightsStage(network, Pruning(boundary_threshold=1)), sentence("we fly"))
    assert [name for name, _ in words[1].boundaries] in (["@<", "@"], ["@<", "@/"])


def test_the_file_holds_the_network_exactly(tmp_path):
    network = random_network(8, 1.0)
    (tmp_path / "w").write_bytes(to_bytes(network))
    again = read_network(tmp_path / "w")
    assert (again.word_features, again.functions) == (network.word_features, network.functions)
    assert all(np.array_equal(again.arrays[name], array) for name, array in network.arrays.items())


def repacked(change):
    return lambda data: data[:18] + gzip.compress(change(gzip.decompress(data[18:])), mtime=0)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "is not a weights file"),
        (lambda data: data.replace(b"weights 2", b"weights 3", 1), "is in format 3, and this Arcloom reads 1 to 2"),
        (lambda data: data[:-1], "is damaged"),
        (lambda data: data[:900] + b"xx" + data[902:], "is damaged"),
        (repacked(lambda content: content[:-2]), "is damaged"),
        (repacked(lambda content: content + b"00"), "is damaged"),
        (repacked(lambda content: content.replace(b'"width": 16', b'"width": 16.0')), "is damaged"),
        (repacked(lambda content: content.replace(b'"layers": 2', b'"layers": 2000000000')), "is damaged"),
        (repacked(lambda content: b"[]\n"), "is damaged"),
    ],
)
def test_a_bad_file_is_an_error(trained, tmp_path, damage, message):
    (tmp_path / "derived").mkdir()
    (tmp_path / WEIGHTS).write_bytes(damage((trained / WEIGHTS).read_bytes()))
    report = Report()
    assert extended(trained, tmp_path, report=report) is None
    assert [error.message for error in report.errors] == [f"weights.bin {message}"]


def test_learned_weights_can_be_switched_off(trained, tmp_path):
    words = run(extended(trained, tmp_path, "[weights]\nlearned = false"), sentence("we fly"))
    assert words[1].readings == sentence("fly").words[0].readings


def test_undeclared_function_tags_are_named(trained, tmp_path):
    report = Report()
    declared = "functions root det> nsubj> cc> ;"
    extended(trained, tmp_path, 'declarations = ["a.declarations"]', report, a_declarations=declared)
    assert [found.message.split(": ")[1] for found in report.diagnostics] == ["<conj <obj"]


def test_local_disambiguation_comes_before_the_network(trained, tmp_path):
    stage = extended(trained, tmp_path, "[weights]\nthreshold = 0\ncompound_cost = 2")
    one = sentence("the fly fly")
    twice = [Reading("fly", "NOUN", ("a", "b"), 1.0), Reading("fly", "NOUN", ("b", "a"), 3.0)]
    one.words[1].readings = [*twice, Reading("flie", "NOUN", weight=math.inf)]
    one.words[2].readings = [Reading("f#ly", "VERB", parts=2), Reading("fly", "VERB")]
    words = run(stage, one)
    assert [(reading.lemma, reading.tags) for reading in words[1].readings] == [("fly", ("a", "b")), ("flie", ())]
    assert [reading.lemma for reading in words[2].readings] == ["fly", "f#ly"]
