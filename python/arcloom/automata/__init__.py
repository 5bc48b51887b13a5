"""Finite automata over the symbols 0, 1, 2…: a file an algorithm. Every operation returns a new, minimal machine."""

from arcloom.automata.determinise import determinise
from arcloom.automata.dfa import Dfa, TooLargeError, explore
from arcloom.automata.minimise import equivalence_classes, minimise
from arcloom.automata.product import difference, intersection, union
from arcloom.automata.regular import concatenation, one_of, optional, repetition, run_of

__all__ = [
    "Dfa",
    "TooLargeError",
    "concatenation",
    "determinise",
    "difference",
    "equivalence_classes",
    "explore",
    "intersection",
    "minimise",
    "one_of",
    "optional",
    "repetition",
    "run_of",
    "union",
]
