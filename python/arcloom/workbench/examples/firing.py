"""Parsing while noting which rules do something."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from arcloom.model import Rule, Sentence
from arcloom.pipeline import Parser, stages_of
from arcloom.pipeline.batching import batched
from arcloom.pipeline.entry_level import stages_needed
from arcloom.pipeline.respelling import clean_spellings


def finish(parser: Parser, sentences: Sequence[Sentence], until: str) -> list[set[Rule]]:
    """Take whole documents on to the end of a stage. For each sentence, the phrase and dependency rules that fired."""
    stop = "phrases" if until == "rules" else until
    fired = [_makers(sentence) for sentence in parser.using(until=stop).run(sentences, "tree")]
    if until == "rules" and (stage := stages_of(parser)["rules"]):
        for rules, changes in zip(fired, stage.firings(list(sentences)), strict=True):
            rules.update(changes)
    return fired


def fired_in(parser: Parser, sentences: Iterable[Sentence]) -> set[Rule]:
    """The rules of all three languages that fire on sentences which have been through `tokens`."""
    fired: set[Rule] = set()
    constraints, rules = stages_of(parser)["constraints"], stages_of(parser)["rules"]
    for batch in batched(parser.using(until="weights").run(_marked(sentences))):
        for sentence in batch:
            if constraints and "constraints" in stages_needed(sentence):
                with clean_spellings([sentence]):
                    fired.update(constraints.fired(sentence))
        parsed = list(parser.using(until="phrases").run(batch))
        fired.update(*map(_makers, parsed))
        fired.update(*(rules.firings(parsed) if rules else ()))
    return fired


def _marked(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """What is to be trusted of these has been settled, and a stage's name says so."""
    for sentence in sentences:
        sentence.stage = sentence.stage or "tokens"
        yield sentence


def _makers(sentence: Sentence) -> set[Rule]:
    return {phrase.rule for phrase in sentence.phrases if phrase.rule} | {link.rule for link in sentence.relations}
