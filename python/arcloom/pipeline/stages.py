"""Loading a grammar's stages, each once and only when it is wanted."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, overload

from arcloom.errors import MissingDependencyError, Report
from arcloom.grammar import Grammar
from arcloom.grammar.locating import RULE_STAGES
from arcloom.model.stage import Stage
from arcloom.system import progress

if TYPE_CHECKING:
    from arcloom.constraints.stage import ConstraintsStage
    from arcloom.morphology.stage import MorphologyStage
    from arcloom.phrases.stage import PhrasesStage
    from arcloom.rules.stage import RulesStage
    from arcloom.tokens.stage import TokensStage


class Stages:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._loaded: dict[str, Stage | TokensStage | None] = {}
        self._lock = threading.Lock()

    def load(self, names: Iterable[str], report: Report) -> None:
        """Load these stages, and raise every error in all of them at once."""
        with self._lock:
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
