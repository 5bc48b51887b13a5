import random
import re

import pytest

from arcloom import training
from arcloom.training.functions import FunctionScheme
from arcloom.training.gold import GoldTree
from toy_treebank import grammar_in, read

FIN = "VerbForm=Fin"


def annotated(folder, text, manifest='name = "x"', **files):
    (sentence,) = read(text)
    training.annotate(grammar_in(folder, manifest, **files), sentence)
    return sentence.words


def test_a_function_tag_is_the_label_and_the_side_of_the_head(tmp_path):
    words = annotated(tmp_path, "my/PRON/2/nmod:poss cat/NOUN/3/nsubj ate/VERB/0/root it/PRON/3/obj ./PUNCT/3/punct")
    assert [word.function for word in words] == ["nmod-poss>", "nsubj>", "root", "<obj", "punct"]


def test_tags_are_refined_by_category_or_set(tmp_path):
    manifest = """declarations = ["a.declarations"]
    [train.functions]
    undirected = []
    refine = { advmod = ["ADJ", "$Open"], "<conj" = ["VERB"], "nmod-poss>" = ["$Open"] }"""
    text = "so/ADV/2/advmod big/ADJ/4/amod my/PRON/4/nmod:poss cat/NOUN/0/root too/ADV/4/advmod x/X/4/conj !/X/4/punct"
    words = annotated(tmp_path, text, manifest, a_declarations="set Open = NOUN ADJ ;")
    expected = ["advmod>/ADJ", "amod>", "nmod-poss>/Open", "root", "<advmod/Open", "<conj", "<punct"]
    assert [word.function for word in words] == expected


def test_rare_tags_fold_into_coarser_ones():
    scheme = FunctionScheme(undirected=(), minimum=2, refine={"obl-a": {"V": "V"}})
    (tree,) = map(GoldTree.of, read("v/V/0/root a/N/1/obl:a b/N/1/obl:b c/N/1/list d/N/1/obj e/N/1/obj"))
    inventory = scheme.inventory([tree])
    assert inventory == ["<dep", "<obj", "<obl", "root"]
    assert scheme.tags(tree, inventory) == ["root", "<obl", "<obl", "<dep", "<obj", "<obj"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            f"dogs/N/5/nsubj that/P/3/nsubj bark/V/1/acl:relcl/{FIN} ,/X/1/punct left/V/0/root/{FIN}",
            "@@ dogs @< that @ bark @ , @> left",
        ),
        (f"go/V/0/root/{FIN} to/P/3/mark eat/V/1/advcl", "@@ go @ to @ eat"),
        (f"go/V/0/root/{FIN} if/P/4/mark is/A/4/cop/{FIN} late/J/1/advcl", "@@ go @/ if @ is @ late"),
        (f"(/X/3/punct came/V/3/advcl/{FIN} saw/V/0/root/{FIN} )/X/2/punct", "@@ ( @ came @/ saw @ )"),
        (
            f"rat/N/5/nsubj cat/N/4/nsubj bit/V/2/acl/{FIN} ate/V/1/acl/{FIN} died/V/0/root/{FIN}",
            "@@ rat @< cat @/ bit @/ ate @> died",
        ),
        ("!/X/0/punct !/X/1/punct", "@@ ! @ !"),
    ],
)
def test_clause_boundaries(tmp_path, text, expected):
    assert " ".join(f"{word.boundary} {word.form}" for word in annotated(tmp_path, text)) == expected


def test_the_grammar_says_what_is_finite(tmp_path):
    words = annotated(tmp_path, "go/V/0/root eat/V/1/advcl/Mood=Ind", '[train.clauses]\nfinite = ["Mood=Ind"]')
    assert words[1].boundary == "@/"


def test_brackets_balance_at_depth_one_for_any_tree(tmp_path):
    chance = random.Random(5)
    texts = []
    for _ in range(300):
        order = chance.sample(range(1, 13), 12)
        heads = {word: chance.choice(order[:place] or [0]) for place, word in enumerate(order)}
        labels = {word: chance.choice(["ccomp", "obj", "punct"]) if heads[word] else "root" for word in order}
        texts.append(" ".join(f"w/V/{heads[word]}/{labels[word]}/{FIN}" for word in sorted(order)))
    sentences = read(*texts)
    training.annotate(grammar_in(tmp_path, 'name = "x"'), *sentences)
    brackets = [re.sub("[@/]", "", "".join(word.boundary for word in sentence.words)) for sentence in sentences]
    assert {found.replace("<>", "") for found in brackets} == {""}
    assert "<><>" in brackets
