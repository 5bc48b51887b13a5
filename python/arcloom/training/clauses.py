"""Clause boundaries read off a tree, in Koskenniemi's flat scheme with one level of centre embedding."""

from __future__ import annotations

from dataclasses import dataclass

from arcloom.training.gold import NO_HEAD, GoldTree, among


@dataclass(frozen=True, slots=True)
class ClauseScheme:
    """The defaults are those of Universal Dependencies."""

    #: The root heads a clause, and so does a finite word attached by one of these.
    relations: tuple[str, ...] = ("acl", "advcl", "ccomp", "conj", "csubj", "parataxis")
    #: A word is finite if it has one of these tags, or has an auxiliary that does.
    finite: tuple[str, ...] = ("VerbForm=Fin",)
    auxiliaries: tuple[str, ...] = ("aux", "cop")
    #: Words attached by these stay in the clause of the word before them, wherever their head is.
    trailing: tuple[str, ...] = ("punct",)

    def boundaries(self, tree: GoldTree) -> list[str]:
        """The boundary before each word."""
        clauses = self._clauses(tree)
        marks = ["@" if clause == before else "@/" for before, clause in zip([None, *clauses], clauses, strict=False)]
        last = {clause: place for place, clause in enumerate(clauses)}
        place = 1
        while place < len(clauses):
            interrupted = clauses[place - 1]
            if clauses[place] != interrupted and last[interrupted] > place:
                marks[place] = "@<"
                place = clauses.index(interrupted, place)
                marks[place] = "@>"
            place += 1
        return ["@@", *marks[1:]] if marks else []

    def _clauses(self, tree: GoldTree) -> list[int]:
        """The head of each word's clause."""
        heads, labels = tree.heads, tree.labels
        tags = frozenset(self.finite)
        finite = {p for p, word in enumerate(tree.words) if word.readings and tags.intersection(word.readings[0].tags)}
        finite |= {heads[place] for place in finite if among(labels[place], self.auxiliaries)}
        tops = {place for place in finite if place != NO_HEAD and among(labels[place], self.relations)}
        clauses: list[int] = []
        for place, label in enumerate(labels):
            if among(label, self.trailing):
                clauses += clauses[-1:]
                continue
            top = place
            while top not in tops and heads[top] != NO_HEAD:
                top = heads[top]
            # Trailing words that open the sentence have waited for this one.
            clauses += [top] * (place + 1 - len(clauses))
        return clauses or [0] * len(labels)
