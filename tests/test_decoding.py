import gzip
import io

import pytest

from arcloom.errors import ArcloomWarning, InputError
from arcloom.text import encodings
from arcloom.text.encodings import decode, read_text, split_lines
from format_samples import Trickle

TEXT = "Le héron dit «\u00a0l’été\u00a0».\nFin\n"
SAVED = {
    "utf-8": TEXT.encode(),
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 big-endian": f"\ufeff{TEXT}".encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "gzip": gzip.compress(TEXT.encode(), mtime=0),
    "gzip of utf-16": gzip.compress(TEXT.encode("utf-16"), mtime=0),
    "two gzip members": gzip.compress(TEXT.encode()[:5], mtime=0) + gzip.compress(TEXT.encode()[5:], mtime=0),
}


def decoded(data, encoding=None):
    return "".join(decode(io.BytesIO(data), encoding, "in"))


@pytest.mark.parametrize("way", SAVED)
def test_marked_encodings_whole_or_byte_by_byte(way):
    assert decoded(SAVED[way]) == TEXT
    assert "".join(decode(Trickle(bytes([byte]) for byte in SAVED[way]), None, "in")) == TEXT


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark(encoding):
    assert decoded(TEXT.encode(encoding)) == TEXT


def test_windows_1252_is_assumed_aloud():
    with pytest.warns(ArcloomWarning, match="in:20001: not UTF-8, so read as Windows-1252"):
        assert decoded(b"plain\n" * 20000 + TEXT.encode("cp1252")).endswith(TEXT)


@pytest.mark.filterwarnings("error")
def test_a_named_encoding_settles_doubt_but_a_mark_wins():
    assert decoded("Привет".encode("cp1251"), "cp1251") == "Привет"
    assert decoded(TEXT.encode("utf-8-sig"), "cp1252") == TEXT


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("é\n".encode() + "é\n".encode("cp1252"), None, "in:2: byte 0xE9 is not valid UTF-8: save the file as UTF-8"),
        ("é \n".encode("cp1252") + "é\n".encode(), None, "in:2: the encoding is neither UTF-8 nor Windows-1252"),
        ("Привет".encode("cp1251"), None, "in:1: the encoding is neither"),
        (b"a\n\xe9 ", "utf-8", "in:2: byte 0xE9 is not valid UTF-8"),
        (TEXT.encode("utf-16")[:-1], None, "in:2: byte 0x0A is not valid UTF-16"),
        (b"a", "klingon", "in: unknown encoding 'klingon'"),
        (b"a", "base64", "in: unknown encoding 'base64'"),
        (SAVED["gzip"][:-9], None, "in: the gzip data ends too soon"),
        (SAVED["gzip"][:-8] + b"\1" * 8, None, "in: the gzip data is damaged"),
        (b"PK\x03\x04rest", None, "in: this is a zip archive"),
    ],
)
def test_bytes_that_cannot_be_read(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decoded(data, encoding)


def test_a_large_gzip_member_comes_in_bounded_pieces():
    sizes = [len(piece) for piece in decode(io.BytesIO(gzip.compress(b"a" * 3_000_000, mtime=0)), None, "in")]
    assert sum(sizes) == 3_000_000
    assert max(sizes) <= 1 << 16


def test_a_lone_flush_is_not_held_back():
    assert next(decode(Trickle([b"\0"], live=True), None, "in")) == "\0"


@pytest.mark.parametrize("pieces", [["a\nb\n"], ["a\r", "\nb"], ["a\rb\r"], ["a\n\ufeffb\r\r\n"]])
def test_line_ends(pieces):
    assert list(split_lines(pieces, "in")) == ["a\n", "b\n"]


def test_only_line_feeds_end_lines():
    line = "a\u2028b\u2029c\x85d\x0be\x0cf\x1cg\0h\ri\n"
    assert list(split_lines([line], "in")) == [line]


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(encodings, "MAX_LINE", 10)
    with pytest.raises(InputError, match="in:2: the line is longer than the limit"):
        list(split_lines(["a\n", *"b" * 11], "in"))


def test_read_text(tmp_path):
    path = tmp_path / "a.rules"
    with pytest.raises(InputError, match="cannot be read: No such file"):
        read_text(path)
    path.write_bytes(TEXT.replace("\n", "\r\n").encode("utf-16"))
    assert read_text(path) == TEXT
