"""Measure how many words are analysed differently when a text comes from a PDF, from mail, or in capitals.

    python benchmarks/respelling.py [--set dev] [--sentences 200] TREEBANKS [LANGUAGE…]

Sentences are taken at even steps, and each is a paragraph. A word has changed if the parse of the changed text lacks a
word with its place, category, head and label.
"""

from __future__ import annotations

import argparse
import re
import textwrap
from collections.abc import Callable
from pathlib import Path

import arcloom
from arcloom.model import Document, Sentence

_LONG_WORD = re.compile(r"(?<!\S)[^\W\d_]{7,}(?![\w'’@-]|[./]\w)")
_LIGATURES = {"ffi": "ﬃ", "ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ"}
#: For a hyphen inside a word: after a vowel and before a consonant and a vowel.
_SYLLABLE = re.compile(r"(?<=\w[aeiouyåäöé])(?=[bcdfgjklmnprstv][aeiouyåäöé]\w)|(?<=\w\w[lmnrs])(?=[dkpt][aeiouäö]\w)")


def _every(step: int, change: Callable[[str], str]) -> Callable[[str], str]:
    """Change every so many of a text's long words."""

    def changed(text: str) -> str:
        numbers = iter(range(len(text)))
        return _LONG_WORD.sub(lambda word: word[0] if next(numbers) % step else change(word[0]), text)

    return changed


def _wrapped(text: str, width: int, mark: str = "") -> str:
    wrapper = textwrap.TextWrapper(width, mark, mark, break_long_words=False, break_on_hyphens=False)
    return f"\n{mark}\n".join(map(wrapper.fill, text.split("\n\n")))


def _hyphenated(text: str, hyphen: str = "-", width: int = 40) -> str:
    """Wrap the text as a typesetter does, breaking words between syllables and after their own hyphens."""
    paragraphs = []
    for paragraph in text.split("\n\n"):
        lines = [""]
        for word in paragraph.split(" "):
            room = width - len(lines[-1])
            cuts = [found.end() for found in re.finditer(r"(?<=[^\W\d_]{2})-(?=[^\W\d_]{2})", word)]
            cuts += [found.start() for found in _SYLLABLE.finditer(word)] if _LONG_WORD.match(word) else []
            if len(word) > room and lines[-1]:
                cut = max((cut for cut in cuts if cut < room), default=0)
                lines[-1] = (lines[-1] + word[:cut] + (hyphen if cut and word[cut - 1] != "-" else "")).rstrip()
                lines.append("")
                word = word[cut:]
            lines[-1] += word + " "
        paragraphs.append("\n".join(lines).rstrip())
    return "\n\n".join(paragraphs)


#: Each change, and the format to read its result in.
CHANGES: dict[str, tuple[Callable[[str], str], str]] = {
    "Line-end hyphens": (_hyphenated, "text"),
    "Soft hyphens at line ends": (lambda text: _hyphenated(text, "\u00ad"), "text"),
    "Ligatures": (lambda text: re.sub("|".join(_LIGATURES), lambda found: _LIGATURES[found[0]], text), "text"),
    "U+2010 for hyphens": (lambda text: text.replace("-", "\u2010"), "text"),
    "U+200B in long words": (_every(2, lambda word: f"{word[:3]}\u200b{word[3:]}"), "text"),
    "`>` before each line": (lambda text: _wrapped(text, 60, "> "), "text"),
    "Markdown bold": (_every(5, lambda word: f"**{word}**"), "markdown"),
    # The capital of `ß` is two letters, which would shift every later place.
    "ALL CAPS": (lambda text: "".join(letter.upper()[0] for letter in text), "text"),
    "Title Case": (lambda text: re.sub(r"(?<![\w'’])\w", lambda found: found[0].upper(), text), "text"),
}


def analyses(document: Document) -> set[tuple[object, ...]]:
    """A word's place is the number of letters and digits before it, which no change alters."""
    letters = [0]
    for character in document.text:
        letters.append(letters[-1] + character.isalnum() * (1 + (character in "ﬀﬁﬂ") + 2 * (character == "ﬃ")))
    found: set[tuple[object, ...]] = set()
    seen: dict[int, int] = {}
    for sentence in document.sentences:
        places = {}
        for word in sentence.words:
            place = letters[word.start]
            places[word] = place, seen.get(place, 0)
            seen[place] = seen.get(place, 0) + 1
        for word, link in zip(sentence.words, sentence.tree(), strict=True):
            found.add((places[word], word.category, link.label, places[link.args[0].head or word]))
    return found


def shares(treebank: Path, language: str, size: int) -> list[float]:
    texts = [item.text for item in arcloom.read(treebank) if isinstance(item, Sentence) and item.words]
    text = "\n\n".join(texts[:: max(len(texts) // size, 1)][:size])
    parser = arcloom.load(language)
    # A sentence that starts with `-` is a list item in Markdown, so each format has its own clean parse.
    clean = {format: analyses(parser.parse(text, format)) for format in ("text", "markdown")}
    return [
        100 * len(clean[format] - analyses(parser.parse(change(text), format))) / len(clean[format])
        for change, format in CHANGES.values()
    ]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    arguments.add_argument("--set", default="dev")
    arguments.add_argument("--sentences", type=int, default=200)
    arguments.add_argument("treebanks", type=Path)
    arguments.add_argument("languages", nargs="*", metavar="LANGUAGE", default=["en", "fr", "fi", "sv"])
    chosen = arguments.parse_args()
    columns = [
        shares(chosen.treebanks / name / f"{chosen.set}.conllu", name, chosen.sentences) for name in chosen.languages
    ]
    print(f"| Per cent of words changed | {' | '.join(chosen.languages)} |\n| --- |{' ---: |' * len(columns)}")
    for change, *row in zip(CHANGES, *columns, strict=True):
        print(f"| {change} | {' | '.join(f'{share:.1f}' for share in row)} |")


if __name__ == "__main__":
    main()
