"""A treebank as the network learns from it: every word once with its gold reading, and once with all its readings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np

from arcloom.model import Reading
from arcloom.system.memo import Memo
from arcloom.training.network.gradients import NO_TARGET, Batch
from arcloom.weights.features import Cohorts, Encoder, Indexes, lemma_feature, tag_features, word_features
from arcloom.weights.network import BOUNDARIES

#: A use in the treebank counts for so many in silver text.
_GOLD_USES = 2
#: A rarer feature would only let the network learn the treebank by heart.
_FEWEST_USES = 3 * _GOLD_USES
#: The share of sentences shown as tagged input, and the share shown as from an analyser that gives no weights.
_TAGGED, _UNWEIGHTED = 0.35, 0.08
#: These two are times the `dropout`: the share of features that are hidden; and how often a form or lemma is seen if
#: it is hidden half of the time, as it may well be unknown in other text.
_FEATURE_DROPOUT, _HALF_HIDDEN = 0.6, 25.0 * _GOLD_USES

_View: TypeAlias = tuple[str, tuple[Reading, ...]]


class Example(NamedTuple):
    """One word."""

    form: str
    gold: Reading
    #: What morphology offers, best first, when the word's own sentence is not in the lexicon.
    offered: tuple[Reading, ...]
    function: str
    boundary: str
    #: Its form and lemma may be a name from silver text, and are no reason to give either a weight.
    is_private: bool = False


class Examples:
    def __init__(
        self,
        sentences: Sequence[Sequence[Example]],
        functions: Sequence[str],
        silver: Sequence[Sequence[Example]] = (),
        dropout: float = 0.0,
    ) -> None:
        self._gold_sentences = len(sentences)
        word_uses, tag_uses = _count_features(sentences, silver)
        sentences = [*sentences, *silver]
        words = [word for sentence in sentences for word in sentence]
        self.lengths = np.array([len(sentence) for sentence in sentences])
        self._starts = self.lengths.cumsum() - self.lengths
        views: list[Iterator[_View]] = [((w.form, (w.gold,)) for w in words), ((w.form, w.offered) for w in words)]
        numbers: dict[_View, int] = {}
        self._views = np.array([[numbers.setdefault(key, len(numbers)) for key in view] for view in views])

        self.word_features = sorted(feature for feature, uses in word_uses.items() if uses >= _FEWEST_USES)
        self.tag_features = sorted(feature for feature, uses in tag_uses.items() if uses >= _FEWEST_USES)
        uses = np.array([0, *(word_uses[feature] for feature in self.word_features)])
        self._dropout, half_hidden = _FEATURE_DROPOUT * dropout, _HALF_HIDDEN * dropout
        self._hidden = np.maximum(half_hidden / np.maximum(half_hidden + uses, 1), self._dropout)
        encoder = Encoder(self.word_features, self.tag_features)
        self._cohorts = Cohorts.of([encoder.cohort(*key) for key in numbers])

        closest: Memo[tuple[Reading, tuple[Reading, ...]], int] = Memo(lambda key: _closest(*key))
        self._best = np.array([closest[word.gold, word.offered] for word in words])
        self._offered = np.array(
            [word.offered[best].category == word.gold.category for word, best in zip(words, self._best, strict=True)],
            np.float32,
        )
        self._functions = _targets([word.function for word in words], functions)
        self._boundaries = _targets([word.boundary for word in words], BOUNDARIES)

    def epochs(self, count: int, silver_passes: int, random: np.random.Generator) -> list[Indexes]:
        """The sentences of each epoch: the whole treebank, and a share of the silver ones."""
        gold, silver = np.split(np.arange(len(self.lengths)), [self._gold_sentences])
        passes = np.concatenate([random.permutation(silver) for _ in range(silver_passes)])
        return [np.concatenate([gold, share]) for share in np.array_split(passes, count)]

    def batches(self, sentences: Indexes, size: int, random: np.random.Generator) -> Iterator[Batch]:
        """Sentences of like length go together, since a batch takes its longest's steps."""
        order = sentences[np.argsort(self.lengths[sentences] * random.uniform(0.7, 1.3, len(sentences)), kind="stable")]
        groups = np.split(order, np.flatnonzero(np.diff(self.lengths[order].cumsum() // size)) + 1)
        for group in random.permutation(len(groups)):
            yield self._batch(groups[group], random)

    def _batch(self, sentences: Indexes, random: np.random.Generator) -> Batch:
        cohorts, lengths = self._cohorts, self.lengths[sentences]
        words = np.repeat(self._starts[sentences] - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())
        draws = np.repeat(random.random(len(sentences)), lengths)
        view = (draws >= _TAGGED).astype(np.intp)
        chosen = self._views[view, words]
        readings, owners, starts = cohorts.readings_of(chosen)
        used, tags = np.unique(cohorts.tags[readings], return_inverse=True)
        tag_sets = cohorts.tag_sets[used]
        tag_sets[:, 1:] *= random.random(tag_sets[:, 1:].shape) >= self._dropout
        features, lemmas = cohorts.words[chosen], cohorts.lemmas[readings]
        # One draw a word, so that its form and its lemmas go missing together.
        luck = random.random(len(words))
        features[:, 0] *= luck >= self._hidden[features[:, 0]]
        features[:, 1:] *= random.random(features[:, 1:].shape) >= self._hidden[features[:, 1:]]
        return Batch(
            lengths=lengths,
            words=features,
            starts=starts,
            best=starts + self._best[words] * view,
            functions=self._functions[words],
            boundaries=self._boundaries[words],
            taught=self._offered[words],
            owners=owners,
            lemmas=lemmas * (luck[owners] >= self._hidden[lemmas]),
            tags=tags,
            priors=cohorts.priors[readings] * (draws < 1 - _UNWEIGHTED)[owners],
            tag_sets=tag_sets,
        )


def _count_features(
    treebank: Sequence[Sequence[Example]], silver: Sequence[Sequence[Example]]
) -> tuple[Counter[str], Counter[str]]:
    """A use in the treebank counts for `_GOLD_USES`."""
    seen: Counter[tuple[str, Reading, tuple[Reading, ...]]] = Counter()
    for sentences, uses in ((treebank, _GOLD_USES), (silver, 1)):
        for word in chain.from_iterable(sentences):
            if not word.is_private:
                seen[word.form, word.gold, word.offered] += uses
    word_uses: Counter[str] = Counter()
    tag_sets: Counter[tuple[str, tuple[str, ...], bool]] = Counter()
    for (form, gold, offered), uses in seen.items():
        for feature in {*word_features(form, len(offered)), lemma_feature(gold.lemma, gold.category)}:
            word_uses[feature] += uses
        for tags in {(reading.category, reading.tags, reading.parts > 1) for reading in (gold, *offered)}:
            tag_sets[tags] += uses
    tag_uses: Counter[str] = Counter()
    for tags, uses in tag_sets.items():
        tag_uses.update(dict.fromkeys(tag_features(*tags), uses))
    return word_uses, tag_uses


def _closest(gold: Reading, offered: tuple[Reading, ...]) -> int:
    """Which reading to teach: one of the right category, then with the fewest wrong tags, then the right lemma."""
    tags = set(gold.tags)
    distances = [
        (reading.category != gold.category, len(tags.symmetric_difference(reading.tags)), reading.lemma != gold.lemma)
        for reading in offered
    ]
    return distances.index(min(distances))


def _targets(given: Sequence[str], names: Sequence[str]) -> Indexes:
    numbers = {name: number for number, name in enumerate(names)}
    return np.array([numbers.get(name, NO_TARGET) for name in given])
