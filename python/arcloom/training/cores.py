"""Plain sentences, cut out of longer ones (tree cropping: Şahin and Steedman 2018).

Running text has few sentences as bare as "Rain delays trains", and its short lines are mostly headings. A network that
has seen only those reads such a sentence as one noun phrase. So "…, because heavy rain often delays trains in the
north" also teaches "Heavy rain delays trains." The labels are those of Universal Dependencies.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from arcloom.model import Reading, Word
from arcloom.training.gold import NO_HEAD, GoldTree

#: What stays of a verb's dependents, and of theirs.
_OF_VERB = ("nsubj", "obj", "iobj", "aux", "aux:tense", "compound:prt")
_OF_NOUN = ("det", "amod", "compound", "compound:nn", "nummod", "flat", "flat:name")
_STOP = Word(0, ".", readings=[Reading(".", "PUNCT")])


def cores(tree: GoldTree) -> Iterator[GoldTree]:
    """For each finite verb that stands between a noun as its subject and an object, those three as a sentence."""
    children = tree.children()
    for verb, own in enumerate(children):
        roles = {tree.labels[child]: child for child in own}
        subject = roles.get("nsubj", verb)
        if not (subject < verb < roles.get("obj", verb)):
            continue
        kept = [verb, *(child for child in own if tree.labels[child] in _OF_VERB)]
        for place in kept:
            kept += [child for child in children[place] if tree.labels[child] in _OF_NOUN and place != verb]
        is_finite = any(tree.words[place].features.get("VerbForm") == "Fin" for place in kept)
        # Without its conjuncts, a subject would not agree with its verb.
        is_joined = any(tree.labels[child] == "conj" for child in children[subject])
        is_noun = tree.words[subject].category != "PRON"
        if is_finite and is_noun and not is_joined and tree.words[verb].category == "VERB":
            yield _sentence(tree, sorted(kept), verb)


def _sentence(tree: GoldTree, kept: list[int], root: int) -> GoldTree:
    first, *others = (tree.words[place] for place in kept)
    return GoldTree(
        [replace(first, form=first.form[:1].upper() + first.form[1:]), *others, _STOP],
        [*(NO_HEAD if place == root else kept.index(tree.heads[place]) for place in kept), kept.index(root)],
        [*("root" if place == root else tree.labels[place] for place in kept), "punct"],
    )
