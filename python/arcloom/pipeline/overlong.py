"""Splitting a sentence that is longer than the grammar's limit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from arcloom.errors import warn
from arcloom.model import Sentence
from arcloom.model.extras import forget


def split_overlong(sentences: Iterable[Sentence], limit: int) -> Iterator[Sentence]:
    """One that came with phrases or dependencies stays whole, since a cut would lose some."""
    for sentence in sentences:
        if len(sentence.words) <= limit or sentence.root or sentence.relations or sentence.lattice:
            yield sentence
            continue
        cuts = _cuts(sentence, limit)
        where = ":".join(str(part) for part in (sentence.source or "<input>", sentence.line) if part)
        opening = " ".join(word.form for word in sentence.words[:5])[:60]
        warn(
            f"{where}: the sentence that starts {opening!r} has {len(sentence.words)} words, "
            f"over the limit of {limit} (limits.sentence_words), and was split into {len(cuts) - 1}"
        )
        forget(sentence, "tags")
        yield from (_part(sentence, first, end) for first, end in pairwise(cuts))


def _cuts(sentence: Sentence, limit: int) -> list[int]:
    """Cut after punctuation in the second half of each stretch where there is any, and never inside a token."""
    words = sentence.words
    inside_token = {cut for token in sentence.multiword_tokens for cut in range(token.first, token.last)}
    cuts = [0]
    while len(words) - cuts[-1] > limit:
        start = cuts[-1]
        allowed = [cut for cut in range(start + limit, start, -1) if cut not in inside_token]
        after_punctuation = [c for c in allowed if c > start + limit // 2 and not words[c - 1].form[:1].isalnum()]
        past_token = (cut for cut in range(start + limit, len(words) + 1) if cut not in inside_token)
        cuts.append((after_punctuation or allowed or [next(past_token)])[0])
    return cuts if cuts[-1] == len(words) else [*cuts, len(words)]


def _part(sentence: Sentence, first: int, end: int) -> Sentence:
    words = sentence.words[first:end]
    is_first, is_last = first == 0, end == len(sentence.words)
    start = 0 if is_first else words[0].start - sentence.start
    stop = len(sentence.text) if is_last else words[-1].end - sentence.start
    for number, word in enumerate(words, 1):
        word.id = number
    return Sentence(
        words,
        text=sentence.text[start:stop],
        start=sentence.start + start,
        space_before=sentence.space_before if is_first else "",
        space_after=sentence.space_after
        if is_last
        else sentence.text[stop : sentence.words[end].start - sentence.start],
        multiword_tokens=[
            token._replace(first=token.first - first, last=token.last - first)
            for token in sentence.multiword_tokens
            if first < token.first <= end
        ],
        stage=sentence.stage,
        starts_document=is_first and sentence.starts_document,
        starts_paragraph=is_first and sentence.starts_paragraph,
        source=sentence.source,
        line=sentence.line,
        flush=is_last and sentence.flush,
        extras=sentence.extras if is_first else _shared_extras(sentence),
    )


def _shared_extras(sentence: Sentence) -> dict[str, str] | None:
    """Every part must be written in the columns of its file."""
    return {key: value for key, value in (sentence.extras or {}).items() if key == "conllu.layout"} or None
