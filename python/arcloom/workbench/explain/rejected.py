"""Noting on each word the readings that it lost, and what removed them, for the page of pictures."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator

from arcloom.errors import LimitError, collecting_warnings
from arcloom.formats.drawing.html import REJECTED
from arcloom.model import Sentence
from arcloom.pipeline import Parser
from arcloom.pipeline.pipeline import Pipeline
from arcloom.workbench.explain.choices import rejected_readings
from arcloom.workbench.explain.history import History

#: Each rejected reading costs a search of its own, so a long run notes them only for its start.
NOTED_SENTENCES = 50


def finish_noting_rejected(pipeline: Pipeline, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """As `Pipeline.finish`."""
    if pipeline.choices.get("until") in ("tokens", "morphology", "weights"):
        yield from pipeline.finish(sentences)
        return
    inputs: dict[int, Sentence] = {}

    def copied() -> Iterator[Sentence]:
        for sentence in sentences:
            if sentence.number < NOTED_SENTENCES:
                inputs[sentence.number] = copy.deepcopy(sentence)
            yield sentence

    for parse in pipeline.finish(copied()):
        if given := inputs.pop(parse.number, None):
            with collecting_warnings():  # The parse itself has given them.
                note_rejected(History(Parser(pipeline), [given]), [parse])
        yield parse


def note_rejected(history: History, parses: Iterable[Sentence]) -> None:
    """`parses` are the history's own sentences, or another parse of the same input."""
    if not history.has_seen("constraints"):
        return
    for analysed, own, parse in zip(
        history.after("morphology").sentences, history.final.sentences, parses, strict=True
    ):
        if not analysed.words:  # A lattice gets its words only from the reading that wins.
            continue
        for known, word in zip(own.words, parse.words, strict=True):
            try:
                lines = "\n".join(rejected_readings(history, known))
            except LimitError as error:
                lines = str(error)
            word.extras = {**(word.extras or {}), REJECTED: lines}
