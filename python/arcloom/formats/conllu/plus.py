"""CoNLL-U Plus, in which the comment `global.columns` names the columns.

Lines are turned into the usual ten columns before they are read, and back after they are written.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from arcloom.formats.base import Malformed
from arcloom.model import Sentence

STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
#: Keys of extras: a sentence's names of columns, and the other columns of a word, a token or the empty nodes.
LAYOUT, _OTHERS = "conllu.layout", "conllu.others"
_DECLARATION = re.compile(r"^#[^\S\n]*+global\.columns[^\S\n]*+=(.*)", re.MULTILINE)


def declared_columns(lines: list[str], before: tuple[str, ...]) -> tuple[str, ...]:
    """The columns from this sentence on."""
    for line in lines:
        if line[:1] not in "#":
            break
        if "global.columns" in line and (found := _DECLARATION.match(line)):
            return tuple(found[1].split())
    return before


def as_standard(lines: list[str], names: tuple[str, ...]) -> tuple[list[str], dict[str, str]]:
    """The lines with ten columns, and by ID what they had besides."""
    if "FORM" not in names or len(set(names)) < len(names):
        raise Malformed("global.columns must name FORM, and no column twice")
    result, others = [], dict[str, str]()
    for place, line in enumerate(lines):
        cells = [cell.strip(" ") for cell in line.strip(" \t\n").split("\t")]
        if not line or (line.lstrip()[0] == "#" and (names[0] == "ID" or len(cells) != len(names) or " " in cells[0])):
            result.append(line)
            continue
        if len(cells) != len(names) and len(line.split()) == len(names):
            cells = line.split()
        if len(cells) != len(names):
            raise Malformed(f"expected the {len(names)} columns of global.columns, found {len(cells)}", place)
        if "" in cells:
            raise Malformed(f"the column {names[cells.index('')]} is empty; write _ for no value", place)
        row = {"ID": str(len(others) + 1)} | dict(zip(names, cells, strict=True))
        result.append("\t".join(row.get(name, "_") for name in STANDARD) + "\n")
        others[row["ID"]] = "\t".join(row[name] for name in names if name not in STANDARD)
    return result, others


def keep_others(sentence: Sentence, names: tuple[str, ...], others: dict[str, str]) -> None:
    sentence.extras = {**(sentence.extras or {}), LAYOUT: " ".join(names)}
    if set(names) <= set(STANDARD):
        return
    for word in sentence.words:
        word.extras = {**(word.extras or {}), _OTHERS: others.pop(str(word.id), "")}
    sentence.multiword_tokens = [
        token._replace(extras={**(token.extras or {}), _OTHERS: others.pop(f"{token.first}-{token.last}", "")})
        for token in sentence.multiword_tokens
    ]
    if others:
        sentence.extras[_OTHERS] = "".join(f"{node}\t{cells}\n" for node, cells in others.items())


def as_declared(text: str, sentence: Sentence, layout: str, *, is_parsed: bool) -> str:
    """A written sentence in its input's columns. A parse adds the usual ones that the input lacked."""
    names = layout.split()
    if is_parsed and (missing := [name for name in STANDARD if name not in names]):
        names += missing
        text = _DECLARATION.sub(lambda _: f"# global.columns = {' '.join(names)}", text)
    other_names = [name for name in names if name not in STANDARD]
    others = dict(_others(sentence))
    lines = []
    for line in text.split("\n"):
        if line[:1] not in "#":
            row = dict(zip(STANDARD, line.split("\t"), strict=False))
            row.update(zip(other_names, others.get(row["ID"], "").split("\t"), strict=False))
            line = "\t".join(row.get(name) or "_" for name in names)
        lines.append(line)
    return "\n".join(lines)


def _others(sentence: Sentence) -> Iterator[tuple[str, str]]:
    for word in sentence.words:
        yield str(word.id), (word.extras or {}).get(_OTHERS, "")
    for token in sentence.multiword_tokens:
        yield f"{token.first}-{token.last}", (token.extras or {}).get(_OTHERS, "")
    for line in (sentence.extras or {}).get(_OTHERS, "").split("\n"):
        node, _, cells = line.partition("\t")
        yield node, cells
