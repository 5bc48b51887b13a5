"""The `html` format: one self-contained page of pictures. Notebooks get the same pictures without the page."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Mapping, Sequence

from arcloom.formats.base import Writer
from arcloom.formats.drawing.links import Link, links_of
from arcloom.formats.drawing.svg import NO_MARKS, STYLES, Marks, markup, picture, sentence_svg
from arcloom.model import Sentence
from arcloom.system.resources import PACKAGE

#: A notebook stores its output, so a long document shows only its start.
NOTEBOOK_SENTENCES = 25
#: The key in a word's extras of its rejected readings, a line each.
REJECTED = "html.rejected"
_NEWLINE = "\n"
_DRAWING = PACKAGE / "formats" / "drawing"
_LEGEND = {
    "basic": "dependency",
    "packed": "packed attachment",
    "fallback": "fallback link",
    "enhanced": "enhanced arc",
    "extra": "other relation",
    "across": "across sentences",
    "phrase": "phrase",
    "boundary": "clause boundary",
}
_SAMPLES = {
    "phrase": '<rect width="28" height="14" rx="4" fill="#d5dff2"/>',
    "boundary": '<path d="M24 0v14" stroke="#c8372d" stroke-width="2"/>',
} | {
    kind: f'<path d="M0 7h28" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>'
    for kind, (colour, dashes) in STYLES.items()
}


def notebook_fragment(sentences: Sequence[Sentence]) -> str:
    """HTML that needs no script and no style sheet. Pointing at an arc shows its rule."""
    parts = [
        f'<div style="overflow-x:auto;margin:4px 0">{sentence_svg(sentence)}</div>'
        for sentence in sentences[:NOTEBOOK_SENTENCES]
        if sentence.words
    ]
    if len(sentences) > NOTEBOOK_SENTENCES:
        parts.append(f"<p>The first {NOTEBOOK_SENTENCES} of {len(sentences)} sentences.</p>")
    return f"<div>{''.join(parts)}</div>"


def header(title: str, introduction: str = "", legend: Mapping[str, str] = _LEGEND, style: str = "") -> str:
    """A page up to its first figure. The introduction is HTML, and `legend` names what is drawn."""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>{markup(title)}</title>\n'
        f"<style>\n{(_DRAWING / 'page.css').read_text('utf-8')}{style}</style>\n</head>\n<body>\n"
        f"<header><h1>{markup(title)}</h1>\n{introduction}<p>Select an arc to see the rule that made it. "
        "Tab goes from sentence to sentence, ← and → from arc to arc, and Esc clears.</p>\n"
        f'<ul class="legend">{_legend(legend)}</ul></header>\n<nav>'
        '<label><input type="checkbox" id="features" autocomplete="off"> Lemmas and features</label>'
        '<label><input type="checkbox" id="rejected" autocomplete="off"> Rejected readings</label>'
        '<label><input type="checkbox" id="one-line" autocomplete="off"> One line</label></nav>\n<main>\n'
    )


def _legend(names: Mapping[str, str]) -> str:
    item = '<li><svg width="28" height="14" aria-hidden="true">{}</svg>{}</li>'
    return "".join(item.format(_SAMPLES[kind], name) for kind, name in names.items())


def figure(
    sentence: Sentence, marks: Marks = NO_MARKS, place: str = "", links: list[Link] | None = None, below: str = ""
) -> str:
    """A sentence on the page. `place` says where it is from, and `below` is HTML to stand under the picture."""
    text = " ".join(sentence.text.split()) or " ".join(word.form for word in sentence.words)
    source = f"<cite>{markup(place)}</cite>" if place else ""
    relaxed = "".join(f"<small>The constraint {markup(rule.name)} gave way.</small>" for rule in sentence.relaxed)
    opens = ' class="opens"' if sentence.starts_document else ""
    return (
        f'<figure id="sentence-{sentence.number + 1}"{opens}>'
        f'<figcaption><b>{sentence.number + 1}</b><span lang="">{markup(text)}</span>{source}{relaxed}</figcaption>\n'
        f"{_views(sentence, links_of(sentence) if links is None else links, marks)}"
        f"{_rejected(sentence)}{below}</figure>\n"
    )


def _views(sentence: Sentence, links: list[Link], marks: Marks) -> str:
    """The picture. Its other views would treble the page, so they are packed until the reader asks for one."""
    views = {}
    for name, features in ("plain", False), ("features", True):
        views[name] = picture(sentence, links, marks, features=features, wraps=True)
        if 'class="row-end"' in views[name]:
            views[f"{name} one-line"] = picture(sentence, links, marks, features=features, wraps=False)
    plain = views.pop("plain")
    packed = base64.b64encode(zlib.compress(json.dumps(views).encode())).decode()
    return f'<div class="picture" data-views="{packed}">{plain}</div>'


def _rejected(sentence: Sentence) -> str:
    noted = {word: word.extras[REJECTED] for word in sentence.words if word.extras and REJECTED in word.extras}
    rows = "".join(
        f"<tr><th>{word.id} {markup(word.form)}</th><td>{'<br>'.join(map(markup, lines.split(_NEWLINE)))}</td></tr>"
        for word, lines in noted.items()
        if lines
    )
    if rows:
        return f'<table class="rejected">{rows}</table>'
    unknown = "Rejected readings were not recorded for this sentence. <code>arcloom explain --html</code> shows them."
    return f'<p class="rejected">{"No reading was rejected." if noted else unknown}</p>'


def footer(count: int, script: str = "") -> str:
    return (
        '<svg id="threads" aria-hidden="true"></svg>\n</main>\n'
        f"<footer>{count} sentence{'' if count == 1 else 's'}</footer>\n"
        '<aside id="details" aria-live="polite" hidden><div></div></aside>\n'
        f"<script>\n{(_DRAWING / 'page.js').read_text('utf-8')}{script}</script>\n</body>\n</html>\n"
    )


class _Page(Writer):
    header = header("Arcloom parses")

    def render(self, sentence: Sentence) -> str:
        return figure(sentence) if sentence.words else ""

    def footer(self, count: int) -> str:
        return footer(count)


WRITER = _Page()
