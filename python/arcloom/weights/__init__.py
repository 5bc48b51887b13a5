"""The weights stage: ranks and prunes readings, function tags and boundaries. It never makes or scores a link."""

from __future__ import annotations

from arcloom.errors import ArcloomError, Place, Report, shown
from arcloom.grammar import Grammar
from arcloom.model.stage import Stage
from arcloom.weights.settings import learned_file, read_pruning

__all__ = ["load"]


def load(grammar: Grammar, report: Report) -> Stage | None:
    pruning = read_pruning(grammar, report)
    path = learned_file(grammar, report)
    if path is None:
        if not any("weights" in manifest.values for manifest in grammar.manifests):
            return None
        from arcloom.weights.unlearned import LocalDisambiguation

        return LocalDisambiguation(pruning)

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
