"""Markdown: CommonMark, with GitHub's tables and strikethrough. The text is passed on with a mask over its markup."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import accumulate

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from arcloom.errors import InputError
from arcloom.formats.base import ErrorHandler
from arcloom.model import TextPiece
from arcloom.text.encodings import MAX_LINE
from arcloom.text.spelling import HIDDEN, SAME_LETTER

#: A link's address may be defined anywhere, so a file is read whole.
_LARGEST = 4 * MAX_LINE
#: Inline markup is read this many characters at a time, because some of it takes the library quadratic time.
_LONGEST_INLINE = 10_000
_PARAGRAPH_END = "\u2029"
_LINES = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]+")
_LINE_END, _BEFORE_BAR = re.compile("\n"), re.compile(r"(?=\|)")
_FRONT_MATTER = re.compile(
    r"---[ \t]*+[\r\n]++(?=[\w-]+:)(?:[^\r\n]*+[\r\n]++){1,200}?(?:---|\.\.\.)[ \t]*+(?![^\r\n])"
)
#: The box of a task, and the label of a footnote or an alert.
_BLOCK_LABEL = re.compile(r"\[[ xX]\](?= )|\[\^[\w-]+\]:|\[![A-Z]+\]")
_FOOTNOTE = re.compile(r"\[\^[\w-]{1,40}\]")
_NOT_PROSE = re.compile(r"\s*<(?:[!?]|(?:script|style|pre|textarea)\b)", re.IGNORECASE)
_PARTING_TAG = re.compile(r"</?(?:br|p|div|li|t[dhr]|h[1-6r]|summary|details|d[dt])\b", re.IGNORECASE)

_InlineRule = Callable[[StateInline, bool], bool]


def read(pieces: Iterator[str], source: str, on_error: ErrorHandler) -> Iterator[TextPiece]:
    parts, size = [], 0
    for piece in pieces:
        parts.append(piece)
        if (size := size + len(piece)) > _LARGEST:
            raise InputError(f"the Markdown is longer than the limit of {_LARGEST:,} characters", source)
    if text := "".join(parts):
        yield TextPiece(text, True, source, _Masker().mask(text))


class _Masker:
    """The library gives lines for blocks but no places for inline markup, so its inline rules are watched."""

    def __init__(self) -> None:
        self._parser = MarkdownIt("commonmark", {"maxNesting": 50}).enable(["table", "strikethrough"])
        self._parser.core.ruler.disable(["inline", "text_join"])
        self._parser.inline.ruler2.disable("fragments_join")
        ruler = self._parser.inline.ruler
        for name, rule in zip(ruler.get_active_rules(), ruler.getRules(""), strict=True):
            if name not in ("text", "linkify"):
                ruler.at(name, self._watched(name, rule))
        self._environment: dict[str, object] = {}
        self._content = ""
        #: The rule, the span and the tokens of each match in the content.
        self._matches: list[tuple[str, int, int, list[Token]]] = []

    def mask(self, text: str) -> str:
        text = text.replace("\0", " ")
        if front := _FRONT_MATTER.match(text):
            text = re.sub(r"[^\r\n]", " ", front[0]) + text[front.end() :]
        lines = _LINES.findall(text)
        starts = [0, *accumulate(map(len, lines))]
        mask = list(re.sub(r"[^\r\n]", HIDDEN, text))
        end = 0
        for token in self._parser.parse(text, self._environment):
            is_prose = token.type == "inline" or (token.type == "html_block" and not _NOT_PROSE.match(token.content))
            if not (is_prose and token.map and token.content.strip()):
                continue
            masked, before = self._masked(token.content), end
            for number, (part, shown) in enumerate(_in_step(token.content, masked, _LINE_END), token.map[0]):
                end, stop = max(end, starts[min(number, len(lines))]), starts[min(number + 1, len(lines))]
                # A line has lost its indentation, and a table's cell the backslash before each bar.
                for place, (piece, piece_shown) in enumerate(_in_step(part, shown, _BEFORE_BAR)):
                    indent = 0 if place else len(piece) - len(piece.lstrip())
                    if (at := text.find(piece[indent:], end, stop)) >= 0:
                        end = at + len(piece) - indent
                        mask[at:end] = piece_shown[indent:]
            if before and before < len(mask) and mask[before] in (HIDDEN, "\r", "\n"):
                mask[before] = _PARAGRAPH_END
        return "".join(mask)

    def _masked(self, content: str) -> str:
        label = _BLOCK_LABEL.match(content)
        start = label.end() if label else 0
        parts = (content[at : at + _LONGEST_INLINE] for at in range(start, len(content), _LONGEST_INLINE))
        masked = HIDDEN * start + "".join(map(self._masked_inline, parts))
        return _FOOTNOTE.sub(lambda found: HIDDEN * len(found[0]), masked)

    def _masked_inline(self, content: str) -> str:
        self._content, self._matches = content, []
        self._parser.inline.parse(content, self._parser, self._environment, [])
        mask = list(content)
        for name, start, end, tokens in self._matches:
            shown = _shown(name, content[start:end], tokens)
            for at, character in enumerate(shown, start):
                mask[at] = mask[at] if character == content[at] else character
        return "".join(mask)

    def _watched(self, name: str, rule: _InlineRule) -> _InlineRule:
        def watching(state: StateInline, silent: bool) -> bool:
            start, count = state.pos, len(state.tokens) + bool(state.pending)
            if not rule(state, silent):
                return False
            if not silent and state.src is self._content:
                end = state.pos
                if name == "link":  # Its label has been read as any other text, and the rest is markup.
                    label_end = state.md.helpers.parseLinkLabel(state, start, True)
                    self._matches += [(name, start, start + 1, []), (name, label_end, end, [])]
                else:
                    self._matches.append((name, start, end, state.tokens[count:]))
            return True

        return watching


def _shown(rule: str, source: str, tokens: list[Token]) -> str:
    """The mask for what an inline rule matched."""
    hidden = HIDDEN * len(source)
    match rule:
        case "link" | "image":
            return hidden
        case "html_inline":
            return _PARAGRAPH_END + hidden[1:] if _PARTING_TAG.match(source) else hidden
        case "emphasis" | "strikethrough":
            # Each delimiter has a token, which was emptied if it found a partner.
            left = "".join(token.content for token in tokens)
            return left + hidden[len(left) :] if len(left) < len(source) else source
        case "backticks" | "autolink" if tokens:
            edge = len(tokens[0].markup) if rule == "backticks" else 1
            return hidden[:edge] + source[edge:-edge] + hidden[:edge]
        case "escape" if tokens and (tokens[0].type == "hardbreak" or len(tokens[0].content) == 1):
            return HIDDEN + source[1:]
        case "entity" if tokens:
            character = tokens[0].content[:1]
            return " " * len(source) if character.isspace() else character + SAME_LETTER * (len(source) - 1)
        case _:
            return source


def _in_step(text: str, mask: str, separator: re.Pattern[str]) -> Iterator[tuple[str, str]]:
    """The parts of the text, each with the same part of its mask."""
    start = 0
    for found in separator.finditer(text):
        yield text[start : found.start()], mask[start : found.start()]
        start = found.end()
    yield text[start:], mask[start:]
