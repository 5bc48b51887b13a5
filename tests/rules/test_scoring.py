from rule_samples import load, read

RULES = """tree[projective] t u ;
define near(#a,#b) = 0.5! * (next(#a,#b)) - distance(#a,#b) ;
first: if (B#1 & D#2) u(#1,#2) ;
link: if (#1 < #2 & #2[cat:(C|D)]) t[k](#1,#2) per #1 score 3 - (A#1) * 2 + near(#1,#2) + -4 * near(#1,#2) ;
"""


def test_a_score_is_a_sum_of_terms_that_know_their_numbers():
    (terms,) = load(RULES).scorer().terms.values()
    assert [(term.text, term.coefficient, term.sign, term.fixed) for term in terms] == [
        ("", 3, 1, False),
        ("(A#1)", -2, -1, False),
        ("(next(#a,#b))", 0.5, 1, True),
        ("distance(#a,#b)", -1, -1, False),
        ("near(#1,#2)", -4, -1, False),
    ]
    written = [(at := term.literal) and at.text[at.column - 1 :][: at.length] for term in terms]
    assert written == ["3", "2", "0.5!", None, "4"]


def test_candidates_are_the_matches_as_they_stood_before_the_rule():
    sentences = read("a/A b/B c/C d/D\nx/X")
    found = load(RULES).scorer().candidates(sentences)
    assert [(str(each.args[0]), each.label, each.values, each.score, each.refused) for each in found] == [
        ("a", "t:k", (1, 1, 0, 2, -2), 7, True),
        ("b", "t:k", (1, 0, 1, 1, -0.5), 4.5, False),
    ]
    assert (found[0].per, found[0].sentence) == ((sentences[0].words[0],), sentences[0])
    assert not sentences[0].relations


def test_candidates_across_sentences():
    scorer = load("if (earlier(P#1, N#2, 1)) coref(#1,#2) per #1 score -distance(#1,#2) ;").scorer()
    found = scorer.candidates(read("a/N b/N\nit/P"))
    assert [(str(each.args[1]), each.score) for each in found] == [("a", -2), ("b", -1)]
