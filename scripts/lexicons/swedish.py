"""Derive the Swedish grammar's dictionary from Den stora svenska ordlistan, as Debian's hunspell-sv has it.

    python scripts/lexicons/swedish.py TEXT_FOLDER [HUNSPELL_FOLDER]

A spelling list has no categories, but it has each word's forms. So a word is given to each of the grammar's own
paradigms whose principal forms the list accepts. Its count comes from the running text in TEXT_FOLDER/*.txt.
File formats: hunspell(5).
"""

from __future__ import annotations

import argparse
import gc
import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias

from arcloom.errors import Report
from arcloom.morphology.declared import DeclaredNames
from arcloom.morphology.descriptions import Description, Inflection, read_description
from arcloom.notation.declarations import Declarations

GRAMMAR = Path(__file__).parents[2] / "grammars" / "sv"
OUTPUT = GRAMMAR / "derived" / "dsso.morphology"
NOTICE = """\
// Derived by scripts/lexicons/swedish.py from Den stora svenska ordlistan, copyright 2003-2014 Göran Andersson.
// This file is under that list's licence, the GNU Lesser General Public License, version 3.
// The counts come from the Swedish texts of NTREX (Federmann, Kocmi and Xin) and SweCORE (Repo and others).
"""
#: The flags of entries that are forbidden, no words without a suffix, or only parts of compounds.
NO_WORD = set("%¤Z")
#: The flags that inflect nouns, and those for verbs and adjectives. T derives words in -are and -isk.
NOMINAL, OTHER = set("BCDEFGHIJT"), set("KLMNOPQTm")
GRAMMATICAL = {"ADP", "AUX", "CCONJ", "DET", "NUM", "PART", "PRON", "SCONJ"}
#: The tags of the principal forms.
PRINCIPAL = {
    "NOUN": [
        {"Case=Nom", "Definite=Def", "Number=Sing"},
        {"Case=Nom", "Definite=Ind", "Number=Plur"},
        {"Case=Nom", "Definite=Def", "Number=Plur"},
    ],
    "VERB": [{"Tense=Past", "VerbForm=Fin"}, {"Tense=Pres", "VerbForm=Fin"}, {"VerbForm=Sup"}],
    "ADJ": [{"Degree=Pos", "Number=Plur"}, {"Degree=Pos", "Gender=Neut"}],
}
#: What a lemma of these paradigms must look like, where its forms alone would mislead.
SHAPES = {
    **dict.fromkeys(["arbete", "bi", "fängelse", "händelse", "kafé", "kaffe"], ".*[eioué]"),
    **dict.fromkeys(["värme", "sjö", "industri", "faktor"], ".*[aeiouyåäöélr]"),
    **{name: f".*{name}" for name in ("be", "få", "ge", "gå", "heta", "le", "mun", "se", "slå", "sova", "stå")},
    "ansökan": ".{3,}an",
    "ensam": ".*m",
    "gifta": ".*[fls]ta",
    "hjärta": ".*a",
    "ko": ".*[oåu]",
    "köra": ".*[lr]a",
    "lärare": ".*re",
    "lätt": ".*t",
    "politiker": ".*er",
    "ros": ".*(ros|våg)",
    "sann": ".*nn",
    "svära": ".*svära",
    "tro": ".*[oyåäe]",
}
#: Common words that have a paradigm's principal forms by chance: "order" is not the plural of "ord".
STRAYS = {
    "ansökan": "annan hurdan innan medan nedan nästan redan sedan sådan sällan undan utan",
    "bära": "svära",
    "guld": "kl själv",
    "händelse": "bo",
    "kaffe": "ge närvarande",
    "morgon": "öron",
    "njuta": "ruta",
    "parti": "ord",
    "värme": "lilla",
    "öken": "tecken",
}
#: The paradigms of words that do not inflect, which only their endings can show.
UNINFLECTED = {"adverb": ".{3,}(vis|ligen|ledes|lunda|städes|stans|ifrån|åt)", "bra": ".{3,}(ande|ende)"}
#: A word this long is left to the guesser if the text lacks it and it ends in another word of its paradigm.
COMPOUND, LAST_PART = 10, 4
ROUNDS = 6

#: A lemma, and the name of a paradigm.
Lexeme: TypeAlias = tuple[str, str]


class Paradigm(NamedTuple):
    name: str
    category: str
    ending: str
    cells: list[Inflection]
    principal: list[str]

    def stem(self, lemma: str) -> str:
        return lemma.removesuffix(self.ending)

    def forms(self, lemma: str) -> set[str]:
        return {self.stem(lemma) + cell.ending for cell in self.cells if "Case=Gen" not in cell.analysis.tags}


class Entry(NamedTuple):
    word: str
    #: The forms that the entry's own flags make, as a noun and as anything else.
    nominal: set[str]
    other: set[str]


def read_written() -> Description:
    report = Report()
    files = [GRAMMAR / "lexicon" / f"{name}.morphology" for name in ("verbs", "nouns", "adjectives", "uninflected")]
    return read_description(files, report, DeclaredNames(Declarations(), report))


def read_treebank() -> list[list[str]]:
    rows = (line.split("\t") for line in (GRAMMAR / "derived" / "lexicon.tsv").read_text("utf-8").splitlines())
    return [row for row in rows if len(row) == 6 and row[5].isdigit()]


def paradigm_of(name: str, cells: list[Inflection]) -> Paradigm:
    category = cells[0].analysis.category
    found = (
        next((cell.ending for cell in cells if tags <= set(cell.analysis.tags)), None)
        for tags in PRINCIPAL.get(category, ())
    )
    return Paradigm(name, category, cells[0].lemma_ending, cells, [ending for ending in found if ending is not None])


def read_entries(folder: Path) -> Iterator[Entry]:
    suffixes = defaultdict(list)
    for fields in map(str.split, (folder / "sv_SE.aff").read_text("utf-8").splitlines()):
        if len(fields) > 4 and fields[0] == "SFX":
            stripped, added = (text.partition("/")[0].replace("0", "") for text in fields[2:4])
            suffixes[fields[1]].append((stripped, added, re.compile(f"{fields[4]}$")))
    changes: dict[tuple[str, str], list[tuple[str, str]]] = {}

    def made(word: str, flags: set[str]) -> set[str]:
        for flag in flags:
            if (flag, word[-4:]) not in changes:
                changes[flag, word[-4:]] = [rule[:2] for rule in suffixes[flag] if rule[2].search(word[-4:])]
        return {word.removesuffix(old) + new for flag in flags for old, new in changes[flag, word[-4:]]} | {word}

    for line in (folder / "sv_SE.dic").read_text("utf-8").splitlines():
        word, _, flags = line.partition("/")
        if word.isalpha() and word.islower() and len(word) > 1 and NO_WORD.isdisjoint(flags):
            entry = Entry(word, made(word, NOMINAL.intersection(flags)), made(word, OTHER.intersection(flags)))
            yield entry
            if "T" in flags:
                yield entry._replace(word=word + ("re" if word.endswith("a") else "isk"))


def is_sure(entry: Entry, paradigm: Paradigm, forms: list[str], every: set[str]) -> bool:
    """The list is packed by spelling, so a form may stand under another entry. Can these be there by chance?"""
    stem = paradigm.stem(entry.word)
    if paradigm.category == "VERB":
        return paradigm.name not in ("gifta", "tro") or forms[0] in entry.other
    if paradigm.category == "ADJ":
        return entry.other.issuperset(forms) or forms[0] + "ste" in every
    if entry.nominal.issuperset(forms):
        return True
    # "Spelar" and "spelarna" do not make a common noun of "spel".
    has_plural = forms[-1].endswith("rna") and not (forms[1].endswith("ar") and stem + "are" in every)
    return (has_plural or len(paradigm.ending) > 1) and (forms[0] in entry.nominal or paradigm.ending == "e")


def fitting(entry: Entry, every: set[str], paradigms: list[Paradigm]) -> list[Paradigm]:
    """The paradigms whose principal forms the word has, but for those that another one covers."""
    word, found = entry.word, []
    for paradigm in paradigms:
        forms = [paradigm.stem(word) + ending for ending in paradigm.principal]
        shaped = every.issuperset(forms) and re.fullmatch(SHAPES.get(paradigm.name, ".*"), word)
        if shaped and is_sure(entry, paradigm, forms, every):
            found.append(paradigm)
    if len(found) < 2:
        return found
    # Of two that share their principal forms, as a graded and an ungraded adjective do, the other forms decide.
    found.sort(key=lambda paradigm: len(paradigm.forms(word) - every) - 2 * len(paradigm.forms(word) & every))
    kept: list[Paradigm] = []
    for paradigm in found:
        forms = [paradigm.stem(word) + ending for ending in paradigm.principal]
        if not any(other.category == paradigm.category and other.forms(word).issuperset(forms) for other in kept):
            kept.append(paradigm)
    return kept


def lexemes(entries: list[Entry], paradigms: dict[str, Paradigm]) -> set[Lexeme]:
    every = {form for entry in entries for forms in (entry.nominal, entry.other) for form in forms}
    # By the ending of the lemma, and then of the last principal form, which few words have by chance.
    index: dict[str, dict[str, list[Paradigm]]] = defaultdict(lambda: defaultdict(list))
    for paradigm in paradigms.values():
        if len(paradigm.principal) > (paradigm.category != "NOUN"):
            index[paradigm.ending][paradigm.principal[-1]].append(paradigm)
    found: set[Lexeme] = set()
    for entry in entries:
        word = entry.word
        cuts = [(word[:cut], index[word[cut:]]) for cut in range(len(word) + 1) if word[cut:] in index]
        possible = [one for stem, own in cuts for last, some in own.items() if stem + last in every for one in some]
        found.update((word, paradigm.name) for paradigm in fitting(entry, every, possible))
        if len(entry.nominal) == len(entry.other) == 1:
            found.update((word, name) for name, shape in UNINFLECTED.items() if re.fullmatch(shape, word))
        if word + "ndet" in entry.nominal:  # The noun that names a verb's action.
            found.add((word + "nde", "arbete"))
    return found


def true_lemmas(found: set[Lexeme], paradigms: dict[str, Paradigm], known: dict[str, set[str]]) -> set[Lexeme]:
    """The list has irregular forms and participles as entries of their own, but "möss" is no lemma."""
    owners = defaultdict(list)
    lemmas = {lemma for lemma, _ in found}
    endings = {name: {cell.ending for cell in paradigm.cells} for name, paradigm in paradigms.items()}
    for lemma, name in found:
        stem = paradigms[name].stem(lemma)
        for form in lemmas.intersection([stem + ending for ending in endings[name]]) - {lemma}:
            owners[form].append((lemma, paradigms[name]))

    def is_form(lemma: str, paradigm: Paradigm) -> bool:
        forms = {lemma, *(paradigm.stem(lemma) + ending for ending in paradigm.principal)}
        # One form beside the lemma is weak evidence, which a known word outweighs.
        if len(forms) == 2 and any(lemma not in known[form] for form in known.keys() & forms):
            return True
        return any(
            forms <= other.forms(owner) and any(cell.analysis.category == paradigm.category for cell in other.cells)
            for owner, other in owners.get(lemma, ())
        )

    strays = {(lemma, name) for name, words in STRAYS.items() for lemma in words.split()}
    return {(lemma, name) for lemma, name in found - strays if not is_form(lemma, paradigms[name])}


def counted(found: set[Lexeme], paradigms: dict[str, Paradigm], text: Counter[str]) -> Counter[Lexeme]:
    """Each lexeme's uses. Lexemes share a form in proportion to what their other forms lead one to expect (EM)."""
    rows = read_treebank()
    seen: Counter[tuple[str, frozenset[str]]] = Counter()
    for _, _, category, tags, _, times in rows:
        seen[category, frozenset(tags.split("|"))] += int(times)
    # A form that may be a grammatical word says nothing of the noun or verb that is spelt like it.
    mute = {row[0] for row in rows if row[2] in GRAMMATICAL or row[2:4] == ["ADV", "_"]}
    shares: dict[str, dict[str, float]] = {}
    for name, paradigm in paradigms.items():
        worth: Counter[str] = Counter()
        for cell in paradigm.cells:
            worth[cell.ending] += seen[cell.analysis.category, frozenset(cell.analysis.tags)] + 1
        shares[name] = {ending: value / worth.total() for ending, value in worth.items()}
    rivals = defaultdict(list)
    for lemma, name in sorted(found):
        for ending, share in shares[name].items():
            if (form := paradigms[name].stem(lemma) + ending) in text and form not in mute:
                rivals[form].append(((lemma, name), share))
    uses: dict[Lexeme, float] = defaultdict(lambda: 1.0)
    for _ in range(ROUNDS):
        uses, expected = defaultdict(float), uses
        for form, claims in rivals.items():
            total = sum(expected[lexeme] * share for lexeme, share in claims)
            for lexeme, share in claims:
                uses[lexeme] += text[form] * expected[lexeme] * share / total
    return Counter({lexeme: round(value) for lexeme, value in uses.items()})


def statements(found: set[Lexeme], uses: Counter[Lexeme]) -> Iterator[str]:
    groups = defaultdict(list)
    for lemma, name in found:
        last_parts = (lemma[cut:] for cut in range(3, len(lemma) - LAST_PART + 1))
        if uses[lemma, name] or len(lemma) < COMPOUND or not any((part, name) in found for part in last_parts):
            # To a power of two, so that many lemmas share a statement.
            groups[name, 1 << (2 * uses[lemma, name]).bit_length()].append(lemma)
    for (name, count), lemmas in sorted(groups.items()):
        words = f"dictionary {name} {count} = {' '.join(sorted(lemmas))} ;"
        yield textwrap.fill(words, 120, subsequent_indent="  ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("text", type=Path)
    parser.add_argument("hunspell", nargs="?", type=Path, default=Path("/usr/share/hunspell"))
    options = parser.parse_args()
    if not (options.hunspell / "sv_SE.dic").is_file():
        parser.error(f"{options.hunspell} holds no sv_SE.dic: install hunspell-sv, or name its folder")
    gc.disable()  # A million small sets, and no cycles.
    text = Counter(word for path in options.text.glob("*.txt") for word in re.findall(r"\w+", path.read_text("utf-8")))
    if not text:
        parser.error(f"{options.text} holds no text in *.txt files")
    written = read_written()
    paradigms = {name: paradigm_of(name, cells) for name, cells in written.paradigms.items()}
    known = defaultdict(set)
    for form, lemma, *_ in [*read_treebank(), *((entry.form, entry.lemma) for entry in written.entries)]:
        known[form].add(lemma)
    found = true_lemmas(lexemes(list(read_entries(options.hunspell)), paradigms), paradigms, known)
    found |= {(lemma, name) for (name, _), lemmas in written.dictionary.items() for lemma in lemmas}
    lines = statements(found, counted(found, paradigms, text))
    OUTPUT.write_text("\n".join([NOTICE, *lines]) + "\n", "utf-8")


if __name__ == "__main__":
    main()
