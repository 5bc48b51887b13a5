from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.model import FALLBACK, Relation, Sentence, Word


def sentence_with(size, links):
    words = [Word(number, f"w{number}") for number in range(1, size + 1)]
    relations = [
        Relation("link", (words[head - 1], words[dependent - 1]), layer=layer)
        if head
        else Relation("root", (words[dependent - 1],), layer=layer)
        for head, dependent, layer in links
    ]
    return Sentence(words, relations=relations)


def heads(sentence):
    return [link.args[0].id if len(link.args) == 2 else 0 for link in sentence.tree()]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(1, 6), st.sampled_from(["basic", "packed", "enhanced"]))))
def test_any_relations_give_one_tree(links):
    found = heads(sentence_with(6, links))
    assert found.count(0) == 1
    for word in range(1, 7):
        for _ in range(6):
            word = word and found[word - 1]
        assert word == 0


def test_unattached_words_get_marked_links_to_the_largest_subtree():
    sentence = sentence_with(4, [(3, 2, "basic"), (1, 4, "enhanced")])
    assert heads(sentence) == [3, 3, 0, 3]
    assert [link.rule is FALLBACK for link in sentence.tree()] == [True, False, True, True]


def test_the_shortest_packed_link_stands_for_its_packing():
    assert heads(sentence_with(3, [(1, 2, "basic"), (1, 3, "packed"), (2, 3, "packed")])) == [0, 1, 2]
