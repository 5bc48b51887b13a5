"""Joining the stages into a parser."""

from arcloom.pipeline.entry_level import KEEP_LEVELS
from arcloom.pipeline.parser import Parser, load, stages_of

__all__ = ["KEEP_LEVELS", "Parser", "load", "stages_of"]
