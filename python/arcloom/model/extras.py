"""Extras: what an input format holds and the model has no field for, kept so that it can be written back."""

from __future__ import annotations

from collections.abc import Iterable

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


def misc_of(word: Word) -> dict[str, str]:
    """The items of the word's MISC column. One with no `=` is simply present."""
    return _pairs(_misc_items(word))


def meta_of(sentence: Sentence) -> dict[str, str]:
    """The sentence's comments, read as `# key = value`. One with no `=` is simply present."""
    comments = sentence.extras.get("conllu.comments", "") if sentence.extras else ""
    return _pairs(line.removeprefix("#") for line in comments.split("\n"))


def set_misc(word: Word, key: str, value: str) -> None:
    """An empty value removes the item."""
    items = [item for item in _misc_items(word) if item.partition("=")[0].strip() != key]
    if value:
        items.append(key if value == PRESENT else f"{key}={value}")
    extras = {**(word.extras or {}), "conllu.misc": "|".join(items)}
    if not items:
        del extras["conllu.misc"]
    word.extras = extras or None


def _misc_items(word: Word) -> list[str]:
    column = word.extras.get("conllu.misc", "_") if word.extras else "_"
    return [] if column == "_" else column.split("|")


def _pairs(items: Iterable[str]) -> dict[str, str]:
    parts = (item.partition("=") for item in items)
    return {key.strip(): value.strip() if sign else PRESENT for key, sign, value in parts if key.strip()}
