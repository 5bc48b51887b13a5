"""Warnings for categories and tags that a grammar does not declare. Grammars that have them still load."""

from __future__ import annotations

from collections.abc import Collection

from arcloom.errors import Place, Report, did_you_mean
from arcloom.model import PRESENT
from arcloom.notation.declarations import Declarations


class DeclaredNames:
    """Each unknown name is reported once, where it first stands. A kind is checked if some of it are declared."""

    def __init__(self, declarations: Declarations, report: Report) -> None:
        self._declarations, self._report = declarations, report
        self._reported: set[tuple[str, str]] = set()

    def check_category(self, category: str, place: Place) -> None:
        self._check("category", category, self._declarations.categories, place)

    def check_tag(self, tag: str, place: Place) -> None:
        features = self._declarations.features
        name, _, values = tag.partition("=")
        self._check("feature", name, features, place)
        if values and values != PRESENT and values not in (known := features.get(name, [])):
            for value in values.split(","):
                self._check(f"value of {name}", value, known, place)

    def _check(self, kind: str, name: str, known: Collection[str], place: Place) -> None:
        if known and name not in known and (kind, name) not in self._reported:
            self._reported.add((kind, name))
            self._report.warning(place, f"unknown {kind} '{name}'", did_you_mean(name, known))
