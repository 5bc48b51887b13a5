"""Score the shipped grammars on plain sentences: how many get their root, subject and object all right.

    python benchmarks/plain.py [--errors] [--skip weights] [LANGUAGE…]

The sentences are in tests/grammars/plain/LANGUAGE.tsv, and are model-labelled. The columns are:

    half      `work`, whose errors a grammar's writer reads, or `held`, which is only ever scored
    kind      the genre or construction
    sentence  raw text, which must come out as one sentence
    root      the root's form, as Universal Dependencies has it: the predicate, not the copula
    subject   the form of the root's `nsubj` or `csubj`, of any subtype, or `_` if it must have none
    object    the same for its `obj`

A comment `// floor: 95` gives the per cent of the held half that the tests demand.
"""

from __future__ import annotations

import argparse
import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import arcloom

SUITES = Path(__file__).resolve().parent.parent / "tests" / "grammars" / "plain"
ROLES = {"root": ("root",), "subject": ("nsubj", "csubj"), "object": ("obj",)}
NONE = "_"

Row = dict[str, str]


def languages() -> list[str]:
    return sorted(path.stem for path in SUITES.glob("*.tsv"))


def read_suite(language: str) -> tuple[list[Row], float]:
    """The rows, and the floor."""
    text = (SUITES / f"{language}.tsv").read_text("utf-8")
    lines = [line for line in text.splitlines() if not line.startswith("//")]
    floor = re.search(r"^// floor: ([0-9.]+)$", text, re.M)
    if not floor:
        raise SystemExit(f"{language}.tsv has no line '// floor: N'")
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)), float(floor[1])


def roles(sentences: Sequence[arcloom.Sentence]) -> Row:
    """What the parse has in each role. Several words in one role are joined by '+'."""
    links = [link for sentence in sentences for link in sentence.tree()]
    roots = [link.args[0] for link in links if link.name == "root"]
    main = [link for link in links if link.args[0] in roots]
    return {
        role: "+".join(link.args[-1].form for link in main if link.name in names) or NONE
        for role, names in ROLES.items()
    }


def errors(parser: arcloom.Parser, rows: Sequence[Row]) -> Iterator[tuple[Row, Row]]:
    for row in rows:
        found = roles(parser.parse(row["sentence"]).sentences)
        if any(found[role] != row[role] for role in ROLES):
            yield row, found


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("languages", nargs="*", metavar="LANGUAGE")
    arguments.add_argument("--errors", action="store_true", help="list the errors of the work half")
    arguments.add_argument("--skip", action="append", default=[], metavar="STAGE")
    options = arguments.parse_args()
    for language in options.languages or languages():
        if language not in languages():
            arguments.error(f"no sentences for '{language}'; there are some for {', '.join(languages())}")
        parser, (rows, _) = arcloom.load(language, skip=options.skip), read_suite(language)
        for half in ("work", "held"):
            own = [row for row in rows if row["half"] == half]
            wrong = list(errors(parser, own))
            print(f"{language} {half}: {len(own) - len(wrong)} of {len(own)}, {100 - 100 * len(wrong) / len(own):.1f}%")
            for row, found in wrong if options.errors and half == "work" else ():
                slips = (f"{role} {found[role]}, not {row[role]}" for role in ROLES if found[role] != row[role])
                print(f"  {row['sentence']}  ({'; '.join(slips)})")


if __name__ == "__main__":
    main()
