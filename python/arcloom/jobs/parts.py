"""Parts of the input that a worker reads for itself: some whole files, or a stretch of one large plain file.

A stretch is cut at any byte, and owns the sentences that start in it. Its reader takes a margin on both sides, so that
the tokeniser and the rules see each of those sentences as they would in the whole file:

    ... | margin: s7 s8 | s9 s10 ... s40 | margin: s41 s42 | ...

Nothing here knows how sentences end. Instead both neighbours describe the sentences around their common cut, its
*seam*, and the cut is used only if the two descriptions are equal.
"""

from __future__ import annotations

import io
import os
import re
import stat
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeAlias

from arcloom import formats
from arcloom.errors import collecting_warnings
from arcloom.jobs.reading import STANDARD_INPUT, Reader
from arcloom.model import Sentence, TextPiece
from arcloom.system import cache

#: Large enough to make the cost of sending a part negligible. Parts are smaller when there is little input.
PART_BYTES = 128_000
#: A file that cannot be cut is one part, and held in memory, up to this many times `PART_BYTES`.
_LARGEST_WHOLE = 4
_PARTS_A_WORKER = 8
_PLAIN_FORMATS = ("text", "lines")
_MARGINS = (2_000, 8_000, 32_000)  # Bytes.
_LONGEST_REACH = 100  # Sentences. More would not fit in a margin.
#: A margin is widened until it has a blank line or so many lines, since nearby lines can decide where a sentence ends.
_MARGIN_LINES = 10
_BLANK_LINE = re.compile(rb"\n\r?\n")
_CHARACTER_START = re.compile(rb"[^\x80-\xbf]|\Z")

Prepare: TypeAlias = Callable[[Iterable[Sentence | TextPiece]], Iterator[Sentence]]


class Source(NamedTuple):
    """A file as the first process sees it."""

    path: Path
    real_path: str
    size: int
    modified: int

    @classmethod
    def of(cls, path: Path) -> Source | None:
        """None for what only this process can read, such as a pipe."""
        try:
            status = os.stat(path)
        except OSError:
            return None
        if path == STANDARD_INPUT or not stat.S_ISREG(status.st_mode):
            return None
        # A name such as /dev/stdin means another file in each process.
        real_path = os.path.realpath(path) if str(path).startswith("/dev/") else os.path.abspath(path)
        return cls(path, real_path, status.st_size, status.st_mtime_ns)

    def is_here(self) -> bool:
        """Whether this process sees the same file."""
        here = Source.of(Path(self.real_path))
        return here is not None and (here.size, here.modified) == (self.size, self.modified)


@dataclass(frozen=True, slots=True)
class Files:
    sources: tuple[Source, ...]

    @property
    def place(self) -> str:
        return str(self.sources[0].path)


@dataclass(frozen=True, slots=True)
class Stretch:
    source: Source
    format: str
    start: int
    end: int

    @property
    def place(self) -> str:
        return f"{self.source.path}, byte {self.start:,}"


Part: TypeAlias = Files | Stretch


class Extent(NamedTuple):
    """An amount of input: what a part holds, or what comes before it in its file."""

    sentences: int = 0
    characters: int = 0
    lines: int = 0

    def plus(self, other: Extent) -> Extent:
        return Extent(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


class Survey(NamedTuple):
    """What the first process must know of a part to number the next."""

    extent: Extent
    first_seam: str = ""
    last_seam: str = ""

    def meets(self, following: Survey) -> bool:
        return self.last_seam == following.first_seam


@dataclass(slots=True)
class Contents:
    """A part's sentences, numbered as if its first margin began the input."""

    sentences: list[Sentence]
    own: slice
    survey: Survey
    warnings: list[str]
    #: The characters and lines that were read ahead of the part's start.
    margin: Extent = field(default_factory=Extent)

    def move(self, part: Part, before: Extent, number: int) -> None:
        """Number the sentences as in the whole run, in which the first of the part's own has this number."""
        for sentence_number, sentence in enumerate(self.sentences, number - self.own.start):
            sentence.number = sentence_number
        if isinstance(part, Files):
            return
        characters, lines = before.characters - self.margin.characters, before.lines - self.margin.lines
        for index, sentence in enumerate(self.sentences, before.sentences - self.own.start):
            sentence.index = index
            sentence.start += characters
            sentence.line += lines if sentence.line else 0
            for word in sentence.words:
                word.sentence_index = index
                word.start += characters
                word.end += characters
        place = re.compile(rf"(?<=^{re.escape(str(part.source.path))}:)\d+")
        own_lines = range(self.margin.lines + 1, self.margin.lines + self.survey.extent.lines + 2)
        self.warnings = [
            place.sub(lambda line: str(int(line[0]) + lines), message)
            for message in self.warnings
            if not (line := place.search(message)) or int(line[0]) in own_lines
        ]


def part_size(total: int, workers: int) -> int:
    return max(PART_BYTES // 8, min(PART_BYTES, total // (workers * _PARTS_A_WORKER)))


def plan(files: Sequence[Path], reader: Reader, workers: int, reach: int) -> Iterator[Part | Path]:
    """The input in order: as parts, and as the paths of what the first process must read."""
    sources = [Source.of(file) for file in files]
    size = part_size(sum(source.size for source in sources if source), workers)
    group: list[Source] = []
    held = 0
    for file, source in zip(files, sources, strict=True):
        format = reader.format_of(file) if source and source.size > 2 * size and reach <= _LONGEST_REACH else None
        is_cut = format in _PLAIN_FORMATS and file.suffix.lower() != ".gz"
        is_whole = source and not is_cut and source.size <= _LARGEST_WHOLE * PART_BYTES
        if source and is_whole:
            group.append(source)
            held += source.size
        if group and (held >= size or not is_whole):
            yield Files(tuple(group))
            group, held = [], 0
        if source and format and is_cut:
            starts = range(0, source.size, size)
            yield from (Stretch(source, format, start, min(start + size, source.size)) for start in starts)
        elif not is_whole:
            yield file
    if group:
        yield Files(tuple(group))


def read_part(part: Part, reader: Reader, prepare: Prepare, reach: int) -> Contents | None:
    """None if the part is out of this process's reach, or cannot be read apart from its file."""
    if isinstance(part, Stretch):
        tries = (_read_stretch(part, margin, reader, prepare, reach) for margin in _MARGINS)
        return next(filter(None, tries), None) if part.source.is_here() else None
    if not all(source.is_here() for source in part.sources):
        return None
    with collecting_warnings() as warnings:
        items = (item for source in part.sources for item in reader.read_one(source.path, Path(source.real_path)))
        sentences = list(prepare(items))
    if any(source.path in reader.passed_over for source in part.sources):
        return None
    return Contents(sentences, slice(0, len(sentences)), Survey(Extent(len(sentences))), warnings)


def _shows_layout(margin: bytes) -> bool:
    return margin.count(b"\n") >= _MARGIN_LINES or bool(_BLANK_LINE.search(margin))


def _read_stretch(part: Stretch, margin: int, reader: Reader, prepare: Prepare, reach: int) -> Contents | None:
    first, last = max(0, part.start - margin), min(part.source.size, part.end + margin)
    with open(part.source.real_path, "rb") as file:
        file.seek(first)
        data = file.read(last - first + 3)

    def cut(offset: int) -> int:
        found = _CHARACTER_START.search(data, offset - first)
        return found.start() if found and offset else 0

    sides = data[: part.start - first] if first else None, data[part.end - first :] if last < part.source.size else None
    if margin < _MARGINS[-1] and b"\n" in data and not all(side is None or _shows_layout(side) for side in sides):
        return None
    try:
        before, to_end, text = (data[cut(first) : cut(end)].decode("utf-8-sig") for end in (part.start, part.end, last))
    except UnicodeDecodeError:
        return None
    with collecting_warnings() as warnings:
        stream = io.BytesIO(data[cut(first) : cut(last)])
        pieces = list(formats.read(stream, part.format, encoding=reader.encoding, name=str(part.source.path)))
        # The reader may know better what the bytes mean.
        if "\0" in text or "".join(piece.text for piece in pieces) != text:
            return None
        sentences = list(prepare(pieces))
    starts = [sentence.start for sentence in sentences]
    is_first, is_last = not part.start, part.end == part.source.size
    start, end = bisect_left(starts, len(before)), len(starts) if is_last else bisect_left(starts, len(to_end))
    # The outermost sentence of a margin is cut short, and the tokeniser may be wrong about the next.
    if (first and start < reach + 3) or (last < part.source.size and len(starts) - end < reach + 3):
        return None

    def seam(at: int, offset: int) -> str:
        return cache.digest(
            repr(
                (each.start - offset, each.text, each.space_after, each.starts_paragraph, [w.form for w in each.words])
            )
            for each in sentences[max(0, at - reach - 1) : at + reach + 1]
        )

    lines_before, kept = before.count("\n"), max(0, start - reach)
    extent = Extent(end - start, len(to_end) - len(before), to_end.count("\n") - lines_before)
    survey = Survey(extent, "" if is_first else seam(start, len(before)), "" if is_last else seam(end, len(to_end)))
    own = slice(start - kept, end - kept)
    return Contents(sentences[kept : end + reach], own, survey, warnings, Extent(0, len(before), lines_before))
