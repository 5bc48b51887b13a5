import io

import pytest

import arcloom
from arcloom.errors import collecting_warnings

CONLLU = """\
# sent_id = s7
# speaker = A = B
1\tWhat\twhat\tX\tWP\t_\t4\tobj\t_\t_
2\tAnna\tAnna\tPROPN\tNNP\tNumber=Sing\t3\tnmod:poss\t3:nmod:poss\tGloss=name|NER=PER|Checked
3\towls\towl\tNOUN\tNNS\tNumber=Plur\t4\tnsubj\t_\t_
4\thunt\thunt\tVERB\t_\tPerson=3\t0\troot\t_\t_
5\tmice\tmouse\tNOUN\t_\t_\t3\tnmod\t_\t_

"""


def ask(goal, **parameters):
    document = arcloom.Document(list(arcloom.read(io.StringIO(CONLLU), "conllu")))
    with collecting_warnings() as warnings:
        return [tuple(map(str, answer.values())) for answer in document.query(goal, **parameters)], warnings


@pytest.mark.parametrize(
    ("goal", "advice"),
    [
        ("cat(W, VERB)", "VERB is a variable, and matches anything: for the category, write 'VERB'"),
        ("\\+ cat(_, Noun)", "write 'NOUN'"),
        ("cat(W, C), member(C, ['VERB', NOUN])", "write 'NOUN'"),
        ("cat(W, C), C \\= NOUN", "write 'NOUN'"),
        ("feat(W, Number, 'Plur')", "for the feature, write 'Number'"),
        ("feat(W, 'Number', Plur)", "for the value, write 'Plur'"),
        ("xpos(W, NNS)", "write 'NNS'"),
        ("misc(W, 'NER', PER)", "write 'PER'"),
        ("dep(Obj, H, D)", "write obj"),
        ("word(W, Anna)", "write 'Anna'"),
        ('lemma(W, "hunt")', '"hunt" matches nothing, since text is atoms: write hunt'),
        ('forall(cat(W, "NOUN"), true)', "write 'NOUN'"),
        ("feat(W, 'Person', 3)", "write '3'"),
        ("dep(nmod:poss, H, D)", "write 'nmod:poss'"),
        ("cat(W, verb)", "the category verb is spelled 'VERB' in the corpus"),
        ("dep(nsubj, hunt, D)", "add word(W, hunt)"),
    ],
)
def test_a_slip_gets_one_warning_with_the_right_spelling(goal, advice):
    (warning,) = ask(goal)[1]
    assert advice in warning


@pytest.mark.parametrize(
    "goal",
    [
        "cat(W, X), cat(W, Category)",
        "feat(W, 'Number', Number)",
        "dep(obj, Verb, Obj), word(Obj, What), lemma(Verb, Lemma)",
        "cat(NOUN, 'NOUN'), cat(_, 'ADJ')",
        'word("owls@1.3", F)',
        "aggregate_all(count, word(_, _), Number)",
    ],
)
def test_a_sound_goal_gets_none(goal):
    assert ask(goal)[1] == []


def test_a_parameter_is_no_variable():
    assert ask("cat(W, Verb)", Verb="VERB") == ([("hunt",)], [])


@pytest.mark.parametrize(
    ("goal", "answers"),
    [
        ("dep('nmod:poss', _, D)", [("Anna",)]),
        ("dep(nmod, _, D)", [("Anna",), ("mice",)]),
        ("dep('nmod:tmod', _, D)", []),
        ("xpos(W, T)", [("What", "WP"), ("Anna", "NNP"), ("owls", "NNS")]),
        ("misc(_, K, V)", [("Gloss", "name"), ("NER", "PER"), ("Checked", "+")]),
        ("meta(_, K, V)", [("sent_id", "s7"), ("speaker", "A = B")]),
    ],
)
def test_full_labels_and_the_other_columns(goal, answers):
    assert ask(goal) == (answers, [])
