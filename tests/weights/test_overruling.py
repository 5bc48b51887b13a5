"""Rules have the last word, whatever the weights have pruned."""

import pytest

import arcloom
from arcloom import training
from arcloom.model import Reading, Sentence, Word
from arcloom.workbench.check.findings import check
from arcloom.workbench.explain import links
from arcloom.workbench.explain.history import History
from toy_treebank import SMALL, grammar_in, made_up, read

MAPS = "map {DET} = det> ; map {PRON | NOUN} = nsubj> <obj ; map {VERB} = root <conj ; map {} = @ @/ ;"
USUAL = ["DET det>", "NOUN nsubj>", "VERB root"]
#: These thresholds leave only the network's first choices.
PRUNING = "[weights]\nthreshold = 0.5\nfunction_threshold = 0.5\nboundary_threshold = 0.5\n"


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    manifest = f'{PRUNING}[constraints]\nfiles = ["maps.constraints"]\n{SMALL}'
    grammar = grammar_in(tmp_path_factory.mktemp("toy"), manifest, maps_constraints=MAPS)
    return training.train(grammar, read(*made_up(60)))


@pytest.fixture
def corrected(trained, tmp_path):
    def corrected(constraints, settings="", **choices):
        manifest = f'extends = "{trained}"\n[constraints]\nfiles = ["own.constraints"]\n[weights]\n{settings}'
        grammar_in(tmp_path, manifest, own_constraints=constraints)
        return arcloom.load(tmp_path, skip=["morphology"], **choices)

    return corrected


def sentence():
    words = [Word(1, "the", readings=[Reading("the", "DET")])]
    for form in ("duck", "fly"):
        readings = [Reading(form, "NOUN"), Reading(form, "VERB", ("VerbForm=Fin",), 2.0)]
        words.append(Word(len(words) + 1, form, readings=readings))
    return Sentence(words)


def analysis(parser, sentences=None):
    (parsed,) = parser.run(sentences or [sentence()], None if sentences else "tree")
    assert not parsed.relaxed
    return [f"{word.category} {word.function}" + " @/" * (word.boundary == "@/") for word in parsed.words]


@pytest.mark.parametrize("choices", [{}, {"all_readings": True}, {"strict": True}])
@pytest.mark.parametrize(
    ("constraints", "place", "wanted"),
    [
        ('never {"duck" NOUN} ;', 1, "VERB"),
        ('cost 50 never {"duck" NOUN} ;', 1, "VERB"),
        ('cost 50 never {"duck" [VERB | nsubj>]} ;', 1, "NOUN <obj"),
        ('never @ {"duck"} ;', 1, "@/"),
        ('map {"duck"} = mine ; never {"duck" ~mine} ;', 1, "mine"),
    ],
)
def test_a_constraint_brings_back_what_was_pruned(corrected, constraints, place, wanted, choices):
    assert analysis(corrected("", **choices)) == USUAL
    assert wanted in analysis(corrected(constraints, **choices))[place]


def test_a_small_cost_does_not_overrule_sure_weights(corrected):
    assert analysis(corrected('cost 0.8 never {"duck" nsubj>} ;')) == USUAL


def test_a_saved_sentence_gets_its_function_tags_back_from_the_mappings(corrected):
    parser = corrected('never {"duck" nsubj>} ;')
    saved = list(parser.using(until="weights").run([sentence()], "tree"))
    assert [[name for name, _ in reading.functions] for reading in saved[0].words[1].readings] == [["nsubj>"]]
    assert analysis(parser, saved)[1] == "NOUN <obj"


def test_pruning_without_learned_weights_is_overruled_too(corrected):
    assert analysis(corrected("", "learned = false"))[2].startswith("NOUN")
    assert analysis(corrected('never {"fly" NOUN} ;', "learned = false"))[2] == "VERB root"


def test_a_category_can_be_protected(corrected):
    (weighed,) = corrected("", 'protected = ["VERB"]', until="weights").run([sentence()], "tree")
    assert [reading.category for reading in weighed.words[1].readings] == ["NOUN", "VERB"]


def test_explain_gives_the_cost_of_what_was_pruned(corrected):
    answer = links.answer(History(corrected(""), [sentence()]), "duck/<obj")
    assert "<obj was dropped by the weights" in answer
    assert "with it: the/DET/det> duck/NOUN/<obj" in answer
    assert "comes from the word 'duck'" in answer


@pytest.mark.parametrize(
    ("constraints", "settings", "warning"),
    [
        ('m: map {"fly" VERB} = root ;', "", "'m' offers no new tag"),
        ('m: map {"fly"} += root(-1) ;', "", "'m' offers no new tag"),
        ('m: map {"fly"} = root ;', "", None),
        ('m: map {"fly" [VERB | NOUN] ~NOUN} = <conj(2) ;', "learned = false", "'m' has no effect"),
        ('m: map {"fly" VERB} = <conj(0) ;', "learned = false", None),
        ("", "learned = false\nfunction_threshold = 0", "'function_threshold' has no effect"),
        ("", 'threshold = 0\nprotected = ["VERB"]', "'protected' has no effect"),
        ("functions root det> nsubj> <obj <conj cc> ;", 'protected = ["root"]', "'root' protects nothing"),
    ],
)
def test_check_warns_of_what_has_no_effect(corrected, tmp_path, constraints, settings, warning):
    corrected(constraints, settings)
    found = [diagnostic.message for diagnostic in check(str(tmp_path))]
    assert [warning in message for message in found] == [True] if warning else not found
