"""An evaluation as one page: the scores, the rules by their errors, and each wrong sentence with both its trees."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from arcloom.formats.drawing import html
from arcloom.formats.drawing.links import Link, origin
from arcloom.formats.drawing.svg import markup
from arcloom.model import Reading, Relation, Sentence, Word, split_label
from arcloom.workbench.evaluate import report
from arcloom.workbench.evaluate.mistakes import Focus, Mistakes
from arcloom.workbench.evaluate.scoring import Comparison
from arcloom.workbench.evaluate.sheet import ROOT, Row

_HERE = Path(__file__).parent
_LEGEND = {"basic": "right", "wrong": "found, and wrong", "gold": "gold, and missed"}


def render(
    results: dict[str, Any], comparison: Comparison, golds: Sequence[Sentence], focus: Focus, title: str
) -> Iterator[str]:
    """The page in pieces. `results` must have the sections `rules` and `relations`."""
    mistakes = Mistakes(comparison, golds)
    by_sentence: dict[int, list[int]] = defaultdict(list)
    for row in mistakes.rows(focus):
        by_sentence[comparison.gold.rows[row].sentence].append(row)
    style, script = ((_HERE / name).read_text("utf-8") for name in ("page.css", "page.js"))
    yield html.header(title, _overview(results), _LEGEND, style)
    for number, rows in by_sentence.items():
        yield _figure(golds[number], rows, comparison, mistakes)
    yield html.footer(len(by_sentence), script)


def _overview(results: dict[str, Any]) -> str:
    scores = "".join(f"<li>{name} <b>{score:.2f}</b></li>" for name, score in results["scores"].items())
    rules = (
        (
            row["name"],
            row["fired"] - row["right"],
            row["fired"],
            row["precision"],
            row["wrong_head"],
            row["wrong_label"],
        )
        for row in results["rules"]
    )
    keys = ("name", "missed", "gold", "found", "precision", "recall")
    relations = ([row[key] for key in keys] for row in results["relations"])
    return (
        f'<p>{markup(report.heading(results))}</p><ul class="scores">{scores}</ul><div class="tables">'
        f"{_table(('rule', 'errors', 'fired', 'right %', 'wrong head', 'wrong label'), rules)}"
        f"{_table(('relation', 'missed', 'gold', 'found', 'P', 'R'), relations)}</div>"
    )


def _table(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """The first column names a filter, and each of its cells sets that filter."""
    body = "".join(
        f'<tr><th><button data-filter="{columns[0]}">{markup(name)}</button></th>'
        + "".join(f"<td>{cell:.2f}</td>" if isinstance(cell, float) else f"<td>{cell}</td>" for cell in cells)
        + "</tr>"
        for name, *cells in rows
    )
    head = "".join(f"<th>{column}</th>" for column in columns)
    return f"<div><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"


def _figure(gold: Sentence, rows: list[int], comparison: Comparison, mistakes: Mistakes) -> str:
    """The gold words with the tags that were found. A link that leaves them is in the table only."""
    first = rows[0] - comparison.gold.rows[rows[0]].id + 1
    own = range(first, first + len(gold.words))
    words = {row: _as_found(word, comparison.parsed[row]) for row, word in zip(own, gold.words, strict=True)}
    links = []
    for row in own:
        wanted, parsed, head = comparison.gold.rows[row], comparison.parsed[row], comparison.heads[row]
        if parsed and (head == ROOT or head in words):
            links.append(_link(parsed, "basic" if comparison.right[row] else "wrong", words.get(head), words[row]))
        if not comparison.right[row]:
            links.append(_link(wanted, "gold", words.get(wanted.head), words[row]))
    marks = {words[row]: _gold_tag(comparison.gold.rows[row], mistakes.classify(row)[0]) for row in rows}
    errors = "".join(_error(row, comparison, mistakes, f"{gold.number + 1}.{words[row].id}") for row in rows)
    head_row = "<tr><th>word</th><th>gold</th><th>found</th><th>by</th><th>cause</th></tr>"
    shown = replace(gold, words=list(words.values()), root=None, starts_document=False)
    return html.figure(shown, marks, f"line {gold.line}", links, f'<table class="errors">{head_row}{errors}</table>')


def _as_found(word: Word, parsed: Row | None) -> Word:
    readings = (
        [Reading(lemma=parsed.lemma, category=parsed.category, tags=tuple(sorted(parsed.features)))] if parsed else []
    )
    return replace(word, readings=readings, function=parsed.function if parsed else "", boundary="", assigned=None)


def _gold_tag(wanted: Row, cause: str) -> str:
    return {"category": f"gold {wanted.category}", "function": f"gold {wanted.function}"}.get(cause, "")


def _link(row: Row, kind: str, head: Word | None, dependent: Word) -> Link:
    name, features = split_label(row.label)
    relation = Relation(name, (head, dependent) if head else (dependent,), features, row.rule)
    return Link(relation, kind, row.label, head, dependent)


def _error(row: int, comparison: Comparison, mistakes: Mistakes, key: str) -> str:
    wanted, parsed = comparison.gold.rows[row], comparison.parsed[row]
    cause, detail = mistakes.classify(row)
    example = mistakes.example(row)
    filters = {
        "relation": sorted({label for each in (wanted, parsed) if each for label in (each.relation, each.label)}),
        "rule": [parsed.rule.name] if parsed else [],
        "cause": [cause],
    }
    cells = [f"{wanted.id} {wanted.form}", example["gold"], example.get("found", "")]
    cells += [
        origin(parsed.rule).removeprefix("rule ") if parsed else "",
        cause if cause == "attachment" else f"{cause}: {detail}",
    ]
    return (
        f'<tr data-at="{key}" data-filters="{escape(json.dumps(filters))}">'
        f"{''.join(f'<td>{markup(cell)}</td>' for cell in cells)}</tr>"
    )
