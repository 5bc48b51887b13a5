from concurrent.futures import ThreadPoolExecutor

import pytest

from arcloom.errors import LimitError
from arcloom.model import Document, Reading
from arcloom.query import QueryError, answering
from query_samples import document_of, sentence_of, story

AWKWARD = ["it's", '"', "\\", "a\tb\nc", "a\0b", "X", "42", "[]", "true", "null", "end_of_file", "😀é\u2028", "x@1.1"]
AWKWARD += ["'), halt, a('", "-", ",", "|", "dynamic", "~w", "%", "{}"]


def test_nodes_come_back_as_the_models_objects():
    document = story()
    first = document.sentences[0]
    answers = document.query("dep(obj, V, O), word(O, What), child(P, O), sentence_of(V, S)")
    assert answers == [{"V": first.words[1], "O": first.words[3], "What": "man", "P": first.nodes[2], "S": first}]


def test_other_values():
    answer = Document().query('A = [1, 2.5, []], B = f(x, "y"), C = _, _Hidden = 1, D is 2**70.')
    assert answer == [{"A": [1, 2.5, []], "B": ("f", "x", "y"), "C": None, "D": 2**70}]


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_as_a_word_and_as_a_parameter(text):
    sentence = sentence_of("x/X y/X")
    word = sentence.words[1]
    word.form, word.readings = text, [Reading(text, text, (f"F={text}",))]
    goal = "word(W, Form), lemma(W, L), cat(W, C), feat(W, 'F', V)"
    assert document_of(sentence).query(goal, Form=text) == [{"W": word, "L": text, "C": text, "V": text}]


def test_nodes_as_parameters():
    document = story()
    first, second = document.sentences
    assert document.query("dep(obj, V, O)", V=first.words[1]) == [{"O": first.words[3]}]
    assert document.query("sentence_of(W, S), root(W)", S=second) == [{"W": second.words[2]}]
    assert document.query("member(_P, Ps), text(_P, T)", Ps=[first.nodes[2]]) == [{"T": "a man"}]
    with pytest.raises(ValueError, match="not part of this document"):
        document.query("word(W, _)", W=story().sentences[0].words[0])


def test_part_of_a_document_keeps_its_links_to_the_rest():
    first, second = story().sentences
    assert Document([second]).query("relation(coref, _, A)") == [{"A": [second.words[0], first.words[0]]}]


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("dep(obj, V O)", "syntax error in the goal: operator expected\n  dep(obj, V O)\n"),
        ("true. fail.", "text after the full stop"),
        (" ", "the goal is empty"),
        ("fail, \\+ lema(_, _)", "unknown predicate lema/2 in the goal\ndid you mean lemma/2?"),
        ("setof(X, Y^dep(X, Y), _)", "did you mean dep/3?"),
        ("G = nothing, call(G)", "unknown predicate nothing/0"),
        ("halt(1)", "may not call halt"),
        ("X = f(X)", "cyclic"),
        ("X is 10**5000", "too large"),
        ("member(X, [1, a]), Y is X + 1", "`a/0' is not a function"),
    ],
)
def test_faulty_goals(goal, message):
    with pytest.raises(QueryError) as raised:
        story().query(goal)
    assert message in str(raised.value)


def test_a_parameter_must_name_a_variable():
    with pytest.raises(QueryError, match="no variable 'form'"):
        story().query("word(_, Form)", form="man")


@pytest.mark.parametrize("goal", ["repeat, fail", "between(1, inf, X)"])
def test_a_runaway_goal_is_stopped_and_leaves_nothing(goal, monkeypatch):
    monkeypatch.setattr(answering, "INFERENCES", 10_000)
    with pytest.raises(LimitError, match="inferences"):
        story().query(goal)
    assert Document().query("position(N, _, _, _) ; relation(N, _, _)") == []


def test_what_a_goal_asserts_is_gone_afterwards():
    assert Document().query("assertz(mine(1)), mine(X)") == [{"X": 1}]
    with pytest.raises(QueryError, match="unknown predicate mine/1"):
        Document().query("mine(X)")


def test_what_a_goal_prints_is_not_taken_for_an_answer():
    assert Document().query("writeln([7]), X = 1") == [{"X": 1}]


def test_threads_see_only_their_own_documents():
    def forms(number):
        return document_of(sentence_of(f"w{number}/X")).query("word(_, F)")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(forms, range(24))) == [[{"F": f"w{number}"}] for number in range(24)]
