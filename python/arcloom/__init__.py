"""Arcloom: a rule-based dependency parser and grammar workbench.

The names here are the public interface. Everything in the subpackages may change.
"""

from arcloom.api import read, render
from arcloom.errors import (
    ArcloomError,
    ArcloomWarning,
    GrammarError,
    InputError,
    LimitError,
    MissingDependencyError,
)
from arcloom.jobs.files import parse_files
from arcloom.model import Document, Lattice, MultiwordToken, Phrase, Reading, Relation, Rule, Sentence, Word
from arcloom.pipeline import Parser, load
from arcloom.version import __version__

__all__ = [
    "ArcloomError",
    "ArcloomWarning",
    "Document",
    "GrammarError",
    "InputError",
    "Lattice",
    "LimitError",
    "MissingDependencyError",
    "MultiwordToken",
    "Parser",
    "Phrase",
    "Reading",
    "Relation",
    "Rule",
    "Sentence",
    "Word",
    "__version__",
    "load",
    "parse_files",
    "read",
    "render",
]
