"""How long the English constraints take to find a long sentence's best reading, with no weights to narrow the choice.

python benchmarks/best_reading.py TREEBANK.conllu
"""

from __future__ import annotations

import math
import statistics
import sys
import time

import arcloom
from arcloom.stage import Options

SHORTEST, LONGEST = 58, 62


def main(treebank: str) -> None:
    parser = arcloom.load("en", until="morphology")
    stage = parser.stage("constraints")
    parser.using(until="constraints").parse("A first sentence starts everything.")
    chosen = (
        s for s in arcloom.read(treebank) if isinstance(s, arcloom.Sentence) and SHORTEST <= len(s.words) <= LONGEST
    )
    digits, seconds = [], []
    for sentence in parser.run(chosen, keep="words"):
        choices = [sum(len(stage.functions_of(word, r)) or 1 for r in word.readings) for word in sentence.words]
        digits.append(sum(map(math.log10, choices)))
        start = time.process_time()
        stage.run([sentence], Options())
        seconds.append(time.process_time() - start)
    print(
        f"{len(seconds)} sentences of {SHORTEST} to {LONGEST} words, at least 10^{min(digits):.0f} readings each, "
        f"{len(stage.rules) - len(stage.mappings)} constraints: "
        f"median {statistics.median(seconds):.3f} s, longest {max(seconds):.3f} s"
    )


if __name__ == "__main__":
    main(sys.argv[1])
