"""Arcloom: a rule-based dependency parser and grammar workbench."""
