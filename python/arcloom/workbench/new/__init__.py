"""`arcloom new`: the start of a grammar."""
