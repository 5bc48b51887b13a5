"""From the text of constraints to automata."""
