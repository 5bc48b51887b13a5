"""A program's machines, with the tables that they have filled so far."""

from __future__ import annotations

from arcloom.model import Sentence
from arcloom.phrases.program import Chunks, Clauses, Level, Program
from arcloom.phrases.running.chunks import ChunkMachine
from arcloom.phrases.running.classes import Classifier, Growth
from arcloom.phrases.running.clauses import ClauseMachine
from arcloom.phrases.running.levels import LevelMachine
from arcloom.phrases.running.plans import Work


class Cascade:
    """Threads can share it: an entry is whole before it is stored, and two made for one key mean the same."""

    def __init__(self, program: Program) -> None:
        self.growth = Growth()
        self._classifier = Classifier(program, self.growth)
        self.machines = [self._machine(step) for step in program.steps]
        #: The first step for a sentence that came with phrases. With no `chunks` statement, it is past the last.
        self.entry = next((at for at, step in enumerate(program.steps) if isinstance(step, Chunks)), len(program.steps))

    def _machine(self, step: Level | Clauses | Chunks) -> LevelMachine | ClauseMachine | ChunkMachine:
        if isinstance(step, Level):
            return LevelMachine(step, self._classifier, self.growth)
        return (
            ChunkMachine(step, self._classifier) if isinstance(step, Chunks) else ClauseMachine(step, self._classifier)
        )

    def run(self, sentence: Sentence, *, trace: bool = False, steps: int | None = None) -> Work:
        """Run all steps, or the first few, over a sentence that has words. It is not changed."""
        work = Work(list(sentence.words), self._classifier.classify(sentence), sentence.root, trace)
        for machine in self.machines[self.entry if sentence.root else 0 : steps]:
            for needed in machine.needs:
                if not work.present & needed:
                    break
            else:
                machine.run(work)
        return work

    def forget(self) -> None:
        """Drop the machines' moves and the memos. They form cycles, which would wait long for the collector."""
        self._classifier.forget()
        for machine in self.machines:
            if isinstance(machine, LevelMachine):
                machine.forget()
