"""Measure Arcloom's speed and memory beside its peers, in one run on the same texts.

    python benchmarks/speed.py TREEBANKS [PART…]

TREEBANKS is laid out as docs/figures.md says. Every measurement is made in a new process, on text that it has not seen.
Each part can run alone, and takes up to about two minutes.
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
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from arcloom.system.resources import GRAMMARS, PACKAGE

HERE = Path(__file__).parent
ARCLOOM = (sys.executable, "-m", "arcloom")
ONE_CORE = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"), "1")
ROUNDS = 3
#: The corpus for workers is so many copies of the English training text, whole or in so many files.
COPIES, FILES = 7, 200
#: The command line, printing the CPU time of its first process alone.
TIMED_ARCLOOM = (
    "import atexit, time, arcloom.cli; atexit.register(lambda: print(time.process_time())); arcloom.cli.main()"
)
LONG_WORD = re.compile(r"[A-Za-z]{4,}")


class Measured(NamedTuple):
    seconds: float
    #: Of the process and its children.
    cpu_seconds: float
    megabytes: float
    output: str


def run(*command: object, stdin: str = "", threads: dict[str, str] = ONE_CORE, **environment: str) -> Measured:
    usual = {name: value for name, value in os.environ.items() if name not in ONE_CORE}
    with tempfile.TemporaryFile("w+", encoding="utf-8") as given, tempfile.TemporaryFile("w+", encoding="utf-8") as got:
        given.write(stdin)
        given.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdin=given, stdout=got, env=usual | threads | environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"failed: {' '.join(map(str, command))}")
        got.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Measured(seconds, usage.ru_utime + usage.ru_stime, megabytes, got.read())


def one_core(system: str, language: str, text: Path, threads: dict[str, str] = ONE_CORE) -> dict[str, float]:
    return json.loads(run(sys.executable, HERE / "one_core.py", system, language, text, threads=threads).output)


def spread(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.2f} times ({min(ratios):.2f} to {max(ratios):.2f})"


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
    """Arcloom and spaCy take turns."""
    for language, names in [("en", ["dev", "other-domain"]), ("fr", ["dev", "other-domain"])]:
        text = scratch / f"{language}.txt"
        text.write_text(running_text(*(treebanks / language / f"{name}.conllu" for name in names)), "utf-8")
        rounds = [(one_core("arcloom", language, text), one_core("spacy", language, text)) for _ in range(ROUNDS)]
        words = rounds[0][0]["words"]
        ours, theirs = (words / statistics.median(each["seconds"] for each in own) for own in zip(*rounds, strict=True))
        ratios = [other["seconds"] / own["seconds"] for own, other in rounds]
        print(f"{language}: {words:,} words; Arcloom {ours:,.0f} a second; spaCy on NumPy's BLAS {theirs:,.0f}")
        print(f"   {spread(ratios)}")
        shares = one_core("stages", language, text)
        print("   " + ", ".join(f"{name} {seconds / sum(shares.values()):.0%}" for name, seconds in shares.items()))


def library(treebanks: Path, scratch: Path) -> None:
    """Programs with Python's and NumPy's own settings take turns with one that has the command line's."""
    text = scratch / "text.txt"
    text.write_text(training_text(treebanks, 0.5), "utf-8")
    rounds = [
        {system: one_core(system, "en", text, threads={})["seconds"] for system in ("arcloom", "run", "pipe")}
        for _ in range(ROUNDS)
    ]
    for system in ("run", "pipe"):
        ratios = [seconds[system] / seconds["arcloom"] for seconds in rounds]
        print(f"a program that uses {system}: {spread(ratios)} the command line's CPU time")


def starting(treebanks: Path, scratch: Path) -> None:
    sentence = "The cat chased a mouse.\n"
    compileall.compile_dir(PACKAGE, quiet=1)  # As pip does on installing.
    empty = {"ARCLOOM_CACHE": str(scratch / "cache"), "NUMBA_CACHE_DIR": str(scratch / "numba")}
    print(f"first run, empty caches: {run(*ARCLOOM, 'parse', stdin=sentence, **empty).seconds:.1f} s")
    warm = statistics.median(run(*ARCLOOM, "parse", stdin=sentence, **empty).seconds for _ in range(5))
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
        print(
            f"one more rule in {stage}: {run(*ARCLOOM, 'parse', '-g', grammar, stdin=sentence, **empty).seconds:.2f} s"
        )


def training_text(treebanks: Path, share: float = 1) -> str:
    paragraphs = running_text(treebanks / "en" / "train.conllu").split("\n\n")
    return "\n\n".join(paragraphs[: round(share * len(paragraphs))]) + "\n\n"


def with_new_words(text: str, times: int) -> str:
    """Copies of the text, in each of which the rare words are spelled anew, so that the vocabulary grows too."""
    counts = Counter(LONG_WORD.findall(text))

    def copy(letter: str) -> str:
        return LONG_WORD.sub(lambda word: word[0] if counts[word[0]] > 2 else word[0][0] + letter + word[0][1:], text)

    return "".join(map(copy, ["", *string.ascii_lowercase][:times]))


def scaling(treebanks: Path, scratch: Path) -> None:
    text, corpus = training_text(treebanks, 0.25), scratch / "corpus.txt"
    run(*ARCLOOM, "parse", stdin="Ready.")
    for shape, body in {"one document": text, "one paragraph": text.replace("\n", " ")}.items():
        measured = []
        for times in (1, 10):
            corpus.write_text(with_new_words(body, times), "utf-8")
            measured.append(run(*ARCLOOM, "parse", "--to", "conllu", "-o", scratch / "one.conllu", corpus))
        short, long = measured
        print(
            f"{shape}, then ten times it: {short.cpu_seconds:.1f} s, {long.cpu_seconds:.1f} s "
            f"({long.cpu_seconds / short.cpu_seconds:.1f} times); {short.megabytes:.0f} MB, {long.megabytes:.0f} MB"
        )


def jobs(treebanks: Path, scratch: Path) -> None:
    """One process and two take turns, so that a change in the machine's speed meets both."""
    corpus, outputs = scratch / "corpus.txt", {count: scratch / f"{count}.conllu" for count in (1, 2)}
    corpus.write_text(with_new_words(training_text(treebanks), 2), "utf-8")
    run(*ARCLOOM, "parse", stdin="Ready.")
    ratios = []
    for _ in range(ROUNDS):
        one, two = (
            run(*ARCLOOM, "parse", "--to", "conllu", "--jobs", count, "-o", output, corpus).seconds
            for count, output in outputs.items()
        )
        ratios.append(one / two)
    outcome = "identical" if filecmp.cmp(outputs[1], outputs[2], shallow=False) else "DIFFERS"
    print(f"--jobs 2: {spread(ratios)}; output {outcome}")


def first_process(treebanks: Path, scratch: Path, option: list[object], elsewhere: Callable[[], list[float]]) -> None:
    """The first process's share of the CPU time. `elsewhere` gives that of workers and scheduler on a cluster."""
    text = with_new_words(training_text(treebanks), COPIES)
    (scratch / "large.txt").write_text(text, "utf-8")
    (scratch / "small.txt").write_text("Ready.", "utf-8")
    paragraphs = text.split("\n\n")
    size = len(paragraphs) // FILES + 1
    files = [scratch / f"{start}.txt" for start in range(0, len(paragraphs), size)]
    for file in files:
        file.write_text("\n\n".join(paragraphs[int(file.stem) :][:size]), "utf-8")

    def cpu_seconds(*arguments: object) -> list[float]:
        """Of the first process, the workers and the scheduler."""
        before = elsewhere()
        measured = run(sys.executable, "-c", TIMED_ARCLOOM, "parse", "--to", "conllu", *option, *arguments)
        workers, scheduler = (now - then for now, then in zip(elsewhere(), before, strict=True))
        return [own := float(measured.output), measured.cpu_seconds - own + workers, scheduler]

    small = ("-o", scratch / "small.conllu", scratch / "small.txt")
    cpu_seconds(*small)
    start = cpu_seconds(*small)[0]
    print(f"{option[0]}, {len(text.encode()) / 1e6:.1f} MB; the first process takes {start:.2f} s to start")
    for name, arguments in {
        f"{len(files)} files": ("--output-dir", scratch / "parsed", *files),
        "one file": ("-o", scratch / "large.conllu", scratch / "large.txt"),
    }.items():
        own, workers, scheduler = cpu_seconds(*arguments)
        total = own + workers + scheduler
        print(
            f"   {name}: first process {own:.2f} s, workers {workers:.1f} s, scheduler {scheduler:.2f} s; "
            f"its share {own / total:.2%}, or {(own - start) / (total - start):.2%} once started"
        )


def share(treebanks: Path, scratch: Path) -> None:
    first_process(treebanks, scratch, ["--jobs", 2], lambda: [0, 0])


def cluster(treebanks: Path, scratch: Path) -> None:
    """The scheduler is in this process, which does nothing else meanwhile."""
    from distributed import Client, LocalCluster

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as local, Client(local) as client:

        def elsewhere() -> list[float]:
            return [sum(client.run(time.process_time).values()), time.process_time()]

        first_process(treebanks, scratch, ["--scheduler", local.scheduler_address], elsewhere)


def cascade(treebanks: Path, scratch: Path) -> None:
    print(run(sys.executable, HERE / "cascade.py", treebanks / "en" / "dev.conllu").output, end="")


def swedish(treebanks: Path, scratch: Path) -> None:
    print(run(sys.executable, HERE / "swedish_cg.py", treebanks / "sv" / "dev.conllu").output, end="")


def search(treebanks: Path, scratch: Path) -> None:
    print(run(sys.executable, HERE / "best_reading.py", treebanks / "en" / "train.conllu").output, end="")


def unweighted(treebanks: Path, scratch: Path) -> None:
    for language in ("en", "fr", "fi", "sv"):
        text = scratch / f"{language}.txt"
        text.write_text(running_text(treebanks / language / "dev.conllu"), "utf-8")
        print(run(sys.executable, HERE / "unweighted.py", language, text).output, end="")


def queries(treebanks: Path, scratch: Path) -> None:
    treebank = treebanks / "en" / "train.conllu"
    seconds, _, _, answers = run(*ARCLOOM, "query", "dep(obj, V, O)", treebank)
    print(f"arcloom query, {len(answers.splitlines()) - 1:,} answers: {seconds:.1f} s")
    goal = "get_time(_A), findall(_V-_O, dep(obj, _V, _O), _), get_time(_B), _T is _B - _A, format('took ~4f~n', [_T])."
    took = re.findall(r"took ([\d.]+)", run(*ARCLOOM, "shell", treebank, stdin=goal + "\n").output)
    print(f"the same in the shell, once loaded: {took[0]} s")


PARTS = {
    part.__name__: part
    for part in (
        throughput,
        library,
        share,
        cluster,
        starting,
        scaling,
        jobs,
        cascade,
        swedish,
        search,
        unweighted,
        queries,
    )
}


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
