from pathlib import Path

import pytest

from arcloom.workbench.check.findings import check
from workbench_samples import run, write_grammar


def messages(**options):
    return [f"{Path(found.place.file).name}:{found.place.line}: {found.message}" for found in check("g", **options)]


def test_a_sound_grammar_passes():
    write_grammar()
    assert run("check", "-g", "g") == "0 errors, 0 warnings\n"


def test_errors_of_every_stage_and_of_examples_come_in_one_run():
    write_grammar("never {NUON} ;", "NP = ( ;", 'if (obj(#1,?)) x(#2) ;\nexample "a" has ;')
    output = run("check", "-g", "g", status=1)
    for place in "g.constraints:8:", "g.phrases:2:", "g.rules:4:", "g.rules:5:":
        assert place in output
    assert output.endswith("4 errors, 0 warnings\n")


def test_a_set_is_unused_unless_a_rule_reaches_it():
    sets = 'set A = "a" ;\nset B = $A "b" ;\nset C = "c" ;\nset D = $C ;\n'
    write_grammar(rules=sets + '|#1[lemma:$B, form:"$D"]| x(#1) ;')
    assert messages() == ["g.rules:6: no rule uses the set 'C'", "g.rules:7: no rule uses the set 'D'"]


def test_a_duplicate_is_found_whatever_its_spacing_and_variable_numbers():
    write_grammar(
        rules="again: | VERB#2 , NP{?*,#7[last]} |\n obj(#2,#7) ;\nother: |VERB#1, NP{?*, #2[last]}| obj(#2,#1) ;"
    )
    assert messages() == ["g.rules:4: 'again' repeats 'object' at g/g.rules:2"]


def test_style_asks_for_names_and_examples():
    write_grammar(phrases='example "a" lacks NP{a} ;\nlinks case ;\nNP = ADP NP ;')
    found = [message for message in messages(style=True) if message.startswith("g.phrases")]
    assert found == ["g.phrases:4: the rule has no name", "g.phrases:4: 'g.phrases:4' has no example"]


def test_a_corpus_shows_the_rules_that_never_fire():
    write_grammar(phrases="rare: NP = ADP NP ;")
    Path("corpus").write_text("eat/VERB flies/NOUN\n")
    output = run("check", "-g", "g", "--from", "tagged", "corpus")
    idle = [line.split("'")[1] for line in output.split("\n") if "never fires" in line]
    assert idle == ["object-after-verb", "one-verb", "rare", "subject", "top"]


@pytest.mark.parametrize(("expectation", "errors"), [("has a/root", 1), ("prefers a/root over a/<obj", 0)])
def test_style_demands_a_preference_of_a_soft_constraint(expectation, errors):
    write_grammar(constraints=f'soft: cost 1 never <obj ; example "a" {expectation} ;')
    assert sum(found.is_error and "'prefers'" in found.message for found in check("g", style=True)) == errors
