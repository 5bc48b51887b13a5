"""The rules stage, and how it streams.

A rule across sentences needs its neighbours as they stood after the rule before. So the stage keeps `reach` sentences
on either side of those that it finishes, as they were before any rule, and runs them all again with each batch.
Results near the edges of that window may be wrong, and are not used.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.model import Node, Relation, Rule, Sentence
from arcloom.model.stage import Options, Stage
from arcloom.notation.node_tests import is_feature
from arcloom.rules.running.encoding import Encoded
from arcloom.rules.running.engine import Engine
from arcloom.rules.running.replay import Outcome

if TYPE_CHECKING:
    from arcloom.rules.reading.statements import Block
    from arcloom.rules.reading.vocabulary import Vocabulary
    from arcloom.rules.scoring import Scorer
    from arcloom.rules.why_not import Obstacle

_USUAL = Options()


class RulesStage(Stage):
    def __init__(self, grammar: Grammar, engine: Engine) -> None:
        self.grammar, self.engine = grammar, engine
        self.rules, self.reach = engine.program.rules, engine.program.reach
        self._logic: tuple[list[Block], Vocabulary] | None = None

    def run(self, sentences: list[Sentence], options: Options) -> None:
        self._finish([], self.engine.encoder.encode(sentences), [], options, closed=True)

    def stream(self, batches: Iterable[list[Sentence]], options: Options) -> Iterator[list[Sentence]]:
        if not self.reach:
            yield from super().stream(batches, options)
            return
        done: list[Encoded] = []
        waiting: list[Encoded] = []
        for batch in filter(None, batches):
            waiting += self.engine.encoder.encode(batch)
            ready = len(waiting) if batch[-1].flush else self._tail(waiting)
            if ready:
                self._finish(done, waiting[:ready], waiting[ready:], options, closed=False)
                yield [encoded.sentence for encoded in waiting[:ready]]
                done, waiting = done + waiting[:ready], waiting[ready:]
                del done[: self._tail(done)]
        if waiting:
            self._finish(done, waiting, [], options, closed=True)
            yield [encoded.sentence for encoded in waiting]

    def _tail(self, window: list[Encoded]) -> int:
        """Where the sentences start that are within reach of whatever follows the window."""
        wanted = self.reach
        for index in range(len(window) - 1, 0, -1):
            wanted -= bool(window[index].text)
            if not wanted or window[index].sentence.starts_document:
                return index
        return 0

    def _finish(
        self, before: list[Encoded], ready: list[Encoded], after: list[Encoded], options: Options, closed: bool
    ) -> list[Outcome]:
        replays = self.engine.run([*before, *ready, *after], closed=closed, trace=options.trace)
        first, count = (sum(1 for encoded in part if encoded.text) for part in (before, ready))
        outcomes = [outcome for replay in replays for outcome in replay.outcomes][first : first + count]
        for outcome in outcomes:
            outcome.commit()
            sentence = outcome.encoded.sentence
            if refused := self.engine.encoder.once.surplus(sentence.words, sentence.relations, packed=True):
                sentence.relations = [relation for relation in sentence.relations if relation not in refused]
        return outcomes

    def firings(self, sentences: Sequence[Sentence], options: Options = _USUAL) -> list[Counter[Rule]]:
        """Run, and count for each sentence the changes that each rule made, deletions and settings included."""
        outcomes = self._finish([], self.engine.encoder.encode(sentences), [], options, closed=True)
        counts = {outcome.encoded.sentence: outcome.firings() for outcome in outcomes}
        return [counts.get(sentence, Counter()) for sentence in sentences]

    def removals(self, sentences: Sequence[Sentence]) -> dict[Relation, Rule]:
        """The rule that would remove or replace each relation that does not last. The sentences are not changed."""
        replays = self.engine.run(self.engine.encoder.encode(sentences), closed=True)
        removers: dict[Relation, Rule] = {}
        for outcome in (outcome for replay in replays for outcome in replay.outcomes):
            removers |= outcome.encoded.refused | {old: action.rule for old, action in outcome.removed}
            left = [relation for relation in outcome.relations if relation not in removers]
            removers |= self.engine.encoder.once.surplus(outcome.encoded.sentence.words, left, packed=True)
        return removers

    def prolog(self, name: str) -> str:
        """The clauses that the rule became, and those of its definitions. Raises KeyError if there is no such rule."""
        program = self.engine.program
        numbers = [number for number, rule in enumerate(self.rules) if rule.name == name]
        if not numbers:
            raise KeyError(name)
        definitions = {used: program.definitions[used] for number in numbers for used in program.uses[number]}
        return "\n".join([*(program.groups[number] for number in numbers), *definitions.values()])

    def why_not(
        self, sentences: Sequence[Sentence], name: str, features: Mapping[str, str], args: Sequence[Node]
    ) -> list[Obstacle]:
        """For each rule that could make the relation, what stopped it.

        The sentences are as they stand before this stage, and stay so. `args` are their nodes.
        """
        from arcloom.rules.why_not import Explainer

        return Explainer(*self._read_again(), self.engine).why_not(sentences, name, features, args)

    def decides(self, attribute: str) -> bool:
        """Whether a node's value for the attribute is the work of the rules: its place in the tree, or a mark."""
        is_set = any(action.kind == "set" and attribute in action.features for action in self.engine.program.actions)
        return attribute.startswith(":") or (is_set and is_feature(attribute))

    def scorer(self) -> Scorer:
        """What gives the scored rules' terms, and their values for each match."""
        from arcloom.rules.scoring import Scorer

        return Scorer(*self._read_again(), self.engine)

    def _read_again(self) -> tuple[list[Block], Vocabulary]:
        """The rules as logic, which the cache does not keep."""
        from arcloom.rules.reading.statements import read_rules

        grammar, shapes = self.grammar, {name: table.shape for name, table in self.engine.tables.items()}
        statements, nesting = grammar.statements["rules"], grammar.limits.nesting
        self._logic = self._logic or read_rules(statements, grammar.declarations, shapes, nesting, Report())
        return self._logic
