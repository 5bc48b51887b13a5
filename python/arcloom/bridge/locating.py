"""Finding SWI-Prolog. The search is pyswip's own, so parsing, the shell and a host all use one installation."""

from __future__ import annotations

import atexit
import shutil
import sys
from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from arcloom.errors import MissingDependencyError

HOW_TO_INSTALL = "install it with 'sudo apt-get install swi-prolog-nox' or 'brew install swi-prolog'"
_NEEDED = "dependency rules and queries need SWI-Prolog 9 or later"
_HOW_TO_CHOOSE = "to use one that is not on the PATH, set both LIBSWIPL_PATH and SWI_HOME_DIR"
_OLDEST_VERSION = 90000
# Where the program is, from the home folder: on Unix, on Windows, in the macOS application, and in a build folder.
_PROGRAMS = ("bin/*/swipl", "bin/swipl.exe", "bin/swipl", "../MacOS/swipl", "../src/swipl")


@cache
def c_interface() -> Any:
    """The module `pyswip.core`, which finds and loads SWI-Prolog's library. Prolog is not started."""
    try:
        core = sys.modules.get("pyswip.core") or _own_copy()
    except Exception as error:  # pyswip raises plain Exception, among others.
        raise MissingDependencyError(f"{_NEEDED} ({error}): {HOW_TO_INSTALL}; {_HOW_TO_CHOOSE}") from None
    if not (core.SWI_HOME_DIR or shutil.which("swipl") or "pyswip.core" in sys.modules):
        raise MissingDependencyError(f"{_NEEDED}: {HOW_TO_INSTALL}; {_HOW_TO_CHOOSE}")
    if core.PL_VERSION < _OLDEST_VERSION:
        version = f"{core.PL_VERSION // 10000}.{core.PL_VERSION // 100 % 100}"
        raise MissingDependencyError(f"{_NEEDED}, and {core._path} is {version}: {HOW_TO_INSTALL}; {_HOW_TO_CHOOSE}")
    return core


def _own_copy() -> Any:
    """Importing the package would start Prolog with the user's `init.pl`, and replace `sys.exit`."""
    package = find_spec("pyswip")
    if not (package and package.origin):
        raise ImportError("the Python package pyswip is missing")
    spec = spec_from_file_location("pyswip.core", Path(package.origin).with_name("core.py"))
    assert spec and spec.loader
    core, host_exit = module_from_spec(spec), sys.exit
    try:
        spec.loader.exec_module(core)
    finally:
        sys.exit = host_exit
    atexit.unregister(core.cleanupProlog)
    return core


def find_swipl() -> str:
    """The path of the `swipl` program that belongs to the library."""
    home = c_interface().SWI_HOME_DIR
    own = (str(path) for pattern in _PROGRAMS for path in sorted(Path(home).glob(pattern))) if home else ()
    for program in filter(None, map(shutil.which, (*own, "swipl"))):
        return program
    raise MissingDependencyError(f"SWI-Prolog's library is in {home}, but its program 'swipl' is not on the PATH")
