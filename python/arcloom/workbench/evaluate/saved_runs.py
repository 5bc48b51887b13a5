"""Saving a run, and finding what a later one fixed and broke."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from arcloom.errors import InputError
from arcloom.system import cache
from arcloom.system.output import encode, open_output
from arcloom.text.encodings import read_text
from arcloom.workbench.evaluate.mistakes import Focus, Mistakes, spread
from arcloom.workbench.evaluate.scoring import Comparison
from arcloom.workbench.evaluate.treebank import Gold

_FORMAT, _VERSION = "arcloom-run", 1


class SavedRun(NamedTuple):
    path: Path
    level: str
    scores: dict[str, float]
    #: By a digest of the gold sentence, for each word: whether its link was right, and the rule that made it.
    sentences: dict[str, list[tuple[bool, str]]]


def save_run(path: Path, level: str, scores: dict[str, float], comparison: Comparison, golds: Sequence[Gold]) -> None:
    names = [row.rule.name if row else "" for row in comparison.parsed]
    sentences = {key: [(comparison.right[row], names[row]) for row in rows] for key, rows in _keyed_rows(golds)}
    run = {"format": _FORMAT, "version": _VERSION, "from": level, "scores": scores, "sentences": sentences}
    with open_output(path) as file:
        file.write(encode(json.dumps(run, separators=(",", ":")) + "\n"))


def read_run(path: Path) -> SavedRun:
    text = read_text(path)
    try:
        run = json.loads(text)
        if run["format"] != _FORMAT:
            raise ValueError
        if run["version"] != _VERSION:
            raise InputError(f"the run is in version {run['version']!r}, and this Arcloom reads {_VERSION}", str(path))
        scores = {name: float(value) for name, value in run["scores"].items()}
        sentences = {key: [(bool(a), str(b)) for a, b in words] for key, words in run["sentences"].items()}
        return SavedRun(path, str(run["from"]), scores, sentences)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError("not a run saved by 'arcloom evaluate --save'", str(path)) from None


def changes(
    saved: SavedRun, comparison: Comparison, golds: Sequence[Gold], mistakes: Mistakes, focus: Focus
) -> dict[str, Any]:
    """The words that went from wrong to right and back, in the sentences that both runs have."""
    changed: dict[bool, defaultdict[str, list[int]]] = {True: defaultdict(list), False: defaultdict(list)}
    keyed = list(_keyed_rows(golds))
    shared = [(rows, saved.sentences[key]) for key, rows in keyed if key in saved.sentences]
    if not shared:
        raise InputError("the saved run has none of the sentences of this one", str(saved.path))
    for rows, before in shared:
        for row, (was_right, old_rule) in zip(rows, before, strict=False):
            wanted, parsed = comparison.gold.rows[row], comparison.parsed[row]
            if was_right != comparison.right[row] and focus.wants(wanted, parsed, old_rule):
                rule = parsed.rule.name if parsed else ""
                history = "" if rule == old_rule else f", was {old_rule or 'no rule'}"
                changed[comparison.right[row]][f"{wanted.relation}, by {rule or 'no rule'}{history}"].append(row)

    def listed(groups: dict[str, list[int]]) -> dict[str, Any]:
        commonest = sorted(groups.items(), key=lambda item: (-len(item[1]), item[0]))[: focus.top or None]
        return {
            "count": sum(map(len, groups.values())),
            "groups": [
                {"name": name, "count": len(rows), "examples": [*map(mistakes.example, spread(rows, focus.examples))]}
                for name, rows in commonest
            ],
        }

    return {
        "sentences": len(shared),
        # Scores over other sentences would show a change that no rule made.
        "scores_before": saved.scores if {key for key, _ in keyed} == saved.sentences.keys() else {},
        "fixed": listed(changed[True]),
        "broken": listed(changed[False]),
    }


def _keyed_rows(golds: Sequence[Gold]) -> Iterator[tuple[str, range]]:
    first = 0
    for gold in golds:
        end = first + len(gold.sentence.words)
        yield cache.digest([str(gold.sentence.number), gold.conllu])[:16], range(first, end)
        first = end
