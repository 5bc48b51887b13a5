"""A sentence as SVG. Its look is all in attributes, so that it survives where style sheets and scripts are removed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from html import escape
from types import MappingProxyType
from typing import TypeAlias

from arcloom.formats.drawing.layout import FORM_SIZE, LABEL_SIZE, Bar, Row, Stroke, lay_out, text_width
from arcloom.formats.drawing.links import Link, links_of, origin, sentence_number, visible
from arcloom.model import Sentence, Word, tags_of

#: Each kind of link has a colour and dashes of its own, so that neither alone has to tell them apart.
STYLES = {
    "basic": ("#33507a", "none"),
    "packed": ("#a85a00", "6 3"),
    "fallback": ("#767d88", "1.5 3"),
    "enhanced": ("#0b7a62", "none"),
    "extra": ("#7b45b5", "9 2 2 2"),
    "across": ("#b82a68", "10 3"),
    "wrong": ("#c8372d", "5 2"),
    "gold": ("#0b7a62", "none"),
}
_BOUNDARIES = {
    "@/": ("M{x} {y}v{h}", "one clause ends and the next starts"),
    "@<": ("M{x} {y}m4 0h-4v{h}h4", "an embedded clause opens"),
    "@>": ("M{x} {y}m-4 0h4v{h}h-4", "an embedded clause closes"),
}
_LEVEL = 19
_LINE = 14
_BAR = 18
_CORNER = 7
_PADDING = 12
#: The look of the lines under a word.
_TAG, _LEMMA, _FEATURE = 'fill="#667085"', 'fill="#141a24" font-style="italic"', 'fill="#0b7a62"'
_MARK = 'fill="#a85a00" font-weight="bold"'

#: Words to draw attention to, each with a note that stands under it.
Marks: TypeAlias = Mapping[Word, str]
NO_MARKS: Marks = MappingProxyType({})


def markup(text: str) -> str:
    return escape(visible(text))


def sentence_svg(sentence: Sentence, marks: Marks = NO_MARKS, *, features: bool = False, wraps: bool = True) -> str:
    """A picture that stands alone as a file, or inside HTML. `features` adds each word's lemma and features."""
    return picture(sentence, links_of(sentence), marks, features=features, wraps=wraps)


def picture(sentence: Sentence, links: list[Link], marks: Marks, *, features: bool, wraps: bool) -> str:
    tags = {word: _tags(word, marks.get(word, ""), features) for word in sentence.words}
    rows = lay_out(sentence, links, {word: [text for text, _ in lines] for word, lines in tags.items()}, wraps)
    parts: list[str] = []
    strokes: dict[Link, list[str]] = defaultdict(list)
    width = max((row.width for row in rows), default=0)
    y = 0
    for row in rows:
        if y:
            parts.append(f'<path class="row-end" d="M0 {y}H{width:.0f}" stroke="#e6e9ef"/>')
        top = y + _PADDING + _depth(row, is_below=False)
        under_words = top + 26 + _LINE * max(len(tags[word]) for word in row.words)
        bottom = under_words + _BAR * max((bar.level for bar in row.bars), default=0)
        parts += (_bar(bar, row, under_words) for bar in row.bars)
        parts += _words(row, sentence, tags, marks, top, under_words - top)
        for stroke in row.strokes:
            strokes[stroke.link].append(_stroke(stroke, row, bottom if stroke.is_below else top))
        y = bottom + _depth(row, is_below=True) + _PADDING
    parts += (_arc(link, sentence, strokes[link]) for link in links if link in strokes)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{y}" viewBox="0 0 {width:.0f} {y}" '
        f'font-family="system-ui, sans-serif" font-size="{LABEL_SIZE}" text-anchor="middle" role="group" '
        f'aria-label="{markup(sentence.text)}"><rect width="100%" height="100%" rx="6" fill="#fff"/>\n'
        + "\n".join(parts)
        + "</svg>"
    )


def _tags(word: Word, mark: str, features: bool) -> list[tuple[str, str]]:
    """The lines under a word, each with its look."""
    lines = [(word.category, _TAG), (word.function, _TAG)]
    if features:
        lines = [(word.lemma, _LEMMA), *lines, *((tag, _FEATURE) for tag in tags_of(word.features))]
    return [(text, look) for text, look in [*lines, (mark, _MARK)] if text]


def _depth(row: Row, *, is_below: bool) -> int:
    levels = [stroke.level for stroke in row.strokes if stroke.is_below == is_below]
    return _LEVEL * max(levels) + 8 if levels else 0


def _title(lines: list[str]) -> str:
    return "<title>" + "\n".join(map(markup, lines)) + "</title>"


def _key(word: Word, sentence: Sentence) -> str:
    return f"{sentence_number(word, sentence)}.{word.id}"


def _words(
    row: Row, sentence: Sentence, tags: Mapping[Word, list[tuple[str, str]]], marks: Marks, top: int, height: int
) -> Iterator[str]:
    for word, centre, width in zip(row.words, row.centres, row.widths, strict=True):
        if word.boundary in _BOUNDARIES:
            shape, meaning = _BOUNDARIES[word.boundary]
            path = shape.format(x=round(centre - width / 2 - 8), y=top + 3, h=height - 6)
            yield (
                f'<path class="boundary" d="{path}" fill="none" stroke="#c8372d" stroke-width="2">'
                f"{_title([f'{word.boundary} {meaning}'])}</path>"
            )
        about = [f"{word.form}: {' '.join([word.lemma, word.category, *tags_of(word.features)])}"]
        about += (f"or {' '.join([other.lemma, other.category, *other.tags])}" for other in word.readings[1:])
        lines = "".join(
            f'<text x="{centre:.0f}" y="{top + 19 + _LINE * line}" {look}>{markup(tag)}</text>'
            for line, (tag, look) in enumerate(tags[word], 1)
        )
        kind, fill = ("word marked", "#ffe3bf") if word in marks else ("word", "none")
        yield (
            f'<g class="{kind}" data-word="{_key(word, sentence)}">{_title(about)}'
            f'<rect x="{centre - width / 2 - 3:.0f}" y="{top + 2}" width="{width + 6:.0f}" height="21" rx="4" '
            f'fill="{fill}"/><text x="{centre:.0f}" y="{top + 18}" font-size="{FORM_SIZE}" fill="#141a24">'
            f"{markup(word.form)}</text>{lines}</g>"
        )


def _bar(bar: Bar, row: Row, top: int) -> str:
    phrase = bar.phrase
    left = row.centres[bar.left] - row.widths[bar.left] / 2 - 4
    right = row.centres[bar.right] + row.widths[bar.right] / 2 + 4
    y = top + _BAR * (bar.level - 1)
    about = [" ".join([phrase.category, *tags_of(phrase.features)]), *([origin(phrase.rule)] if phrase.rule else [])]
    return (
        f'<g class="phrase">{_title(about)}<rect x="{left:.0f}" y="{y}" width="{right - left:.0f}" '
        f'height="{_BAR - 3}" rx="4" fill="#e7edf8"/><text x="{(left + right) / 2:.0f}" y="{y + 11}" font-size="10" '
        f'fill="#33507a">{markup(phrase.category)}</text></g>'
    )


def _stroke(stroke: Stroke, row: Row, foot: int) -> str:
    colour, dashes = STYLES[stroke.link.kind]
    away = 1 if stroke.is_below else -1
    y = foot + away * (_LEVEL * stroke.level + 2)
    left, right, bend = round(stroke.left_x), round(stroke.right_x), y - away * _CORNER
    half = text_width(stroke.label, LABEL_SIZE) / 2 + 2
    middle = (left + right) / 2
    if stroke.left == stroke.right:
        path = f"M{left} {foot}V{y}"
    else:
        path = f"M{left} {y}" if stroke.left < 0 else f"M{left} {foot}V{bend}Q{left} {y} {left + _CORNER} {y}"
        if stroke.right == len(row.words):
            path += f"H{right}"
        else:
            path += f"H{right - _CORNER}Q{right} {y} {right} {bend}V{foot}"
    arrow = ""
    if stroke.tip is not None:
        x = left if stroke.tip == stroke.left else right
        arrow = f'<path d="M{x} {foot - away}l-3.5 {8 * away}h7z" fill="{colour}"/>'
    return (
        f'<path class="line" d="{path}" fill="none" stroke="{colour}" stroke-width="1.3" stroke-dasharray="{dashes}"/>'
        f'{arrow}<rect x="{middle - half:.0f}" y="{y - 7}" width="{2 * half:.0f}" height="14" rx="7" fill="#fff"/>'
        f'<text x="{middle:.0f}" y="{y + 4}" fill="{colour}">{markup(stroke.label)}</text>'
    )


def _arc(link: Link, sentence: Sentence, strokes: list[str]) -> str:
    relation = link.relation
    about = [str(relation), origin(relation.rule)]
    matched: list[Word] = []
    if support := relation.support:
        matched = [word for _, node in support.nodes for word in node.words]
        if support.nodes:
            about.append("matched " + ", ".join(f"{name} = {node}" for name, node in support.nodes))
        about += (f"relies on {other}, {origin(other.rule)}" for other in support.relations)
    ends = " ".join(_key(word, sentence) for word in (link.head, link.dependent) if word)
    support_keys = " ".join(_key(word, sentence) for word in dict.fromkeys(matched))
    return (
        f'<g class="arc {link.kind}" data-ends="{ends}" data-support="{support_keys}">'
        f"{_title(about)}{''.join(strokes)}</g>"
    )
