"""Translate Swedish with Apertium's swe-dan mode, with Arcloom in the place of `cg-proc`.

There is no reference translation, so this counts the words that each chain marks as failed, and how many words
Arcloom's chain shares with the usual one.

    python benchmarks/translation.py TEXT
"""

from __future__ import annotations

import re
import shlex
import subprocess
import sys
from difflib import SequenceMatcher
from pathlib import Path

MODE = Path("/usr/share/apertium/modes/swe-dan.mode")
MARKS = {"*": "unknown", "@": "untranslated", "#": "ungenerated"}


def translate(text: str, commands: list[str]) -> str:
    chain = " | ".join(["apertium-destxt", *commands, "apertium-retxt"])
    command = ["bash", "-o", "pipefail", "-c", chain, "swe-dan", "-g"]
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def main(path: str) -> None:
    text = Path(path).read_text("utf-8")
    analyser, disambiguator, *rest = MODE.read_text().strip().split(" | ")
    arcloom = f"{shlex.quote(sys.executable)} -m arcloom parse -g sv --from apertium --to apertium --plain"
    # `cg-proc -w` puts back the capitals that `lt-proc -w` takes off the lemmas.
    with_capitals = analyser.replace(" -w", "")
    chains = {
        "cg-proc": [analyser, disambiguator],
        "neither": [with_capitals],
        "arcloom": [with_capitals, f"{arcloom} --until constraints"],
    }
    translations = {name: translate(text, [*chain, *rest]) for name, chain in chains.items()}
    usual = translations["cg-proc"].split()
    for name, translation in translations.items():
        words = translation.split()
        shared = sum(block.size for block in SequenceMatcher(None, usual, words).get_matching_blocks())
        failed = [f"{len(re.findall(rf'{re.escape(mark)}[^ ]', translation))} {kind}" for mark, kind in MARKS.items()]
        print(f"{name}: {len(words)} words, {', '.join(failed)}, {shared / len(usual):.1%} as with cg-proc")


if __name__ == "__main__":
    main(*sys.argv[1:])
