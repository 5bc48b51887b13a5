"""Parsing while noting which rules do something."""

from __future__ import annotations

from collections.abc import Sequence

from arcloom.model import Rule, Sentence
from arcloom.pipeline import Parser


def finish(parser: Parser, sentences: Sequence[Sentence], until: str) -> list[set[Rule]]:
    """Take whole documents on to the end of a stage. For each sentence, the phrase and dependency rules that fired."""
    stop = "phrases" if until == "rules" else until
    fired = [_makers(sentence) for sentence in parser.using(until=stop).run(sentences, "tree")]
    if until == "rules" and (stage := parser.stage("rules")):
        for rules, changes in zip(fired, stage.firings(list(sentences)), strict=True):
            rules.update(changes)
    return fired


def _makers(sentence: Sentence) -> set[Rule]:
    return {phrase.rule for phrase in sentence.phrases if phrase.rule} | {link.rule for link in sentence.relations}
