"""The engine against brute force, on seeded random grammars and documents. RULE_SEEDS sets how many."""

import os
from random import Random

import pytest

from arcloom.model import documents
from arcloom.stage import Options
from rule_reference import Generator, World, random_text
from rule_samples import load, read


def sample(seed):
    random = Random(seed)
    sentences = read(random_text(random))
    for sentence in sentences:
        for word in sentence.words:
            word.boundary = random.choice(["@", "@", "@/"])
        for phrase in sentence.phrases:
            phrase.head = random.choice([None, *phrase.words])
    return sentences


def described(world, relations, features_of):
    return sorted(
        (name, sorted(features), [world.key[node] for node in args], enhanced)
        for name, features, args, enhanced in relations
    ), {world.key[node]: dict(features_of(node)) for node in world.key}


@pytest.mark.parametrize("seed", range(int(os.environ.get("RULE_SEEDS", 60))))
def test_any_batching_gives_what_brute_force_does(seed):
    random = Random(f"grammar {seed}")
    text, rules = Generator(random).grammar(7)
    sentences = sample(seed)
    worlds = [World(document.sentences) for document in documents(sentences)]
    for world in worlds:
        for rule in rules:
            rule.meaning(world)
    size = random.randint(1, 4)
    batches = [sentences[start : start + size] for start in range(0, len(sentences), size)]
    streamed = load(text).stream(batches, Options(trace=seed % 2 == 0))
    assert [sentence for batch in streamed for sentence in batch] == sentences
    for world in worlds:
        made = [relation for sentence in world.sentences for relation in sentence.relations]
        relations = [(each.name, each.features, each.args, each.layer == "enhanced") for each in made]
        wanted = described(world, world.relations, world.features.get)
        assert described(world, relations, lambda node: node.features) == wanted, text
