"""Where the shipped grammars and Prolog modules are: inside an installed wheel, or at the top of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
_DATA = PACKAGE / "_data" if (PACKAGE / "_data").is_dir() else PACKAGE.parent.parent

GRAMMARS = _DATA / "grammars"
PROLOG = _DATA / "prolog"
