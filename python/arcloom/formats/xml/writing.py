"""Sentences to XML."""

from __future__ import annotations

from arcloom.formats.base import Writer
from arcloom.formats.records import VERSION, Record, pack
from arcloom.formats.records.schema import FIELDS
from arcloom.model import Sentence
from arcloom.system.memo import Memo
from arcloom.text.escapes import escaper

# XML 1.0 cannot hold these at all, not even as character references.
_FORBIDDEN = r"\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
_escape_text = escaper(f"[{_FORBIDDEN}]")
_escape_name = escaper(f"[ {_FORBIDDEN}]")
_REFERENCES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {mark: f"&#{ord(mark)};" for mark in "\t\n\r\x85\u2028\u2029"}
)


class _Xml(Writer):
    header = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE arcloom SYSTEM "arcloom.dtd">\n'
        f'<arcloom version="{VERSION}">\n'
    )

    def render(self, sentence: Sentence) -> str:
        return _element("sentence", pack(sentence), "  ")

    def footer(self, count: int) -> str:
        return "</arcloom>\n"


WRITER = _Xml()


def _text(value: str) -> str:
    return value if value.isalnum() else _escape_text(value).translate(_REFERENCES)


def _names(values: tuple[str, ...]) -> str:
    return " ".join(map(_escape_name, values)).translate(_REFERENCES)


_NAMES = Memo(_names, 4096)


def _element(kind: str, record: Record, indent: str) -> str:
    attributes, children = "", []
    fields, deeper = FIELDS[kind], indent + "  "
    for name, value in record.items():
        shape, inner, _ = fields[name]
        if shape == "many":
            children += [_element(inner, item, deeper) for item in value]
        elif shape == "one":
            children.append(_element(inner, value, deeper))
        elif shape == "pairs":
            children += [
                f'{deeper}<{inner} name="{_text(key)}" value="{_text(text)}"/>\n' for key, text in value.items()
            ]
        else:
            written = (
                _text(value) if shape == "text" else _NAMES[tuple(value)] if shape == "names" else str(value).lower()
            )
            attributes += f' {name}="{written}"'
    if not children:
        return f"{indent}<{kind}{attributes}/>\n"
    return f"{indent}<{kind}{attributes}>\n{''.join(children)}{indent}</{kind}>\n"
