"""Running a program over encoded sentences: one call to Prolog for a whole batch."""

from __future__ import annotations

import json
import threading
from collections.abc import Iterator, Mapping, Sequence

from arcloom import bridge
from arcloom.errors import ArcloomError, LimitError
from arcloom.grammar import Limits
from arcloom.rules.program import Program
from arcloom.rules.running.encoding import Encoded, Encoder
from arcloom.rules.running.modules import Module, load_program
from arcloom.rules.running.replay import Replay
from arcloom.rules.running.tables import Table


class Engine:
    def __init__(self, program: Program, tables: Mapping[str, Table], own: Module | None, limits: Limits) -> None:
        self.program, self.tables, self.own, self.limits = program, tables, own, limits
        self.encoder = Encoder(program)
        self._module: Module | None = None
        self._loading = threading.Lock()

    def run(
        self, window: Sequence[Encoded], *, closed: bool = True, trace: bool = False, probing: bool = False
    ) -> list[Replay]:
        """Run the rules over consecutive sentences. `closed` says that the last one ends its document."""
        with self._loading:
            self._module = self._module or load_program(self.program, self.tables, self.own)
        stretches = list(self._stretches(window, closed))
        job = [self._module.name, trace, min(self.limits.inferences, 2**60), self.limits.repeats, probing]
        request = [f"job({','.join(map(bridge.term, job))}).\n"]
        for stretch, opens, closes in stretches:
            last = stretch[-1]
            terms = [f"s({opens & (one is stretch[0]):d},{closes & (one is last):d},{one.text})" for one in stretch]
            request.append(f"[{','.join(terms)}].\n")
        answer = bridge.call("arcloom_runtime", "run_batch", "".join(request))
        if not answer.startswith("["):
            number, index, action, cause = answer.split("\n", 3)
            raise self._fault(stretches[int(number)][0][int(index) - 1], int(action), cause)
        actions = self.program.actions
        return [Replay(actions, stretch[0], logs) for stretch, logs in zip(stretches, json.loads(answer), strict=True)]

    def _stretches(self, window: Sequence[Encoded], closed: bool) -> Iterator[tuple[list[Encoded], bool, bool]]:
        """The sentences with words that must be seen together, and whether they open and close their document."""
        stretch: list[Encoded] = []
        opens = False
        for encoded in window:
            starts_document = encoded.sentence.starts_document
            if stretch and (starts_document or not self.program.reach):
                yield stretch, opens, starts_document
                stretch, opens = [], False
            opens |= starts_document
            if encoded.text:
                stretch.append(encoded)
        if stretch:
            yield stretch, opens, closed

    def _fault(self, encoded: Encoded, action: int, cause: str) -> ArcloomError:
        rule = self.program.actions[action - 1].rule
        start = f"{encoded.sentence.place}: rule '{rule.name}' ({rule.file}:{rule.line})"
        if cause == "inferences":
            advice = "narrow the rule, or raise 'inferences' under [limits]"
            return LimitError(f"{start} passed the limit of {self.limits.inferences:,} inferences: {advice}")
        if cause == "repeats":
            return LimitError(f"{start} still changes something after the limit of {self.limits.repeats:,} repeats")
        return bridge.PrologError(f"{start} stopped with a Prolog {cause}")
