"""Score the shipped grammars on the development sets, with the official UD scorer's measures.

    python benchmarks/accuracy.py [--check | --record] TREEBANKS [LANGUAGE…]

TREEBANKS is laid out as docs/figures.md says. The tables on that page are this script's output, and its record:
--record rewrites them, and --check fails if a score has dropped by more than 0.3 from them.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

PAGE = Path(__file__).resolve().parent.parent / "docs" / "figures.md"
RECORD = re.compile(r"(?<=<!-- accuracy -->\n).*(?=<!-- /accuracy -->)", re.S)
LANGUAGES = {"en": "English", "fr": "French", "fi": "Finnish", "sv": "Swedish"}
ANALYSERS = {"fi": "voikko", "sv": "apertium"}
TOLERANCE = 0.3


class Run(NamedTuple):
    """One call of `arcloom evaluate`, and the rows that it fills: each a label and the path to it in the JSON."""

    title: str
    options: str
    rows: dict[str, str]
    treebank: str = "dev"


def scores(*names: str) -> dict[str, str]:
    return {name.replace("_", " "): f"scores.{name}" for name in names}


FALLBACK = "fallback links"
ARGUMENTS = ("subject_P", "subject_R", "object_P", "object_R")
RUNS = (
    Run(
        "Gold tags",
        "--from tags",
        scores("LAS", "UAS", "ELAS", *ARGUMENTS, "deep_subject_R") | {FALLBACK: "scores.fallback"},
    ),
    Run("Gold tags, other domain", "--from tags", scores("LAS"), "other-domain"),
    Run("Gold tags, no weights", "--from tags --skip weights", scores("LAS", *ARGUMENTS)),
    Run(
        "Raw text",
        "--from text",
        scores("LAS", "UAS", "ELAS", *ARGUMENTS, "Words", "Sentences", "UPOS", "UFeats", "Lemmas")
        | {FALLBACK: "scores.fallback"},
    ),
    Run("Raw text, other domain", "--from text", scores("LAS"), "other-domain"),
    Run("Raw text, no weights", "--from text --skip weights", scores("LAS")),
    Run("Raw text, outside analyser", "--from text --analyser {analyser}", scores("LAS", "UPOS")),
    Run("Raw text, no constraints", "--from text --skip constraints", scores("LAS")),
    Run(
        "Constraints alone",
        "--from words --skip weights --show constraints",
        {
            "right readings kept": "constraints.kept.readings.right_kept",
            "wrong readings removed": "constraints.kept.readings.wrong_removed",
        },
    ),
)

Figures = dict[tuple[str, str], float]


def measure(treebanks: Path, language: str, run: Run) -> Figures:
    treebank = treebanks / language / f"{run.treebank}.conllu"
    if (run.treebank != "dev" and not treebank.exists()) or ("{analyser}" in run.options and language not in ANALYSERS):
        return {}
    options = run.options.format(analyser=ANALYSERS.get(language)).split()
    command = [sys.executable, "-m", "arcloom", "evaluate", "-g", language, "--json", *options, str(treebank)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise SystemExit(f"{' '.join(command)}\n{done.stderr}")
    figures = {}
    for label, path in run.rows.items():
        value: Any = json.loads(done.stdout)
        for key in path.split("."):
            value = value.get(key, {})
        if value != {}:
            figures[f"{run.title}: {label}", LANGUAGES[language]] = round(value, 2)
    return figures


def as_table(figures: Figures) -> str:
    rows = [["Per cent", *LANGUAGES.values()], ["---", *["---:"] * len(LANGUAGES)]]
    for label in (f"{run.title}: {label}" for run in RUNS for label in run.rows):
        found = [figures.get((label, language)) for language in LANGUAGES.values()]
        rows.append([label, *("" if value is None else f"{value:.2f}" for value in found)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def recorded() -> Figures:
    rows = [
        [cell.strip() for cell in line.split("|")[1:-1]]
        for line in RECORD.findall(PAGE.read_text("utf-8"))[0].splitlines()
    ]
    return {
        (row[0], language): float(cell)
        for row in rows[2:]
        for language, cell in zip(rows[0][1:], row[1:], strict=True)
        if cell
    }


def drops(old: Figures, new: Figures) -> list[str]:
    found = []
    for (label, language), before in old.items():
        after = new.get((label, language))
        if after is None or round(after - before if label.endswith(FALLBACK) else before - after, 2) > TOLERANCE:
            found.append(f"{language}, {label}: was {before}, is {after}")
    return found


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    mode = arguments.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true")
    mode.add_argument("--record", action="store_true")
    arguments.add_argument("treebanks", type=Path)
    arguments.add_argument("languages", nargs="*", metavar="LANGUAGE")
    chosen = arguments.parse_args()
    languages = chosen.languages or list(LANGUAGES)
    if unknown := set(languages) - set(LANGUAGES):
        arguments.error(f"unknown language {min(unknown)}")
    with ThreadPoolExecutor(2) as threads:
        jobs = [threads.submit(measure, chosen.treebanks, language, run) for run in RUNS for language in languages]
        figures = {key: value for job in jobs for key, value in job.result().items()}
    print(as_table(figures), end="")
    if chosen.record:
        PAGE.write_text(RECORD.sub(as_table(recorded() | figures), PAGE.read_text("utf-8")), "utf-8")
    elif chosen.check:
        names = [LANGUAGES[language] for language in languages]
        if dropped := drops({key: value for key, value in recorded().items() if key[1] in names}, figures):
            raise SystemExit("\n".join([f"worse by more than {TOLERANCE}:", *dropped]))
        print(f"no score is worse by more than {TOLERANCE}")


if __name__ == "__main__":
    main()
