"""The fields of each kind of record. `arcloom.dtd` says the same for XML."""

from __future__ import annotations

import re
from typing import Any, Literal, NamedTuple, TypeAlias

from arcloom.errors import InputError
from arcloom.formats.base import Malformed

#: Records of every version up to this one stay readable.
VERSION = 1

Record: TypeAlias = dict[str, Any]


class Field(NamedTuple):
    """`names` is a list of texts, `pairs` a map of texts, `one` a record and `many` a list of records."""

    shape: Literal["text", "integer", "number", "flag", "names", "pairs", "one", "many"]
    #: The kind of the records inside, or the XML element for a pair.
    kind: str = ""
    required: bool = False


_TEXT, _INTEGER, _NUMBER, _FLAG, _NAMES = (
    Field("text"),
    Field("integer"),
    Field("number"),
    Field("flag"),
    Field("names"),
)
_GIVEN_TEXT, _GIVEN_INTEGER = Field("text", required=True), Field("integer", required=True)
_GIVEN_NAMES = Field("names", required=True)
_FEATURES, _EXTRAS, _RULE = Field("pairs", "feature"), Field("pairs", "extra"), Field("one", "rule")
_CHOICE = {"name": _GIVEN_TEXT, "weight": _NUMBER}
_NAMED_RULE = {"name": _GIVEN_TEXT, "stage": _GIVEN_TEXT, "file": _TEXT, "line": _INTEGER}
_RELATION = {
    "name": _GIVEN_TEXT,
    "args": _GIVEN_NAMES,
    "layer": _TEXT,
    "features": _FEATURES,
    "rule": _RULE,
    "support": Field("one", "support"),
}

FIELDS: dict[str, dict[str, Field]] = {
    "sentence": {
        "text": _TEXT,
        "start": _INTEGER,
        "space_before": _TEXT,
        "space_after": _TEXT,
        "stage": _TEXT,
        "starts_document": _FLAG,
        "starts_paragraph": _FLAG,
        "flush": _FLAG,
        "words": Field("many", "word"),
        "multiword_tokens": Field("many", "token"),
        "phrases": Field("many", "phrase"),
        "relations": Field("many", "relation"),
        "premises": Field("many", "premise"),
        "lattice": Field("one", "lattice"),
        "relaxed": Field("many", "relaxed"),
        "extras": _EXTRAS,
    },
    "word": {
        "id": _GIVEN_INTEGER,
        "form": _GIVEN_TEXT,
        "spelling": _TEXT,
        "start": _INTEGER,
        "end": _INTEGER,
        "function": _TEXT,
        "boundary": _TEXT,
        "readings": Field("many", "reading"),
        "boundaries": Field("many", "boundary"),
        "assigned": _FEATURES,
        "extras": _EXTRAS,
    },
    "reading": {
        "lemma": _TEXT,
        "category": _TEXT,
        "tags": _NAMES,
        "weight": _NUMBER,
        "xpos": _TEXT,
        "parts": _INTEGER,
        "source": _TEXT,
        "functions": Field("many", "function"),
    },
    "function": _CHOICE,
    "boundary": _CHOICE,
    "token": {"form": _GIVEN_TEXT, "first": _GIVEN_INTEGER, "last": _GIVEN_INTEGER, "extras": _EXTRAS},
    "phrase": {
        "id": _GIVEN_TEXT,
        "category": _GIVEN_TEXT,
        "children": _GIVEN_NAMES,
        "head": _TEXT,
        "features": _FEATURES,
        "variables": Field("many", "variable"),
        "rule": _RULE,
    },
    "variable": {"name": _GIVEN_TEXT, "indexed": _FLAG, "words": _NAMES, "entries": Field("many", "entry")},
    "entry": {"key": _GIVEN_TEXT, "words": _NAMES},
    "relation": _RELATION,
    "premise": _RELATION,
    "support": {"relations": _NAMES, "nodes": Field("many", "match")},
    "match": {"name": _GIVEN_TEXT, "node": _GIVEN_TEXT},
    "lattice": {"states": _GIVEN_INTEGER, "arcs": Field("many", "arc")},
    "arc": {"source": _GIVEN_INTEGER, "target": _GIVEN_INTEGER, "symbol": _GIVEN_TEXT, "weight": _NUMBER},
    "rule": _NAMED_RULE,
    "relaxed": _NAMED_RULE,
}

_SURROGATE = re.compile("[\ud800-\udfff]")


def _is_text(value: object) -> bool:
    return isinstance(value, str) and (value.isascii() or not _SURROGATE.search(value))


_SHAPES = {
    "text": (_is_text, "text"),
    "integer": (lambda value: type(value) is int and 0 <= value < 2**63, "a whole number"),
    "number": (lambda value: type(value) in (int, float) and abs(value) < 1e300, "a number"),
    "flag": (lambda value: type(value) is bool, "true or false"),
    "names": (lambda value: type(value) is list and all(map(_is_text, value)), "a list of texts"),
    "pairs": (lambda value: type(value) is dict and all(map(_is_text, [*value, *value.values()])), "a map of texts"),
    "one": (lambda value: type(value) is dict, "an object"),
    "many": (lambda value: type(value) is list and all(type(item) is dict for item in value), "a list of objects"),
}


def check(record: Record, kind: str = "sentence") -> None:
    """Refuse a record with a field that is missing, unknown or of the wrong shape."""
    fields = FIELDS[kind]
    for name, value in record.items():
        if name not in fields:
            raise Malformed(f"a {kind} has no field {name[:40]!r}")
        field = fields[name]
        fits, wanted = _SHAPES[field.shape]
        if not fits(value):
            raise Malformed(f"a {kind}'s '{name}' must be {wanted}")
        for inner in value if field.shape == "many" else [value] if field.shape == "one" else ():
            check(inner, field.kind)
    for name, field in fields.items():
        if field.required and name not in record:
            raise Malformed(f"a {kind} needs the field '{name}'")


def check_version(version: object, source: str, line: int | None) -> None:
    if str(version) not in map(str, range(1, VERSION + 1)):
        cause = f"the format version is {str(version)[:20]!r}, and this release of Arcloom reads up to {VERSION}"
        raise InputError(cause, source, line)
