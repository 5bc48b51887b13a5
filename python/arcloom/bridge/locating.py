"""Finding SWI-Prolog."""

from __future__ import annotations

import shutil

from arcloom.errors import MissingDependencyError

HOW_TO_INSTALL = "install it with 'sudo apt-get install swi-prolog-nox' or 'brew install swi-prolog'"
_MAC_APPLICATION = "/Applications/SWI-Prolog.app/Contents/MacOS/swipl"


def find_swipl() -> str:
    """The path of the `swipl` program."""
    if found := shutil.which("swipl") or shutil.which(_MAC_APPLICATION):
        return found
    raise MissingDependencyError(f"dependency rules and queries need SWI-Prolog 9 or later: {HOW_TO_INSTALL}")
