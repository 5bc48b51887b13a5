"""Gold function tags and boundaries, for scoring the stages that choose them."""

from __future__ import annotations

from pathlib import Path

from arcloom.errors import Report
from arcloom.grammar import Grammar
from arcloom.model import Sentence
from arcloom.system.memo import Memo
from arcloom.training.gold import GoldTree
from arcloom.training.settings import checked_training
from arcloom.weights.settings import learned_file
from arcloom.weights.storage import read_network


def annotate(grammar: Grammar, *sentences: Sentence) -> None:
    """Set each word's function tag and boundary to what its sentence's tree says, as training reads it."""
    training = checked_training(grammar)
    path = learned_file(grammar, Report())
    inventory = _learned_tags[path, path.stat().st_mtime_ns] if path else grammar.declarations.functions
    for sentence in sentences:
        tree = GoldTree.of(sentence)
        functions, boundaries = training.functions.tags(tree, inventory), training.clauses.boundaries(tree)
        for word, function, boundary in zip(sentence.words, functions, boundaries, strict=True):
            word.function, word.boundary = function, boundary


#: By the weights' file and the time of its last change.
_learned_tags = Memo[tuple[Path, int], frozenset[str]](lambda key: frozenset(read_network(key[0]).functions), 8)
