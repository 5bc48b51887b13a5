"""Measure Arcloom's speed and memory beside its peers, in one run on the same texts.

    python benchmarks/speed.py TREEBANKS [PART…]

TREEBANKS is laid out as docs/figures.md says. Every measurement is made in a new process, on text that it has not seen.
"""

from __future__ import annotations

import argparse
import compileall
import filecmp
import json
import os
import re
import shutil
import statistics
import string
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from arcloom.system.resources import GRAMMARS, PACKAGE

HERE = Path(__file__).parent
ARCLOOM = (sys.executable, "-m", "arcloom")
ONE_CORE = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"), "1")
ROUNDS = 3
LONG_WORD = re.compile(r"[A-Za-z]{4,}")


def run(*command: object, stdin: str = "", **environment: str) -> tuple[float, float, str]:
    """A command's seconds, peak megabytes and output."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as given, tempfile.TemporaryFile("w+", encoding="utf-8") as got:
        given.write(stdin)
        given.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(part) for part in command], stdin=given, stdout=got, env=os.environ | ONE_CORE | environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"failed: {' '.join(map(str, command))}")
        got.seek(0)
        return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), got.read()


def running_text(*treebanks: Path) -> str:
    """The treebanks' sentences as paragraphs: their own where they mark any, and else of five sentences."""
    paragraphs = []
    for treebank in treebanks:
        for part in re.split(r"^# new(?:par|doc).*$", treebank.read_text("utf-8"), flags=re.M):
            texts = re.findall(r"^# text = (.*)$", part, re.M)
            size = len(texts) if 0 < len(texts) < 50 else 5
            paragraphs += [" ".join(texts[start : start + size]) for start in range(0, len(texts), size)]
    return "\n\n".join(paragraphs) + "\n"


def throughput(treebanks: Path, scratch: Path) -> None:
    """Arcloom and spaCy take turns. Only the long English text has sentences that Arcloom was trained on."""
    for language, names in [("en", ["dev"]), ("en", ["dev", "train"]), ("fr", ["dev", "other-domain"])]:
        text = scratch / f"{language}.txt"
        text.write_text(running_text(*(treebanks / language / f"{name}.conllu" for name in names)), "utf-8")
        rounds = [
            [
                json.loads(run(sys.executable, HERE / "one_core.py", system, language, text)[2])
                for system in ("arcloom", "spacy", "spacy-numpy")
            ]
            for _ in range(ROUNDS)
        ]
        words = rounds[0][0]["words"]
        ours, *theirs = ([words / each["seconds"] for each in own] for own in zip(*rounds, strict=True))
        print(f"{language}: {words:,} words; Arcloom {statistics.median(ours):,.0f} a second")
        for name, speeds in zip(("spaCy", "spaCy on NumPy's matrix products"), theirs, strict=True):
            ratios = sorted(own / other for own, other in zip(ours, speeds, strict=True))
            spread = f"{statistics.median(ratios):.2f} times ({ratios[0]:.2f} to {ratios[-1]:.2f})"
            print(f"   {name} {statistics.median(speeds):,.0f}: {spread}")
        shares = json.loads(run(sys.executable, HERE / "one_core.py", "stages", language, text)[2])
        print("   " + ", ".join(f"{name} {seconds / sum(shares.values()):.0%}" for name, seconds in shares.items()))


def starting(treebanks: Path, scratch: Path) -> None:
    sentence = "The cat chased a mouse.\n"
    compileall.compile_dir(PACKAGE, quiet=1)  # As pip does on installing.
    empty = {"ARCLOOM_CACHE": str(scratch / "cache"), "NUMBA_CACHE_DIR": str(scratch / "numba")}
    print(f"first run, empty caches: {run(*ARCLOOM, 'parse', stdin=sentence, **empty)[0]:.1f} s")
    warm = statistics.median(run(*ARCLOOM, "parse", stdin=sentence, **empty)[0] for _ in range(5))
    print(f"start to first result, warm cache: {warm:.2f} s")
    grammar = shutil.copytree(GRAMMARS / "en", scratch / "edited")
    run(*ARCLOOM, "parse", "-g", grammar, stdin=sentence, **empty)
    additions = {
        "constraints": 'added-constraint: never "colourless" .. "furiously" ;',
        "phrases": 'added-phrase: NP(head) = X:head X[lemma:"furiously"] ;',
        "rules": 'added-rule: |X#1, X#2[lemma:"furiously"]| dep(#1,#2) ;',
    }
    for stage, rule in additions.items():
        with min(grammar.rglob(f"*.{stage}")).open("a", encoding="utf-8") as file:
            file.write(f"\n{rule}\n")
        print(f"one more rule in {stage}: {run(*ARCLOOM, 'parse', '-g', grammar, stdin=sentence, **empty)[0]:.2f} s")


def with_new_words(text: str, times: int) -> str:
    """Copies of the text, in each of which the rare words are spelled anew, so that the vocabulary grows too."""
    counts = Counter(LONG_WORD.findall(text))

    def copy(letter: str) -> str:
        return LONG_WORD.sub(lambda word: word[0] if counts[word[0]] > 2 else word[0][0] + letter + word[0][1:], text)

    return "".join(map(copy, ["", *string.ascii_lowercase][:times]))


def scaling(treebanks: Path, scratch: Path) -> None:
    text = running_text(treebanks / "en" / "train.conllu")
    run(*ARCLOOM, "parse", stdin="Ready.")
    for shape, body in {"one document": text, "one paragraph": text.replace("\n", " ")}.items():
        measured = []
        for times in (1, 10):
            (scratch / "corpus.txt").write_text(with_new_words(body, times), "utf-8")
            measured.append(
                run(*ARCLOOM, "parse", "--to", "conllu", "-o", scratch / "one.conllu", scratch / "corpus.txt")
            )
        (short, small, _), (long, large, _) = measured
        print(
            f"{shape}, then ten times it: {short:.1f} s, {long:.1f} s ({long / short:.1f} times); "
            f"{small:.0f} MB, {large:.0f} MB"
        )


def jobs(treebanks: Path, scratch: Path) -> None:
    """One process and two take turns, so that a change in the machine's speed meets both."""
    corpus, outputs = scratch / "corpus.txt", {count: scratch / f"{count}.conllu" for count in (1, 2)}
    corpus.write_text(with_new_words(running_text(treebanks / "en" / "train.conllu"), 3), "utf-8")
    run(*ARCLOOM, "parse", stdin="Ready.")
    ratios = []
    for _ in range(ROUNDS):
        one, two = (
            run(*ARCLOOM, "parse", "--to", "conllu", "--jobs", count, "-o", output, corpus)[0]
            for count, output in outputs.items()
        )
        ratios.append(one / two)
    outcome = "identical" if filecmp.cmp(outputs[1], outputs[2], shallow=False) else "DIFFERS"
    print(f"--jobs 2: {statistics.median(ratios):.2f} times ({min(ratios):.2f} to {max(ratios):.2f}); output {outcome}")


def cascade(treebanks: Path, scratch: Path) -> None:
    print(run(sys.executable, HERE / "cascade.py", treebanks / "en" / "dev.conllu")[2], end="")


def swedish(treebanks: Path, scratch: Path) -> None:
    print(run(sys.executable, HERE / "swedish_cg.py", treebanks / "sv" / "dev.conllu")[2], end="")


def search(treebanks: Path, scratch: Path) -> None:
    print(run(sys.executable, HERE / "best_reading.py", treebanks / "en" / "train.conllu")[2], end="")


def queries(treebanks: Path, scratch: Path) -> None:
    treebank = treebanks / "en" / "train.conllu"
    seconds, _, answers = run(*ARCLOOM, "query", "dep(obj, V, O)", treebank)
    print(f"arcloom query, {len(answers.splitlines()) - 1:,} answers: {seconds:.1f} s")
    goal = "get_time(_A), findall(_V-_O, dep(obj, _V, _O), _), get_time(_B), _T is _B - _A, format('took ~4f~n', [_T])."
    took = re.findall(r"took ([\d.]+)", run(*ARCLOOM, "shell", treebank, stdin=goal + "\n")[2])
    print(f"the same in the shell, once loaded: {took[0]} s")


PARTS = {part.__name__: part for part in (throughput, cascade, swedish, search, queries, starting, scaling, jobs)}


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    arguments.add_argument("treebanks", type=Path)
    arguments.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    chosen = arguments.parse_args()
    if unknown := set(chosen.parts) - set(PARTS):
        arguments.error(f"unknown part {min(unknown)}")
    for name in chosen.parts or PARTS:
        print(f"\n## {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](chosen.treebanks, Path(scratch))


if __name__ == "__main__":
    main()
