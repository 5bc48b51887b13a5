from random import Random

import pytest

from arcloom.rules.running.transposing import masks_of
from rule_samples import found, parse


@pytest.mark.parametrize("slots", [7, 8, 300])
def test_masks_hold_the_nodes_that_pass_each_test(slots):
    random = Random(slots)
    sentences = [[random.getrandbits(slots) << 1 for _ in range(size)] for size in (*range(1, 4), *range(50, 66), 130)]
    sentences.insert(2, [0])
    all_masks = masks_of([bits for each in sentences for bits in each], list(map(len, sentences)), slots)
    for passed, written in zip(sentences, all_masks, strict=True):
        masks = {slot: sum((bits >> slot & 1) << node for node, bits in enumerate(passed, 1)) for slot in range(301)}
        assert sorted(written) == sorted(mask << slots.bit_length() | slot for slot, mask in masks.items() if mask)


@pytest.mark.parametrize("length", [2, 1023, 1024, 2100])
def test_links_and_features_reach_the_end_of_any_sentence(length):
    (sentence,) = parse("tree t ; if (A#1 & B#2) t(#1,#2), #2[seen] ;", "x/X " * (length - 2) + "a/A b/B")
    assert list(map(str, sentence.relations)) == ["t(a,b)"]
    assert [word.id for word in sentence.words if word.features] == [length]


@pytest.mark.parametrize("odd", ["a|b", 'a"b', "ab"])
def test_values_keep_their_spelling_beside_an_attribute_that_no_word_has(odd):
    rule = "if (A#1 & B#2 & #1.form = #2.form & agree(#1,#2,Case)) r(#1,#2) ;"
    assert found(rule, f"a/A {odd}/A b/B {odd}/B") == f"r({odd},{odd})"
