from functools import partial

import pytest

from arcloom.errors import Report
from arcloom.model import Phrase, Reading, Word
from arcloom.notation.declarations import Declarations
from arcloom.notation.node_tests import attribute_of, holds
from arcloom.notation.read_tests import NODE_TESTS_LARK, NodeTestReader
from arcloom.notation.statements import split_statements
from arcloom.notation.syntax import parse_statement

WORD = Word(1, "L’e\u0301te\u0301", readings=[Reading("été", "N", ("Kind=Int,Rel", "time"))], function="<obj")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    start = tmp_path_factory.mktemp("lark") / "start.lark"
    start.write_text("?start: tests\n")

    def read(text, declared='set SEASONS = "été" "hiver" ;'):
        report, declarations = Report(), Declarations()
        *declaring, statement = split_statements(f"{declared}\n{text} ;", "g.rules", report)
        for other in declaring:
            declarations.add(other, report)
        tree = parse_statement(statement, (start, NODE_TESTS_LARK), 5, report)
        return tree and NodeTestReader(statement, declarations, report).read(tree), "\n".join(map(str, report.errors))

    return read


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[time]", True),
        ("[time:+]", True),
        ("[time:~]", False),
        ("[Kind:Rel]", True),
        ("[Kind:~Rel]", False),
        ("[Case:~Nom]", True),
        ("[Kind:(Dem|Int)]", True),
        ("[lemma:$SEASONS]", True),
        ("[lower:l'été]", True),
        ('[form:r"L"]', False),
        ('[form:r"L.*"]', True),
        ("[fn:<obj]", True),
        ("[Case, cat:V | time]", False),
        ("[Case & cat:V | time]", True),
        ("[~(Case, time)]", True),
    ],
)
def test_meaning(read, text, expected):
    test, errors = read(text)
    assert not errors
    assert holds(test, partial(attribute_of, WORD)) is expected


def test_a_phrase_has_its_own_category_and_its_heads_lemma():
    phrase = Phrase("NP", [WORD], head=WORD)
    assert [attribute_of(phrase, name) for name in ("cat", "lemma", "time")] == ["NP", "été", ""]


def test_an_error_points_at_its_cause(read):
    _, errors = read("[Number:Sing,\n  Numbr]", "feature Number = Sing ;")
    assert errors == "g.rules:3:3: unknown feature 'Numbr'\n    3 |   Numbr] ;\n      |   ^^^^^\ndid you mean 'Number'?"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[form:r"("]', "bad regular expression"),
        ("[((((((a))))))]", "nest deeper"),
        ("[" + "~" * 900 + "a]", "nest deeper"),
        ("[a b]", "unexpected 'b'"),
    ],
)
def test_faults(read, text, message):
    assert message in read(text)[1]
