"""How much of annotated input is trusted, and so which stages it still needs."""

from __future__ import annotations

from arcloom.model import STAGES, Sentence
from arcloom.model.extras import forget

KEEP_LEVELS = ("words", "tags", "tree")
_STILL_TO_RUN = {stage: frozenset(STAGES[position + 1 :]) for position, stage in enumerate(STAGES)}
_AFTER_TOKENS = _STILL_TO_RUN["tokens"]
# Morphology only adds the grammar's lexical classes to words that have readings.
_WITH_TREE = frozenset({"morphology", "rules"})


def trust(sentence: Sentence, keep: str | None) -> None:
    """Drop what `keep` does not trust. Left unsaid, it is `tags`, but a parse that Arcloom saved is kept whole."""
    if keep is None and sentence.stage:
        return
    was_parsed, sentence.stage = bool(sentence.stage), ""
    if keep == "tree":
        return
    forget(sentence, keep or "tags")
    sentence.relations, sentence.relaxed = [], ()
    if keep == "words" or was_parsed:
        sentence.root = None
        if sentence.words:
            sentence.lattice = None
        for word in sentence.words:
            word.function = word.boundary = ""
            word.boundaries, word.assigned = (), None
            kept = [] if keep == "words" else word.readings
            word.readings = [reading._replace(weight=0.0, functions=()) for reading in kept]


def stages_needed(sentence: Sentence) -> frozenset[str]:
    needed = _STILL_TO_RUN.get(sentence.stage, _AFTER_TOKENS)
    return needed & _WITH_TREE if sentence.relations else needed
