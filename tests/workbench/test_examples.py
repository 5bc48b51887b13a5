from pathlib import Path

import pytest

from arcloom.errors import GrammarError
from arcloom.workbench.examples.runner import run_examples
from workbench_samples import run, write_grammar

FROG = 'tagged "The/DET old/ADJ frog/NOUN[Number=Sing] ate/VERB the/DET fly/NOUN ,/PUNCT has/ADP"'


def problems(stage, rule, examples):
    """For each example put after the rule, the first thing wrong with it, or None."""
    write_grammar(**{stage: rule + "".join(f"\nexample {example} ;" for example in examples)})
    outcome = run_examples("g")
    assert outcome.count == len(examples)
    found = {failure.example.statement.text: failure.problems[0] for failure in outcome.failures}
    return {example: found.get(f"example {example}") for example in examples}


def check(stage, rule, wanted):
    assert problems(stage, rule, wanted) == wanted


def test_expectations_are_found_or_missed():
    held = {
        "nsubj(ate,frog)": True,
        "nsubj(frog,ate)": False,
        "nsubj(ate)": False,
        "?(ate,fly), obj(?,?)": True,
        "det(frog,the#1), det(fly,THE#2), det(fly,the)": True,
        "det(frog,the#2)": False,
        "eater(frog), eater[keen](frog), eater:keen(frog)": True,
        "eater[](frog)": False,
        "obj[](ate,fly)": True,
        "obj[keen](ate,fly)": False,
        "enhanced obj(ate,fly)": False,
        'dep(ate,",")': False,
        "NP{the old frog}, NP{the ? frog}, NP{... fly}, ?{the ...}": True,
        "NP{the frog}": False,
        "NP{the ? fly}": False,
        'frog/NOUN[Number=Sing,nsubj>], fly/<obj, ate/@, has/ADP, ate/"ate"': True,
        "frog/NOUN[<obj]": False,
    }
    wanted = {f"{FROG} has {text}": None if holds else f"missing {text}" for text, holds in held.items()}
    check("rules", "eater: if (nsubj(?,#1)) eater[keen=+](#1) ; // dep\nset Names = dep ;", wanted)


def test_lacks_names_the_rule_to_blame():
    wanted = {
        f"{FROG} lacks obj(ate,frog), NP{{old frog}}": None,
        f"{FROG} lacks obj(ate,?)": "unwanted obj(ate,?), made by object",
        f"{FROG} lacks obj(ate,toad)": "there is no word 'toad' in: The old frog ate the fly , has",
    }
    check("rules", "", wanted)


def test_the_rule_itself_must_fire():
    wanted = {
        f"{FROG} has obj(ate,fly)": "the rule did not fire: what was expected came from object",
        'tagged "in/ADP ponds/NOUN" has case(ponds,in)': None,
    }
    check("rules", "preposition: |ADP#2, NP{#1}| case(#1,#2) ;", wanted)
    wanted = {f"{FROG} has NP{{the fly}}": "the rule did not fire: what was expected came from noun-group"}
    check("phrases", "rare: NP = ADP NP ;", wanted)


def test_an_example_stops_after_its_own_stage():
    check("phrases", "", {f"{FROG} has det(fly,the) lacks obj(?,?)": None})
    check("constraints", "", {f"{FROG} has fly/<obj, obj(ate,fly)": None})


def test_examples_are_separate_documents_of_any_number_of_lines():
    wanted = {
        'brackets "NP{Ann[NOUN]}" "NP{Bob[NOUN]}" has next(Ann,Bob)': None,
        'brackets "NP{Cy[NOUN]}" lacks next(?,?)': None,
        'brackets "NP{Cy" lacks next(?,?)': "the input cannot be read as brackets",
        '"" lacks next(?,?)': "the input is empty",
    }
    found = problems("rules", "next: |S{NP{#1}}, S{NP{#2}}| next(#1,#2) ;", wanted)
    assert {example: problem and problem.split(":")[0] for example, problem in found.items()} == wanted


def test_a_constraint_must_be_what_rejects_the_analysis():
    two = 'tagged "frogs/NOUN toads/NOUN eat/VERB flies/NOUN"'
    wanted = {
        f"{two} rejects frogs/nsubj>, toads/nsubj>": None,
        f"{two} accepts frogs/nsubj>, toads/nsubj>": "accepts frogs/nsubj>, toads/nsubj>: "
        "it is rejected by one-subject",
        f"{FROG} accepts frog/nsubj>, fly/<obj": None,
        f"{FROG} rejects frog/nsubj>": "rejects frog/nsubj>: the constraints accept it",
        f"{FROG} rejects frog/<obj": "rejects frog/<obj: this constraint is not what rejects it: object-after-verb",
        f"{FROG} rejects frog/root": "rejects frog/root: frog/root is not mapped; the word may be nsubj> <obj",
        f"{FROG} rejects frog/VERB": "rejects frog/VERB: frog/VERB is not among the word's readings; "
        "it has NOUN[Number=Sing]",
        f"{FROG} rejects the/det>": "rejects the/det>: the/det> could mean 2 words: write the#1 to the#2",
        # It takes object-after-verb as well to rule this out, but without one-subject it would survive.
        f"{two} rejects frogs/nsubj>": None,
        r'lattice "(@@ \"a\" nsubj> @ \"b\" nsubj> @@)" rejects': None,
        r'lattice "(@@ \"a\" nsubj> @ \"b\" VERB @@)" accepts': None,
    }
    check("constraints", "one-subject: never nsubj> .. nsubj> ;", wanted)


def test_a_soft_constraint_must_charge_the_rival():
    two = 'tagged "eat/VERB frogs/NOUN flies/NOUN sleep/VERB"'
    both = "frogs/<obj, flies/<obj"
    wanted = {
        f"{two} prefers frogs/nsubj> over {both}": None,
        f"{two} prefers {both} over frogs/nsubj>": f"prefers {both} over frogs/nsubj>: "
        "the second escapes this constraint as: eat/VERB/root frogs/NOUN/nsubj> flies/NOUN/nsubj> sleep/VERB/root",
        f"{two} prefers {both} over {both}": f"prefers {both} over {both}: "
        "this constraint charges the first 2 and the second 2, not 0.05 more",
        f"{FROG} prefers frog/nsubj> over frog/<obj": "prefers frog/nsubj> over frog/<obj: "
        "the second is rejected by object-after-verb",
    }
    check("constraints", "disable one-verb ; one-object: cost 2 never <obj .. <obj ;", wanted)


@pytest.mark.parametrize(("rank", "problem"), [("cost 0.001", "the second 0.001"), ("", "only a soft constraint")])
def test_a_trifling_cost_and_a_hard_constraint_prefer_nothing(rank, problem):
    example = 'example tagged "eat/VERB over/NOUN prefers/NOUN go/VERB"'
    example += " prefers over/nsubj> over over/<obj, prefers/<obj ;"
    write_grammar(constraints=f"disable one-verb ; one-object: {rank} never <obj .. <obj ; {example}")
    assert problem in str(run_examples("g").failures[0])


def test_boundaries_can_be_named_and_a_mapping_rejects_what_it_does_not_offer():
    two = 'tagged "come/VERB go/VERB in/ADP"'
    wanted = {
        f"{two} accepts go/@/ rejects in/@/, in/ADP": None,
        f"{two} accepts go/@": "accepts go/@: it is rejected by one-verb",
        f"{two} rejects go/det>": None,
    }
    check("constraints", "map {ADP} = @ ; new-clause: map {VERB} = @ @/ ;", wanted)


@pytest.mark.parametrize(
    ("example", "message"),
    [
        ('"a" has nsubjj(a,a)', "unknown relation 'nsubjj'"),
        ('"a" lacks a/NUON', "unknown symbol 'NUON'"),
        ('taged "a" has a/NOUN', "did you mean 'tagged'?"),
        ('"a" rejects a/NOUN', "'rejects' is for constraints"),
        ('"a" has nsubj(a', "unexpected end of statement"),
        ('"a"', "unexpected end of statement"),
    ],
)
def test_a_faulty_example_is_an_error_at_its_line(example, message):
    write_grammar(rules=f"example {example} ;")
    with pytest.raises(GrammarError, match=r"g/g\.rules:4:") as raised:
        run_examples("g")
    assert message in str(raised.value)


def test_the_command_reports_failures_and_filters():
    write_grammar(phrases=f"example {FROG} has NP{{the fly}} ;", rules=f"example {FROG} has root(fly) ;")
    output = run("test", "-g", "g", status=1)
    assert output.startswith("g/g.rules:4: top: ")
    assert "missing root(fly)" in output
    assert "root(ate)" in output
    assert output.endswith("2 examples, 1 failed\n")
    assert run("test", "-g", "g", "--rule", "noun-*") == "1 example, 0 failed\n"
    assert run("test", "-g", "g", "g.phrases") == run("test", "-g", "g", str(Path("g/g.phrases").resolve()))
    assert "did you mean 'top'?" in run("test", "-g", "g", "--rule", "tops", status=1)


def test_having_no_example_is_no_success():
    write_grammar()
    assert run("test", "-g", "g", status=1) == "there is no example to run\n"
