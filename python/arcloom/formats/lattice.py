"""Koskenniemi's input notation: `( … )` is a sequence of symbols, and `(/ … )` a choice. A list is a sentence."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from arcloom.formats.base import MAX_NESTING, MAX_WORDS, ErrorHandler, Malformed, build_each
from arcloom.model import Arc, Lattice, Sentence
from arcloom.model.lattice import base_symbol, symbol_text, tag_symbol

_TOKEN = re.compile(r'//.*|\(/(?!/)|[()]|t?"(?:[^"\\\n]|\\.)*"|"|[^\s()"]+')
_MOST_TOKENS = MAX_WORDS
_OPENING = ("(", "(/")


class _Token(NamedTuple):
    text: str
    #: Counted from the sentence's first line.
    line: int


def read(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    return build_each(_records(lines), _sentence, source, on_error)


def _records(lines: Iterator[str]) -> Iterator[tuple[int, list[_Token]]]:
    """The tokens of each outermost list, and of each stretch that stands outside any list."""
    tokens: list[_Token] = []
    depth = first = 0
    for number, line in enumerate(lines, 1):
        for match in _TOKEN.finditer(line):
            text = match[0]
            if text.startswith("//"):
                continue
            if tokens and not depth and text in _OPENING:
                yield first, tokens
                tokens = []
            first = first if tokens else number
            if len(tokens) <= _MOST_TOKENS:
                tokens.append(_Token(text, number - first))
            depth += text in _OPENING
            if text == ")" and depth:
                depth -= 1
                if not depth:
                    yield first, tokens
                    tokens = []
    if tokens:
        yield first, tokens


def _sentence(tokens: list[_Token]) -> Sentence:
    if tokens[0].text not in _OPENING:
        raise Malformed(f"expected '(' to start a sentence, found {tokens[0].text!r}")
    if len(tokens) > _MOST_TOKENS:
        raise Malformed(f"the lattice has more symbols and brackets than the limit of {_MOST_TOKENS:,}")
    builder = _Builder(tokens)
    ends = builder.item([0], 0)
    return Sentence(lattice=builder.finish(ends), space_after="\n")


class _Builder:
    """An arc gets its target only when the next symbol is met, so that the branches of a choice join again."""

    def __init__(self, tokens: list[_Token]) -> None:
        self.tokens = tokens[::-1]
        #: The arcs, each with its source and its target. The first stands for the way in.
        self.arcs: list[tuple[_Token, int]] = [(_Token("", 0), -1)]
        self.targets: list[int] = [-1]
        self.states = 0

    def item(self, before: list[int], depth: int) -> list[int]:
        """Read one symbol or list after the arcs `before`, and return the arcs that end it."""
        token = self.tokens.pop()
        if token.text == '"':
            raise Malformed("this quotation mark is never closed", token.line)
        if token.text not in _OPENING:
            self.arcs.append((token, self._state(before)))
            self.targets.append(-1)
            return [len(self.arcs) - 1]
        if depth >= MAX_NESTING:
            raise Malformed(f"lists nest deeper than the limit of {MAX_NESTING}", token.line)
        ends: list[int] = []
        while self.tokens and self.tokens[-1].text != ")":
            if token.text == "(/":
                ends += self.item(before, depth + 1)
            else:
                ends = self.item(ends or before, depth + 1)
        if not self.tokens:
            raise Malformed("this list is never closed", token.line)
        if not ends:
            raise Malformed("a list cannot be empty", token.line)
        self.tokens.pop()
        return ends

    def _state(self, arcs: list[int]) -> int:
        if self.targets[arcs[0]] < 0:
            for arc in arcs:
                self.targets[arc] = self.states
            self.states += 1
        return self.targets[arcs[0]]

    def finish(self, ends: list[int]) -> Lattice:
        last = self._state(ends)
        leaving: list[list[Arc]] = [[] for _ in range(self.states)]
        for (token, state), target in zip(self.arcs[1:], self.targets[1:], strict=True):
            if (token.text == "@@") != (state == 0 or target == last) or (state, target) == (0, last):
                raise Malformed("'@@' must start and end each reading, and stand nowhere else", token.line)
            leaving[state].append(Arc(_canonical(token.text), target))
        return Lattice(leaving)


def _canonical(symbol: str) -> str:
    """The one spelling of a quoted symbol."""
    if symbol.startswith('"'):
        return base_symbol(symbol_text(symbol))
    return tag_symbol(symbol_text(symbol)) if symbol.startswith('t"') else symbol
