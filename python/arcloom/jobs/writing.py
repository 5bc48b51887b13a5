"""Writing a run's sentences in an output format."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO, NamedTuple

from arcloom import formats
from arcloom.errors import warn
from arcloom.formats.base import Writer
from arcloom.jobs.reading import Reader
from arcloom.jobs.sentence_ids import SentenceIds, gives_ids
from arcloom.model import Sentence
from arcloom.system import progress
from arcloom.system.output import encode, overwritten_inputs, refuse_overwriting


class Rendered(NamedTuple):
    """Consecutive sentences as they are written."""

    data: bytes
    sentences: int
    words: int
    flush: bool


@dataclass(frozen=True, slots=True)
class Rendering:
    """Turns sentences into output, in whichever process they were parsed."""

    format: str
    plain: bool = False
    ids: SentenceIds | None = None

    @property
    def writer(self) -> Writer:
        return formats.writer(self.format, self.plain)

    def for_inputs(self, files: Sequence[Path], encoding: str | None) -> Rendering:
        """For one output that holds all these inputs."""
        is_needed = self.format == "conllu" and gives_ids(files, encoding)
        return replace(self, ids=SentenceIds(beside_given=True)) if is_needed else self

    def for_file(self, name: str, source: Path, encoding: str | None) -> Rendering:
        """For one output among several."""
        return replace(self, ids=SentenceIds.of_file(name, source, encoding)) if self.format == "conllu" else self

    def __call__(self, sentences: Iterable[Sentence]) -> Rendered:
        render = self.writer.render
        texts, words, flush = [], 0, False
        for sentence in sentences:
            if self.ids:
                self.ids.give(sentence)
            texts.append(render(sentence))
            words += len(sentence.words)
            flush = sentence.flush
        return Rendered(encode("".join(texts)), len(texts), words, flush)


def checked_for(output: Path | None, output_format: str, files: Sequence[Path], reader: Reader) -> Reader:
    """Refuse an output that would destroy an input, and return the reader for a run that writes it.

    An input may be replaced by its own parse in the same format.
    """
    replaced = overwritten_inputs(output, files)
    is_named = output is not None and str(output) != "-"
    refuse_overwriting(output, [file for file in replaced if not is_named or reader.format_of(file) != output_format])
    suffix = Path(output.name.lower().removesuffix(".gz")).suffix[1:] if output else ""
    if suffix in formats.OUTPUT_FORMATS and suffix != output_format:
        warn(f"{output}: is written as {output_format}; for {suffix}, give --to {suffix}")
    return replace(reader, needed=replaced)


def write_all(parts: Iterable[Rendered], writer: Writer, output: BinaryIO, description: str) -> int:
    """Returns the number of sentences."""
    count = 0
    is_terminal = output.isatty()
    with progress.working(description, "words") as task:
        # The header waits for the first sentence, so that input which fails at once leaves no output.
        header = encode(writer.header)
        for part in parts:
            if is_terminal:
                progress.clear()
            output.write(header + part.data)
            header = b""
            count += part.sentences
            task.done += part.words
            if part.flush or is_terminal:
                output.flush()
    output.write(header + encode(writer.footer(count)))
    return count
