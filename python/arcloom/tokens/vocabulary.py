"""What the tokeniser asks of the lexicon, which belongs to another stage."""

from __future__ import annotations


class Vocabulary:
    """Words are normalised, and in lower case. This class answers for a grammar that has no lexicon."""

    @property
    def is_empty(self) -> bool:
        """Whether it means nothing that a word is unknown."""
        return True

    @property
    def has_solid_compounds(self) -> bool:
        """Whether the language writes its compounds with no hyphen."""
        return True

    def frequency(self, word: str) -> float:
        """How often this very form was seen."""
        return 0

    def knows(self, word: str) -> bool:
        """Whether it is a form of a known lemma."""
        return False

    def category(self, word: str) -> str:
        """The likeliest category of a word that is known."""
        return ""

    def name_odds(self, word: str) -> float:
        """The logarithm of the odds that it has a capital in the middle of a sentence."""
        return 0

    def as_name(self, word: str) -> str:
        """Its usual spelling with capitals, such as `McCoy` or `NATO`, if it was seen so."""
        return ""
