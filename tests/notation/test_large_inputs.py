"""One piece of each notation, repeated many times: the reader answers with a grammar or an error, and never crashes."""

import os

import pytest

from arcloom import phrases, rules
from arcloom.constraints.compiling.compiler import compile_constraints
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from rule_samples import found

TIMES = int(os.environ.get("PIECES", 60))
LOADERS = {"rules": rules.load, "phrases": phrases.load, "constraints": compile_constraints}
#: The text before, the piece, and the text after. `%` in a piece is its number.
SHARED = [('set A = "', '\\"', " ;"), ("set A =", " a%", " ;"), ("x", "\n", "y ) ;"), ("", '"', ""), ("", "(", ";")]
CASES = {
    "rules": [
        ("if (", "~", "A#1) r(#1) ;"),
        ("if (#1[a", " | b%", "]) r(#1) ;"),
        ("if (#1[a", ", ~b%", "]) r(#1) ;"),
        ("if (A#1", " & next(#1,#v%)", ") r(#1) ;"),
        ("if (A#1", " & #v%[f]", ") r(#1) ;"),
        ("if (A#1", " | B#1 & s%(#1)", ") r(#1) ;"),
        ("if (A#1) r(#1) score 1", " + (#1[f%])", " ;"),
        ("|A#1", ", (B)?", ", C| r(#1) ;"),
        ("|A#1", ", (B | C, D)", "| r(#1) ;"),
        ("|A#1", ", B{0,9}", ", C| r(#1) ;"),
        ('if (#1[form:r"(', "(a{999}){999}", ')"]) r(#1) ;'),
        ("if (A#1) r(#1)", ", #1[f%]", " ;"),
    ],
    "phrases": [("X =", " A?", " B ;"), ("X = A", " | B%", " ;"), ("X = A", "{9}", " ;"), ("X = A", "*", " ;")],
    "constraints": [
        ("never a", " b%", " ;"),
        ("never a", " | b%", " ;"),
        ("never ", "~", "a ;"),
        ("never a", "*", " ;"),
    ],
}


@pytest.mark.parametrize(("notation", "case"), [(name, case) for name, own in CASES.items() for case in own + SHARED])
def test_a_repeated_piece(tmp_path, notation, case):
    before, piece, after = case
    path, report = tmp_path / f"g.{notation}", Report()
    path.write_text(before + "".join(piece.replace("%", str(number)) for number in range(TIMES)) + after)
    stage = LOADERS[notation](read_grammar(path, report), report)
    assert all(error.place.line for error in report.errors)
    if stage and notation == "rules":
        assert found(stage, "z/Z") == ""
