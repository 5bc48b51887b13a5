"""The document model that every stage reads and writes."""

from arcloom.model.document import STAGES, Document, Sentence, TextPiece, documents, numbered
from arcloom.model.lattice import Arc, Lattice
from arcloom.model.nodes import (
    PRESENT,
    MultiwordToken,
    Node,
    Phrase,
    Reading,
    Rule,
    Variable,
    Weighted,
    Word,
    features_of,
    tags_of,
)
from arcloom.model.relations import FALLBACK, INPUT, Layer, Relation, Support, split_label

__all__ = [
    "FALLBACK",
    "INPUT",
    "PRESENT",
    "STAGES",
    "Arc",
    "Document",
    "Lattice",
    "Layer",
    "MultiwordToken",
    "Node",
    "Phrase",
    "Reading",
    "Relation",
    "Rule",
    "Sentence",
    "Support",
    "TextPiece",
    "Variable",
    "Weighted",
    "Word",
    "documents",
    "features_of",
    "numbered",
    "split_label",
    "tags_of",
]
