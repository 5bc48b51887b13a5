"""Relations between nodes, and the record of where each came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from arcloom.model.nodes import PRESENT, Node, Rule, tags_of

#: `basic`: a link of the dependency tree, or any relation of a grammar that declares no tree.
#: `packed`: one of several links that compete for a word.
#: `enhanced`: a deep link beside the tree, written to CoNLL-U's DEPS column.
#: `extra`: any other relation, such as coreference.
Layer: TypeAlias = Literal["basic", "packed", "enhanced", "extra"]

#: Stands as the rule of a relation that came with the input.
INPUT = Rule("input", "input")
#: Stands as the rule of a link given to a word that no rule attached.
FALLBACK = Rule("fallback", "fallback")


class Support(NamedTuple):
    """What a rule matched: its variables' nodes by name (`#1`), and the relations that it relied on."""

    nodes: tuple[tuple[str, Node], ...] = ()
    relations: tuple[Relation, ...] = ()


@dataclass(slots=True, eq=False)
class Relation:
    """A named relation over nodes, head first. The UD label `nsubj:pass` is `nsubj[pass]`; a root is `root(word)`."""

    name: str
    args: tuple[Node, ...]
    #: May be shared between relations: replace it, never change it in place.
    features: Mapping[str, str] = field(default_factory=dict)
    rule: Rule = INPUT
    layer: Layer = "basic"
    #: Recorded when the parse is traced.
    support: Support | None = None

    @property
    def label(self) -> str:
        """The name and the features that are simply present, as Universal Dependencies writes them."""
        if not self.features:
            return self.name
        return ":".join([self.name, *(name for name, value in self.features.items() if value == PRESENT)])

    def __str__(self) -> str:
        features = f"[{','.join(tags_of(self.features))}]" if self.features else ""
        return f"{self.name}{features}({','.join(map(str, self.args))})"

    def __repr__(self) -> str:
        return f"<Relation {self} by {self.rule.name}>"


def split_label(label: str) -> tuple[str, dict[str, str]]:
    """The reverse of `Relation.label`."""
    name, *subtypes = label.split(":")
    return name, dict.fromkeys(subtypes, PRESENT)
