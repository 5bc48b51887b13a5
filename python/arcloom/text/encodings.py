"""Bytes to text, for input and grammar files alike.

Nothing here waits for more bytes than it needs, so text from a live pipe is passed on as it arrives.
"""

from __future__ import annotations

import codecs
import re
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO, TextIO

from arcloom.errors import InputError, warn

#: The most characters in a line, or in any other stretch that a reader must hold whole.
MAX_LINE = 8_000_000

_BLOCK = 1 << 16
_GZIP = b"\x1f\x8b"
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    rb"PK\x03\x04|PK\x05\x06": "a zip archive or an office document",
    rb"\xd0\xcf\x11\xe0": "an office document",
    rb"%PDF-": "a PDF file",
    rb"(?s).{257}ustar(?:\x00|  \x00)": "a tar archive",
    rb"7z\xbc\xaf\x27\x1c": "a 7z archive",
    rb"Rar!\x1a\x07": "a RAR archive",
    rb"\xfd7zXZ\x00": "compressed with xz",
    rb"BZh[1-9]1AY": "compressed with bzip2",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd",
    rb"\x04\x22\x4d\x18": "compressed with LZ4",
    rb"\x1f\x8b": "compressed twice with gzip",
    rb"\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"(?s)RIFF....(?:WAVE|WEBP|AVI )|OggS\x00|ID3[\x02-\x04]\x00|\x00...ftyp": "a sound, image or video file",
    rb"SQLite format 3\x00": "an SQLite database",
    rb"PAR1\x15": "a Parquet table",
    rb"\x7fELF": "a program",
}
# UTF-8's accented letters and quotes, words of another script, or binary data.
_UNLIKE_1252 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]|[\xc0-\xff]{5}|[\x00\x81\x8d\x8f\x90\x9d]")
_XML_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_ADVICE = "save the file as UTF-8, or if it is text to parse, name its encoding with --encoding"


def read_text(path: Path, encoding: str | None = None) -> str:
    """A whole file as text with `\\n` line ends, however it was saved."""
    return "".join(decode(path, encoding, str(path))).replace("\r\n", "\n").replace("\r", "\n")


def decode(source: Path | BinaryIO | TextIO, encoding: str | None, name: str) -> Iterator[str]:
    """The source's text in pieces of any size, with line ends as they were saved and no byte-order mark."""
    try:
        if isinstance(source, Path):
            with source.open("rb") as stream:
                yield from decode(stream, encoding, name)
            return
        pieces = _decode_blocks(_blocks(source), encoding, name) if _is_binary(source) else _text_pieces(source)
        filled = filter(None, pieces)
        yield from filter(None, chain([next(filled, "").removeprefix("\ufeff")], filled))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", name) from None
    except UnicodeError as error:
        raise InputError(f"cannot be decoded: {error}", name) from None


def split_lines(pieces: Iterable[str], name: str) -> Iterator[str]:
    """Lines that each end with `\\n`. U+2028 and its kin end no line, nor does a lone CR in a file that has LFs."""
    held, count, line_end = "", 0, ""
    for piece in pieces:
        held += piece
        line_end = line_end or ("\n" if "\n" in held else "\r" if "\r" in held[:-1] else "")
        is_tidy = "\r" not in held and "\ufeff" not in held and line_end != "\r"
        *lines, held = held.split(line_end or "\n")
        yield from [line + "\n" for line in lines] if is_tidy else map(_tidy, lines)
        count += len(lines)
        if len(held) > MAX_LINE:
            raise InputError(f"the line is longer than the limit of {MAX_LINE:,} characters", name, count + 1)
    if held:
        yield _tidy(held)


def _tidy(line: str) -> str:
    # Files that were joined with `cat` have byte-order marks at the start of inner lines.
    return line.rstrip("\r").lstrip("\ufeff\n") + "\n"


def _is_binary(stream: BinaryIO | TextIO) -> bool:
    return isinstance(stream.read(0), bytes)


def _text_pieces(stream: BinaryIO | TextIO) -> Iterator[str]:
    while piece := stream.readline(_BLOCK):
        yield str(piece)


def _blocks(stream: BinaryIO | TextIO) -> Iterator[bytes]:
    read = getattr(stream, "read1", stream.read)
    while block := read(_BLOCK):
        assert isinstance(block, bytes)
        yield block


def _opening(blocks: Iterator[bytes]) -> bytes:
    """The first bytes: more than one block only while they could be the start of a signature."""
    head = next(blocks, b"")
    signatures = (_GZIP, codecs.BOM_UTF8, codecs.BOM_UTF32_LE, codecs.BOM_UTF16_BE)
    while any(mark != head and mark.startswith(head) for mark in signatures) and (more := next(blocks, b"")):
        head += more
    return head


def _decode_blocks(blocks: Iterator[bytes], encoding: str | None, name: str) -> Iterator[str]:
    if encoding:
        _check_encoding(encoding, name)
    head = _opening(blocks)
    if head.startswith(_GZIP):
        blocks = _unzipped(chain([head], blocks), name)
        head = _opening(blocks)
    for signature, kind in _NOT_TEXT.items():
        if re.match(signature, head):
            raise InputError(f"this is {kind}, not text", name)
    marked = next((codec for mark, codec in _MARKS.items() if head.startswith(mark)), None)
    decoder = _Decoder(marked or encoding or _unmarked_utf16(head) or _declared(head, name), name)
    for block in chain([head], blocks):
        yield from decoder.feed(block, final=False)
    yield from decoder.feed(b"", final=True)


def _check_encoding(encoding: str, name: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding '{encoding}'", name) from None


def _unmarked_utf16(head: bytes) -> str | None:
    """Latin text in UTF-16 has a zero in every other byte."""
    pairs = len(head) // 2
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if pairs < 4 or max(even, odd) < 0.7 * pairs or min(even, odd) > 0.05 * pairs:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared(head: bytes, name: str) -> str | None:
    """The encoding that an XML declaration names, unless it is a `UTF-…` that an editor may have left behind."""
    declaration = _XML_DECLARATION.match(head)
    if not declaration or declaration[1].upper().startswith(b"UTF"):
        return None
    _check_encoding(declaration[1].decode(), name)
    return declaration[1].decode()


def _unzipped(blocks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Unlike `gzip.GzipFile`, this needs no stream that can be wound back over the signature."""
    member = zlib.decompressobj(wbits=31)
    try:
        for block in blocks:
            while block := block.lstrip(b"\0") if member.eof else block:
                if member.eof:
                    member = zlib.decompressobj(wbits=31)
                if data := member.decompress(block, _BLOCK):
                    yield data
                block = member.unused_data if member.eof else member.unconsumed_tail
        if data := member.flush():
            yield data
    except zlib.error as error:
        raise InputError(f"the gzip data is damaged ({error})", name) from None
    if not member.eof:
        raise InputError("the gzip data ends too soon", name)


class _Decoder:
    """Decodes a known encoding, or else UTF-8, turning to Windows-1252 if the first byte past ASCII rules that out."""

    def __init__(self, encoding: str | None, name: str) -> None:
        self.encoding, self.name = encoding or "utf-8", name
        self.decoder = codecs.getincrementaldecoder(self.encoding)()
        self.undecided = encoding is None
        self.assumed_1252 = False
        self.line = 1

    def feed(self, block: bytes, final: bool) -> Iterator[str]:
        if self.assumed_1252:
            self._check_1252(block)
        try:
            text = self.decoder.decode(block, final)
        except UnicodeDecodeError as error:
            good, rest = error.object[: error.start], error.object[error.start :]
            if not (self.undecided and good.isascii()):
                line = self.line + good.decode(self.encoding, "replace").count("\n")
                cause = f"byte 0x{rest[0]:02X} is not valid {self.encoding.upper()}: {_ADVICE}"
                raise InputError(cause, self.name, line) from None
            self._assume_1252(error.object, self.line + good.count(b"\n"))
            text = error.object.decode("cp1252")
        self.undecided = self.undecided and text.isascii()
        self.line += text.count("\n")
        yield text

    def _assume_1252(self, block: bytes, line: int) -> None:
        self._check_1252(block)
        warn(f"{self.name}:{line}: not UTF-8, so read as Windows-1252; if that is wrong, {_ADVICE}")
        self.decoder = codecs.getincrementaldecoder("cp1252")()
        self.undecided, self.assumed_1252 = False, True

    def _check_1252(self, block: bytes) -> None:
        if odd := _UNLIKE_1252.search(block):
            line = self.line + block.count(b"\n", 0, odd.start())
            raise InputError(f"the encoding is neither UTF-8 nor Windows-1252 throughout: {_ADVICE}", self.name, line)
