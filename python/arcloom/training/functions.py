"""Function tags read off a tree: the label, the side that the head is on, and perhaps the head's category."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from arcloom.training.gold import NO_HEAD, GoldTree, among

#: Stands for the labels that are too rare to have a tag.
_OTHER = "dep"


class Function(NamedTuple):
    label: str
    #: `<` or `>`, pointing at the head. Empty for the root and for undirected labels.
    side: str = ""
    head: str = ""

    def __str__(self) -> str:
        name = self.label.replace(":", "-")
        tag = f"<{name}" if self.side == "<" else name + self.side
        return f"{tag}/{self.head}" if self.head else tag

    def coarser(self) -> Function | None:
        """The tag to use when this one is too rare."""
        if self.head:
            return self._replace(head="")
        if ":" in self.label:
            return self._replace(label=self.label.rpartition(":")[0])
        return self._replace(label=_OTHER) if self.side and self.label != _OTHER else None


@dataclass(frozen=True, slots=True)
class FunctionScheme:
    undirected: tuple[str, ...]
    minimum: int
    #: For a plain tag or its name alone, what to add to it for each category of head.
    refine: Mapping[str, Mapping[str, str]]

    def functions(self, tree: GoldTree) -> list[Function | None]:
        return [self._function(tree, place) if label else None for place, label in enumerate(tree.labels)]

    def _function(self, tree: GoldTree, place: int) -> Function:
        label, head = tree.labels[place], tree.heads[place]
        if head == NO_HEAD:
            return Function(label)
        plain = Function(label, "" if among(label, self.undirected) else "<" if head < place else ">")
        if self.refine and (names := self.refine.get(str(plain)) or self.refine.get(str(Function(label)))):
            return plain._replace(head=names.get(tree.words[head].category, ""))
        return plain

    def inventory(self, trees: Iterable[GoldTree]) -> list[str]:
        """The tags that are common enough, counting the rarer ones that fold into them."""
        counts = Counter(function for tree in trees for function in self.functions(tree) if function)
        while rare := [function for function, count in counts.items() if count < self.minimum and function.coarser()]:
            finest = max(rare, key=lambda function: (bool(function.head), function.label.count(":")))
            counts[finest.coarser() or finest] += counts.pop(finest)
        return sorted({str(function) for function in counts}, key=lambda tag: (tag.replace("<", "").split(">")[0], tag))

    def tags(self, tree: GoldTree, inventory: Collection[str]) -> list[str]:
        """Each word's tag, folded into the inventory where it can be. Empty for a word with no link."""
        return [_folded(function, inventory) if function else "" for function in self.functions(tree)]


def _folded(function: Function, inventory: Collection[str]) -> str:
    candidate: Function | None = function
    while candidate and str(candidate) not in inventory:
        candidate = candidate.coarser()
    return str(candidate or function)
