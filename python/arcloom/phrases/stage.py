"""The cascade as a stage of the pipeline."""

from __future__ import annotations

from arcloom.errors import ArcloomError
from arcloom.model import Phrase, Rule, Sentence, split_label
from arcloom.model.stage import Options, Stage
from arcloom.phrases.explaining import Stop, find_stop
from arcloom.phrases.program import Chunks, Level, Program
from arcloom.phrases.running.cascade import Cascade
from arcloom.phrases.running.variables import mark_packed

#: The machines' tables start afresh at this size, which is counted in entries of about 50 bytes.
TABLE_SIZE = 600_000


class PhrasesStage(Stage):
    def __init__(self, program: Program) -> None:
        self._program = program
        self._cascade = Cascade(program)
        self._takes_chunks = any(isinstance(step, Chunks) for step in program.steps)
        self._makers = [
            (number, maker)
            for number, step in enumerate(program.steps)
            if not isinstance(step, Chunks)
            for maker in ([pattern.maker for pattern in step.patterns] if isinstance(step, Level) else [step.maker])
        ]
        self.rules = list(dict.fromkeys(maker.rule for _, maker in self._makers))

    def run(self, sentences: list[Sentence], options: Options) -> None:
        for sentence in sentences:
            given = sentence.root
            if not sentence.words or (given and (sentence.relations or not self._takes_chunks)):
                continue
            if self._cascade.growth.entries > TABLE_SIZE:
                full, self._cascade = self._cascade, Cascade(self._program)
                full.forget()
            work = self._cascade.run(sentence, trace=options.trace)
            first = work.nodes[0]
            whole = len(work.nodes) == 1 and first.category == "S"
            sentence.root = first if whole and isinstance(first, Phrase) else Phrase("S", work.nodes)
            if given:
                sentence.root.features = given.features | sentence.root.features
            sentence.relations += mark_packed(work.links)

    def rules_linking(self, label: str) -> list[Rule]:
        """The rules that can make such a link. `nmod` stands for it with any features, `nmod:poss` for `nmod[poss]`."""
        name, features = split_label(label)
        makers = (
            maker
            for _, maker in self._makers
            if any(link.name == name and features.items() <= link.features.items() for link in maker.links.values())
        )
        return list(dict.fromkeys(maker.rule for maker in makers))

    def rules_building(self, category: str | None) -> list[Rule]:
        """The rules that can build a phrase of this category; given None, of any."""
        return list(dict.fromkeys(maker.rule for _, maker in self._makers if category in (None, maker.category)))

    def why_not(self, sentence: Sentence, rule: Rule, first: int, last: int) -> Stop:
        """How far a rule got in matching the words with ids `first` to `last`. The sentence is not changed."""
        step = next((number for number, maker in self._makers if maker.rule == rule), None)
        if step is None:
            raise ArcloomError(f"'{rule.name}' is not one of the grammar's phrase rules")
        if not (1 <= first <= len(sentence.words) and 1 <= last <= len(sentence.words)):
            raise ArcloomError(f"{sentence.place} has words 1 to {len(sentence.words)}, and not {first} to {last}")
        if sentence.root and step < self._cascade.entry:
            return Stop("the input came with phrases, and skips this rule")
        return find_stop(self._cascade, step, rule, sentence, min(first, last), max(first, last))
