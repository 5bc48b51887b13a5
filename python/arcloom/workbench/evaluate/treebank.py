"""Reading a treebank, choosing sentences from it, and hiding its answers from the parser."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from arcloom import formats
from arcloom.errors import InputError
from arcloom.model import FALLBACK, Sentence, TextPiece
from arcloom.system import progress
from arcloom.workbench.evaluate.sheet import without_spaces

#: How much of the treebank the parser is given.
LEVELS = ("tags", "words", "text")
#: A sample is made of runs of this many sentences, so that finding their ends is still a task.
_RUN = 10


class Gold(NamedTuple):
    sentence: Sentence
    conllu: str


def read_treebank(path: Path, encoding: str | None = None) -> list[Sentence]:
    items = progress.track(formats.read(path, "conllu", encoding=encoding), "Reading the treebank", "sentences")
    sentences = [item for item in items if isinstance(item, Sentence) and item.words]
    if not sentences:
        raise InputError("the treebank has no sentences", str(path))
    return sentences


def gold_of(sentence: Sentence) -> Gold:
    for word, link in zip(sentence.words, sentence.tree(), strict=True):
        if link.rule == FALLBACK:
            cause = f"a treebank needs whole trees, and word {word.id} ({word.form!r}) has no place in one"
            raise InputError(cause, sentence.source, sentence.line)
    return Gold(sentence, formats.writer("conllu").render(sentence))


def sample(indexes: Sequence[int], size: int | None) -> list[int]:
    """At most `size` of the indexes, in short runs spread evenly over them."""
    if size is None or size >= len(indexes):
        return list(indexes)
    left_out, runs = len(indexes) - size, -(-size // _RUN)
    return [indexes[taken + taken // _RUN * left_out // runs] for taken in range(size)]


def parser_input(golds: Sequence[Gold], level: str) -> Iterator[Sentence | TextPiece]:
    """Fresh input for these sentences, which holds no more than the level allows."""
    source = golds[0].sentence.source
    if level == "text":
        yield TextPiece(running_text(golds), True, source)
        return
    text = "".join(_blinded(gold.conllu, level) for gold in golds)
    for item, gold in zip(formats.read(io.StringIO(text, newline=""), "conllu", name=source), golds, strict=True):
        if isinstance(item, Sentence):
            item.line = gold.sentence.line
            if level == "words":
                item.stage = "tokens"  # A treebank's words are not to be split again.
        yield item


def running_text(golds: Sequence[Gold]) -> str:
    """Sentences joined by a space, with a blank line at a new paragraph and where sentences were left out."""
    parts = []
    expected = golds[0].sentence.number
    for gold in golds:
        is_break = gold.sentence.number != expected or any(
            line.startswith(("# newpar", "# newdoc")) for line in gold.conllu.split("\n")
        )
        parts += ["\n\n" if is_break else " ", _text(gold)]
        expected = gold.sentence.number + 1
    return "".join(parts[1:]) + "\n"


def _text(gold: Gold) -> str:
    """The sentence's `text` comment, unless that is absent or disagrees with the tokens."""
    stated, spelt, multiword_end = "", "", 0
    for line in gold.conllu.split("\n"):
        if line.startswith("# text = "):
            stated = line.removeprefix("# text = ")
        elif line and line[0] != "#":
            place, form, *_, misc = line.split("\t")
            if "." not in place and (last := int(place.rpartition("-")[2])) > multiword_end:
                spelt += form if "SpaceAfter=No" in misc else form + " "
                multiword_end = last
    return stated if without_spaces(stated) == without_spaces(spelt) else spelt.rstrip()


def _blinded(conllu: str, level: str) -> str:
    shown = 6 if level == "tags" else 2
    lines = []
    for line in conllu.split("\n"):
        columns = line.split("\t")
        if not line or line[0] == "#":
            lines.append(line)
        elif "." not in columns[0]:
            spacing = "SpaceAfter=No" if "SpaceAfter=No" in columns[9] else "_"
            # Rules can test MISC, which a tagger may have filled along with the tags.
            lines.append("\t".join([*columns[:shown], *"_" * (9 - shown), columns[9] if level == "tags" else spacing]))
    return "\n".join(lines)
