"""Loading a grammar's stages, each once and only when it is wanted."""

from __future__ import annotations

import os
import pickle
import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Literal, overload

from arcloom.errors import MissingDependencyError, Report
from arcloom.grammar import Grammar, read_grammar
from arcloom.grammar.locating import RULE_STAGES
from arcloom.model.stage import Stage
from arcloom.system import progress
from arcloom.system.resources import GRAMMARS
from arcloom.system.tuning import TUNED

if TYPE_CHECKING:
    from arcloom.constraints.stage import ConstraintsStage
    from arcloom.morphology.stage import MorphologyStage
    from arcloom.phrases.stage import PhrasesStage
    from arcloom.rules.stage import RulesStage
    from arcloom.tokens.stage import TokensStage


class Stages:
    """Pickled, these are the grammar alone. A process loads its stages once, however often it unpickles them."""

    def __init__(self, grammar: Grammar, identity: bytes = b"") -> None:
        self.grammar = grammar
        self._identity = identity or os.urandom(16)
        _alive[self._identity] = self
        self._loaded: dict[str, Stage | TokensStage | None] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Callable[[bytes, bytes], Stages], tuple[bytes, bytes]]:
        return _unpickle, (self._identity, self._pickled_grammar)

    @cached_property
    def _pickled_grammar(self) -> bytes:
        """A shipped grammar goes by its name, since another machine has it in another place."""
        folder = self.grammar.folder
        is_shipped = folder.parent == GRAMMARS and not is_one_file(self.grammar)
        return pickle.dumps(folder.name if is_shipped else self.grammar)

    def load(self, names: Iterable[str], report: Report) -> None:
        """Load these stages, and raise every error in all of them at once."""
        with self._lock, TUNED:
            loaded = {}
            for name in names:
                try:
                    loaded[name] = self._loaded[name] if name in self._loaded else self._load(name, report)
                except MissingDependencyError:
                    report.raise_errors()
                    raise
            report.raise_errors()
            self._loaded |= loaded

    def _load(self, name: str, report: Report) -> Stage | TokensStage | None:
        grammar = self.grammar
        if name in RULE_STAGES and not grammar.statements[name] and not grammar.settings(name, report).names():
            return None
        with progress.working(f"Preparing the {name} stage"):
            return _load(name, grammar, report)

    @overload
    def __getitem__(self, name: Literal["tokens"]) -> TokensStage: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, name: Literal["morphology"]) -> MorphologyStage | None: ...
    @overload
    def __getitem__(self, name: Literal["constraints"]) -> ConstraintsStage | None: ...
    @overload
    def __getitem__(self, name: Literal["phrases"]) -> PhrasesStage | None: ...
    @overload
    def __getitem__(self, name: Literal["rules"]) -> RulesStage | None: ...
    @overload
    def __getitem__(self, name: str) -> Stage | None: ...
    def __getitem__(self, name: str) -> Stage | TokensStage | None:
        if name not in self._loaded:
            self.load([name], Report())
        return self._loaded[name]


def is_one_file(grammar: Grammar) -> bool:
    """Whether the grammar is a single rule file, which is then its name."""
    return grammar.name.lower().endswith(tuple(f".{stage}" for stage in RULE_STAGES))


_alive: weakref.WeakValueDictionary[bytes, Stages] = weakref.WeakValueDictionary()
#: A pool's process drops its parser after each task, and would have to load it again for the next.
_lately_unpickled: deque[Stages] = deque(maxlen=4)


def _unpickle(identity: bytes, pickled_grammar: bytes) -> Stages:
    if not (stages := _alive.get(identity)):
        grammar = pickle.loads(pickled_grammar)
        stages = Stages(read_grammar(grammar, Report()) if isinstance(grammar, str) else grammar, identity)
        _lately_unpickled.append(stages)
    return stages


def _load(name: str, grammar: Grammar, report: Report) -> Stage | TokensStage | None:
    """A stage is imported only when it is wanted, as some bring numba or Prolog with them."""
    match name:
        case "tokens":
            from arcloom import tokens

            return tokens.load(grammar, report)
        case "morphology":
            from arcloom import morphology

            return morphology.load(grammar, report)
        case "weights":
            from arcloom import weights

            return weights.load(grammar, report)
        case "constraints":
            from arcloom import constraints

            return constraints.load(grammar, report)
        case "phrases":
            from arcloom import phrases

            return phrases.load(grammar, report)
        case _:
            from arcloom import rules

            return rules.load(grammar, report)
