"""The Swedish constraints with no weights, against CG-3 running Apertium's Swedish grammar.

    python benchmarks/swedish_cg.py TREEBANK.conllu

Needs Debian's lttoolbox, cg3 and apertium-swe-dan. `lt-proc` analyses each sentence's text, and both systems get that
output, cut into the treebank's sentences. Arcloom uses no learned weights and no lexicon counts: all readings cost 0.

A word is scored if the analyser knows it, cuts it as the treebank does, and it is not punctuation. Both systems are
counted in the analyser's own readings. A word keeps its right part of speech if the tag map gives that category to a
reading that is left. Arcloom has two rows: what its hard constraints leave, and what it chooses when soft ones count
too. Words that the analyser does not know serve as context, for which Arcloom guesses their possible readings.

The time of `cg-proc` includes reading and writing the stream. Arcloom's is that of the constraints stage alone, which
also chooses function tags and clause boundaries.
"""

from __future__ import annotations

import argparse
import re
import resource
import shutil
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

import arcloom
from arcloom import formats
from arcloom.apertium import analysed_words, escape
from arcloom.constraints.stage import ConstraintsStage
from arcloom.errors import ArcloomError
from arcloom.model import Reading, Sentence, Word
from arcloom.model.stage import Options
from arcloom.morphology.stage import MorphologyStage
from arcloom.pipeline import stages_of
from arcloom.system import tuning

APERTIUM = Path("/usr/share/apertium/apertium-swe-dan")
ANALYSER = ["lt-proc", "-z", "-w", "-e", str(APERTIUM / "swe-dan.automorf.bin")]
CG_GRAMMAR = APERTIUM / "swe-dan.rlx.bin"
CG = ["cg-proc", "-z", str(CG_GRAMMAR)]

#: A sentence's words, each with its form and the analyser's readings that it has left.
Cohorts: TypeAlias = list[tuple[str, list[Reading]]]


class Score(NamedTuple):
    words: int
    kept: float
    readings: float
    categories: float


def child_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def piped(command: Sequence[str], text: str) -> tuple[str, float]:
    """The program's output, and the CPU seconds that it took."""
    start = child_seconds()
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr.strip()}")
    return done.stdout, child_seconds() - start


def cohorts_of(stream: str, sentences: int) -> list[Cohorts]:
    return [list(analysed_words(part)) for part in stream.split("\0")[:sentences]]


def text_of(sentence: Sentence) -> str:
    return sentence.text or " ".join(word.form for word in sentence.words)


def spans(text: str, forms: Sequence[str]) -> Iterator[tuple[int, int] | None]:
    """Where each form stands in the text, if it does."""
    end = 0
    for form in forms:
        start = text.find(form, end)
        end = end if start < 0 else start + len(form)
        yield None if start < 0 else (start, end)


def right_categories(sentence: Sentence, analysed: Cohorts) -> list[str | None]:
    """The treebank's category for each of the analyser's words that is scored."""
    text = text_of(sentence)
    places = spans(text, [word.form for word in sentence.words])
    gold = {
        place: word.category
        for place, word in zip(places, sentence.words, strict=True)
        if place and word.category != "PUNCT"
    }
    found = spans(text, [form for form, _ in analysed])
    return [
        gold.get(place) if place and readings else None for place, (_, readings) in zip(found, analysed, strict=True)
    ]


def score(left: list[Cohorts], answers: list[list[str | None]], morphology: MorphologyStage) -> Score:
    tag_map = morphology.tag_maps["apertium"]
    words = kept = count = categories = 0
    for cohorts, rights in zip(left, answers, strict=True):
        for (form, readings), right in zip(cohorts, rights, strict=True):
            if right:
                words += 1
                kept += any(new.category == right for old in readings for new in tag_map.apply(old, form))
                count += len({reading.source for reading in readings})
                categories += len({reading.category for reading in readings})
    if not words:
        sys.exit("the analyser knows none of the treebank's words")
    return Score(words, 100 * kept / words, count / words, categories / words)


def unweighted(analysed: list[Cohorts], morphology: MorphologyStage) -> list[Sentence]:
    """The analyser's words in the grammar's tags and classes, with nothing to say which reading is likelier."""
    sentences = [
        Sentence([Word(place, form, readings=list(readings)) for place, (form, readings) in enumerate(cohorts, 1)])
        for cohorts in analysed
    ]
    morphology.run(sentences, Options(tag_map="apertium"))
    for sentence in sentences:
        for word in sentence.words:
            # Sorted, since even the order would pass on the lexicon's counts.
            word.readings = sorted(reading._replace(weight=0.0) for reading in word.readings)
    return sentences


def in_analysers_terms(analysed: Cohorts, left: Sequence[Sequence[Reading]], morphology: MorphologyStage) -> Cohorts:
    """The analyser's readings behind those left. Any that the grammar's tags cannot tell apart are all left."""
    tag_map = morphology.tag_maps["apertium"]
    result = []
    for (form, readings), survivors in zip(analysed, left, strict=True):
        alive = {identity(reading) for reading in survivors}
        behind = [old for old in readings if any(identity(new) in alive for new in tag_map.apply(old, form))]
        result.append((form, behind or readings))
    return result


def identity(reading: Reading) -> tuple[str, ...]:
    return reading.lemma, reading.category, *(tag for tag in reading.tags if "=" in tag)


def cg_rule_count() -> str:
    """From the statistics that CG-3 prints on loading a grammar."""
    command = ["vislcg3", "--grammar-only", "--verbose", "--grammar", str(CG_GRAMMAR)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    found = re.search(r"(\d+) rules", done.stdout + done.stderr)
    return found[1] if found else "an unknown number of"


def read_treebank(path: Path) -> list[Sentence]:
    try:
        return [item for item in formats.read(path, "conllu") if isinstance(item, Sentence) and item.words]
    except ArcloomError as error:
        sys.exit(str(error))


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("treebank", type=Path)
    arguments.add_argument("--sentences", type=int, help="score only the first so many")
    arguments.add_argument("--runs", type=int, default=3, help="the best of these runs gives the speed")
    options = arguments.parse_args()
    if not (all(map(shutil.which, ("lt-proc", "cg-proc", "vislcg3"))) and CG_GRAMMAR.exists()):
        sys.exit("install Debian's lttoolbox, cg3 and apertium-swe-dan")
    treebank = read_treebank(options.treebank)[: options.sentences]
    tuning.tune_process()
    parser = arcloom.load("sv", skip=["weights"])
    morphology, constraints = stages_of(parser)["morphology"], stages_of(parser)["constraints"]
    assert isinstance(morphology, MorphologyStage) and isinstance(constraints, ConstraintsStage)

    stream, _ = piped(ANALYSER, "".join(escape(text_of(sentence)) + "\n\0" for sentence in treebank))
    analysed = cohorts_of(stream, len(treebank))
    answers = [right_categories(*pair) for pair in zip(treebank, analysed, strict=True)]

    constraints.run(unweighted([analysed[0][:3]], morphology), Options())  # Neither side's start-up is timed.
    ours = theirs = start_up = float("inf")
    for _ in range(max(options.runs, 1)):
        start_up = min(start_up, piped(CG, "")[1])
        disambiguated, seconds = piped(CG, stream)
        theirs = min(theirs, seconds)
        parsed = unweighted(analysed, morphology)
        with warnings.catch_warnings(record=True) as narrowed:
            warnings.simplefilter("always")
            start = time.process_time()
            constraints.run(parsed, Options())
            ours = min(ours, time.process_time() - start)

    surviving = [constraints.surviving(sentence) for sentence in unweighted(analysed, morphology)]
    chosen = [[word.readings for word in sentence.words] for sentence in parsed]
    rows = {"Before disambiguation": analysed, "CG-3": cohorts_of(disambiguated, len(treebank))}
    for name, left in (("Arcloom, hard constraints", surviving), ("Arcloom, all constraints", chosen)):
        rows[name] = [in_analysers_terms(*pair, morphology) for pair in zip(analysed, left, strict=True)]
    scores = {name: score(left, answers, morphology) for name, left in rows.items()}

    print(f"{scores['CG-3'].words:,} of {sum(len(sentence.words) for sentence in treebank):,} words are scored")
    print(f"{'':26} {'right POS kept':>15} {'readings a word':>16} {'POS a word':>11}")
    for name, each in scores.items():
        print(f"{name:26} {each.kept:14.2f}% {each.readings:16.3f} {each.categories:11.3f}")
    size, maps = sum(map(len, analysed)), len(constraints.mappings)
    print(f"cg-proc: {cg_rule_count()} rules; {size / max(theirs - start_up, 1e-6):,.0f} words a CPU second")
    print(f"Arcloom: {len(constraints.rules) - maps} constraints, {maps} maps; {size / ours:,.0f} words a CPU second")
    print(f"Its search passed the limit, and was narrowed, in {len(narrowed)} of {len(treebank):,} sentences")
    print("The grammar's beam search may also miss the best reading, which is not counted")


if __name__ == "__main__":
    main()
