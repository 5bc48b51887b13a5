"""Answers as sentences, with the nodes marked: a line an answer, CoNLL-U, or a page of pictures."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from arcloom import formats
from arcloom.formats.drawing import html
from arcloom.formats.drawing.links import visible
from arcloom.model import Phrase, Sentence, Word
from arcloom.query.answering import Answer
from arcloom.query.corpus import Corpus
from arcloom.query.showing import Shape, as_text, source_of

#: Variables' names, each with the words of its node.
Spans: TypeAlias = list[tuple[str, list[Word]]]

#: The attribute in MISC that Udapi highlights.
_MARK = "Mark"
_FILE_COMMENT = "# match_file = "


class Matches(Shape):
    def entries(self, answers: Iterable[Answer], corpus: Corpus) -> Iterator[str]:
        for answer in answers:
            hits = _hits(self.names, answer, corpus)
            fields = [f"{corpus.number(sentence)}: {_bracketed(sentence, spans)}" for sentence, spans in hits.items()]
            fields += [
                f"{name} = {as_text(value)}"
                for name, value in zip(self.names, answer.values, strict=True)
                if value is not None and not any(corpus.sentence(corpus.number(node)) for node in _nodes(value))
            ]
            fields += [f"({place})" for place in dict.fromkeys(map(_place, hits)) if place]
            yield ("\t".join(map(visible, fields)) or "true") + "\n"


class MarkedConllu(Shape):
    def entries(self, answers: Iterable[Answer], corpus: Corpus) -> Iterator[str]:
        for sentence, marks in _marked_sentences(self.names, answers, corpus):
            for word in sentence.words:
                _set_mark(word, marks.get(word))
            lines = formats.writer("conllu").render(sentence).split("\n")
            if file := source_of(sentence).get("file"):
                lines = [line for line in lines if not line.startswith(_FILE_COMMENT)]
                first_word = next(place for place, line in enumerate(lines) if not line.startswith("#"))
                lines.insert(first_word, _FILE_COMMENT + visible(file))
            yield "\n".join(lines)


class MarkedPage(Shape):
    def entries(self, answers: Iterable[Answer], corpus: Corpus) -> Iterator[str]:
        for sentence, marks in _marked_sentences(self.names, answers, corpus):
            yield html.figure(sentence, marks, _place(sentence))

    def text(self, entries: Iterable[str]) -> Iterator[str]:
        yield html.header("Arcloom matches")
        count = 0
        for entry in entries:
            count += 1
            yield entry
        yield html.footer(count)


def _nodes(value: object) -> Iterator[Word | Phrase | Sentence]:
    if isinstance(value, list | tuple):
        for item in value:
            yield from _nodes(item)
    elif isinstance(value, Word | Phrase | Sentence):
        yield value


def _hits(names: Sequence[str], answer: Answer, corpus: Corpus) -> dict[Sentence, Spans]:
    """The sentences that an answer is about, in order. If it shows no node, that of its first hidden one."""
    spans: dict[int, Spans] = {}
    for name, value in zip(names, answer.values, strict=True):
        for node in _nodes(value):
            found = spans.setdefault(corpus.number(node), [])
            found += [] if isinstance(node, Sentence) else [(name, node.words)]
    if not spans and answer.sentence:
        spans[answer.sentence] = []
    return {sentence: spans[number] for number in sorted(spans) if (sentence := corpus.sentence(number))}


def _marked_sentences(
    names: Sequence[str], answers: Iterable[Answer], corpus: Corpus
) -> Iterator[tuple[Sentence, dict[Word, str]]]:
    """Each sentence once, in order, with the names of the variables that stood for each word in any answer."""
    found: dict[Sentence, dict[Word, set[str]]] = {}
    for answer in answers:
        for sentence, spans in _hits(names, answer, corpus).items():
            marks = found.setdefault(sentence, defaultdict(set))
            for name, words in spans:
                for word in words:
                    marks[word].add(name)
    for sentence in sorted(found, key=corpus.number):
        yield sentence, {word: ",".join(sorted(marks)) for word, marks in found[sentence].items()}


def _set_mark(word: Word, mark: str | None) -> None:
    """The marks of an earlier query go, as they would be taken for this one's."""
    given = (word.extras or {}).get("conllu.misc", "_").split("|")
    items = [item for item in given if item != "_" and not item.startswith(f"{_MARK}=")]
    items += [f"{_MARK}={mark}"] if mark else []
    word.extras = {**(word.extras or {}), "conllu.misc": "|".join(items) or "_"}


def _place(sentence: Sentence) -> str:
    source = source_of(sentence)
    if "file" in source and sentence.line:
        source["file"] += f":{sentence.line}"
    return ", ".join(source.values())


def _bracketed(sentence: Sentence, spans: Spans) -> str:
    opening: dict[Word, str] = defaultdict(str)
    closing: dict[Word, str] = defaultdict(str)
    for name, words in sorted(spans, key=lambda span: -len(span[1])):
        opening[words[0]] += f"[{name} "
        closing[words[-1]] += "]"
    pieces, end = [], None
    for word in sentence.words:
        is_joined = word.start == end and word.end > word.start
        pieces.append(f"{'' if is_joined else ' '}{opening[word]}{word.form}{closing[word]}")
        end = word.end
    return "".join(pieces)[1:]
