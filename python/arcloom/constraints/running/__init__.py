"""Searching a sentence's lattice under the automata."""
