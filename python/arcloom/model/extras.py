"""Extras: what an input format holds and the model has no field for, kept so that it can be written back."""

from __future__ import annotations

from arcloom.model.document import Sentence
from arcloom.model.nodes import Word

_TREE_EXTRAS = frozenset({"conllu.deps", "conllu.deprel", "conllu.empty"})
_TAG_EXTRAS = _TREE_EXTRAS | {"conllu.feats"}


def forget(sentence: Sentence, level: str) -> None:
    """Drop the extras that would be stale once only `words` or only `tags` are kept of the input."""
    stale = {"words": _TAG_EXTRAS, "tags": _TREE_EXTRAS}.get(level, frozenset())
    holders: list[Sentence | Word] = [sentence, *sentence.words]
    for holder in holders:
        if holder.extras and not stale.isdisjoint(holder.extras):
            holder.extras = {key: value for key, value in holder.extras.items() if key not in stale} or None
