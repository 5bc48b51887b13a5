"""What the constraints keep and remove, and which of them the treebank's own analyses break."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from arcloom.errors import ArcloomError
from arcloom.model import Reading, Rule, Sentence, Word
from arcloom.model.nodes import NO_READING
from arcloom.pipeline import Parser, stages_of
from arcloom.system import progress
from arcloom.system.memo import Memo
from arcloom.workbench.evaluate.mistakes import Focus
from arcloom.workbench.evaluate.scoring import percent
from arcloom.workbench.evaluate.sheet import scored_features
from arcloom.workbench.evaluate.treebank import Gold, parser_input
from arcloom.workbench.examples.expectations import spell_words

#: Three ways to tell one reading from another, coarsest first.
_MEASURES = ("categories", "readings", "with_functions")
_QUOTED_WORDS = 40


@dataclass(slots=True)
class _Kept:
    words: int = 0
    right_before: int = 0
    right_after: int = 0
    all_before: int = 0
    all_after: int = 0

    def add(self, right: Hashable, before: set[Hashable], after: set[Hashable]) -> None:
        self.words += 1
        self.right_before += right in before
        self.right_after += right in after
        self.all_before += len(before)
        self.all_after += len(after)

    def figures(self) -> dict[str, float]:
        wrong_before, wrong_after = self.all_before - self.right_before, self.all_after - self.right_after
        return {
            "available": percent(self.right_before, self.words),
            "right_kept": percent(self.right_after, self.right_before),
            "wrong_removed": percent(wrong_before - wrong_after, wrong_before),
            "per_word_before": round(self.all_before / self.words, 2),
            "per_word_after": round(self.all_after / self.words, 2),
        }


class ConstraintScores:
    def __init__(self) -> None:
        self._kept = {measure: _Kept() for measure in _MEASURES}
        self._broken: defaultdict[Rule, list[Sentence]] = defaultdict(list)
        self._gave_way: Counter[Rule] = Counter()
        self._not_mapped: Counter[str] = Counter()
        self._sentences_breaking = self._sentences_relaxed = 0
        self._rules: Sequence[Rule] = ()
        self._has_weights = False

    def count_giving_way(self, sentence: Sentence) -> None:
        self._gave_way.update(sentence.relaxed)
        self._sentences_relaxed += bool(sentence.relaxed)

    def measure(self, parser: Parser, golds: Sequence[Gold], level: str, uses_weights: bool) -> None:
        """The gold sentences must have their function tags and boundaries."""
        stage = stages_of(parser)["constraints"]
        if stage is None:
            raise ArcloomError("the grammar has no constraints to measure")
        self._rules, self._has_weights = stage.rules, uses_weights and stages_of(parser)["weights"] is not None
        mapped = Memo[tuple[str, Reading], list[str]](lambda key: stage.functions_of(Word(1, key[0]), key[1]))

        def offered(word: Word, reading: Reading) -> list[str]:
            return mapped[word.form, Reading(lemma=reading.lemma, category=reading.category, tags=reading.tags)]

        gold_words = (word for gold in golds for word in gold.sentence.words)
        level = "tags" if level == "tags" else "words"
        with progress.working("Measuring the constraints", "sentences", 2 * len(golds)) as task:
            for sentence in parser.using(until="weights").run(parser_input(golds, level), level):
                for word, left, gold in zip(sentence.words, stage.surviving(sentence), gold_words, strict=False):
                    self._count_readings(word, left, gold, offered)
                task.advance()
            for sentence in _gold_analyses(parser, golds):
                broken = stage.broken(sentence)
                self._sentences_breaking += bool(broken)
                for rule in broken:
                    self._broken[rule].append(sentence)
                for word in sentence.words:
                    if word.readings and word.function not in (offered(word, word.readings[0]) or [word.function]):
                        self._not_mapped[f"{word.category} {word.function}"] += 1
                task.advance()

    def _count_readings(
        self, word: Word, left: list[Reading], gold: Word, offered: Callable[[Word, Reading], list[str]]
    ) -> None:
        def keys(readings: list[Reading]) -> list[tuple[Hashable, Hashable, Hashable]]:
            return [
                _keys(reading, function)
                for reading in readings
                for function in [name for name, _ in reading.functions] or offered(word, reading) or [""]
            ]

        right = _keys(gold.readings[0] if gold.readings else NO_READING, gold.function)
        before, after = keys(word.readings), keys(left)
        for measure, kept in enumerate(self._kept.values()):
            available = {key[measure] for key in before}
            kept.add(right[measure], available, available.intersection(key[measure] for key in after))

    def results(self, focus: Focus) -> dict[str, Any]:
        rules = [rule for rule in self._rules if focus.wants_rule(rule.name)]
        rules = rules if focus.rules else [rule for rule in rules if self._broken[rule] or self._gave_way[rule]]
        rules.sort(key=lambda rule: (-len(self._broken[rule]), -self._gave_way[rule]))
        return {
            "weights": self._has_weights,
            "gave_way": self._sentences_relaxed,
            "broken_by_gold": self._sentences_breaking,
            "kept": {measure: kept.figures() for measure, kept in self._kept.items()},
            "not_mapped": dict(self._not_mapped.most_common(focus.top or None)),
            "rules": [
                {"name": rule.name, "file": rule.file, "line": rule.line}
                | {"broken_by_gold": len(self._broken[rule]), "gave_way": self._gave_way[rule]}
                | {"examples": _shortest(self._broken[rule], focus.examples)}
                for rule in rules[: focus.top or None]
            ],
        }


def _keys(reading: Reading, function: str) -> tuple[Hashable, Hashable, Hashable]:
    features = _features[reading.tags]
    return reading.category, (reading.category, features), (reading.category, features, function)


def _scored_features(tags: tuple[str, ...]) -> frozenset[str]:
    return scored_features("|".join(tag for tag in tags if "=" in tag))


_features = Memo(_scored_features, 8192)


def _gold_analyses(parser: Parser, golds: Sequence[Gold]) -> Iterator[Sentence]:
    """Copies of the gold sentences, with the lexical classes that the grammar gives their words."""
    gold_words = (word for gold in golds for word in gold.sentence.words)
    for sentence in parser.using(until="morphology").run(parser_input(golds, "tags")):
        for word, gold in zip(sentence.words, gold_words, strict=False):
            word.function, word.boundary = gold.function, gold.boundary
        sentence.words[0].boundary = "@@"
        yield sentence


def _shortest(sentences: list[Sentence], count: int) -> list[dict[str, Any]]:
    """The shortest sentences show the fault best."""
    return [
        {"line": s.line, "text": spell_words(s.words[:_QUOTED_WORDS]) + " …" * (len(s.words) > _QUOTED_WORDS)}
        for s in sorted(sentences, key=lambda sentence: len(sentence.words))[:count]
    ]
