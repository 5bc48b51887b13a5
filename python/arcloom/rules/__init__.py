"""Dependency rules (Aït-Mokhtar, Chanod and Roux 2001), translated to Prolog and run by SWI-Prolog."""

from arcloom.rules.loading import load, try_rule
from arcloom.rules.running.replay import Change

__all__ = ["Change", "load", "try_rule"]
