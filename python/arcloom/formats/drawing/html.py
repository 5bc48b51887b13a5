"""The `html` format: one self-contained page of pictures. Notebooks get the same pictures without the page."""

from __future__ import annotations

from collections.abc import Sequence

from arcloom.formats.base import Writer
from arcloom.formats.drawing.svg import STYLES, markup, sentence_svg
from arcloom.model import Sentence
from arcloom.system.resources import PACKAGE

#: A notebook stores its output, so a long document shows only its start.
NOTEBOOK_SENTENCES = 25
_DRAWING = PACKAGE / "formats" / "drawing"
_LEGEND = {
    "basic": "dependency",
    "packed": "packed attachment",
    "fallback": "fallback link",
    "enhanced": "enhanced arc",
    "extra": "other relation",
    "across": "across sentences",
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


def _legend() -> str:
    samples = [
        (f'<path d="M0 7h28" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>', _LEGEND[kind])
        for kind, (colour, dashes) in STYLES.items()
    ]
    samples.append(('<rect width="28" height="14" rx="4" fill="#d5dff2"/>', "phrase"))
    samples.append(('<path d="M24 0v14" stroke="#c8372d" stroke-width="2"/>', "clause boundary"))
    return "".join(f'<li><svg width="28" height="14" aria-hidden="true">{s}</svg>{name}</li>' for s, name in samples)


def _header() -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>Arcloom parses</title>\n'
        f"<style>\n{(_DRAWING / 'page.css').read_text('utf-8')}</style>\n</head>\n<body>\n"
        "<header><h1>Arcloom parses</h1>\n<p>Select an arc to see the rule that made it. "
        "Tab goes from sentence to sentence, ← and → from arc to arc, and Esc clears.</p>\n"
        f'<ul class="legend">{_legend()}</ul></header>\n<main>\n'
    )


class _Page(Writer):
    header = _header()

    def render(self, sentence: Sentence) -> str:
        if not sentence.words:
            return ""
        text = " ".join(sentence.text.split()) or " ".join(word.form for word in sentence.words)
        relaxed = "".join(f"<small>The constraint {markup(rule.name)} gave way.</small>" for rule in sentence.relaxed)
        opens = ' class="opens"' if sentence.starts_document else ""
        return (
            f'<figure id="sentence-{sentence.number + 1}"{opens}>'
            f'<figcaption><b>{sentence.number + 1}</b><span lang="">{markup(text)}</span>{relaxed}</figcaption>\n'
            f'<div class="picture">{sentence_svg(sentence)}</div></figure>\n'
        )

    def footer(self, count: int) -> str:
        return (
            '<svg id="threads" aria-hidden="true"></svg>\n</main>\n'
            f"<footer>{count} sentence{'' if count == 1 else 's'}</footer>\n"
            '<aside id="details" aria-live="polite" hidden><div></div></aside>\n'
            f"<script>\n{(_DRAWING / 'page.js').read_text('utf-8')}</script>\n</body>\n</html>\n"
        )


WRITER = _Page()
