"""Training the teacher on a treebank, and labelling sentences with it."""

from __future__ import annotations

import math
import pickle
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import TypeAlias

import torch

from arcloom.errors import ArcloomError
from arcloom.model import Reading, Relation, Rule, Sentence, Word, split_label
from arcloom.system import progress
from arcloom.system.output import open_output
from arcloom.teacher.encoder import Encoder, batches, number_type
from arcloom.teacher.network import IGNORED, Labels, Network
from arcloom.training.gold import GoldTree, is_tree

_BATCH_WORDS = 350
_RATE = 0.002
#: So many sentences are encoded together.
_AT_ONCE = 1000
#: Longer sentences in plain text are mostly lists, or two sentences run together.
_LONGEST = 60
#: Other languages' sentences are shown so many times in all, during this first share of the epochs.
_RELATED_PASSES, _RELATED_SHARE = 3, 0.75
_TEACHER = Rule("teacher", "input")

#: A category, and then features.
Tags: TypeAlias = tuple[str, ...]


@dataclass
class Teacher:
    encoder_name: str
    layers: int
    tags: list[Tags]
    relations: list[str]

    def __post_init__(self) -> None:
        torch.set_num_threads(1)  # A second thread costs more than it gives when anything else is running.
        torch.manual_seed(0)
        self._encoder = Encoder(self.encoder_name, self.layers)
        self._network = Network(self._encoder.width, self.tags, len(self.relations))

    @classmethod
    def trained(
        cls, treebank: Iterable[Sentence], encoder: str, layers: int, epochs: int, related: Iterable[Sentence] = ()
    ) -> Teacher:
        """`related` has trees of other languages, which teach heads and relations but no tags."""
        trees = [GoldTree.of(sentence) for sentence in treebank if is_tree(sentence)]
        if not trees:
            raise ArcloomError("the treebank has no sentence with categories and a whole tree")
        tags = sorted({_tags(word) for tree in trees for word in tree.words})
        teacher = cls(encoder, layers, tags, sorted({label for tree in trees for label in tree.labels}))
        teacher._learn(trees, [GoldTree.of(sentence) for sentence in related if is_tree(sentence)], epochs)
        return teacher

    @classmethod
    def read(cls, path: Path) -> Teacher:
        try:
            *settings, weights = torch.load(path, weights_only=True)
            teacher = cls(*settings)
            teacher._network.load_state_dict(weights)
        except (OSError, EOFError, RuntimeError, TypeError, ValueError, pickle.UnpicklingError):
            raise ArcloomError(f"{path}: not a teacher that this Arcloom saved; remove it to train anew") from None
        return teacher

    def write(self, path: Path) -> None:
        with open_output(path) as file:
            torch.save([self.encoder_name, self.layers, self.tags, self.relations, self._network.state_dict()], file)

    def label(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """Those of the sentences that get a tree, labelled. Lemmas come from the readings that their words have."""
        wanted = (sentence for sentence in sentences if 0 < len(sentence.words) <= _LONGEST)
        while part := list(islice(wanted, _AT_ONCE)):
            for sentence, labels in zip(part, self._labels([sentence.words for sentence in part]), strict=True):
                if is_tree(labelled := self._labelled(sentence, labels)):
                    yield labelled

    def score(self, treebank: Iterable[Sentence]) -> float:
        """The labelled attachment score from the treebank's own words, in per cent. Subtypes do not count."""
        trees = [GoldTree.of(sentence) for sentence in treebank if sentence.words]
        right = [
            head - 1 == gold_head and self.relations[relation].split(":")[0] == gold_label.split(":")[0]
            for tree, labels in zip(trees, self._labels([tree.words for tree in trees]), strict=True)
            for head, relation, gold_head, gold_label in zip(
                labels.heads.tolist(), labels.relations.tolist(), tree.heads, tree.labels, strict=True
            )
        ]
        return 100 * sum(right) / max(len(right), 1)

    def _learn(self, own: list[GoldTree], related: list[GoldTree], epochs: int) -> None:
        trees, vectors = own + related, []
        with progress.working("Encoding the treebank", "sentences", len(trees)) as task:
            for start in range(0, len(trees), _AT_ONCE):
                vectors += self._vectors([tree.words for tree in trees[start : start + _AT_ONCE]])
                task.done = len(vectors)
        gold = [*self._targets(own, has_tags=True), *self._targets(related, has_tags=False)]
        self._network.standardise(vectors[: len(own) : len(own) // _AT_ONCE + 1])
        chance = random.Random(0)
        others = chance.sample(range(len(own), len(trees)), len(related)) * _RELATED_PASSES
        each = math.ceil(len(others) / math.ceil(epochs * _RELATED_SHARE))
        optimiser = torch.optim.AdamW(self._network.parameters(), betas=(0.9, 0.95), weight_decay=0.05, fused=True)
        self._network.train()
        for epoch in progress.track(range(epochs), "Training the teacher", "epochs", epochs):
            shown = [*range(len(own)), *others[epoch * each : (epoch + 1) * each]]
            lengths = [len(trees[place].words) * chance.uniform(0.85, 1.15) for place in shown]
            groups = [[shown[place] for place in group] for group in batches(lengths, _BATCH_WORDS)]
            chance.shuffle(groups)
            for step, group in enumerate(groups):
                done = (epoch + (step + 0.5) / len(groups)) / epochs
                optimiser.param_groups[0]["lr"] = _RATE * min(20 * done, 1 - done)
                with _arithmetic():
                    loss = self._network.loss([vectors[place] for place in group], [gold[place] for place in group])
                optimiser.zero_grad()
                loss.backward()
                torch.nn.utils.clip_grad_norm_(self._network.parameters(), 2.0)
                optimiser.step()

    def _targets(self, trees: list[GoldTree], *, has_tags: bool) -> Iterator[Labels]:
        """A subtype that the teacher lacks counts as its main relation."""
        tags = {tags: number for number, tags in enumerate(self.tags)}
        relations = {label: number for number, label in enumerate(self.relations)}
        for tree in trees:
            yield Labels(
                torch.tensor([tags[_tags(word)] if has_tags else IGNORED for word in tree.words]),
                torch.tensor(tree.heads) + 1,
                torch.tensor([relations.get(name, relations.get(name.split(":")[0], IGNORED)) for name in tree.labels]),
            )

    def _vectors(self, sentences: Sequence[Sequence[Word]]) -> list[torch.Tensor]:
        return self._encoder.vectors([[word.form for word in words] for words in sentences])

    def _labels(self, sentences: Sequence[Sequence[Word]]) -> list[Labels]:
        vectors = self._vectors(sentences)
        found: dict[int, Labels] = {}
        self._network.eval()
        with torch.no_grad(), _arithmetic():
            for group in batches(list(map(len, sentences)), 4 * _BATCH_WORDS):
                found.update(zip(group, self._network.label([vectors[place] for place in group]), strict=True))
        return [found[place] for place in range(len(sentences))]

    def _labelled(self, sentence: Sentence, labels: Labels) -> Sentence:
        words = [
            replace(word, readings=[_reading(word, self.tags[number])])
            for word, number in zip(sentence.words, labels.tags.tolist(), strict=True)
        ]
        relations = []
        for word, head, number in zip(words, labels.heads.tolist(), labels.relations.tolist(), strict=True):
            name, features = split_label(self.relations[number])
            if (name == "root") == (head == 0):
                relations.append(Relation(name, (words[head - 1], word) if head else (word,), features, _TEACHER))
        return replace(sentence, words=words, relations=relations)


def _arithmetic() -> torch.autocast:
    return torch.autocast("cpu", torch.bfloat16, enabled=number_type() == torch.bfloat16)


def _tags(word: Word) -> Tags:
    return word.category, *word.readings[0].tags


def _reading(word: Word, tags: Tags) -> Reading:
    category, features = tags[0], tags[1:]
    alike = [reading for reading in word.readings if reading.category == category]
    closest = max(alike, key=lambda reading: len(set(reading.tags) & set(features)), default=None)
    return Reading(lemma=closest.lemma if closest else word.form, category=category, tags=features)
