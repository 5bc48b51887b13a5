"""XML to sentences, checking each against the DTD as it arrives.

Only the DTD in this package is ever loaded. A file that declares entities is refused, so none is fetched or expanded.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from arcloom.errors import InputError
from arcloom.formats.base import ErrorHandler, Malformed, build_each
from arcloom.formats.records import Record, Unpacker, check_version
from arcloom.formats.records.schema import FIELDS
from arcloom.model import Sentence
from arcloom.text.encodings import MAX_LINE
from arcloom.text.escapes import unescape

if TYPE_CHECKING:
    from lxml.etree import _Element

DTD_PATH = Path(__file__).with_name("arcloom.dtd")

_MAX_SENTENCE = 4 * MAX_LINE
_USUAL_PROLOG = 2000
_PROLOG = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:\"[^\"]*\"|'[^']*'|[^\"'\[>])*+>)*+", re.DOTALL)
_OWN_DECLARATIONS = re.compile(r"<!DOCTYPE(?:\"[^\"]*\"|'[^']*'|[^\"'\[>])*+\[")
_FIELD_OF_ELEMENT = {kind: {field.kind: name for name, field in fields.items()} for kind, fields in FIELDS.items()}


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    from lxml import etree

    dtd: Any = etree.DTD(str(DTD_PATH))
    unpacker = Unpacker()

    def build(element: _Element) -> Sentence:
        first = _line(element)
        try:
            if not dtd.validate(element):
                fault = dtd.error_log[0]
                raise Malformed(
                    f"not valid by arcloom.dtd: {fault.message}",
                    max(fault.line - _drift(fault.line, element) - first, 0),
                )
            if element.tag != "sentence":
                raise Malformed(f"expected <sentence>, not <{element.tag}>")
            record = _record(element, first)
        except Malformed:
            unpacker.skip()
            raise
        return unpacker.unpack(record)

    return build_each(((_line(element), element) for element in _elements(pieces, source)), build, source, on_error)


def _line(element: _Element) -> int:
    line: Any = element.sourceline
    return int(line or 0) - _drift(line or 0, element)


def _drift(line: int, element: _Element) -> int:
    """Past line 65,535 libxml2 gives an element the line on which the text after its tag ends."""
    return (element.text or element.tail or "").count("\n") if line > 0xFFFF else 0


def _checked_prolog(pieces: Iterator[str], source: str) -> Iterator[str]:
    """The same text, once its prolog is seen to declare nothing."""
    held = ""
    for piece in _growing(pieces):
        held += piece
        prolog = _PROLOG.match(held)
        assert prolog
        if _OWN_DECLARATIONS.match(held, prolog.end()):
            cause = "the DOCTYPE has declarations of its own; entities are not allowed"
            raise InputError(cause, source, held.count("\n", 0, prolog.end()) + 1)
        if held[prolog.end() : prolog.end() + 2] not in ("", "<", "<!", "<?"):
            break
        if len(held) > 100_000:
            raise InputError("no <arcloom> element in the first 100,000 characters", source, 1)
    # XML allows nothing before its declaration. Moving blank lines to after it keeps the line numbers.
    yield re.sub(r"\A(\s+)(<\?xml\s.*?\?>)", r"\2\1", held, flags=re.DOTALL)
    yield from pieces


def _growing(pieces: Iterator[str]) -> Iterator[str]:
    """A long prolog is looked at again only when it has doubled. No piece is held back between two that are given."""
    size = 0
    for piece in pieces:
        while len(piece) < size > _USUAL_PROLOG and (more := next(pieces, "")):
            piece += more
        size += len(piece)
        yield piece


def _elements(pieces: Iterator[str], source: str) -> Iterator[_Element]:
    """The root's children, each dropped from the tree once it has been used."""
    root = None
    depth = unfinished = 0
    for size, events in _events(_checked_prolog(pieces, source), source):
        unfinished += size
        for event, element in events:
            depth += 1 if event == "start" else -1
            if root is None:
                root = element
                if root.tag != "arcloom" or set(root.attrib) != {"version"}:
                    raise InputError('the root element must be <arcloom version="…">', source, _line(root))
                check_version(root.get("version"), source, _line(root))
            elif event == "end" and depth <= 1:
                _check_between(root, element, source)
                if depth:
                    yield element
                unfinished = 0
        if unfinished > _MAX_SENTENCE:
            line = _line(root[-1]) if root is not None and len(root) else 1
            raise InputError(f"a sentence is larger than the limit of {_MAX_SENTENCE:,} characters", source, line)


def _check_between(root: _Element, element: _Element, source: str) -> None:
    """Drop the sentences before this element, and refuse any text among them."""
    stray = (root.text or "").strip()
    while len(root) and root[0] is not element:
        stray = stray or (root[0].tail or "").strip() or ("" if isinstance(root[0].tag, str) else root[0].text or "")
        del root[0]
    if stray:
        raise InputError(f"the text {stray[:40]!r} stands outside any sentence", source, _line(element))


def _events(pieces: Iterator[str], source: str) -> Iterator[tuple[int, list[tuple[str, _Element]]]]:
    """For each piece, its size and the starts and ends of elements in it."""
    from lxml import etree

    safe: dict[str, Any] = {"resolve_entities": False, "load_dtd": False, "no_network": True, "encoding": "utf-8"}
    parser: Any = etree.XMLPullParser(("start", "end"), remove_comments=True, remove_pis=True, **safe)
    try:
        for piece in pieces:
            parser.feed(piece.encode("utf-8", "surrogatepass"))
            # With a DOCTYPE that was not loaded, libxml2 drops an unknown entity and only warns.
            for entry in parser.feed_error_log:
                if "ENTITY" in entry.type_name:
                    raise InputError(f"{entry.message}; entities are not allowed", source, entry.line)
            yield len(piece), list(parser.read_events())
        parser.close()
        yield 0, list(parser.read_events())
    except etree.XMLSyntaxError as error:
        yield 0, list(parser.read_events())
        cause = re.sub(r",? line \d+, column \d+$", "", error.msg or "").strip()
        raise InputError(f"not well-formed XML: {cause}", source, error.lineno or 1) from None


def _record(element: _Element, first_line: int) -> Record:
    kind = element.tag
    fields = FIELDS[kind]
    record: Record = {}
    for name, text in element.items():
        try:
            record[str(name)] = _value(str(text), fields[str(name)].shape)
        except ValueError:
            raise Malformed(f"{name!s}={text[:40]!r} is not a number", max(_line(element) - first_line, 0)) from None
    for child in element:
        name = _FIELD_OF_ELEMENT[kind][child.tag]
        if fields[name].shape == "many":
            record.setdefault(name, []).append(_record(child, first_line))
        elif fields[name].shape == "one":
            record[name] = _record(child, first_line)
        else:
            record.setdefault(name, {})[unescape(child.get("name", ""))] = unescape(child.get("value", ""))
    return record


def _value(text: str, shape: str) -> object:
    if shape == "text":
        return unescape(text)
    if shape == "names":
        return [unescape(name) for name in text.split(" ") if name]
    return text == "true" if shape == "flag" else int(text) if shape == "integer" else float(text)
