"""The tokeniser: from a stream of text to sentences."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from arcloom.errors import warn
from arcloom.model import MultiwordToken, Sentence, TextPiece, Word
from arcloom.text.spelling import normalise
from arcloom.tokens.context import Model, Run, contraction_cues, end_cues, ends_by_rule
from arcloom.tokens.data import TokenData
from arcloom.tokens.runs import ends_paragraph, run_pattern, runs
from arcloom.tokens.words import WordCutter

_MEMO_SIZE = 20_000
_LONGEST_REMEMBERED = 40


class TokensStage:
    def __init__(self, data: TokenData, model: Model, *, spaced_numbers: bool, longest_sentence: int) -> None:
        self.cutter = WordCutter(data)
        self.model = model
        self.pattern = run_pattern(spaced_numbers, data.lists["words"].literals)
        self.ambiguous = {form.lower() for form in data.lists["ambiguous"].literals}
        self._whole_after = re.compile(data.lists["whole-after"].regex())
        self.longest_sentence = longest_sentence
        self._memo: dict[str, Run] = {}

    def split(self, pieces: Iterable[TextPiece]) -> Iterator[Sentence]:
        """Turn raw text into sentences, holding only a bounded stretch of it at a time."""
        documents = 0

        def document_of(piece: TextPiece) -> int:
            nonlocal documents
            documents += piece.starts_document
            return documents

        return chain.from_iterable(self._document(group) for _, group in groupby(pieces, document_of))

    def run_of(self, text: str) -> Run:
        if run := self._memo.get(text):
            return run
        run = Run(text, self.cutter.cut(text), self.cutter, self.model.categories)
        if len(text) <= _LONGEST_REMEMBERED:
            if len(self._memo) > _MEMO_SIZE:
                self._memo.clear()
            self._memo[text] = run
        return run

    def _document(self, pieces: Iterator[TextPiece]) -> Iterator[Sentence]:
        first = next(pieces)
        offset = 0
        line = 1
        starts_paragraph = True
        for spaces, sentence_runs, space_after in self._sentences(piece.text for piece in chain([first], pieces)):
            # The space between two sentences belongs to the first.
            space_before = "" if offset else spaces[0]
            spaces[0] = ""
            sentence = self._build(spaces, sentence_runs, offset + len(space_before))
            sentence.space_before, sentence.space_after = space_before, space_after
            sentence.starts_document, sentence.starts_paragraph = not offset, starts_paragraph
            sentence.source, sentence.line = first.source, line + space_before.count("\n")
            line = sentence.line + sentence.text.count("\n") + space_after.count("\n")
            offset = sentence.start + len(sentence.text) + len(space_after)
            starts_paragraph = space_after != " " and ends_paragraph(space_after)
            yield sentence

    def _sentences(self, texts: Iterable[str]) -> Iterator[tuple[list[str], list[Run], str]]:
        """Each sentence's runs, the space before each, and the space after the last."""
        remembered = self._memo.get
        spaces: list[str] = []
        held: list[Run] = []
        size = 0
        # Whether a sentence may end before the last run held. That is decided when the next one is known.
        undecided = may_end = False
        for space, text in chain.from_iterable(runs(texts, self.pattern)):
            run = remembered(text) or (self.run_of(text) if text else None)
            paragraph_ends = run is None or (space != " " and ends_paragraph(space))
            if undecided and self._ends(held, None if paragraph_ends else run):
                yield spaces[:-1], held[:-1], spaces[-1]
                spaces, held, size = spaces[-1:], held[-1:], held[-1].size
            if run is None:
                if held or space:
                    yield (spaces, held, space) if held else ([space], [], "")
                return
            size += run.size
            if (paragraph_ends or size > self.longest_sentence) and held:
                if not (paragraph_ends or self._ends([*held, run], None)):
                    opening = " ".join(run.text for run in held[:5])[:60]
                    warn(
                        f"the sentence that starts {opening!r} was split at the limit of {self.longest_sentence} words"
                    )
                yield spaces, held, space
                spaces, held, size = [], [], run.size
            undecided = (may_end or run.may_start) and space != "" and size > run.size
            may_end = run.may_end
            spaces.append(space)
            held.append(run)

    def _ends(self, held: list[Run], following: Run | None) -> bool:
        if weights := self.model.ends:
            if held[-2].last_kind in self.model.unfinished:
                return False
            return sum(filter(None, map(weights.get, end_cues(held, len(held) - 1, following)))) > 0
        return ends_by_rule(held, len(held) - 1)

    def _build(self, spaces: list[str], held: list[Run], start: int) -> Sentence:
        words: list[Word] = []
        multiword_tokens = []
        texts: list[str] = []
        offset, number = start, 0
        for at, run in enumerate(held):
            offset += len(spaces[at])
            texts += spaces[at], run.text
            for begin, end, form, parts in run.tokens:
                if parts and self._is_contraction(form, held, at):
                    multiword_tokens.append(MultiwordToken(form, number + 1, number + len(parts)))
                    for part in parts:
                        number += 1
                        words.append(Word(number, part, offset + begin, offset + end))
                else:
                    number += 1
                    words.append(Word(number, form, offset + begin, offset + end, []))
            offset += len(run.text)
        if words and not held[-1].tokens[-1][3] and self.cutter.is_weak((last := words[-1]).form):
            last.form, last.end = last.form[:-1], last.end - 1
            words.append(Word(number + 1, ".", last.end, last.end + 1))
        return Sentence(words, "".join(texts), start, multiword_tokens=multiword_tokens)

    def _is_contraction(self, form: str, held: list[Run], at: int) -> bool:
        lower = normalise(form).lower()
        if lower not in self.ambiguous:
            return True
        if at and self._whole_after.fullmatch(held[at - 1].last):
            return False
        return sum(filter(None, map(self.model.contractions.get, contraction_cues(lower, held, at)))) >= 0
