import pytest

from arcloom.model import Phrase, Relation
from query_samples import document_of, sentence_of, story


def shown(document, goal):
    return [" ".join(map(str, answer.values())) for answer in document.query(goal)]


@pytest.mark.parametrize(
    ("goal", "answers"),
    [
        ("sentence(S)", ["Ann saw a man with binoculars .", "She was seen and left"]),
        ("lemma(_W, see), word(_W, F), cat(_W, C)", ["saw VERB"]),
        ("feat(W, N, V)", ["saw Tense Past", "saw trans +", "NP{a man} indefinite +"]),
        ("feat(W, trans, +)", ["saw"]),
        ("function(W, F)", ["Ann nsubj>", "man <obj"]),
        ("word(_W, man), phrase_head(P, _W), text(P, T)", ["NP{a man} a man"]),
        ("word(_W, was), position(_W, S, F, L), offsets(_W, A, B)", ["2 2 2 36 39"]),
        ("word(_W, was), sentence_of(_W, _S), text(_S, T)", ["She was seen and left"]),
        ("cat(_P, 'PP'), child(_P, D)", ["with", "NP{binoculars}"]),
        ("word(_W, a), child(M, _W)", ["NP{a man}"]),
        ("word(_W, left), child(M, _W)", ["She was seen and left"]),
        ("cat(_P, 'PP'), within(_P, I)", ["with", "NP{binoculars}", "binoculars"]),
        ("word(_W, binoculars), within(_O, _W), cat(_O, C)", ["NP", "PP", "S"]),
        ("word(_W, saw), precedes(E, _W)", ["NP{Ann}", "Ann"]),
        ("word(_W, '.'), precedes(_W, _L), word(_L, F)", ["She", "was", "seen", "and", "left"]),
        ("word(_W, man), next_word(A, _W), next_word(_W, B)", ["a with"]),
        ("word(_W, '.'), next_word(_W, B)", []),
        ("dep(nsubj, H, D)", ["saw Ann", "seen She"]),
        ("word(_W, binoculars), dep(N, H, _W)", ["nmod man"]),
        ("dep(coref, H, D) ; dep(dep, H, D)", []),
        ("root(W)", ["saw", "seen"]),
        ("enhanced(N, H, D)", ["nsubj left She"]),
        ("packed(N, H, D)", ["obl saw binoculars", "nmod man binoculars"]),
        ("fallback(H, D)", ["saw ."]),
        ("relation(N, [pass], [H, D])", ["nsubj seen She", "aux seen was"]),
        ("relation(coref, _, [A, B])", ["She Ann"]),
        ("relation(event, _, [A, B|_Rest]), last(_Rest, C)", ["saw Ann NP{a man}"]),
        (
            "made_by(nsubj, [H, _], R, F:L)",
            ["saw subject-before-verb subject.rules 14", "seen input  0", "left share-subject deep.rules 9"],
        ),
        ("word(_W, man), dominates(_W, D)", ["a", "binoculars", "with"]),
        ("word(_W, with), dominates(A, _W)", ["binoculars", "man", "saw"]),
        ("word(_A, a), word(_B, 'Ann'), dep_path(_A, _B, [up(X), up(Y), down(Z)])", ["det obj nsubj"]),
        ("word(_B, 'Ann'), dep_path(A, _B, [up(obj), down(nsubj)])", ["man"]),
    ],
)
def test_answers(goal, answers):
    assert shown(story(), goal) == answers


@pytest.mark.parametrize(
    "name", ["child", "within", "precedes", "next_word", "dominates", "sentence_of", "phrase_head", "text"]
)
def test_answers_do_not_depend_on_which_arguments_are_bound(name):
    free, first, second, both = (
        story()
        .query(
            f"findall(_A-_B, {name}(_A, _B), _Free), msort(_Free, Free),"
            f"findall(_A-_B, (position(_A, _, _, _), {name}(_A, _B)), _First), msort(_First, First),"
            f"findall(_N, (position(_N, _, _, _) ; member(_-_N, _Free)), _All), sort(_All, _Values),"
            f"findall(_A-_B, (member(_B, _Values), {name}(_A, _B)), _Second), msort(_Second, Second),"
            f"findall(_A-_B, (member(_A, _Values), member(_B, _Values), {name}(_A, _B)), _Both), msort(_Both, Both)"
        )[0]
        .values()
    )
    assert free
    assert free == first == second == both


def test_a_cycle_of_links_is_walked_once():
    document = document_of(sentence_of("a/X/2/next b/X/3/next c/X/1/next"))
    assert shown(document, "word(_W, a), dominates(_W, D)") == ["c", "b"]


def test_order_stops_at_the_end_of_a_document():
    first, second = sentence_of("a/X"), sentence_of("b/X")
    second.starts_document = True
    assert shown(document_of(first, second), "precedes(A, B)") == []


def test_like_phrases_over_the_same_words_are_different_nodes():
    sentence = sentence_of("go/VERB")
    inner = Phrase("S", sentence.words)
    sentence.root = Phrase("S", [inner])
    sentence.relations = [Relation("mood", (inner,), layer="extra")]
    assert document_of(sentence).query("relation(mood, _, [P]), child(M, P)") == [{"P": inner, "M": sentence}]
