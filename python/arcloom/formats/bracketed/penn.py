"""Penn Treebank brackets: `(S (NP-SBJ (NNS Dogs)) (VP (VBP bark)))`, laid out in any way."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from arcloom.formats.base import (
    MAX_NESTING,
    MAX_WORDS,
    TOO_DEEP,
    TOO_LONG,
    ErrorHandler,
    Malformed,
    build_each,
    in_sequence,
    lay_out,
    own_node,
)
from arcloom.model import PRESENT, Node, Phrase, Reading, Sentence, Word

_TOKEN = re.compile(r"[()]|[^() \t\n]+")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPE = re.compile(r"-[LR][RSC]B-|\\([/*])")
_WRAPPERS = ("", "ROOT", "TOP")


class _Token(NamedTuple):
    text: str
    line: int
    starts_line: bool


def read(lines: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[Sentence]:
    return in_sequence(build_each(_trees(_tokens(lines)), _sentence, source, on_error))


def _tokens(lines: Iterator[str]) -> Iterator[_Token]:
    for number, line in enumerate(lines, 1):
        # The treebank's own files start with a notice in lines of `*x*`.
        if not line.startswith("*x*") and not line.isspace():
            yield from (_Token(match[0], number, not match.start()) for match in _TOKEN.finditer(line))


def _trees(tokens: Iterator[_Token]) -> Iterator[tuple[int, list[_Token] | str]]:
    """Each tree's tokens, or the cause of its fault. After a fault the next tree is taken to start in column 1."""
    again: deque[_Token] = deque()
    tree: list[_Token] = []
    depth, skipping = 0, False
    while (token := again.popleft() if again else next(tokens, None)) or tree:
        if token is None:
            fault = "the tree has no closing ')'"
        elif skipping and not _starts_tree(token):
            continue
        else:
            tree.append(token)
            depth += (token.text == "(") - (token.text == ")")
            fault = _fault(tree, depth)
        skipping = bool(fault)
        if fault:
            again.extendleft(reversed(tree[1:]))
        if fault or not depth:
            yield tree[0].line, fault or tree
            tree, depth = [], 0


def _starts_tree(token: _Token) -> bool:
    return token.starts_line and token.text == "("


def _fault(tree: list[_Token], depth: int) -> str:
    if tree[0].text != "(":
        return f"{tree[0].text[:40]!r} stands outside any tree"
    # A word's own brackets and an unlabelled outer pair are not phrases.
    if depth > MAX_NESTING + 1 + (len(tree) > 1 and tree[1].text in ("(", *_WRAPPERS)):
        return "the tree has no closing ')'" if sum(map(_starts_tree, tree)) > 1 else TOO_DEEP
    return f"{TOO_LONG}; is a ')' missing?" if len(tree) > 10 * MAX_WORDS else ""


def _sentence(tokens: list[_Token] | str) -> Sentence:
    if isinstance(tokens, str):
        raise Malformed(tokens)
    words: list[Word] = []
    opened: list[tuple[str, list[Node]]] = [("", [])]
    texts = [token.text for token in tokens]
    place = 0
    while place < len(texts):
        if texts[place] == ")":
            label, children = opened.pop()
            # A phrase that held only traces goes with them.
            if children:
                opened[-1][1].extend(children if label in _WRAPPERS else [_phrase(label, children)])
            place += 1
        elif texts[place] != "(":
            raise Malformed(f"expected (TAG word), not {texts[place][:40]!r}", tokens[place].line - tokens[0].line)
        elif texts[place + 1] in "()":
            opened.append(("", []))
            place += 1
        elif texts[place + 2] not in "()" and texts[place + 3] == ")":
            tag, form = texts[place + 1 : place + 3]
            if tag != "-NONE-":
                words.append(Word(len(words) + 1, _plain(form), readings=[Reading(lemma="", category=tag, xpos=tag)]))
                opened[-1][1].append(words[-1])
            place += 4
        elif texts[place + 2] == ")":
            raise Malformed(f"({texts[place + 1][:40]}) is empty", tokens[place].line - tokens[0].line)
        else:
            opened.append((texts[place + 1], []))
            place += 2
    if not words:
        raise Malformed("the tree has no words")
    return lay_out(Sentence(words, root=own_node(opened[0][1])))


def _plain(form: str) -> str:
    return _ESCAPE.sub(lambda match: match[1] or _BRACKETS[match[0]], form)


def _phrase(label: str, children: list[Node]) -> Phrase:
    """`NP-SBJ-1` is an `NP` with the feature `SBJ`. The number only ties it to a trace."""
    category, *suffixes = re.split(r"(?<=.)[-=](?=.)", label)
    return Phrase(category, children, {suffix: PRESENT for suffix in suffixes if suffix and not suffix.isdecimal()})
