import random
from collections import Counter
from itertools import islice, product
from math import comb

from arcloom.model import Relation, Sentence, Word


def sentence_of(size, basic, packed):
    words = [Word(n, f"w{n}") for n in range(1, size + 1)]
    relations = [
        Relation("d", (words[h - 1], words[d - 1]), layer=layer)
        if h
        else Relation("root", (words[d - 1],), layer=layer)
        for layer, links in (("basic", basic), ("packed", packed))
        for h, d in links
    ]
    return Sentence(words, relations=relations)


def ends(relation):
    return relation.args[0].id if len(relation.args) == 2 else 0, relation.args[-1].id


def cross(one, other):
    (a, b), (c, d) = sorted([sorted(one), sorted(other)])
    return a < c < b < d


def cyclic(links):
    heads = {dependent: head for head, dependent in links}
    for word in heads:
        for _ in range(len(heads) + 1):
            word = heads.get(word)
        if word is not None:
            return True
    return False


def by_listing(basic, packed):
    options = [[link for link in packed if link[1] == word] for word in {dependent for _, dependent in packed}]
    return Counter(
        frozenset([*basic, *chosen])
        for chosen in product(*options)
        if not cyclic([*basic, *chosen]) and not any(cross(a, b) for a in chosen for b in [*basic, *chosen])
    )


def test_random_packings_agree_with_listing_every_choice():
    rng = random.Random(1)
    counts = Counter()
    for _ in range(2500):
        size = rng.randint(2, 8)
        basic, packed = [], []
        for word in range(1, size + 1):
            others = [head for head in range(rng.random() < 0.8, size + 1) if head != word]
            heads = rng.sample(others, min(len(others), rng.choice([0, 1, 1, 2, 3])))
            (packed if len(heads) > 1 else basic).extend((head, word) for head in heads)
        if cyclic(basic):
            continue
        packing, wanted = sentence_of(size, basic, packed).packing(), by_listing(basic, packed)
        assert Counter(frozenset(map(ends, tree)) for tree in packing.trees()) == wanted, (basic, packed)
        assert packing.count() == wanted.total(), (basic, packed)
        counts[min(wanted.total(), 3)] += 1
    assert min(counts[n] for n in range(4)) > 100


def test_a_long_compound_is_counted_and_listed_lazily():
    size = 50
    packed = [(head, word) for word in range(1, size) for head in range(word + 1, size + 1)]
    packing = sentence_of(size, [], packed).packing()
    assert packing.count() == comb(2 * (size - 1), size - 1) // size
    assert len({tuple(tree) for tree in islice(packing.trees(), 5)}) == 5


def test_a_word_with_a_basic_link_is_not_packed():
    packing = sentence_of(3, [(1, 2)], [(3, 2), (1, 3), (2, 3)]).packing()
    assert {word.id: len(links) for word, links in packing.choices.items()} == {3: 2}
    assert packing.count() == 2


def test_an_empty_sentence_has_one_empty_tree():
    assert list(Sentence().packing().trees()) == [[]]
