"""A parse set against a treebank, and the scores that follow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass

from arcloom.model import FALLBACK, Rule
from arcloom.workbench.evaluate.alignment import align
from arcloom.workbench.evaluate.sheet import ROOT, Row, Sheet

#: Stands for the head of a word that has no partner, or whose head has none.
NOWHERE = -2
#: The relations that CLAS counts.
_CONTENT = frozenset(
    {"nsubj", "obj", "iobj", "csubj", "ccomp", "xcomp", "obl", "vocative", "expl", "dislocated", "advcl", "advmod"}
    | {"discourse", "nmod", "appos", "nummod", "acl", "amod", "conj", "fixed", "flat", "compound", "list"}
    | {"parataxis", "orphan", "goeswith", "reparandum", "root", "dep"}
)


class Comparison:
    def __init__(self, gold: Sheet, found: Sheet) -> None:
        self.gold, self.found = gold, found
        self.partners = align(gold.rows, found.rows)
        gold_row = {f: g for g, f in self.partners.items()} | {ROOT: ROOT}
        #: For each gold row, its partner, and the gold row of the head that the partner was given.
        self.parsed = [found.rows[self.partners[g]] if g in self.partners else None for g in range(len(gold.rows))]
        self.heads = [gold_row.get(row.head, NOWHERE) if row else NOWHERE for row in self.parsed]
        #: For each gold row, whether it has the right head and relation.
        self.right = [
            row is not None and head == wanted.head and row.relation == wanted.relation
            for wanted, row, head in zip(gold.rows, self.parsed, self.heads, strict=True)
        ]
        gold_tags = {row.function for row in gold.rows if row.function}
        #: A grammar may have function tags of its own kind, which a treebank cannot judge.
        self.has_functions = 2 * sum(row.function in gold_tags for row in found.rows) > len(found.rows)


@dataclass(slots=True)
class Tally:
    right: int = 0
    wanted: int = 0
    found: int = 0

    @property
    def precision(self) -> float:
        return percent(self.right, self.found)

    @property
    def recall(self) -> float:
        return percent(self.right, self.wanted)

    @property
    def f1(self) -> float:
        return percent(2 * self.right, self.wanted + self.found)


@dataclass(slots=True)
class RuleTally:
    """The links of the tree that a rule made. A wrong head counts as that, whatever the label."""

    fired: int = 0
    right: int = 0
    wrong_label: int = 0

    @property
    def wrong_head(self) -> int:
        return self.fired - self.right - self.wrong_label


def percent(part: int, whole: int) -> float:
    return round(100 * (part / whole), 2) if whole else 0.0


def overall_scores(comparison: Comparison) -> dict[str, float]:
    """The official F1 scores, then subjects and objects, function tags and fallback links, all in per cent."""
    gold, found = comparison.gold, comparison.found
    pairs = [(wanted, row) for wanted, row in zip(gold.rows, comparison.parsed, strict=True) if row]
    right_words = {
        "Words": len(pairs),
        "UPOS": sum(wanted.category == row.category for wanted, row in pairs),
        "UFeats": sum(wanted.features == row.features for wanted, row in pairs),
        "Lemmas": sum(wanted.lemma in ("_", row.lemma) for wanted, row in pairs),
        "UAS": sum(wanted.head == head for wanted, head in zip(gold.rows, comparison.heads, strict=True)),
        "LAS": sum(comparison.right),
    }
    scores = {
        "Tokens": _overlap(set(gold.tokens), set(found.tokens)).f1,
        "Sentences": _overlap(set(gold.sentences), set(found.sentences)).f1,
    }
    scores |= {name: Tally(right, len(gold.rows), len(found.rows)).f1 for name, right in right_words.items()}
    right_content = (row for row, is_right in zip(gold.rows, comparison.right, strict=True) if is_right)
    scores["CLAS"] = Tally(*map(_count_content, (right_content, gold.rows, found.rows))).f1
    if any(row.deep for row in gold.rows):
        scores["ELAS"] = _enhanced_tally(comparison).f1
    heads_of: dict[str, Callable[[Row], Collection[int]]] = {
        "subject": lambda row: (row.head,) if row.relation == "nsubj" and row.head != ROOT else (),
        "object": lambda row: (row.head,) if row.relation == "obj" and row.head != ROOT else (),
        "deep_subject": _deep_subject_of,
    }
    for name, heads in heads_of.items():
        tally = _overlap(_arcs(gold, heads), _arcs(found, heads))
        if tally.wanted:
            scores |= {f"{name}_P": tally.precision, f"{name}_R": tally.recall}
    if comparison.has_functions:
        scores["functions"] = percent(sum(wanted.function == row.function for wanted, row in pairs), len(pairs))
    scores["fallback"] = percent(sum(row.rule == FALLBACK for row in found.rows), len(found.rows))
    return scores


def relation_tallies(comparison: Comparison) -> dict[str, Tally]:
    """By relation without subtypes, the commonest first."""
    tallies: defaultdict[str, Tally] = defaultdict(Tally)
    for row, is_right in zip(comparison.gold.rows, comparison.right, strict=True):
        tallies[row.relation].wanted += 1
        tallies[row.relation].right += is_right
    for row in comparison.found.rows:
        tallies[row.relation].found += 1
    return dict(sorted(tallies.items(), key=lambda item: (-item[1].wanted, item[0])))


def rule_tallies(comparison: Comparison, counts: Callable[[Row], bool]) -> dict[Rule, RuleTally]:
    """By rule, over the links found that count, the rule with most errors first."""
    tallies: defaultdict[Rule, RuleTally] = defaultdict(RuleTally)
    for row in filter(counts, comparison.found.rows):
        tallies[row.rule].fired += 1
    for wanted, parsed, head in zip(comparison.gold.rows, comparison.parsed, comparison.heads, strict=True):
        if parsed and head == wanted.head and counts(parsed):
            tally = tallies[parsed.rule]
            tally.right += parsed.relation == wanted.relation
            tally.wrong_label += parsed.relation != wanted.relation
    return dict(sorted(tallies.items(), key=lambda item: (item[1].right - item[1].fired, -item[1].fired, item[0])))


def _enhanced_tally(comparison: Comparison) -> Tally:
    right = sum(
        ((ROOT if head == ROOT else comparison.partners.get(head)), label) in row.deep
        for wanted, row in zip(comparison.gold.rows, comparison.parsed, strict=True)
        if row
        for head, label in wanted.deep
    )
    return Tally(right, *(sum(len(row.deep) for row in sheet.rows) for sheet in (comparison.gold, comparison.found)))


def _deep_subject_of(row: Row) -> list[int]:
    return [head for head, label in row.deep if head != ROOT and label.replace(">", ":").split(":")[0] == "nsubj"]


def _count_content(rows: Iterable[Row]) -> int:
    return sum(row.relation in _CONTENT for row in rows)


def _overlap(wanted: set[Hashable], found: set[Hashable]) -> Tally:
    return Tally(len(wanted & found), len(wanted), len(found))


def _arcs(sheet: Sheet, heads_of: Callable[[Row], Collection[int]]) -> set[Hashable]:
    """Arcs as pairs of places in the text, which two tokenisations have in common."""

    def place(row: Row) -> Hashable:
        return row.start, row.end, row.form.lower() if row.in_multiword else ""

    return {(place(sheet.rows[head]), place(row)) for row in sheet.rows for head in heads_of(row)}
