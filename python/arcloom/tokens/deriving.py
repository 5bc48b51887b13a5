"""Learning the weights of the tokeniser's cues from a treebank, by logistic regression."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import exp, sqrt
from typing import TypeAlias

from arcloom.model import Sentence
from arcloom.text.spelling import normalise
from arcloom.tokens.context import Run, contraction_cues, end_cues
from arcloom.tokens.runs import runs
from arcloom.tokens.stage import TokensStage

_Example: TypeAlias = tuple[list[str], bool]

_NEXT_TO_NEVER = 0.01
_PASSES = 6
_STEP = 0.25
#: Weights are stored as whole numbers of this many to the unit, and the smallest are dropped.
_SCALE = 100
_SMALLEST = 15


def common_categories(sentences: Sequence[Sentence]) -> dict[str, str]:
    """Words seen once are left out, so that the cues for unknown words get examples too."""
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for word in sentence.words:
            if word.category and word.form.isprintable():
                seen[normalise(word.form).lower()][word.category] += 1
    return {form: counts.most_common(1)[0][0] for form, counts in seen.items() if counts.total() > 1}


def learn_ends(splitter: TokensStage, sentences: Sequence[Sentence]) -> tuple[dict[str, int], dict[str, int]]:
    """The model's `ends` and `unfinished`."""
    examples = list(_end_examples(splitter, sentences))
    seen = Counter(kind for kind, _ in examples)
    final = Counter(kind for kind, (_, ends) in examples if ends)
    unfinished = {kind: count for kind, count in seen.items() if final[kind] + 1 <= count * _NEXT_TO_NEVER}
    return _fit([example for kind, example in examples if kind not in unfinished]), unfinished


def learn_contractions(splitter: TokensStage, sentences: Sequence[Sentence]) -> dict[str, int]:
    return _fit([example for sentence in sentences for example in _contraction_examples(splitter, sentence)])


def _runs(splitter: TokensStage, sentence: Sentence) -> list[Run]:
    return [splitter.run_of(text) for found in runs([sentence.text], splitter.pattern) for _, text in found if text]


def _end_examples(splitter: TokensStage, sentences: Sequence[Sentence]) -> Iterator[tuple[str, _Example]]:
    """Each place where a sentence could end, with the kind of word before it."""
    all_runs = [_runs(splitter, sentence) for sentence in sentences]
    for number, own in enumerate(all_runs):
        goes_on = any(not (s.starts_paragraph or s.starts_document) for s in sentences[number + 1 : number + 2])
        held = own + (all_runs[number + 1][:2] if goes_on else [])
        for at in range(1, min(len(own) + 1, len(held))):
            if held[at - 1].may_end or held[at].may_start:
                cues = end_cues(held, at, held[at + 1] if at + 1 < len(held) else None)
                yield held[at - 1].last_kind, (cues, at == len(own))


def _contraction_examples(splitter: TokensStage, sentence: Sentence) -> Iterator[_Example]:
    tokens = {word.id: (word.form, False) for word in sentence.words}
    for token in sentence.multiword_tokens:
        tokens |= dict.fromkeys(range(token.first, token.last + 1), ("", False)) | {token.first: (token.form, True)}
    gold = [
        (lower, split)
        for form, split in tokens.values()
        if (lower := normalise(form).lower()) in splitter.contractions.ambiguous
    ]
    if gold:
        held = _runs(splitter, sentence)
        forms = ((normalise(token[2]).lower(), at) for at, run in enumerate(held) for token in run.tokens)
        found = [(form, at) for form, at in forms if form in splitter.contractions.ambiguous]
        if [form for form, _ in found] == [form for form, _ in gold]:
            yield from (
                (contraction_cues(form, held, at), split) for (form, at), (_, split) in zip(found, gold, strict=True)
            )


def _fit(examples: list[_Example]) -> dict[str, int]:
    """AdaGrad, in an order that is scrambled but the same every time. Examples all of one kind teach nothing."""
    if len({answer for _, answer in examples}) < 2:
        return {}
    weights: dict[str, float] = defaultdict(float)
    squares: dict[str, float] = defaultdict(lambda: 0.1)
    order = sorted(range(len(examples)), key=lambda number: number * 2654435761 % 2**32)
    for number in order * _PASSES:
        cues, answer = examples[number]
        error = answer - 1 / (1 + exp(-max(sum(map(weights.__getitem__, cues)), -30)))
        if abs(error) > 0.005:
            for cue in cues:
                squares[cue] += error * error
                weights[cue] += _STEP * error / sqrt(squares[cue])
    return {cue: scaled for cue, weight in weights.items() if abs(scaled := round(weight * _SCALE)) >= _SMALLEST}
