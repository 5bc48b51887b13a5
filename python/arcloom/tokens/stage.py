"""The tokeniser: from a stream of text to sentences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from arcloom.errors import warn
from arcloom.model import MultiwordToken, Sentence, TextPiece, Word
from arcloom.system.memo import Memo
from arcloom.tokens.context import Model, Run
from arcloom.tokens.contractions import Contractions
from arcloom.tokens.data import TokenData
from arcloom.tokens.ends import REACH, Ends
from arcloom.tokens.hyphens import Hyphens
from arcloom.tokens.layout import Layout, line_starts
from arcloom.tokens.runs import Stretch, run_pattern, stretches
from arcloom.tokens.vocabulary import Vocabulary
from arcloom.tokens.words import WordCutter
from arcloom.tokens.written import Passage, passages

_MEMO_SIZE = 14_000
_LONGEST_REMEMBERED = 40
#: Masks the space where the layout ends a sentence. It is ASCII's record separator.
_BREAK = "\x1e"
_NO_LEXICON = Vocabulary()


class TokensStage:
    def __init__(self, data: TokenData, model: Model, *, spaced_numbers: bool, longest_sentence: int) -> None:
        self.cutter = WordCutter(data)
        self.model = model
        self.pattern = run_pattern(spaced_numbers, data.lists["words"].literals)
        self.contractions = Contractions(data, self.run_of)
        self.longest_sentence = longest_sentence
        self._ends = Ends(data, self.cutter)
        self._hyphens = Hyphens(data)
        self._runs = Memo(self._new_run, _MEMO_SIZE)

    def split(self, pieces: Iterable[TextPiece], vocabulary: Vocabulary = _NO_LEXICON) -> Iterator[Sentence]:
        """Turn raw text into sentences, holding only a bounded stretch of it at a time."""
        for passage in passages(pieces):
            yield from self._sentences(passage, vocabulary)

    def run_of(self, text: str) -> Run:
        return self._runs[text] if len(text) <= _LONGEST_REMEMBERED else self._new_run(text)

    def _new_run(self, text: str) -> Run:
        return Run(text, self.cutter.cut(text), self.cutter, self.model.categories)

    def _sentences(self, passage: Passage, vocabulary: Vocabulary) -> Iterator[Sentence]:
        spaces: list[str] = []
        held: list[Run] = []
        is_first, was_cut = True, False
        for stretch in stretches(passage.texts(), self.pattern):
            if not stretch.runs:
                if space := stretch.closing_space:
                    yield passage.place(Sentence(start=passage.offset + len(space), space_before=space))
                return
            pairs = self._laid_out(stretch, passage.by_lines, vocabulary)
            remembered = self._runs.get
            spaces += [space for space, _ in pairs]
            held += [remembered(text) or self.run_of(text) for _, text in pairs]
            if stretch.closing_space is not None:
                spaces.append(stretch.closing_space)
            start = 0
            for end, is_cut in self._sentence_ends(spaces, held, passage.by_lines, vocabulary):
                # The space between two sentences belongs to the first.
                space_before, spaces[start] = spaces[start] if is_first else "", ""
                sentence = self._build(
                    spaces[start:end], held[start:end], passage.offset + len(space_before), vocabulary
                )
                sentence.space_before, sentence.space_after = space_before, spaces[end]
                passage.place(sentence)
                if is_cut and not was_cut:
                    self._warn_of_limit(sentence)
                start, is_first, was_cut = end, False, is_cut
                yield sentence
            spaces, held = spaces[start : len(held)], held[start:]

    def _laid_out(self, stretch: Stretch, by_lines: bool, vocabulary: Vocabulary) -> list[tuple[str, str]]:
        """The runs with broken words mended, and with a mark in the space where the layout ends a sentence."""
        if not (starts := line_starts(stretch)):
            return stretch.runs
        breaks = set(starts if by_lines else Layout(stretch, starts, self._ends, vocabulary).breaks())
        pairs = stretch.runs[: starts[0]]
        for start, end in zip(starts, [*starts[1:], len(stretch.runs)], strict=True):
            space, text = stretch.runs[start]
            if not by_lines and (mended := self._hyphens.mended(pairs[-1][1], space, text, vocabulary)):
                pairs[-1] = pairs[-1][0], mended
            else:
                pairs.append((_BREAK * len(space) if start in breaks else space, text))
            pairs += stretch.runs[start + 1 : end]
        return pairs

    def _sentence_ends(
        self, spaces: list[str], held: list[Run], by_lines: bool, vocabulary: Vocabulary
    ) -> Iterator[tuple[int, bool]]:
        """Where each sentence ends, and whether only because of the limit. A whole paragraph has a last space."""
        is_over = len(spaces) > len(held)
        ends_before, model, limit = self._ends.before, self.model, self.longest_sentence
        start, size, may_end = 0, held[0].size, held[0].may_end
        for at in range(1, len(held) if is_over else len(held) - REACH):
            run, space = held[at], spaces[at]
            size += run.size
            is_end = (space != " " and (_BREAK in space or (by_lines and "\n" in space))) or (
                (may_end or run.may_start)
                and space
                and not by_lines
                and ends_before(held, start, at, model, vocabulary)
            )
            if is_end or size > limit:
                yield at, not is_end
                start, size = at, run.size
            may_end = run.may_end
        if is_over:
            yield len(held), False

    def _warn_of_limit(self, sentence: Sentence) -> None:
        opening = " ".join(word.form for word in sentence.words[:5])[:60]
        warn(
            f"{sentence.source or '<input>'}:{sentence.line}: the sentence that starts {opening!r} is over "
            f"the limit of {self.longest_sentence} words (limits.sentence_words), and was split"
        )

    def _build(self, spaces: list[str], held: list[Run], start: int, vocabulary: Vocabulary) -> Sentence:
        words: list[Word] = []
        multiword_tokens = []
        texts: list[str] = []
        offset, number = start, 0
        for at, run in enumerate(held):
            offset += len(spaces[at])
            texts += spaces[at], run.text
            tokens = run.tokens
            if run.stops and at + 1 < len(held) and self._keeps_stop(run, held[at + 1], vocabulary):
                *tokens, word, stop = tokens
                tokens.append((word[0], stop[1], word[2] + stop[2], ()))
            for begin, end, form, parts in tokens:
                if parts and self.contractions.holds(form, held, at, self.model):
                    multiword_tokens.append(MultiwordToken(form, number + 1, number + len(parts)))
                    for part in parts:
                        number += 1
                        words.append(Word(number, part, offset + begin, offset + end))
                else:
                    number += 1
                    words.append(Word(number, form, offset + begin, offset + end, []))
            offset += len(run.text)
        # One stop serves both an abbreviation and its sentence.
        if not held[-1].tokens[-1][3] and self.cutter.is_abbreviation((last := words[-1]).form):
            last.form, last.end = last.form[:-1], last.end - 1
            words.append(Word(number + 1, ".", last.end, last.end + 1))
        return Sentence(words, "".join(texts), start, multiword_tokens=multiword_tokens)

    def _keeps_stop(self, run: Run, following: Run, vocabulary: Vocabulary) -> bool:
        """An abbreviation that no list has is one word too."""
        if len(run.tokens) < 2 or run.tokens[-1][2] != "." or run.tokens[-2][3] or following.closes:
            return False
        if following.plain[0].isupper():
            return self._ends.is_unlisted_title(run, following, vocabulary)
        return self._ends.is_unlisted_abbreviation(run, vocabulary)
