"""Which links a picture of a sentence shows, and the words that describe them."""

from __future__ import annotations

import re
from typing import NamedTuple

from arcloom.formats.base import has_tree
from arcloom.model import FALLBACK, INPUT, Node, Relation, Rule, Sentence, Word, tags_of

_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_CONTROL_PICTURES = 0x2400


class Link(NamedTuple):
    """An arrow. A relation of one argument has no head; one of three or more is several arrows."""

    relation: Relation
    #: The relation's layer, or `fallback`, or `across` for a link between sentences. Set against a
    #: treebank, a link may be `wrong`, or be the `gold` one that was missed.
    kind: str
    label: str
    head: Word | None
    dependent: Word


def visible(text: str) -> str:
    """Give control characters a sign of their own, since XML forbids them and a terminal obeys them."""
    return _UNSHOWABLE.sub(lambda c: chr(_CONTROL_PICTURES + ord(c[0])) if c[0] < " " else "\ufffd", text)


def anchor(node: Node) -> Word:
    """The word that stands for a node."""
    return node.head or node.words[-1]


def sentence_number(word: Word, beside: Sentence) -> int:
    """The number, from 1, of the word's sentence, given a sentence of the same document."""
    return beside.number + 1 + word.sentence_index - beside.index


def label_of(relation: Relation) -> str:
    return ":".join([relation.name, *tags_of(relation.features)])


def origin(rule: Rule) -> str:
    if rule == INPUT:
        return "given in the input"
    if rule == FALLBACK:
        return "fallback: no rule attached this word"
    place = f"{rule.file}:{rule.line}"
    return f"rule {rule.name} ({place})" if rule.file and rule.name != place else f"rule {rule.name}"


def tree_of(sentence: Sentence) -> list[Relation]:
    """The sentence's tree, or nothing where no stage has looked for one."""
    return sentence.tree() if has_tree(sentence) else []


def links_of(sentence: Sentence) -> list[Link]:
    """Every relation and every fallback link, in the order of their dependents."""
    own = set(sentence.words)
    links = []
    for relation in dict.fromkeys([*tree_of(sentence), *sentence.relations]):
        ends = [anchor(node) for node in relation.args]
        kind: str = relation.layer
        if relation.rule == FALLBACK:
            kind = "fallback"
        elif not own.issuperset(ends):
            kind = "across"
        label = label_of(relation)
        if len(ends) == 1:
            links.append(Link(relation, kind, label, None, ends[0]))
        for place, dependent in enumerate(ends[1:], 2):
            links.append(Link(relation, kind, f"{label} #{place}" if len(ends) > 2 else label, ends[0], dependent))
    return sorted(links, key=lambda link: link.dependent.id)
