"""Input that comes with phrases of its own."""

import pytest

import arcloom
from arcloom.model.stage import Options
from arcloom.workbench.explain.links import why_not
from rule_samples import read

TEXT = "NP{the[cat=D] owl[cat=N] there[cat=A]} VP{has[cat=X] left[cat=Y]} PP{at[cat=P] NP{dusk[cat=N]}}"
EARLY = "early: NP = N:head ;"
LATE = "links s ; core: CORE = NP[lemma:owl]:s VP:head ; clauses CL headed by CORE ;"


def run(stage):
    (sentence,) = read(TEXT)
    stage.run([sentence], Options())
    return sentence


def test_given_chunks_get_heads_and_go_through_the_later_rules(bench):
    sentence = run(bench.stage(f"{EARLY} chunks headed by N | NP ; {LATE}"))
    assert bench.show(sentence.root) == "S{CL{CORE{NP{the owl there} VP{has left}} PP{at NP{dusk}}}}"
    assert [str(phrase.head) for phrase in sentence.phrases[1:]] == ["left", "left", "owl", "left", "dusk", "dusk"]
    assert list(map(str, sentence.relations)) == ["s(left,owl)"]


def test_without_the_statement_they_skip_the_cascade(bench):
    assert bench.show(run(bench.stage(EARLY + LATE)).root) == "S{NP{the owl there} VP{has left} PP{at NP{dusk}}}"


def test_other_input_runs_through_all_the_rules(bench):
    assert bench.brackets(f"{EARLY} chunks headed by N ; chunks = NP ;", "a/N") == "chunks{NP{a}}"


def test_why_not_says_that_a_rule_was_skipped(bench):
    stage = bench.stage(f"{EARLY} chunks headed by N ; {LATE}")
    early, core = (stage.why_not(read(TEXT)[0], rule, 2, 5) for rule in stage.rules[:2])
    assert "skips this rule" in early.reason
    assert core.matched


@pytest.mark.parametrize("source", ["chunks headed by A ; chunks headed by B ;", "chunks headed by A B ;"])
def test_errors(bench, source):
    assert bench.compile(source)[1].errors


def test_a_finished_parse_is_taken_back_to_the_given_chunks(bench):
    bench.stage(f"{EARLY} chunks headed by N ; {LATE}")
    parser = arcloom.load(bench.path)
    sentences = parser.parse(TEXT, format="brackets").sentences
    assert why_not(parser, sentences, "CORE{the owl there has left}").startswith(
        "CORE{the owl there has left}  by core"
    )
