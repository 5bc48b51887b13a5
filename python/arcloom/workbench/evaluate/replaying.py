"""The parser and the input that an evaluation had, so that an error which it quotes can be made again."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from arcloom.errors import ArcloomError
from arcloom.model import Sentence
from arcloom.pipeline import Parser
from arcloom.training.jackknife import blocks
from arcloom.workbench.evaluate.evaluation import Trial, parts
from arcloom.workbench.evaluate.sheet import Sheet, without_spaces
from arcloom.workbench.evaluate.treebank import Gold, parser_input, read_treebank


def replay(trial: Trial, line: int | None = None) -> tuple[Parser, list[Sentence]]:
    """One fold's parser, and that fold's sentences or the one at a line, as they are before the morphology."""
    treebank = read_treebank(trial.treebank, trial.encoding)
    if line:
        place = bisect_right(treebank, line, key=lambda sentence: sentence.line) - 1
        if place < 0:
            raise ArcloomError(f"{trial.treebank}: no sentence starts at or before line {line}")
        trial = _with_fold_of(trial, treebank, place)
    ((parser, golds),) = parts(trial, treebank)
    if not line:
        return parser, list(_tokenised(parser, golds, trial))
    place -= treebank.index(golds[0].sentence)
    if trial.level == "text":
        return parser, list(_overlapping(_tokenised(parser, golds, trial), golds[: place + 1]))
    return parser, list(_tokenised(parser, [golds[place]], trial))


def _tokenised(parser: Parser, golds: Sequence[Gold], trial: Trial) -> Iterator[Sentence]:
    for sentence in parser.using(until="tokens").run(parser_input(golds, trial.level), trial.keep):
        sentence.stage = "tokens"  # So that the next run takes the words as they are.
        yield sentence


def _with_fold_of(trial: Trial, treebank: Sequence[Sentence], place: int) -> Trial:
    if not trial.folds or len(treebank) < trial.folds:
        return trial
    fold = next(number for number, block in enumerate(blocks(treebank, trial.folds), 1) if place in block)
    if trial.only_folds and fold not in trial.only_folds:
        where = f"{trial.treebank}:{treebank[place].line}"
        raise ArcloomError(
            f"{where}: the sentence is in fold {fold} of {trial.folds}; give --fold {fold}, or no --fold"
        )
    return replace(trial, only_folds=[fold])


def _overlapping(sentences: Iterable[Sentence], golds: Sequence[Gold]) -> Iterator[Sentence]:
    """The sentences that share text with the last of the gold ones. The tokeniser may have cut it otherwise."""
    sheet = Sheet()
    for gold in golds:
        sheet.add(*gold)
    start, end = sheet.sentences[-1]
    reached = 0
    for sentence in sentences:
        reached += len(without_spaces(sentence.text))
        if reached > start:
            yield sentence
        if reached >= end:
            return
