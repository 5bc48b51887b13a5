"""Loading a grammar's stages, each once and only when it is wanted."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from importlib import import_module
from typing import Any

from arcloom import progress
from arcloom.errors import MissingDependencyError, Report
from arcloom.grammar import Grammar
from arcloom.grammar.locating import RULE_STAGES


class Stages:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._loaded: dict[str, Any] = {}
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

    def _load(self, name: str, report: Report) -> Any:
        grammar = self.grammar
        if name in RULE_STAGES and not grammar.statements[name] and not grammar.settings(name, report).names():
            return None
        with progress.working(f"Preparing the {name} stage"):
            return import_module(f"arcloom.{name}").load(grammar, report)

    def __getitem__(self, name: str) -> Any:
        if name not in self._loaded:
            self.load([name], Report())
        return self._loaded[name]
