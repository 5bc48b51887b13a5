"""The engine against brute force, on seeded random grammars and documents. RULE_SEEDS sets how many."""

import os
from random import Random

import pytest

from arcloom.model import documents
from arcloom.model.stage import Options
from rule_reference import Generator, World, random_text
from rule_samples import load, read

SEEDS = int(os.environ.get("RULE_SEEDS", 36))


def sample(seed, sizes=None):
    random = Random(seed)
    sentences = read(random_text(random, sizes or [random.randint(2, 6), 1]))
    for sentence in sentences:
        for word in sentence.words:
            word.boundary = random.choice(["@", "@", "@/"])
        for phrase in sentence.phrases:
            phrase.head = random.choice([None, *phrase.words])
    return sentences


def worlds_of(sentences):
    return [World(document.sentences) for document in documents(sentences)]


def described(world, relations, features_of):
    return sorted(
        (name, sorted(features), [world.key[node] for node in args], enhanced)
        for name, features, args, enhanced in relations
    ), {world.key[node]: dict(features_of(node)) for node in world.key}


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_batching_gives_what_brute_force_does(seed):
    random = Random(f"grammar {seed}")
    sentences = sample(seed)
    worlds = worlds_of(sentences)
    text = Generator(random).grammar(7, worlds)
    size = random.randint(1, 4)
    batches = [sentences[start : start + size] for start in range(0, len(sentences), size)]
    streamed = load(text).stream(batches, Options(trace=seed % 2 == 0))
    assert [sentence for batch in streamed for sentence in batch] == sentences
    for world in worlds:
        made = [relation for sentence in world.sentences for relation in sentence.relations]
        relations = [(each.name, each.features, each.args, each.layer == "enhanced") for each in made]
        wanted = described(world, world.relations, world.features.get)
        assert described(world, relations, lambda node: node.features) == wanted, text


@pytest.mark.parametrize("seed", range(SEEDS // 6))
def test_why_not_says_made_of_just_the_relations_that_were(seed):
    random = Random(f"questions {seed}")
    stage = load(Generator(random).grammar(5, worlds_of(sample(seed))))
    parsed, plain = sample(seed), sample(seed)
    stage.run(parsed, Options())
    twin = {}
    for after, before in zip(parsed, plain, strict=True):
        twin |= zip(after.root.walk(), before.root.walk(), strict=True)
    made = [(each.name, each.args) for sentence in parsed for each in sentence.relations]
    guesses = [(random.choice("rt"), tuple(random.choices(sentence.words, k=2))) for sentence in parsed[:2]]
    for name, args in guesses + made[:2]:
        kinds = [obstacle.kind for obstacle in stage.why_not(plain, name, {}, [twin[node] for node in args])]
        assert ("made" in kinds) == ((name, args) in made)


@pytest.mark.parametrize("seed", range(SEEDS // 6))
def test_a_document_longer_than_the_reach_streams_exactly(seed):
    generator = Generator(Random(f"long {seed}"))
    generator.across = True
    stage = load(generator.grammar(4, worlds_of(sample(seed, sizes=[4]))))
    whole, streamed = (sample(seed, sizes=[40]) for _ in "ab")
    stage.run(whole, Options())
    list(stage.stream((streamed[start : start + 3] for start in range(0, 40, 3)), Options()))
    assert [list(map(str, each.relations)) for each in streamed] == [list(map(str, each.relations)) for each in whole]
