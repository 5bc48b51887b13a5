"""Moving batches of sentences through the stages."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator

from arcloom.model import STAGES, Sentence
from arcloom.model.stage import Options, Stage
from arcloom.pipeline.entry_level import stages_needed
from arcloom.system.tuning import tuned_steps

#: Large enough to make each call into compiled code or Prolog worth its cost, small enough to stay in the CPU's cache.
BATCH_WORDS = 4000


def batched(sentences: Iterable[Sentence], size: int = BATCH_WORDS) -> Iterator[list[Sentence]]:
    batch: list[Sentence] = []
    words = 0
    for sentence in sentences:
        batch.append(sentence)
        words += len(sentence.words) + 1
        if words >= size or sentence.flush:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch


def through(
    name: str, stage: Stage | None, batches: Iterable[list[Sentence]], options: Options
) -> Iterator[list[Sentence]]:
    """Run one stage over the sentences that need it, and pass all of them on in order."""
    position = STAGES.index(name)
    if stage is None:
        finished = _without_stage(name, batches)
    elif stage.reach:
        finished = _across_sentences(name, stage, batches, options)
    else:
        finished = _within_sentences(name, stage, batches, options)
    earlier = ("", *STAGES[:position])
    for batch in tuned_steps(finished):
        for sentence in batch:
            if sentence.stage in earlier:
                sentence.stage = name
        yield batch


def _needing(name: str, batch: list[Sentence]) -> list[Sentence]:
    return [sentence for sentence in batch if name in stages_needed(sentence)]


def _within_sentences(
    name: str, stage: Stage, batches: Iterable[list[Sentence]], options: Options
) -> Iterator[list[Sentence]]:
    for batch in batches:
        if chosen := _needing(name, batch):
            stage.run(chosen, options)
        yield batch


def _across_sentences(
    name: str, stage: Stage, batches: Iterable[list[Sentence]], options: Options
) -> Iterator[list[Sentence]]:
    """Such a stage may hold sentences back, so the ones that it never sees wait for their turn here."""
    waiting: deque[tuple[Sentence, bool]] = deque()

    def feed() -> Iterator[list[Sentence]]:
        for batch in batches:
            marked = [(sentence, name in stages_needed(sentence)) for sentence in batch]
            waiting.extend(marked)
            yield [sentence for sentence, is_needed in marked if is_needed]

    for finished in stage.stream(feed(), options):
        count = len(finished)
        ready = []
        while waiting and (count or not waiting[0][1]):
            sentence, is_needed = waiting.popleft()
            count -= is_needed
            ready.append(sentence)
        if ready:
            yield ready
    if waiting:
        yield [sentence for sentence, _ in waiting]


def _without_stage(name: str, batches: Iterable[list[Sentence]]) -> Iterator[list[Sentence]]:
    for batch in batches:
        for sentence in _needing(name, batch) if name == "constraints" else ():
            _take_best_ranked(sentence)
        yield batch


def _take_best_ranked(sentence: Sentence) -> None:
    """With no constraints to choose, each word's function and boundary are the ones that the weights put first."""
    for word in sentence.words:
        if word.readings and word.readings[0].functions:
            word.function = word.readings[0].functions[0][0]
        if word.boundaries:
            word.boundary = "@@" if word.id == 1 else word.boundaries[0][0]
