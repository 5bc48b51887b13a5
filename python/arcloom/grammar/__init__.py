"""Finding a grammar and reading its files. The stages compile what is read here."""

from arcloom.grammar.locating import shipped_grammars
from arcloom.grammar.settings import DERIVED, MANIFEST, Settings
from arcloom.grammar.source import Grammar, Limits, read_grammar

__all__ = ["DERIVED", "MANIFEST", "Grammar", "Limits", "Settings", "read_grammar", "shipped_grammars"]
