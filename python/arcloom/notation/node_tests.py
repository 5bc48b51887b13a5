"""Tests on one node, as phrase rules and dependency rules hold them, and what they mean."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from arcloom.model import Node, Sentence, Word
from arcloom.model.extras import meta_of, misc_of
from arcloom.notation.patterns import matches_whole
from arcloom.text.spelling import normalise

#: Attributes that are not features. A phrase has its own `cat`, and takes the others from its head word.
BUILT_IN = ("cat", "lemma", "form", "lower", "xpos", "fn", "boundary")
#: How the attributes start that stand for an item of the head word's MISC column, or for a comment of the sentence.
MISC, META = ANNOTATIONS = "misc.", "meta."


def is_feature(attribute: str) -> bool:
    return attribute not in BUILT_IN and not attribute.startswith(ANNOTATIONS)


@dataclass(frozen=True, slots=True)
class _Named:
    #: What the grammar calls the test, where that is shorter than spelling it out.
    name: str = field(default="", compare=False, kw_only=True, repr=False)


@dataclass(frozen=True, slots=True)
class Has(_Named):
    """The attribute has one of the values or wholly matches one of the patterns; given neither, it is present."""

    attribute: str
    values: tuple[str, ...] = ()
    patterns: tuple[str, ...] = ()

    def accepts(self, value: str) -> bool:
        """Whether the attribute's value, which is empty when it is absent, passes."""
        if not value or not (self.values or self.patterns):
            return bool(value)
        for option in (value, *value.split(",")) if is_feature(self.attribute) else (value,):
            if option in self.values:
                return True
            for pattern in self.patterns:
                if matches_whole(pattern, option):
                    return True
        return False


@dataclass(frozen=True, slots=True)
class Not(_Named):
    test: NodeTest


@dataclass(frozen=True, slots=True)
class AllOf(_Named):
    tests: tuple[NodeTest, ...]


@dataclass(frozen=True, slots=True)
class AnyOf(_Named):
    tests: tuple[NodeTest, ...]


NodeTest: TypeAlias = Has | Not | AllOf | AnyOf


def attribute_of(node: Node, attribute: str) -> str:
    """A node's value for an attribute, in the spelling used for matching. Empty if it has none."""
    if attribute == "cat":
        return normalise(node.category)
    if attribute not in BUILT_IN:
        return normalise(node.features.get(attribute, ""))
    return _word_attribute(node.head, attribute) if node.head else ""


def annotations_of(sentence: Sentence, nodes: Iterable[Node], attributes: Sequence[str]) -> list[tuple[str, ...]]:
    """Each node's values for attributes that start with `misc.` or `meta.`."""
    comments = {META + normalise(key): value for key, value in meta_of(sentence).items()}
    rows = []
    for node in nodes:
        items = {MISC + normalise(key): value for key, value in misc_of(node.head).items()} if node.head else {}
        rows.append(tuple(normalise(items.get(name) or comments.get(name, "")) for name in attributes))
    return rows


def _word_attribute(word: Word, attribute: str) -> str:
    match attribute:
        case "lemma":
            return normalise(word.lemma)
        case "form":
            return normalise(word.form)
        case "lower":
            return normalise(word.form).lower()
        case "xpos":
            return word.readings[0].xpos if word.readings else ""
        case "fn":
            return word.function
    return word.boundary


def holds(test: NodeTest, value_of: Callable[[str], str]) -> bool:
    """Evaluate a test, given a way to look up attributes."""
    if isinstance(test, Has):
        return test.accepts(value_of(test.attribute))
    if isinstance(test, Not):
        return not holds(test.test, value_of)
    combine = all if isinstance(test, AllOf) else any
    return combine(holds(part, value_of) for part in test.tests)


def leaves(test: NodeTest) -> Iterator[Has]:
    if isinstance(test, Has):
        yield test
    else:
        for part in (test.test,) if isinstance(test, Not) else test.tests:
            yield from leaves(part)
