"""Names that a new version of a grammar adds must not break a grammar that extends it."""

import arcloom
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from arcloom.pipeline.stages import Stages

BASE = {
    "rules": """
        features heavy ; relations near first_word ;
        define nominal = [cat:N] ; define beside(#a,#b) = next(#a,#b) ; define pair(#a,#b) = next(#a,#b) ;
        if (beside(#1[nominal],#2) & pair(#1,#2) & #1[~heavy]) near(#1,#2) ;""",
    "phrases": "define Core = N ; define Act = V ; NP = Core ;",
}


def relations(tmp_path, **own):
    for name, files, heading in (("base", BASE, ""), ("own", own, 'extends = "../base"\n')):
        (tmp_path / name).mkdir()
        listed = "".join(f'[{stage}]\nfiles = ["my.{stage}"]\n' for stage in files)
        (tmp_path / name / "grammar.toml").write_text(heading + listed)
        for stage, text in files.items():
            (tmp_path / name / f"my.{stage}").write_text(text)
    (sentence,) = arcloom.load(tmp_path / "own").parse("a/N b/V c/X", "tagged").sentences
    return [*map(str, sentence.phrases[1:]), *map(str, sentence.relations)]


def warnings(tmp_path):
    report = Report()
    Stages(read_grammar(tmp_path / "own", report)).load(["phrases", "rules"], report)
    return " ".join(diagnostic.message for diagnostic in report.diagnostics)


def test_each_grammar_keeps_its_own_definitions(tmp_path):
    rules = """
        relations mine ; define nominal = [cat:V] ; define heavy = [cat:(N|V)] ; define beside(#a,#b) = next(#b,#a) ;
        if (beside(#1[nominal, heavy],#2)) mine(#1,#2) ;"""
    assert relations(tmp_path, rules=rules) == ["NP{a}", "near(a,b)", "mine(b,a)"]
    assert "has another meaning too" in warnings(tmp_path)


def test_a_relation_may_have_the_name_of_a_definition(tmp_path):
    rules = "relations pair ; if (N#1 < X#2) pair(#1,#2) ; if (pair(#1,#2)) first_word(#1) ;"
    assert relations(tmp_path, rules=rules) == ["NP{a}", "near(a,b)", "pair(a,c)", "first_word(a)"]


def test_a_phrase_macro_can_be_hidden(tmp_path):
    assert relations(tmp_path, phrases="define Core = V ; Act = Core ;") == ["NP{a}", "Act{b}", "near(a,b)"]
    assert "hides the extended grammar's macro" in warnings(tmp_path)
