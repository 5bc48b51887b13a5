"""The way into SWI-Prolog. Importing this starts nothing: Prolog starts at the first call."""

from arcloom.bridge.engine import call, use_module
from arcloom.bridge.library import PrologError
from arcloom.bridge.locating import find_swipl
from arcloom.bridge.terms import atom, needs_escapes, string, term

__all__ = ["PrologError", "atom", "call", "find_swipl", "needs_escapes", "string", "term", "use_module"]
