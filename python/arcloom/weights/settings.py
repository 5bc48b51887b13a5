"""The `[weights]` table of `grammar.toml`."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path

from arcloom.errors import Report
from arcloom.grammar import DERIVED, Grammar
from arcloom.grammar.settings import is_file

#: Where `arcloom train` writes the learned weights. They are read if they are there.
WEIGHTS = f"{DERIVED}/weights.bin"


@dataclass(frozen=True, slots=True)
class Pruning:
    #: An alternative stays if it is at least this many times as probable as the best one.
    threshold: float = 0.01
    function_threshold: float = 0.01
    boundary_threshold: float = 0.01
    compound_cost: float = 1.0
    #: Readings with all the tags of one of these sets cost no more than the threshold allows, and so always stay.
    protected: tuple[frozenset[str], ...] = ()


def read_pruning(grammar: Grammar, report: Report) -> Pruning:
    settings = grammar.settings("weights", report)
    values = asdict(Pruning())
    settings.allow(["learned", *values])
    del values["protected"]
    for name, default in values.items():
        value = settings.get(name, default)
        highest = 100 if name == "compound_cost" else 1
        if 0 <= value <= highest:
            values[name] = value
        else:
            report.error(settings.place(name), f"'{name}' must be from 0 to {highest}")
    protected: list[object] = settings.get("protected", [])
    if not all(isinstance(tags, str) and tags.split() for tags in protected):
        report.error(settings.place("protected"), "'protected' must be a list of tags")
    return Pruning(**values, protected=tuple(frozenset(str(tags).split()) for tags in protected))


def wants_learned(grammar: Grammar, report: Report) -> bool:
    return grammar.settings("weights", report).get("learned", True)


def learned_file(grammar: Grammar, report: Report) -> Path | None:
    """The learned weights that the grammar uses, if any."""
    found = [path for manifest in grammar.manifests if is_file(path := manifest.folder / WEIGHTS)]
    return found[-1] if wants_learned(grammar, report) and found else None
