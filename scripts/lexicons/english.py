"""Derive the English grammar's dictionary from WordNet 3.0.

    python scripts/lexicons/english.py [WORDNET_FOLDER]

The folder is that of Debian's wordnet-base unless named. Each lemma gets its paradigm, a count that says how often
it was tagged in that category, and the classes that most of its uses belong to. File formats: wndb(5), cntlist(5).
"""

from __future__ import annotations

import argparse
import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

OUTPUT = Path(__file__).parents[2] / "grammars" / "en" / "derived" / "wordnet.morphology"
CATEGORIES = {"noun": "NOUN", "verb": "VERB", "adj": "ADJ", "adv": "ADV"}
SENSE_KEY_PARTS = {"1": "noun", "2": "verb", "3": "adj", "4": "adv", "5": "adj"}
#: A sense that was never tagged counts as this share of a use.
UNTAGGED = 0.25

PERSONS = [("Sing", 1), ("Plur", 1), ("Sing", 2), ("Plur", 3)]
#: The tags of each of a lemma's principal forms.
CELLS = {
    "verb": [
        [
            "VerbForm=Inf",
            "Mood=Imp VerbForm=Fin",
            *(f"Mood=Ind Number={n} Person={p} Tense=Pres VerbForm=Fin" for n, p in PERSONS),
        ],
        ["Mood=Ind Number=Sing Person=3 Tense=Pres VerbForm=Fin"],
        [f"Mood=Ind Number={n} Person={p} Tense=Past VerbForm=Fin" for n, p in [*PERSONS, ("Sing", 3)]],
        ["Tense=Past VerbForm=Part", "Tense=Past VerbForm=Part Voice=Pass"],
        ["Tense=Pres VerbForm=Part", "VerbForm=Ger"],
    ],
    "noun": [["Number=Sing"], ["Number=Plur"]],
    "adj": [["Degree=Pos"], ["Degree=Cmp"], ["Degree=Sup"]],
    "adv": [[""]],
}

#: WordNet's frames with a noun phrase straight after the verb.
WITH_OBJECT = {5, 8, 9, 10, 11, 14, 15, 16, 17, 18, 19, 20, 21, 24, 25, 30, 31}
#: A verb is in a class if at least this share of its uses has one of the frames.
FRAME_CLASSES = {
    "ditrans": ({14}, 0.25),
    "clausal": ({26, 29, 34}, 0.2),
    "control": ({28}, 0.2),
    "object-control": ({24}, 0.2),
    "gerundive": ({33}, 0.2),
    "linking": ({6, 7}, 0.4),
    "resultative": ({5}, 0.25),
    "placing": ({19, 20, 21}, 0.4),
}
#: The numbers of lexicographer files, from lexnames(5).
NOUN_CLASSES = {"human": {18}, "substance": {13, 27}, "concrete": {5, 6, 8, 20}, "action": {4, 10, 11, 22}}
LOCATIONS, PEOPLE = 15, 18
MOST, NEARLY_ALL = 0.65, 0.9

# WordNet lists a verb's irregular forms without their cells, and lists none that is spelt like the lemma.
UNCHANGED = re.compile(r"(burst|cast|cost|hurt|quit|spread|thrust|^(mis|re|proof)?read)$")
PARTICIPLE_UNCHANGED = re.compile(r"(come|run)$")
PARTICIPLE = re.compile(r"([^aiou]n|ain|one|rne|u[mn][gk]?)$")
#: These have an auxiliary's forms, which the treebank gives in full.
LEFT_OUT = {"be", "have", "do"}

Forms = tuple[tuple[str, ...], ...]


class Sense(NamedTuple):
    uses: float
    file: int
    frames: frozenset[int]


class WordNet:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        #: The words of the glosses, which show whether a doubtful form is in use.
        self.attested: Counter[str] = Counter()
        #: The names of single places and people, by lexicographer file.
        self.names: dict[int, list[list[str]]] = defaultdict(list)
        self.tagged: Counter[tuple[str, str, int]] = Counter()
        for key, number, count in map(str.split, self._lines("cntlist.rev")):
            lemma, _, rest = key.partition("%")
            self.tagged[SENSE_KEY_PARTS[rest[0]], lemma, int(number)] += int(count)
        self.senses = {part: self._senses(part) for part in CATEGORIES}
        self.irregular: dict[str, dict[str, list[str]]] = {part: defaultdict(list) for part in CATEGORIES}
        for part, by_lemma in self.irregular.items():
            for form, *lemmas in map(str.split, self._lines(f"{part}.exc")):
                for lemma in lemmas:
                    if form != lemma and form.isalpha():
                        by_lemma[lemma].append(form)

    def licence(self) -> list[str]:
        lines = (self.folder / "index.verb").read_text("ascii").splitlines()
        return [line.strip().partition(" ")[2].strip() for line in lines if line.startswith(" ")]

    def _lines(self, name: str) -> list[str]:
        return [line for line in (self.folder / name).read_text("latin-1").splitlines() if not line.startswith(" ")]

    def _senses(self, part: str) -> dict[str, list[Sense]]:
        """Each single word's senses. Names are left to the guesser, and numerals to the treebank."""
        members: dict[tuple[str, str], tuple[str, int, frozenset[int]]] = {}
        cardinal = ""
        for line in self._lines(f"data.{part}"):
            data, _, gloss = line.partition(" | ")
            self.attested.update(re.findall("[a-z]+", gloss))
            offset, file, _, size, *rest = data.split()
            words = [re.sub(r"\(\w+\)$", "", word) for word in rest[: 2 * int(size, 16) : 2]]
            if words == ["cardinal"] and "numerical quantity" in gloss:
                cardinal = offset
            if (cardinal and f"& {cardinal}" in data) or (part == "noun" and any(map(str.isdigit, words))):
                continue
            if " @i " in data:
                self.names[int(file)] += [word.split("_") for word in words]
            frames = re.findall(r"\+ (\d\d) (\w\w)\b", data) if part == "verb" else []
            for place, word in enumerate(words, 1):
                if re.fullmatch("[A-Za-z][a-z]+" if part == "adj" else "[a-z]{2,}", word):
                    own = frozenset(int(frame) for frame, whose in frames if int(whose, 16) in (0, place))
                    members[offset, word.lower()] = word, int(file), own
        senses: dict[str, list[Sense]] = defaultdict(list)
        for lemma, _, size, *rest in map(str.split, self._lines(f"index.{part}")):
            for number, offset in enumerate(rest[-int(size) :], 1):
                if (offset, lemma) in members:
                    word, file, own = members[offset, lemma]
                    senses[word].append(Sense(self.tagged[part, lemma, number] + UNTAGGED, file, own))
        return senses


def with_s(lemma: str) -> str:
    if re.search("[^aeiou]y$", lemma):
        return lemma[:-1] + "ies"
    return lemma + ("es" if re.search("([sxz]|[cs]h)$", lemma) else "s")


def suffixed(lemma: str, suffix: str) -> str:
    """The regular spelling before -ed, -er, -est or -ing. A doubled consonant counts as irregular."""
    if suffix == "ing":
        return re.sub("(?<=[^eoy])e$", "", re.sub("ie$", "y", lemma)) + suffix
    return re.sub("(?<=[^aeiou])y$", "i", lemma).removesuffix("e") + suffix


def cell(irregular: Iterable[str], regular: str, attested: Callable[[str], bool]) -> tuple[str, ...]:
    """The irregular forms, and the regular one too unless only they are in use."""
    forms = set(irregular)
    return tuple(sorted(forms if any(map(attested, forms)) and not attested(regular) else forms | {regular}))


def verb_forms(lemma: str, wordnet: WordNet) -> Forms:
    def attested(form: str) -> bool:
        if form in listed or form == lemma:
            return form in wordnet.attested or not re.fullmatch(f"{lemma}t|.*s", form)
        # "singed" and "seed" are in use, but belong to other verbs.
        shorter = form.removesuffix("ed") if form.endswith("ed") else form.removesuffix("ing")
        others = {form, shorter + "e"} - {lemma}
        return wordnet.attested[form] > 2 and not others & wordnet.senses["verb"].keys()

    listed = wordnet.irregular["verb"].get(lemma, [])
    in_ing = [form for form in listed if form.endswith("ing") and len(form) > len(lemma)]
    in_s = [form for form in listed if form.endswith("s")]
    rest = [form for form in listed if form not in in_ing + in_s]
    participles = [form for form in rest if PARTICIPLE.search(form)]
    pasts = [form for form in rest if form not in participles]
    doubles = lemma + lemma[-1] + "ing" in in_ing
    if UNCHANGED.search(lemma) or lemma.endswith("beat") or (doubles and not rest and lemma[-1] in "td"):
        pasts.append(lemma)
    elif not pasts:  # "clung" is the past too, but "shown" is not.
        pasts = [form for form in participles if re.search("u[mn][gk]?$|one$", form)]
    regular = lemma + lemma[-1] + "ed" if doubles and not rest else suffixed(lemma, "ed")
    past = cell(pasts, regular, attested)
    if PARTICIPLE_UNCHANGED.search(lemma) and rest:
        participles = [lemma]
    elif lemma.endswith(("get", "slide")):
        participles += past
    participle = cell(participles, regular, attested) if participles else past
    third = lemma + "es" if re.search("[^aeiou]o$", lemma) else with_s(lemma)
    return (lemma,), cell(in_s, third, attested), past, participle, cell(in_ing, suffixed(lemma, "ing"), attested)


def noun_forms(lemma: str, wordnet: WordNet) -> Forms:
    listed = list(wordnet.irregular["noun"].get(lemma, []))
    if lemma.endswith("man") and (lemma[:-3] + "men" in wordnet.attested or with_s(lemma) not in wordnet.attested):
        listed.append(lemma[:-3] + "men")
    if lemma.endswith("sis"):
        listed.append(lemma[:-2] + "es")
    return (lemma,), cell(listed, with_s(lemma), wordnet.attested.__contains__)


def adjective_forms(lemma: str, wordnet: WordNet) -> Forms:
    listed = wordnet.irregular["adj"].get(lemma, [])
    if listed:
        superlatives = tuple(form for form in listed if form.endswith("st"))
        return (lemma,), tuple(form for form in listed if form not in superlatives), superlatives
    comparative, superlative = suffixed(lemma, "er"), suffixed(lemma, "est")
    short = re.fullmatch("[^aeiou]*[aeiou]+[^aeiou]+e?", lemma) and uses(wordnet.senses["adj"][lemma]) > 3
    in_use = comparative in wordnet.attested and (short or comparative not in wordnet.senses["noun"])
    if in_use or (superlative in wordnet.attested and superlative not in wordnet.senses["noun"]):
        return (lemma,), (comparative,), (superlative,)
    return (lemma,), (), ()


def uses(senses: Iterable[Sense]) -> float:
    return sum(sense.uses for sense in senses)


def lemmas(part: str, wordnet: WordNet) -> Iterator[tuple[str, Forms, float]]:
    """Each lemma with its forms and its uses, but for those that are only another lemma's inflected form."""
    inflect = {"noun": noun_forms, "verb": verb_forms, "adj": adjective_forms}.get(part)
    senses = wordnet.senses[part]
    forms = {lemma: inflect(lemma, wordnet) if inflect else ((lemma,),) for lemma in senses}
    inflected = {form: lemma for lemma, cells in forms.items() for row in cells[1:] for form in row if form != lemma}
    for lemma, cells in forms.items():
        own = uses(senses[lemma])
        if part != "verb" and lemma in inflected and own < 4 * uses(senses[inflected[lemma]]):
            continue
        if lemma not in LEFT_OUT and (len(lemma) > 2 or own > 2):
            yield lemma, cells, own
    if part == "noun":  # Any verb's form in -ing can name the activity.
        for lemma, own_senses in wordnet.senses["verb"].items():
            if lemma not in LEFT_OUT and uses(own_senses) > 1:
                for form in verb_forms(lemma, wordnet)[-1]:
                    if form not in senses:
                        yield form, ((form,), ()), UNTAGGED


def rounded(count: float) -> int:
    """To a power of two, in untagged senses, so that many lemmas share a statement."""
    return 1 << (round(count / UNTAGGED * 2**0.5).bit_length() - 1)


def statement(start: str, items: Iterable[str]) -> str:
    return textwrap.fill(f"{start} = {' '.join(items)} ;", 120, subsequent_indent="  ", break_on_hyphens=False)


def dictionary(part: str, wordnet: WordNet) -> Iterator[str]:
    yield statement(f"cells wordnet-{part}", [" | ".join(tags for row in CELLS[part] for tags in row)]) * (
        part != "adv"
    )
    groups: dict[Forms, list[tuple[str, float]]] = defaultdict(list)
    for lemma, cells, count in lemmas(part, wordnet):
        stem = len(lemma)
        while not all(form.startswith(lemma[:stem]) for row in cells for form in row):
            stem -= 1
        groups[tuple(tuple(form[stem:] for form in row) for row in cells)].append((lemma, count))
    for endings, members in sorted(groups.items(), key=lambda group: (-len(group[1]), group[0])):
        name = f"{max(members, key=lambda member: member[1])[0]}-{part}"
        start = f"paradigm {name} -{endings[0][0]} {CATEGORIES[part]}"
        if part == "adv":
            yield statement(start, ["-"])
        for variant in range(max(map(len, endings)) * (part != "adv")):
            row = [f"-{own[variant]}" if variant < len(own) else "_" for own in endings]
            cells = (ending for ending, tags in zip(row, CELLS[part], strict=True) for _ in tags)
            yield statement(f"{start} wordnet-{part}", cells)
        by_count: dict[int, list[str]] = defaultdict(list)
        for lemma, count in members:
            by_count[rounded(count)].append(lemma)
        for count, listed in sorted(by_count.items(), reverse=True):
            yield statement(f"dictionary {name} {count}", sorted(listed))


def verb_classes(senses: list[Sense]) -> Iterator[str]:
    def share(frames: set[int]) -> float:
        return uses(sense for sense in senses if sense.frames & frames) / uses(senses)

    yield from (name for name, (frames, least) in FRAME_CLASSES.items() if share(frames) >= least)
    if share(WITH_OBJECT) <= 1 - NEARLY_ALL:
        yield "intrans"
    elif uses(sense for sense in senses if sense.frames <= WITH_OBJECT) >= NEARLY_ALL * uses(senses):
        yield "trans"


def noun_classes(senses: list[Sense]) -> Iterator[str]:
    for name, files in NOUN_CLASSES.items():
        if uses(sense for sense in senses if sense.file in files) >= MOST * uses(senses):
            yield name


def name_classes(wordnet: WordNet) -> dict[str, list[str]]:
    """A name is `common` if it is an everyday noun or adjective with a capital, as in "Federal Reserve Bank"."""
    everyday = (lemma for part in ("noun", "adj") for lemma, own in wordnet.senses[part].items() if uses(own) > 3)
    common = {lemma.capitalize() for lemma in everyday}
    first = Counter(name[0] for name in wordnet.names[PEOPLE] if len(name) > 1)
    classes = {
        "common": common,
        "location": {name[0] for name in wordnet.names[LOCATIONS] if len(name) == 1} - common,
        "forename": {name for name, count in first.items() if count > (6 if name in common else 1)},
    }
    return {f"{name} PROPN": [word for word in words if word.isalpha()] for name, words in classes.items()}


def classes(wordnet: WordNet) -> Iterator[str]:
    members: dict[str, list[str]] = defaultdict(list)
    for lemma, senses in wordnet.senses["verb"].items():
        for name in verb_classes(senses) if lemma not in LEFT_OUT else ():
            members[f"{name} VERB"].append(lemma)
    for lemma, senses in wordnet.senses["noun"].items():
        # Nouns that no gloss uses are too rare to be worth their memory.
        for name in noun_classes(senses) if {lemma, with_s(lemma)} & wordnet.attested.keys() else ():
            members[f"{name} NOUN"].append(lemma)
    members |= name_classes(wordnet)
    for name, listed in sorted(members.items()):
        yield statement(f"class {name}", sorted(listed))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("/usr/share/wordnet"))
    folder = parser.parse_args().folder
    if not (folder / "cntlist.rev").is_file():
        parser.error(f"{folder} holds no WordNet: install wordnet-base, or name its folder")
    wordnet = WordNet(folder)
    notice = ["Derived by scripts/lexicons/english.py from WordNet 3.0, under its licence:", "", *wordnet.licence()]
    lines = [f"// {line}".rstrip() for line in notice]
    for part in CATEGORIES:
        lines += ["", *filter(None, dictionary(part, wordnet))]
    OUTPUT.write_text("\n".join([*lines, "", *classes(wordnet)]) + "\n", "utf-8")


if __name__ == "__main__":
    main()
