"""Extras: what an input format holds and the model has no field for, kept so that it can be written back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from arcloom.model.document import Sentence
from arcloom.model.nodes import PRESENT, Word

_TREE_EXTRAS = frozenset({"conllu.deps", "conllu.deprel", "conllu.empty"})
_TAG_EXTRAS = _TREE_EXTRAS | {"conllu.feats"}


def forget(sentence: Sentence, level: str) -> None:
    """Drop the extras that would be stale once only `words` or only `tags` are kept of the input."""
    stale = {"words": _TAG_EXTRAS, "tags": _TREE_EXTRAS}.get(level, frozenset())
    holders: list[Sentence | Word] = [sentence, *sentence.words]
    for holder in holders:
        if holder.extras and not stale.isdisjoint(holder.extras):
            holder.extras = {key: value for key, value in holder.extras.items() if key not in stale} or None


def misc_of(word: Word) -> Mapping[str, str]:
    """The word's MISC column. An item with no `=` is simply present."""
    column = (word.extras or {}).get("conllu.misc", "_")
    return {} if column == "_" else _pairs(column.split("|"))


def meta_of(sentence: Sentence) -> Mapping[str, str]:
    """The sentence's comments of the form `# key = value`. One with no `=`, such as `# newpar`, is simply present."""
    comments = (sentence.extras or {}).get("conllu.comments", "")
    return _pairs(line.removeprefix("#") for line in comments.split("\n"))


def _pairs(items: Iterable[str]) -> dict[str, str]:
    parts = (item.partition("=") for item in items)
    return {key.strip(): value.strip() if sign else PRESENT for key, sign, value in parts if key.strip()}
