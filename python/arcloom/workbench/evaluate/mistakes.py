"""Sorting a parse's errors into groups with one likely cause, and quoting them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from arcloom.model import Sentence
from arcloom.workbench.evaluate.scoring import NOWHERE, Comparison
from arcloom.workbench.evaluate.sheet import ROOT, Row

#: The earliest thing that went wrong for a word, in the order of the stages.
CAUSES = ("words", "category", "function", "attachment")
#: How many words are quoted on either side of a marked one.
_CONTEXT = 4


@dataclass(frozen=True, slots=True)
class Focus:
    """Which errors are wanted. An empty collection wants all."""

    relations: Collection[str] = ()
    rules: Collection[str] = ()
    causes: Collection[str] = ()
    #: How many examples each group gets, and how many groups of each kind are listed; 0 lists all.
    examples: int = 1
    top: int = 8

    def wants_relation(self, *labels: str) -> bool:
        return not self.relations or any(label in self.relations for label in labels)

    def wants_rule(self, *names: str) -> bool:
        return not self.rules or any(name in self.rules for name in names)

    def wants(self, wanted: Row, parsed: Row | None, *other_rules: str) -> bool:
        if parsed is None:
            return self.wants_relation(wanted.relation, wanted.label) and self.wants_rule(*other_rules)
        labels = wanted.relation, wanted.label, parsed.relation, parsed.label
        return self.wants_relation(*labels) and self.wants_rule(parsed.rule.name, *other_rules)


def spread(items: Sequence[int], count: int) -> list[int]:
    """Items from all over the list, since neighbours tend to be alike."""
    count = min(count, len(items))
    return [items[(2 * part + 1) * len(items) // (2 * count)] for part in range(count)]


def excerpt(forms: Sequence[str], marks: Mapping[int, str]) -> str:
    """The words around the marked ones. A mark is a template, such as `[[{}]]`."""
    parts: list[str] = []
    for place, form in enumerate(forms):
        if place in marks:
            parts.append(marks[place].format(form))
        elif any(abs(place - marked) <= _CONTEXT for marked in marks):
            parts.append(form)
        elif parts[-1:] != ["…"]:
            parts.append("…")
    return " ".join(parts)


class Mistakes:
    def __init__(self, comparison: Comparison, sentences: Sequence[Sentence]) -> None:
        self._comparison, self._sentences = comparison, sentences
        self._rows = comparison.gold.rows

    def rows(self, focus: Focus) -> list[int]:
        """The gold rows of the errors that are wanted."""
        return [
            row
            for row, is_right in enumerate(self._comparison.right)
            if not is_right
            and focus.wants(self._rows[row], self._comparison.parsed[row])
            and (not focus.causes or self.classify(row)[0] in focus.causes)
        ]

    def grouped(self, focus: Focus) -> dict[str, Any]:
        """For each cause, how many errors it has and their commonest groups."""
        groups: dict[str, defaultdict[str, list[int]]] = {cause: defaultdict(list) for cause in CAUSES}
        for row in self.rows(focus):
            cause, name = self.classify(row)
            groups[cause][name].append(row)
        return {
            cause: {
                "count": sum(map(len, by_name.values())),
                "groups": [
                    self._describe(cause, name, by_name[name], focus.examples)
                    for name in sorted(by_name, key=lambda name: (-len(by_name[name]), name))[: focus.top or None]
                ],
            }
            for cause, by_name in groups.items()
            if by_name
        }

    def example(self, row: int) -> dict[str, Any]:
        wanted, parsed, head = self._rows[row], self._comparison.parsed[row], self._comparison.heads[row]
        sentence, first = self._sentences[wanted.sentence], row - wanted.id + 1
        marks = {head - first: "[-{}]", wanted.head - first: "[+{}]", row - first: "[[{}]]"}
        marks = {place: mark for place, mark in marks.items() if 0 <= place < len(sentence.words)}
        example = {
            "line": sentence.line,
            "text": excerpt([word.form for word in sentence.words], marks),
            "gold": _link(wanted, self._rows),
            "gold_function": wanted.function,
        }
        if parsed:
            found = _link(parsed, self._comparison.found.rows)
            example |= {"found": found, "function": parsed.function, "rule": parsed.rule.name}
        return example

    def classify(self, row: int) -> tuple[str, str]:
        """An error's cause, and the name of its group."""
        wanted, parsed, head = self._rows[row], self._comparison.parsed[row], self._comparison.heads[row]
        if parsed is None:
            return "words", f"no word {wanted.form.lower()!r}"
        if wanted.head != ROOT:
            partner = self._comparison.parsed[wanted.head]
            if partner is None:
                return "words", "the head is not a word"
            if partner.sentence != parsed.sentence:
                return "words", "a sentence was split"
        if head == NOWHERE or (head != ROOT and self._rows[head].sentence != wanted.sentence):
            return "words", "attached to a wrongly cut word" if head == NOWHERE else "sentences were joined"
        if wanted.category != parsed.category:
            return "category", f"{wanted.category} tagged {parsed.category}"
        if self._is_mistagged(row):
            return "function", f"{wanted.function} tagged {parsed.function or 'nothing'}"
        label = wanted.relation if wanted.relation == parsed.relation else f"{wanted.relation} as {parsed.relation}"
        return "attachment", f"{label}, {'right' if head == wanted.head else 'wrong'} head, by {parsed.rule.name}"

    def _is_mistagged(self, row: int) -> bool:
        if row < 0 or not (parsed := self._comparison.parsed[row]):
            return False
        wanted = self._rows[row]
        is_other_function = self._comparison.has_functions and wanted.function != parsed.function
        return is_other_function or wanted.category != parsed.category

    def _describe(self, cause: str, name: str, rows: list[int], examples: int) -> dict[str, Any]:
        group: dict[str, Any] = {"name": name, "count": len(rows)}
        if cause == "attachment":
            heads = self._comparison.heads
            clean = [r for r in rows if not (self._is_mistagged(self._rows[r].head) or self._is_mistagged(heads[r]))]
            sides = Counter(self._gold_side(row) for row in rows if heads[row] != self._rows[row].head)
            group |= {"mistagged_heads": len(rows) - len(clean), "gold_heads": dict(sides.most_common(3))}
            # The rule is surely to blame only where it was given the right tags.
            rows = clean if len(clean) >= examples else rows
        elif cause != "words":
            group["lemmas"] = dict(Counter(self._rows[row].lemma for row in rows).most_common(3))
        return group | {"examples": [self.example(row) for row in spread(rows, examples)]}

    def _gold_side(self, row: int) -> str:
        """Where the right head lies, seen from the one that was found."""
        wanted, found = self._rows[row].head, self._comparison.heads[row]
        if wanted == ROOT:
            return "none"
        if found == ROOT or (wanted < row) != (found < row):
            side = "left" if wanted < row else "right"
        else:
            side = "nearer" if abs(wanted - row) < abs(found - row) else "farther"
        return f"{side} {self._rows[wanted].category}"


def _link(row: Row, rows: Sequence[Row]) -> str:
    return row.label if row.head == ROOT else f"{row.label}({rows[row.head].form})"
