import pytest

from arcloom.errors import ArcloomError

#: The rule `r` is asked about the words `first` to `last`.
CASES = [
    ("r: X = A B+ ;", "a/A b/B b/B", 1, 2, "it built X{a b b} (from r)"),
    ("r: X = A B* C ;", "a/A b/B d/D//obj c/C", 2, 4, "it needs B or C, and found d/D (obj)"),
    ("r: X = A B[f] ;", "a/A b/B", 1, 2, "it needs B[f], and found b/B"),
    ("r: X = A B C ;", "a/A b/B", 1, 2, "it needs C, and found the end of the sentence"),
    ("r: X = A / _ B ;", "a/A b/B", 1, 2, "its body ends before b/B"),
    ("r: X = A B / _ C ;", "a/A b/B d/D", 1, 2, "its right context needs C, and found d/D"),
    ("r: X = A B / C _ ;", "d/D a/A b/B", 2, 3, "its left context does not hold before a/A"),
    ("within clauses ; r: X = A B ;", "a/A @/ b/B", 1, 2, "it does not allow the boundary @/ before b/B"),
    ("e: Y = A B ; r: X = A B ;", "a/A b/B", 1, 2, "the words were already inside Y{a b} (from e)"),
    ("e: Y = B ; r: X = A B ;", "a/A b/B", 1, 2, "it needs B, and found Y{b} (from e)"),
    ("r: X = A A ;", "a/A b/A c/A", 2, 3, "it matches, but the scan took X{a b} (from r) first"),
    ("level ; r: X = A B ; s: Y = A B C ; end ;", "a/A b/B c/C", 1, 2, "the scan took Y{a b c} (from s) first"),
    ("r: X = (X | A) B ;", "a/A b/B c/B d/D", 1, 3, "it built X{a b c} (from r)"),
    ("r: X = (X | A) B ;", "a/A b/B c/B d/D", 1, 4, "it needs B, and found d/D"),
    ("r: clauses C ;", "a/A @/ b/B", 1, 2, "the words are in different clauses"),
]


@pytest.mark.parametrize(("rules", "text", "first", "last", "reason"), CASES)
def test_where_a_match_stopped(bench, rules, text, first, last, reason):
    stage, sentence = bench.stage(rules), bench.sentence(text)
    [rule] = [rule for rule in stage.rules if rule.name == "r"]
    stop = stage.why_not(sentence, rule, first, last)
    assert stop.reason.endswith(reason)
    assert stop.matched == reason.startswith("it built")
    assert sentence.root is None


def test_words_outside_the_sentence_are_refused(bench):
    stage = bench.stage("X = A ;")
    with pytest.raises(ArcloomError, match="has words 1 to 1"):
        stage.why_not(bench.sentence("a/A"), stage.rules[0], 1, 2)


def test_rules_linking_leaves_out_rules_that_only_copy(bench):
    stage = bench.stage("a: X(m[]) = A:m B:head ; b: Y(m[]) = X:^ ; c: Z(m[p][]) = A:m[p] B:head / _ A , _ B ;")
    assert [rule.name for rule in stage.rules] == ["a", "b", "c"]
    assert [rule.name for rule in stage.rules_linking("m")] == ["a", "c"]
    assert [rule.name for rule in stage.rules_linking("m:p")] == ["c"]
