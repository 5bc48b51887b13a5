"""What doing without weights costs: the time of a whole parse, and the readings that the beam search misses.

python benchmarks/unweighted.py LANGUAGE TEXT

The exact search takes too long here, so a far wider beam stands in for it. The true share of misses is a little higher.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from one_core import time_run

import arcloom
from arcloom.errors import collecting_warnings
from arcloom.system.tuning import tune_process

WIDE_BEAM, SENTENCES = 512, 400


def analyses(grammar: str, text: str) -> list[object]:
    parser = arcloom.load(grammar, skip=["weights"], until="constraints")
    sentences = list(parser.using(until="tokens").run(arcloom.read(text, "text")))
    chosen = parser.run(sentences[:: max(1, len(sentences) // SENTENCES)])
    return [[(word.readings, word.function, word.boundary) for word in sentence.words] for sentence in chosen]


def main(language: str, text: str) -> None:
    tune_process()
    with tempfile.TemporaryDirectory() as folder, collecting_warnings():
        ratio = time_run(language, Path(text), "weights")["seconds"] / time_run(language, Path(text))["seconds"]
        Path(folder, "grammar.toml").write_text(f'extends = "{language}"\n[constraints]\nbeam = {WIDE_BEAM}\n')
        differs = [own != wide for own, wide in zip(analyses(language, text), analyses(folder, text), strict=True)]
    print(f"{language}: {ratio:.1f} times the time; a beam of {WIDE_BEAM} changes {sum(differs)} of {len(differs)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
