"""Derive the Finnish grammar's list of lemmas from the headwords of FreeDict's Finnish-English dictionary.

    python scripts/lexicons/finnish.py [DICTIONARY]

The dictionary is that of Debian's dict-freedict-fin-eng unless named. Only the headwords and their parts of speech
are taken, since the grammar's stem rules inflect a lemma by its shape. Compounds are left out: the grammar reads them
by their last part, and marks the join in the lemma as the treebanks do.
"""

from __future__ import annotations

import argparse
import gzip
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

GRAMMAR = Path(__file__).parents[2] / "grammars" / "fi"
OUTPUT = GRAMMAR / "derived" / "freedict.morphology"
INSTALLED = Path("/usr/share/dictd/freedict-fin-eng.dict.dz")
CATEGORIES = {"n": "NOUN", "adj": "ADJ", "v": "VERB", "pn": "PROPN", "adv": "ADV"}
#: A headword of one word, its pronunciations, and its part of speech.
HEADWORD = re.compile(r"^([A-ZÄÖa-zäö][a-zäöšž]{2,}) (?:/[^/\n]+/ )*<(\w+)>$", re.M)
#: Shapes that the stem rules expect. The others are inflected forms, participles and abbreviations. Long nouns are
#: nearly all compounds or names of species, or have an ending that gives them away.
SHAPES = {
    "NOUN": r"(?=.{,12}$)[a-zäö].*(?:[aeiouyäös]|nen|in|[aäe]r|e[ln]|[uy]t)(?<!minen)",
    "ADJ": r"[a-zäö].*(?:[aeiouyäös]|nen|t[oö]n)(?<!t[uy])(?<!t[aä]v[aä])(?<![uy]v[aä])",
    "VERB": r"[a-zäö].*[aä]",
    "PROPN": r"[A-ZÄÖ].*(?<![aeiouyäö]n)",
    "ADV": r"[a-zäö].*(?:sti|ttain|ttäin)",
}
#: A verb's derivational suffix mostly tells whether it takes an object: "kasvattaa", "kehittyä".
VALENCIES = {"trans": r".*(?:[nst]t(?:aa|ää)|[oö]id[aä])", "intrans": r".*(?:t[uy][aä]|ht(?:aa|ää))"}
SHORTEST_FIRST_PART, SHORTEST_LAST_PART = 3, 4
#: Before a last part of this length, as many letters are a first part even if they are no known word.
LONG_PART = 5
#: Endings of derived words, which are spelt like words of their own.
SUFFIXES = {"lainen", "läinen", "mainen", "nainen", "tela", "tila", "tori", "kaali", "naali", "taali", "tinen"}

NOTICE = """\
// Derived by scripts/lexicons/finnish.py from the suomi-English FreeDict+WikDict dictionary, edition {edition},
// by Karl Bartel, which is made from Wiktionary by way of DBnary. Licence: CC BY-SA 3.0,
// https://creativecommons.org/licenses/by-sa/3.0/. This is a selection of its headwords, with their parts of speech.
"""


def headwords(text: str) -> dict[str, set[str]]:
    found: dict[str, set[str]] = defaultdict(set)
    for word, part in HEADWORD.findall(text):
        if part in CATEGORIES:
            found[CATEGORIES[part]].add(word)
    return found


def first_parts(words: Iterable[str]) -> set[str]:
    """The forms in which words open a compound: the nominative, and the commonest shapes of the genitive."""
    parts = set()
    for word in words:
        parts |= {word, word + "n", word + "en", re.sub("i$", "en", word), re.sub("s$", "ksen", word)}
        parts |= {re.sub("nen$", "s", word), re.sub(r"([kpt])\1(.)$", r"\1\2n", word), re.sub("t(.)$", r"d\1n", word)}
    return parts


def is_compound(word: str, firsts: set[str], lasts: set[str]) -> bool:
    cuts = range(SHORTEST_FIRST_PART, len(word) - SHORTEST_LAST_PART + 1)
    return any(word[cut:] in lasts and (word[:cut] in firsts or min(cut, len(word) - cut) >= LONG_PART) for cut in cuts)


def valencies(verbs: set[str]) -> Iterator[str]:
    """Classes for the verbs that the grammar's own lists say nothing of."""
    unlisted = verbs - set((GRAMMAR / "lexicon" / "valency.morphology").read_text("utf-8").split())
    for name, shape in VALENCIES.items():
        yield statement(f"class {name} VERB", (verb for verb in unlisted if re.fullmatch(shape, verb)))


def statement(opening: str, words: Iterable[str]) -> str:
    body = textwrap.fill(" ".join([*sorted(words), ";"]), 120, initial_indent="    ", subsequent_indent="    ")
    return f"{opening} =\n{body}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("dictionary", nargs="?", type=Path, default=INSTALLED)
    path = parser.parse_args().dictionary
    if not path.is_file():
        parser.error(f"there is no {path}: install dict-freedict-fin-eng, or name its .dict.dz file")
    text = gzip.decompress(path.read_bytes()).decode("utf-8")
    edition = re.search(r"^Edition: (\S+)", text, re.M)
    if not edition:
        parser.error(f"{path} is not a FreeDict dictionary: it names no edition")
    words = headwords(text)
    firsts = first_parts(words["NOUN"] | words["ADJ"] | words["ADV"])
    statements = [NOTICE.format(edition=edition[1])]
    for category, shape in SHAPES.items():
        kept = {word for word in words[category] if re.fullmatch(shape, word)}
        if category in ("NOUN", "ADJ"):
            lasts = words[category] - SUFFIXES
            kept = {word for word in kept if not is_compound(word, firsts, lasts)}
        statements.append(statement("words adverb" if category == "ADV" else f"lemmas {category}", kept))
    OUTPUT.write_text("\n".join([*statements, *valencies(words["VERB"])]), "utf-8")


if __name__ == "__main__":
    main()
