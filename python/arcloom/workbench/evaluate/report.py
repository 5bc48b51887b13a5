"""An evaluation's results as text for a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from arcloom.workbench.wording import as_text, counted

_CAUSES = {
    "words": "Errors from wrong word or sentence ends",
    "category": "Errors where the word's category was wrong",
    "function": "Errors where the function tag was wrong",
    "attachment": "Errors of attachment",
}
_SCORE_LINES = (
    ("LAS", "UAS", "CLAS", "ELAS", "functions", "fallback"),
    ("subject_P", "subject_R", "object_P", "object_R", "deep_subject_P", "deep_subject_R"),
    ("Tokens", "Sentences", "Words", "UPOS", "UFeats", "Lemmas"),
)
_LEVELS = {"tags": "gold tags", "words": "gold words", "text": "raw text"}
_KEY = "Examples mark the [[word]], its [+gold head] and its [-found head]."


def render(results: dict[str, Any]) -> str:
    sections: list[Iterable[str]] = [_scores(results)]
    if "relations" in results:
        sections.append(_relations(results["relations"]))
    if "rules" in results:
        sections.append(_rules(results["rules"]))
    sections += [_groups(_CAUSES[cause], listed) for cause, listed in results.get("errors", {}).items()]
    if "changes" in results:
        sections += [_groups(name.capitalize(), results["changes"][name]) for name in ("fixed", "broken")]
    text = "\n\n".join(map(as_text, sections))
    if "[[" in text:
        text += "\n\n" + _KEY
    if "constraints" in results:
        text += "\n\n" + as_text(_constraints(results["constraints"]))
    return text


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    cells = [header, *([f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows)]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    return ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]).rstrip() for row in cells]


def heading(results: dict[str, Any]) -> str:
    held_out = f", held out in {results['folds']} folds" if results["folds"] else ""
    size = f"{counted(results['sentences'], 'sentence')}, {counted(results['words'], 'word')}"
    return f"{size}, from {_LEVELS[results['from']]}{held_out}"


def _scores(results: dict[str, Any]) -> Iterator[str]:
    yield heading(results)
    scores, before = results["scores"], results.get("changes", {}).get("scores_before", {})

    def shown(name: str) -> str:
        change = scores[name] - before.get(name, scores[name])
        return f"{name} {scores[name]:.2f}" + (f" ({change:+.2f})" if change else "")

    for names in _SCORE_LINES[: 2 if results["from"] == "tags" else 3]:
        if line := "  ".join(shown(name) for name in names if name in scores):
            yield line
    if "changes" in results:
        fixed, broken, size = (results["changes"][name] for name in ("fixed", "broken", "sentences"))
        yield f"Against the saved run: {fixed['count']} fixed, {broken['count']} broken, in {counted(size, 'sentence')}"


def _relations(relations: list[dict[str, Any]]) -> list[str]:
    keys = ("name", "gold", "found", "missed", "precision", "recall")
    return _table(("relation", "gold", "found", "missed", "P", "R"), ([row[k] for k in keys] for row in relations))


def _rules(rules: list[dict[str, Any]]) -> list[str]:
    keys = ("name", "fired", "precision", "wrong_head", "wrong_label")
    header = ("rule", "fired", "right %", "wrong head", "wrong label")
    lines = _table(header, ([row[key] for key in keys] for row in rules))
    places = ["", *(f"{row['file']}:{row['line']}" if row["file"] else "" for row in rules)]
    return [f"{line}  {place}".rstrip() for line, place in zip(lines, places, strict=True)]


def _groups(title: str, listed: dict[str, Any]) -> Iterator[str]:
    yield f"{title}: {listed['count']}"
    for group in listed["groups"]:
        notes = [
            f"{name}: {', '.join(f'{key} {count}' for key, count in group[field].items())}"
            for field, name in (("gold_heads", "gold head"), ("lemmas", "lemmas"))
            if group.get(field)
        ]
        if group.get("mistagged_heads"):
            notes.append(f"{group['mistagged_heads']} with a mistagged head")
        yield f"{group['count']:6}  {group['name']}" + (f"  ({'; '.join(notes)})" if notes else "")
        for example in group["examples"]:
            facts = [f"line {example['line']}", f"gold {example['gold']}"]
            if "found" in example:
                tag = f", tagged {example['function']}" if example["function"] else ""
                facts.append(f"found {example['found']} by {example['rule']}{tag}")
            yield f"          {example['text']}  | {', '.join(facts)}"


def _constraints(constraints: dict[str, Any]) -> Iterator[str]:
    weights = "after the weights" if constraints["weights"] else "with no weights"
    yield f"Constraints, {weights}: gave way in {counted(constraints['gave_way'], 'sentence')}"
    keys = ("available", "right_kept", "wrong_removed", "per_word_before", "per_word_after")
    header = ("", "right in lattice %", "right kept %", "wrong removed %", "a word before", "after")
    rows = ([name.replace("_", " "), *(row[key] for key in keys)] for name, row in constraints["kept"].items())
    yield from _table(header, rows)
    if missed := constraints["not_mapped"]:
        yield f"Gold function tags that map does not offer: {', '.join(f'{k} {n}' for k, n in missed.items())}"
    yield ""
    yield f"Gold sentences that break a constraint: {constraints['broken_by_gold']}"
    for row in constraints["rules"]:
        yield f"{row['broken_by_gold']:6}  {row['name']}  (gave way {row['gave_way']}; {row['file']}:{row['line']})"
        yield from (f"          {example['text']}  | line {example['line']}" for example in row["examples"])
