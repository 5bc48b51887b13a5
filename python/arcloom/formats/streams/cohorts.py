"""What the CG-3 and Apertium streams share, so that an analysis gives the same sentences and readings in both.

Each word keeps its cohort as written, and the text after it, in the extras `<format>.word` and `<format>.after`. Text
before a sentence's first word is its extra `<format>.before`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from arcloom.apertium.analyses import Analysis, Part, analysis_of, unescape, words_of
from arcloom.apertium.cohort import Cohort, Event, without_syntax
from arcloom.apertium.gathering import Gathered, gather_sentences
from arcloom.errors import InputError
from arcloom.formats.base import ErrorHandler, Writer, has_tree, lay_out, report
from arcloom.model import Relation, Sentence, Word, split_label, tags_of

#: The stop that a deformatter added, as it is kept among the text after a word.
ADDED_STOP = {
    "apertium": re.compile(r"\^\.[^$^]*+\$\[\]"),
    "cg": re.compile(r'^"<\.>".*\n(?:[ \t;].*\n)*+\[\]', re.MULTILINE),
}
_FORMATTING = re.compile(r"(\\.)|\[(?:\\.|[^\\\]])*+\]+|\0", re.DOTALL)
_SPACES = re.compile(r"\s+")
# `hfst-tokenise --giella-cg` writes all that stands between two words on a line, after a colon.
_GIELLA_BLANK = re.compile(r"^:(.*)", re.MULTILINE)


def sentences(events: Iterable[Event], format: str, source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    opening = ""
    for gathered in gather_sentences(events, lambda cause, line: report(InputError(cause, source, line), on_error)):
        sentence = _sentence(gathered, format, source)
        if not sentence.words:
            if sentence.extras or sentence.flush:
                yield lay_out(sentence)
            continue
        before, *gaps, after = _running_text(list(map("".join, gathered.blanks)), format)
        # A quote that the analyser left among the blanks closes this sentence, or after a space opens the next.
        closing, _, rest = (after.rstrip(), "", "") if gathered.is_last or gathered.flush else after.partition(" ")
        opening = (opening + before).lstrip()
        lay_out(sentence, [*gaps, ""])
        sentence.text = opening + sentence.text + closing
        for word in sentence.words if opening else ():
            word.start, word.end = word.start + len(opening), word.end + len(opening)
        opening = rest
        yield sentence


def _sentence(gathered: Gathered, format: str, source: str) -> Sentence:
    sentence = Sentence(source=source, line=gathered.line, flush=gathered.flush)
    before, *blanks = map("".join, gathered.blanks)
    if not gathered.faulty:
        for number, (cohort, after) in enumerate(zip(gathered.cohorts, blanks, strict=True), 1):
            extras = {f"{format}.word": cohort.written, f"{format}.after": after}
            sentence.words.append(Word(number, cohort.form, readings=cohort.readings(), extras=extras))
        sentence.extras = {f"{format}.before": before} if before else None
        sentence.relations = _relations(gathered.cohorts, sentence.words)
    return sentence


def _running_text(blanks: list[str], format: str) -> list[str]:
    """What a reader of the text would see of each blank."""
    if format == "apertium":
        return [blank if blank in ("", " ") else _without_formatting(blank) for blank in blanks]
    found = ["".join(_GIELLA_BLANK.findall(blank)) for blank in blanks]
    if not any(found[1:-1]):
        return ["", *[" "] * (len(blanks) - 2), ""]
    return [_SPACES.sub(" ", text.replace("\\n", " ")) for text in found]


def _without_formatting(blank: str) -> str:
    text = _FORMATTING.sub(lambda found: found[1] or " ", ADDED_STOP["apertium"].sub("", blank))
    return _SPACES.sub(" ", unescape(text))


def _relations(cohorts: list[Cohort], words: list[Word]) -> list[Relation]:
    linked = [(cohort.link, word) for cohort, word in zip(cohorts, words, strict=True) if cohort.link]
    by_number = {link.number: word for link, word in linked}
    relations = []
    for link, word in linked:
        if not link.head:
            relations.append(Relation("root", (word,)))
        elif (head := by_number.get(link.head, word)) is not word:
            name, features = split_label(link.label)
            relations.append(Relation(name, (head, word), features))
    return relations


class StreamWriter(Writer):
    """Writes back what was read, less the readings that were dropped, and with the syntax that was found."""

    format: str
    flush_mark: str
    arrow: str

    def __init__(self, plain: bool = False) -> None:
        #: Write no syntax, and no tags but the analyser's own, as the rest of its pipeline expects.
        self.plain = plain

    def render(self, sentence: Sentence) -> str:
        before = (sentence.extras or {}).get(f"{self.format}.before")
        pieces = [self.foreign_text(sentence.extras or {}, "before") if before is None else before]
        spans = _cohort_spans(sentence)
        for (form, words), syntax in zip(spans, self._syntax(sentence, spans), strict=True):
            word = words[0] if len(words) == 1 else replace(words[0], form=form, id=words[-1].id)
            extras = word.extras or {}
            written, after = extras.get(f"{self.format}.word", ""), extras.get(f"{self.format}.after")
            if sentence.stage == "weights" and not (syntax or self.plain):
                pieces.append(self.with_costs(word, written))
            else:
                pieces.append(written if written and not sentence.stage else self.word(word, written, syntax))
            pieces.append(self.gap(word, sentence) if after is None else after)
        text = "".join(pieces)
        return text + self.flush_mark if sentence.flush and not text.endswith(("\0", self.flush_mark)) else text

    def _syntax(self, sentence: Sentence, spans: list[tuple[str, list[Word]]]) -> list[tuple[str, ...]]:
        if self.plain:
            return [()] * len(spans)
        if not has_tree(sentence):
            return [(f"@{words[0].function}",) if words[0].function else () for _, words in spans]
        numbers = {word: number for number, (_, words) in enumerate(spans, 1) for word in words}
        links = sentence.tree()
        heads = [numbers[head] if len(link.args) > 1 and (head := link.args[0].head) else 0 for link in links]
        found: list[tuple[str, ...]] = []
        for number, (_, words) in enumerate(spans, 1):
            # A contraction has the link of the word in it that is nearest to the root, so that the cohorts are a tree.
            top = words[0] if len(words) == 1 else min(words, key=lambda word: _depth(word, links))
            found.append((f"@{links[top.id - 1].label}", f"#{number}{self.arrow}{heads[top.id - 1]}"))
        return found

    def analyses(self, word: Word, as_read: object) -> list[Analysis]:
        """The word's readings as their analyser gave them, or else in the grammar's own tags."""
        if self.plain and isinstance(as_read, Cohort):
            left = {analysis_of(reading.source) for reading in word.readings}
            return [analysis for analysis in dict.fromkeys(as_read.analyses) if analysis in left] or [*as_read.analyses]
        found: list[Analysis] = []
        for rank, reading in enumerate(word.readings):
            tags = tags_of(word.features) if word.assigned and not rank else reading.tags
            own = Part(reading.lemma or word.form, tuple(filter(None, (reading.category, *tags))))
            found.append(analysis_of(reading.source) or (own,))
        return list(dict.fromkeys(found))

    def word(self, word: Word, written: str, syntax: tuple[str, ...]) -> str:
        """The word's cohort. `written` is the cohort as it was read, if it was read in this format."""
        raise NotImplementedError

    def with_costs(self, word: Word, written: str) -> str:
        """The cohort with what the weights left open, where the format shows that."""
        return self.word(word, written, ())

    def gap(self, word: Word, sentence: Sentence) -> str:
        """What follows a word that was not read in this format."""
        raise NotImplementedError

    def foreign_text(self, extras: Mapping[str, str], side: str) -> str:
        """The other stream's text between cohorts, in this one."""
        raise NotImplementedError


def _cohort_spans(sentence: Sentence) -> list[tuple[str, list[Word]]]:
    """The form and the words of each cohort. A contraction that an analyser gave as one cohort stays one."""
    spans = [(word.form, [word]) for word in sentence.words]
    for token in reversed(sentence.multiword_tokens):
        words = sentence.words[token.first - 1 : token.last]
        is_joined = any(len(words_of(analysis_of(reading.source))) > 1 for reading in words[0].readings)
        if is_joined or (words[0].extras or {}).keys() & {"cg.word", "apertium.word"}:
            spans[token.first - 1 : token.last] = [(token.form, words)]
    return spans


def _depth(word: Word, links: list[Relation]) -> int:
    depth = 0
    while len(arguments := links[word.id - 1].args) > 1 and (head := arguments[0].head):
        word, depth = head, depth + 1
    return depth


def with_syntax(analysis: Analysis, syntax: tuple[str, ...]) -> Analysis:
    if not syntax:
        return analysis
    *others, last = without_syntax(analysis)
    return (*others, Part(last.lemma, last.tags + syntax))
