import re
from pathlib import Path

import pytest

import arcloom
from arcloom.errors import ArcloomError
from arcloom.workbench.fit import draft as drafts
from arcloom.workbench.fit.draft import Draft
from arcloom.workbench.fit.scores import ScoreVector
from workbench_samples import conllu, run

TREEBANK = conllu(
    "frogs/NOUN/2/nsubj eat/VERB/0/root flies/NOUN/2/obj",
    "herons/NOUN/2/nsubj eat/VERB/0/root frogs/NOUN/2/obj",
    "toads/NOUN/2/nsubj sleep/VERB/0/root today/NOUN/2/obl",
    "green/ADJ/3/amod pond/NOUN/3/compound frogs/NOUN/4/nsubj sleep/VERB/0/root",
    "old/ADJ/3/amod tree/NOUN/3/compound toads/NOUN/4/nsubj eat/VERB/0/root today/NOUN/4/obl",
)
CONSTRAINTS = """// Nouns.
nouns: map {NOUN} = <obl <obj  // The commonest come first.
    nsubj>(3) compound> ;
map {VERB} = root ;
map {ADJ} = amod>(0.25!) ;
subject-first: cost 0.1 never {VERB} ... nsubj> ;
object-last: cost 0.1 never [ <obj | <obl ] ... {VERB} ;
compound-has-noun: cost 0.1 compound> => _ @ {NOUN} ;
one-subject: cost 2! never nsubj> ... nsubj> ;
wrong: cost 1 never nsubj> @ {VERB} ;
unseen: cost 1.25 never {INTJ} ;
"""
RULES = """tree nsubj obj obl amod compound ;
main: if (#1[fn:root]) root(#1) ;
subject: if (#2[fn:nsubj>] & VERB#1) nsubj(#1,#2) ;
object: if (#2[fn:<obj] & VERB#1) obj(#1,#2) ;
oblique: if (#2[fn:<obl] & VERB#1) obl(#1,#2) ;
compound: if (next(#2[fn:compound>], #1)) compound(#1,#2) ;
adjective: if (right(ADJ#2, NOUN#1)) amod(#1,#2)
    score 0.5 * (#1[fn:compound>]) // A guess.
        - 0.25! * distance(#1,#2) + 1.5 * (#1[lemma:newt]) ;
"""


@pytest.fixture(autouse=True)
def pond():
    Path("pond").mkdir()
    Path("pond/grammar.toml").write_text('[constraints]\nfiles = ["a.constraints"]\n[rules]\nfiles = ["a.rules"]\n')
    Path("pond/a.constraints").write_text(CONSTRAINTS)
    Path("pond/a.rules").write_text(RULES)
    Path("gold.conllu").write_text(TREEBANK * 60)


def fit(*options, grammar="pond", status=0):
    return run("fit", "-g", grammar, "gold.conllu", *options, status=status)


def texts():
    return [Path(f"pond/a.{kind}").read_bytes().decode() for kind in ("constraints", "rules")]


def skeleton(text):
    return re.sub(r"\(?[0-9.]+\)?|[+-]", "", text)


def test_fitting_repairs_the_parse_and_changes_only_numbers():
    report = fit("--lexical", "pond/a.constraints", "--passes", "8")
    before, after = map(float, re.search(r"from tags +([\d.]+) -> ([\d.]+)", report).groups())
    assert before < 60 and after == 100
    constraints, rules = texts()
    assert skeleton(constraints).startswith(skeleton(CONSTRAINTS)) and skeleton(rules) == skeleton(RULES)
    assert re.search(r'map \{"today" NOUN\} \+= <obl\(-', constraints)
    assert all(kept in constraints for kept in ("amod>(0.25!)", "cost 2! never", "cost 1.25 never"))
    assert "score -" in rules and "- 0.25! * distance(#1,#2) + 1.5 * (#1[lemma:newt])" in rules
    assert re.search(r"earn nothing:\n(  .*\n)*  wrong \(pond/a.constraints:10\)", report)
    assert re.search(r"never came into play:\n(  .*\n)*  unseen ", report)
    parse = arcloom.load("pond").parse("big/ADJ mud/NOUN newts/NOUN swim/VERB today/NOUN", format="tagged")
    assert {"amod(newts,big)", "nsubj(swim,newts)", "obl(swim,today)"} <= set(map(str, parse.relations))


def test_a_dry_run_writes_nothing_and_shows_what_a_run_does():
    shown = fit("--dry-run")
    assert texts() == [CONSTRAINTS, RULES] and "+++ pond/a.rules" in shown
    assert fit().rpartition("Changed")[0] == shown.rpartition("Would change")[0]


def test_only_the_chosen_rules_change():
    fit("--rule", "subject-first", "--rule", "object-last")
    constraints, rules = texts()
    changed = set(constraints.split("\n")) - set(CONSTRAINTS.split("\n"))
    assert rules == RULES and "object-last" in {line.partition(":")[0] for line in changed} and len(changed) <= 2
    assert "did you mean 'adjective'" in fit("--rule", "adjectiv", status=1)
    assert "own files" in fit("--lexical", "pond/a.rules", status=1)


def test_the_cost_for_use_with_weights_stays():
    Path("pond/a.constraints").write_text(CONSTRAINTS.replace("object-last: cost 0.1", "object-last: cost 0.1/0.7"))
    fit("--only", "costs")
    assert re.search(r"object-last: cost [1-9][\d.]*/0.7 never", texts()[0])


def test_with_weights_only_the_second_costs_are_fitted():
    assert "has no weights" in fit("--with-weights", status=1)
    # These weights have seen only objects after a verb, and the new text has adverbials there.
    Path("old.conllu").write_text(conllu("frogs/NOUN/2/nsubj eat/VERB/0/root flies/NOUN/2/obj") * 30 + TREEBANK)
    with Path("pond/grammar.toml").open("a") as manifest:
        manifest.write(
            "[weights]\nfunction_threshold = 0\n[train]\nwidth = 8\nepochs = 2\n[train.functions]\nminimum = 1\n"
        )
    run("train", "-g", "pond", "old.conllu")
    added = "sleeping: cost 7/0.5 never {VERB} @ {<obj} ;\noff: cost 3/0 never <obj ;\nharmful: cost 4/3 never <obl ;\n"
    Path("pond/a.constraints").write_text(CONSTRAINTS + added)
    Path("gold.conllu").write_text(conllu("frogs/NOUN/2/nsubj eat/VERB/0/root flies/NOUN/2/obl") * 900)
    report = fit("--with-weights", "--only", "costs", "--passes", "6")
    before, after = map(float, re.search(r"LAS with weights.*\n  from tags +([\d.]+) -> ([\d.]+)", report).groups())
    assert before < 70 and after == 100
    constraints = texts()[0]
    assert float(re.search(r"sleeping: cost 7/([\d.]+) ", constraints)[1]) > 2
    kept = (
        "off: cost 3/0 ",
        "harmful: cost 4/0 ",
        "cost 2! never",
        "<obj  // The commonest come first.\n    nsubj>(3) ",
    )
    assert all(text in constraints for text in kept)


def test_the_grammar_that_is_extended_is_left_alone():
    Path("lake").mkdir()
    Path("lake/grammar.toml").write_text('extends = "../pond"\n[constraints]\nfiles = ["b.constraints"]\n')
    Path("lake/b.constraints").write_text("map {NOUN} += ;")
    fit(grammar="lake")
    assert texts() == [CONSTRAINTS, RULES] and "nsubj>(-" in Path("lake/b.constraints").read_text()
    assert "another grammar's" in fit("--rule", "nouns", grammar="lake", status=1)


def test_an_installed_grammar_is_never_written(monkeypatch):
    monkeypatch.setattr(drafts, "PACKAGE", Path.cwd().resolve())
    assert "is installed with Arcloom" in fit(status=1)
    assert texts() == [CONSTRAINTS, RULES]


@pytest.mark.filterwarnings("ignore:.*not UTF-8")
@pytest.mark.parametrize(("codec", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r\n")])
def test_a_file_is_saved_as_it_was(codec, line_end):
    path = Path("pond/a.rules")
    path.write_bytes(f"// Café.\n{RULES}".replace("\n", line_end).encode(codec))
    draft = Draft("pond")
    draft.append(path, ["// Thé."])
    draft.save()
    assert path.read_bytes() == f"// Café.\n{RULES}// Thé.\n".replace("\n", line_end).encode(codec)


def test_an_edit_made_meanwhile_is_not_lost():
    draft = Draft("pond")
    for kind in ("constraints", "rules"):
        draft.append(Path(f"pond/a.{kind}"), ["// Fitted."])
    Path("pond/a.rules").write_text("// Mine.")
    with pytest.raises(ArcloomError, match="changed during the fit"):
        draft.save()
    assert texts() == [CONSTRAINTS, "// Mine."]


def test_a_small_treebank_is_refused():
    Path("gold.conllu").write_text(TREEBANK)
    assert "at least 8 sentences" in fit(status=1)


@pytest.mark.parametrize(
    ("score", "values", "expected"),
    [
        ("2 * P - Q", [-1.5, -3], "-1.5 * P + 3 * Q"),
        ("-P + Q * 2", [-2, -0.5], "2 * P - Q * 0.5"),
        ("-2 * P + (Q)", [-3, 0.4], "3 * P + 0.4 * (Q)"),
        ("2 * P * Q - (3 * Q)", [4, -1], "4 * P * Q - (-1 * Q)"),
        ("P - 2 * Q + 3 * P", [0, 2, 0], "-2 * Q"),
        ("P + Q - P", [0, 0, 2], "0 * P - 2 * P"),
        ("P\n    - Q + P // Why.\n    + Q", [1, 0, 1, 0], "P\n    + P // Why.\n    "),
        ("P + (A#1 // Why.\n    & B#2) - Q", [1, 0, 1], "P // Why.\n    - Q"),
    ],
)
def test_scores_are_rewritten(score, values, expected):
    def rule(text):
        spelt = text.replace("P", "position(#1)").replace("Q", "position(#2)")
        return f"if (#1 < #2) r(#1,#2) score {spelt} ;\n".replace("     ;", "    ;")

    Path("one.rules").write_text(rule(score))
    draft = Draft("one.rules")
    terms = arcloom.pipeline.stages_of(arcloom.load("one.rules"))["rules"].scorer().terms
    idle = [place for place, value in enumerate(values) if not value]
    draft.change(ScoreVector(draft.grammar, terms, lambda _: True).edits(values, idle)[0])
    draft.save()
    assert Path("one.rules").read_text() == rule(expected)
    arcloom.load("one.rules")


def test_a_definition_that_a_condition_uses_keeps_its_numbers():
    Path("one.rules").write_text(
        "define near(#a,#b) = 2 * (A#a) - distance(#a,#b) ;\ndefine far(#a,#b) = 3 * (B#a) + distance(#a,#b) ;\n"
        "if (#1 < #2 & near(#1,#2) > 0) r(#1,#2) score near(#1,#2) + far(#1,#2) ;"
    )
    terms = arcloom.pipeline.stages_of(arcloom.load("one.rules"))["rules"].scorer().terms
    assert ScoreVector(Draft("one.rules").grammar, terms, lambda _: True).is_free.tolist() == [False, False, True, True]
