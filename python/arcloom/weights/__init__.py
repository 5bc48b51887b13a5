"""The weights stage: ranks and prunes readings, function tags and boundaries. It never makes or scores a link."""

from __future__ import annotations

from arcloom.errors import ArcloomError, Place, Report, shown
from arcloom.grammar import Grammar
from arcloom.model import Sentence
from arcloom.model.stage import Options, Stage
from arcloom.weights.local import disambiguate, prune
from arcloom.weights.settings import Pruning, learned_file, read_pruning

__all__ = ["load"]


class LocalDisambiguation(Stage):
    """The stage of a grammar with no learned weights."""

    def __init__(self, pruning: Pruning) -> None:
        self._pruning = pruning

    def run(self, sentences: list[Sentence], options: Options) -> None:
        pruning = self._pruning
        for sentence in sentences:
            for word in sentence.words:
                if len(word.readings) > 1:
                    ranked = disambiguate(word.readings, pruning.compound_cost)
                    word.readings = prune(ranked, pruning.threshold, pruning.protected)


def load(grammar: Grammar, report: Report) -> Stage | None:
    pruning = read_pruning(grammar, report)
    path = learned_file(grammar, report)
    if path is None:
        has_table = any("weights" in manifest.values for manifest in grammar.manifests)
        return LocalDisambiguation(pruning) if has_table else None

    from arcloom.weights.stage import WeightsStage
    from arcloom.weights.storage import read_network

    place = Place(shown(path))
    try:
        network = read_network(path)
    except ArcloomError as error:
        report.error(place, str(error), "run 'arcloom train' again")
        return None
    declared = grammar.declarations.functions
    if declared and (missing := [tag for tag in network.functions if tag not in declared]):
        hint = "add them to 'functions', or train again"
        report.warning(place, f"the weights give function tags that are not declared: {' '.join(missing)}", hint)
    return WeightsStage(network, pruning)
