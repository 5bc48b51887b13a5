"""JSON Lines: a sentence's whole record on each line, with the format's version."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from arcloom.formats.base import ErrorHandler, Malformed, Writer, build_each
from arcloom.formats.records import VERSION, Record, Unpacker, check_version, pack
from arcloom.model import Sentence

# JSON allows these in a string, but many programs end a line at them.
_LINE_SEPARATORS = re.compile("[\x85\u2028\u2029]")


def read(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    unpacker = Unpacker()

    def build(numbered_line: tuple[int, str]) -> Sentence:
        number, line = numbered_line
        try:
            record = _record(line)
        except Malformed:
            unpacker.skip()
            raise
        check_version(record.pop("version"), source, number)
        return unpacker.unpack(record)

    filled = ((number, (number, line)) for number, line in enumerate(lines, 1) if not line.isspace())
    return build_each(filled, build, source, on_error)


def _record(line: str) -> Record:
    try:
        record = json.loads(line.strip())
    except json.JSONDecodeError as error:
        raise Malformed(f"not valid JSON at column {error.pos + 1}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise Malformed("the JSON nests too deeply or has too long a number") from None
    if not isinstance(record, dict) or "version" not in record:
        raise Malformed('expected a sentence as Arcloom writes it: an object with a "version"')
    return record


class _JsonLines(Writer):
    def render(self, sentence: Sentence) -> str:
        line = json.dumps({"version": VERSION} | pack(sentence), ensure_ascii=False, separators=(",", ":"))
        return _LINE_SEPARATORS.sub(lambda match: f"\\u{ord(match[0]):04x}", line) + "\n"


WRITER = _JsonLines()
