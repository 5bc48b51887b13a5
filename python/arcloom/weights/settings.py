"""The `[weights]` table of `grammar.toml`."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path

from arcloom.errors import Report
from arcloom.grammar import Grammar


@dataclass(frozen=True, slots=True)
class Pruning:
    #: An alternative stays if it is at least this many times as probable as the best one.
    threshold: float = 0.01
    function_threshold: float = 0.01
    boundary_threshold: float = 0.01
    compound_cost: float = 1.0


def read_pruning(grammar: Grammar, report: Report) -> Pruning:
    settings = grammar.settings("weights", report)
    values = asdict(Pruning())
    settings.allow(["model", *values])
    for name, default in values.items():
        value = settings.get(name, default)
        highest = 100 if name == "compound_cost" else 1
        if 0 <= value <= highest:
            values[name] = value
        else:
            report.error(settings.place(name), f"'{name}' must be from 0 to {highest}")
    return Pruning(**values)


def model_path(grammar: Grammar, report: Report) -> Path | None:
    """The file of learned weights that the grammar names. It does not exist until the grammar is trained."""
    return grammar.settings("weights", report).path("model", must_exist=False)
