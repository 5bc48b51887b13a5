"""Print the plain text from which a shipped grammar's model-labelled sentences are made.

    python scripts/teaching_text.py LANGUAGE TEXT WORDNET

TEXT is a folder laid out as docs/figures.md says, and WORDNET is WordNet's dictionary folder.
"""

from __future__ import annotations

import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

QUESTION = re.compile(
    r"(wh(at|o|ere|y|en|ich)|how) (\w+ )?(is|are|was|do|does|did|can|will)\b|"
    r"(is|are|was|were|do|does|did|can|could|will|would|shall|may) (I|you|he|she|we|they|there)\b"
)


def paragraphs(file: Path) -> list[str]:
    return file.read_text("utf-8").replace("''", '"').replace("``", '"').replace(" -- ", " - ").split("\n\n")


def wordnet_examples(folder: Path, chance: random.Random) -> Iterator[str]:
    """WordNet writes most of its examples with no capital and no stop, which would give them away."""
    for part in ("verb", "noun", "adj", "adv"):
        for example in re.findall(r'[;|:] "([^"\n]+)"', (folder / f"data.{part}").read_text("utf-8")):
            if len(example.split()) < 3 and chance.random() < 0.7:
                continue
            example = example.strip().replace("`", "'")
            if example[-1].isalnum() and chance.random() < 0.9:
                example += "?" if QUESTION.match(example) else "!" if chance.random() < 0.04 else "."
            yield example[0].upper() + example[1:]


def main(language: str, text: str, wordnet: str) -> None:
    chance = random.Random(0)
    found = list(wordnet_examples(Path(wordnet), chance)) if language == "en" else []
    for file in sorted(Path(text, language).glob("*.txt")):
        found += paragraphs(file)
    chance.shuffle(found)
    sys.stdout.buffer.write("\n\n".join(found).encode())


if __name__ == "__main__":
    if len(sys.argv) != 4:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
