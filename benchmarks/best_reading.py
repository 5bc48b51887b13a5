"""How long the English constraints take to find a long sentence's best reading, with nothing pruned beforehand.

Without weights the grammar uses a beam search, which never passes the limit but may miss the best reading.

python benchmarks/best_reading.py TREEBANK.conllu
"""

from __future__ import annotations

import math
import statistics
import sys
import tempfile
import time
from pathlib import Path

import arcloom
from arcloom.errors import collecting_warnings
from arcloom.model.stage import Options
from arcloom.pipeline import stages_of

SHORTEST, LONGEST = 58, 62
UNPRUNED = 'extends = "en"\n[weights]\nthreshold = 0\nfunction_threshold = 0\nboundary_threshold = 0\n'


def measure(parser: arcloom.Parser, treebank: str) -> str:
    stage = stages_of(parser)["constraints"]
    parser.using(until="constraints").parse("A first sentence starts everything.")
    sentences = (item for item in arcloom.read(treebank) if isinstance(item, arcloom.Sentence))
    digits, seconds, over_limit = [], [], 0
    for sentence in parser.run((s for s in sentences if SHORTEST <= len(s.words) <= LONGEST), keep="words"):
        choices = [sum(len(stage.functions_of(word, r)) or 1 for r in word.readings) for word in sentence.words]
        digits.append(sum(map(math.log10, choices)))
        start = time.process_time()
        with collecting_warnings() as passed_limit:
            stage.run([sentence], Options())
        seconds.append(time.process_time() - start)
        over_limit += bool(passed_limit)
    return (
        f"{len(seconds)} sentences of {SHORTEST} to {LONGEST} words, at least 10^{min(digits):.0f} readings each, "
        f"{len(stage.rules) - len(stage.mappings)} constraints: "
        f"median {statistics.median(seconds):.3f} s, longest {max(seconds):.3f} s; {over_limit} passed the limit"
    )


def main(treebank: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "grammar.toml").write_text(UNPRUNED)
        parser = arcloom.load(folder, until="weights")
        print("with weights:", measure(parser, treebank))
        print("without:", measure(parser.using(skip=["weights"]), treebank))


if __name__ == "__main__":
    main(sys.argv[1])
