import re

from arcloom.system.resources import PROLOG


def test_module_names_are_distinct():
    """Rules and queries share one Prolog database."""
    names = [name for file in PROLOG.rglob("*.pl") for name in re.findall(r"^:- module\((\w+)", file.read_text(), re.M)]
    assert len(set(names)) == len(names) > 10
