"""The cues that a derived model weighs: for the end of a sentence, and for an ambiguous token being a contraction."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from arcloom.errors import Place, Report
from arcloom.text.spelling import clean, normalise
from arcloom.tokens.words import CLOSERS, Token, WordCutter

FORMAT_LINE = "// Arcloom tokeniser model, format 1"
_VERSION_LINE = re.compile(r"// Arcloom tokeniser model, format (\S+)")


@dataclass(slots=True)
class Model:
    #: The commonest category of each common word, in lower case.
    categories: dict[str, str] = field(default_factory=dict)
    #: The weights of the cues for a sentence's end, and of those for a contraction.
    ends: dict[str, int] = field(default_factory=dict)
    contractions: dict[str, int] = field(default_factory=dict)
    #: The kinds of word that next to no sentence ends in, with how often each was seen. No cues are weighed after one.
    unfinished: dict[str, int] = field(default_factory=dict)

    def text(self) -> str:
        tables: dict[str, Mapping[str, object]] = {
            "category": self.categories,
            "end": self.ends,
            "contraction": self.contractions,
            "unfinished": self.unfinished,
        }
        rows = (f"{kind}\t{key}\t{value}" for kind, table in tables.items() for key, value in sorted(table.items()))
        return "\n".join([FORMAT_LINE, *rows]) + "\n"


def read_model(text: str, file: str, report: Report) -> Model:
    model = Model()
    tables = {"end": model.ends, "contraction": model.contractions, "unfinished": model.unfinished}
    for number, line in enumerate(text.split("\n"), 1):
        match line.strip().split("\t"):
            case ["category", word, category]:
                model.categories[word] = category
            case [kind, cue, weight] if kind in tables and re.fullmatch(r"-?[0-9]{1,9}", weight):
                tables[kind][cue] = int(weight)
            case [first, *_] if first and (not first.startswith("//") or _is_other_format(first)):
                place = Place(file, number, 1, len(line), line)
                report.error(place, "not a line of a tokeniser model in format 1", "run 'arcloom train' again")
                break
    return model


def _is_other_format(line: str) -> bool:
    return bool(_VERSION_LINE.match(line)) and line != FORMAT_LINE


class Run:
    """A run of visible characters, with all that can be worked out from it alone."""

    __slots__ = (
        "closes",
        "first",
        "first_kind",
        "last",
        "last_kind",
        "may_end",
        "may_start",
        "opens",
        "plain",
        "size",
        "stops",
        "text",
        "tokens",
        "word",
    )

    def __init__(self, text: str, tokens: list[Token], cutter: WordCutter, categories: dict[str, str]) -> None:
        self.text, self.tokens = text, tokens
        self.plain = text = clean(text)
        self.may_start = not text[0].islower()
        _, _, form, words = tokens[0]
        #: Its capital alone shows that it starts a sentence.
        self.opens = self.may_start and normalise(form) in cutter.openers
        mark = text[len(form) :]
        if not words and form.isalpha() and mark in ("", ",", "."):  # The common case, worked out more quickly.
            form = normalise(form)
            self.size = len(tokens)
            self.first = self.word = form.lower()
            self.last = mark or self.word
            self.first_kind = _kind(form, categories)
            self.last_kind = self.first_kind + mark
            self.may_end, self.closes = bool(mark), False
            self.stops = mark != "" and mark in cutter.stops
            return
        forms = [word for _, _, form, words in tokens for word in words or (form,)]
        if not text.isascii():
            forms = [normalise(" ".join(form.split())) or form for form in forms]
        self.size = len(forms)
        inner = len(forms) - 1
        while inner and not forms[inner][-1:].isalnum():
            inner -= 1
        #: The first word, the last that is not punctuation, and the punctuation after that, or else that word again.
        self.first, self.word = forms[0].lower(), forms[inner].lower()
        self.last = "".join(forms[inner + 1 :][-3:]) or self.word
        self.first_kind = _kind(forms[0], categories)
        inner_kind = _kind(forms[inner], categories) if inner else self.first_kind
        self.last_kind = inner_kind + "".join(form[:2] for form in forms[inner + 1 :][-3:])
        self.may_end = not forms[-1].isalpha()
        unclosed = [form for form in forms if form.strip(CLOSERS)]
        #: It is only closing quotes and brackets; it ends in a stop, before any of those.
        self.closes = not unclosed
        self.stops = bool(unclosed) and (not unclosed[-1].strip(cutter.stops) or cutter.is_weak(forms[-1]))


def _kind(form: str, categories: dict[str, str]) -> str:
    if not form.isalpha():
        outline = ("9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in form[:30])
        return categories.get(form.lower(), "") + "".join(character for character, _ in groupby(outline))[:5]
    case = "a" if form.islower() else "U" if form.isupper() and len(form) > 1 else "A"
    return case + (categories.get(form.lower()) or "?" + (form[-2:] if case == "a" else ""))


def looks_like_end(runs: Sequence[Run], at: int) -> bool:
    """The first cue for an end before `runs[at]`: a stop and its closers, and no small letter after them.

    An opener needs no stop, if it follows a word, a closer or a colon in a sentence that is more than an item's number.
    """
    left, right = runs[at - 1], runs[at]
    if right.opens and (left.text[-1].isalnum() or left.text[-1] in CLOSERS + ":"):
        return at > 1 or left.text.strip("()")[1:2].isalpha() or (left.stops and left.size > 1)
    stopped = left.stops or (left.closes and at > 1 and runs[at - 2].stops)
    # A stop on its own belongs to what went before, but a number with a stop is a date or an ordinal after a real one.
    lone_stop = right.stops and right.size == 1 and not (right.text[0].isdigit() and left.size > 1)
    return stopped and right.may_start and not right.closes and not lone_stop


def end_cues(runs: Sequence[Run], at: int, following: Run | None) -> list[str]:
    """The cues for an end before `runs[at]`. The sentence so far starts at `runs[0]`."""
    left, right = runs[at - 1], runs[at]
    before, before_kind = (runs[at - 2].last, runs[at - 2].last_kind) if at > 1 else ("", "")
    after_kind = following.first_kind if following else ""
    mark = left.last if left.may_end else ""
    length = at if at < 4 else 4 if at < 8 else 8
    case = right.first_kind[:1]
    return [
        f"rule {looks_like_end(runs, at)}",
        f"mark {mark} {case}",
        f"mark-next {mark} {right.first_kind}",
        f"left {left.word} {mark} {case}",
        f"left-kind {left.last_kind} {case}",
        f"right {right.first} {case} {left.stops}",
        f"kinds {left.last_kind} {right.first_kind}",
        f"before {before} {left.last_kind}",
        f"before-kinds {before_kind} {left.last_kind} {case}",
        f"after-kinds {right.first_kind} {right.last_kind} {after_kind} {left.stops}",
        f"length {length} {mark} {case}",
        f"opening {runs[0].first_kind} {length} {mark} {case}",
    ]


def contraction_cues(form: str, runs: Sequence[Run], at: int) -> list[str]:
    """The cues for reading the ambiguous token `form`, in `runs[at]` of a sentence, as several words."""
    words = [runs[i].last if 0 <= i < len(runs) else "" for i in range(at - 2, at + 2)]
    kinds = [runs[i].last_kind if 0 <= i < len(runs) else "" for i in range(at - 2, at + 2)]
    # An unknown word's kind holds its ending, which leaves too few examples of each.
    broad = [kind.partition("?")[0] for kind in kinds]
    return [
        f"broad {broad[0]} {broad[1]}",
        f"broad-left {broad[1]} {min(at, 4)}",
        f"form {form}",
        f"left {words[1]}",
        f"left-start {words[1][:5]}",
        f"left-end {words[1][-2:]}",
        f"left-ending {words[1][-4:]}",
        f"left-kind {kinds[1]}",
        f"form-kind {form} {kinds[1]}",
        f"before {words[0]}",
        f"before-kinds {kinds[0]} {kinds[1]}",
        f"before-left {kinds[0]} {words[1]}",
        f"right {form} {words[3]}",
        f"right-kind {kinds[3]}",
    ]
