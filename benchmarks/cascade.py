"""The phrase cascade alone, against NLTK's RegexpParser with the same 25 rules.

    python benchmarks/cascade.py TREEBANK.conllu

Both chunk the treebank's gold part-of-speech tags, and their trees are checked to be the same. Only Arcloom also finds
heads and makes links. Each run starts from a newly loaded parser, and the best of several runs counts.
"""

from __future__ import annotations

import argparse
import gc
import re
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import nltk

import arcloom
from arcloom import formats
from arcloom.model import Node, Phrase, Sentence
from arcloom.model.stage import Options
from arcloom.pipeline import stages_of
from arcloom.system import tuning

LINKS = "links advmod amod appos aux case cc compound conj cop det fixed flat mark nmod nsubj nummod obj obl xcomp ;"
# NLTK takes the first match that backtracking finds. In these rules that is also the longest.
RULES = """
NAME = PROPN:head PROPN:flat+
QP = SYM:head NUM:nummod+
QP = NUM:compound+ NUM:head
AP = ADV:advmod+ ADJ:head
APS = (AP | ADJ):head CCONJ:cc (AP | ADJ):conj
ADVP = ADV:advmod+ ADV:head
NC = (NOUN | PROPN | NAME):compound+ NOUN:head
NP = DET:det+ (NUM | QP):nummod? (ADJ | AP | APS):amod* (NC | NOUN | NAME | PROPN):head
NP = (NUM | QP):nummod (ADJ | AP | APS):amod* (NC | NOUN):head
NP = (ADJ | AP | APS):amod+ (NC | NOUN | NAME | PROPN):head
NP = (NC | NOUN | NAME | PROPN | PRON):head
APP = NP:head PUNCT NP:appos PUNCT
NPS = NP:head CCONJ:cc NP:conj
PREP = ADP:head ADP:fixed
PP = (ADP | PREP):case (NP | NPS | APP | NUM | QP):head
NPP = (NP | NPS):head PP:nmod+
VG = AUX:aux+ (PART | ADV | ADVP):advmod* VERB:head
INF = PART:mark ADV:advmod? VERB:head
VG = (ADV | ADVP):advmod? VERB:head
PRED = AUX:cop+ PART:advmod? (ADJ | AP | APS):head
VP = VG:head (NP | NPS | NPP):obj? PP:obl*
IP = INF:head (NP | NPS | NPP):obj? PP:obl*
CHAIN = (VP | PRED):head IP:xcomp+
CL = (NP | NPS | NPP):nsubj (VP | PRED | CHAIN):head
SUB = SCONJ:mark CL:head
""".strip().split("\n")


def nltk_rule(rule: str) -> str:
    category, body = re.sub(r":\w+", "", rule).split(" = ")
    tags = re.sub(r"\([^)]*\)|\w+", lambda element: f"<{element[0].strip('()')}>", body)
    return f"{category}: {{{tags.replace(' ', '')}}}"


def shape(node: Node | nltk.Tree | tuple[str, str]) -> object:
    if isinstance(node, Phrase):
        return node.category, [shape(child) for child in node.children]
    if isinstance(node, nltk.Tree):
        return node.label(), [shape(child) for child in node]
    return node[1] if isinstance(node, tuple) else node.category


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    gc.collect()
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def run_arcloom(grammar: Path, treebank: list[Sentence]) -> tuple[float, list[Sentence]]:
    stage = stages_of(arcloom.load(grammar))["phrases"]
    sentences = [replace(sentence, relations=[], root=None) for sentence in treebank]
    return timed(lambda: stage.run(sentences, Options()))[0], sentences


def run_nltk(treebank: list[Sentence]) -> tuple[float, list[nltk.Tree]]:
    chunker = nltk.RegexpParser("\n".join(map(nltk_rule, RULES)))
    tagged = [[(word.form, word.category) for word in sentence.words] for sentence in treebank]
    return timed(lambda: [chunker.parse(words) for words in tagged])


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("treebank", type=Path)
    arguments.add_argument("--sentences", type=int, default=2000)
    arguments.add_argument("--runs", type=int, default=3)
    options = arguments.parse_args()
    treebank = list(islice(formats.read(options.treebank, "conllu"), options.sentences))
    size = sum(len(sentence.words) for sentence in treebank)
    tuning.tune_process()  # Both sides run with the garbage collector set as the command line sets it.
    ours = theirs = float("inf")
    with tempfile.TemporaryDirectory() as folder:
        grammar = Path(folder, "benchmark.phrases")
        grammar.write_text("\n".join([LINKS, *(f"{rule} ;" for rule in RULES)]), "utf-8")
        for _ in range(max(options.runs, 1)):
            seconds, sentences = run_arcloom(grammar, treebank)
            ours = min(ours, seconds)
            seconds, trees = run_nltk(treebank)
            theirs = min(theirs, seconds)
    for sentence, tree in zip(sentences, trees, strict=True):
        if shape(sentence.root) != shape(tree):
            sys.exit(f"{sentence.place}: the two parsers disagree")
    links = sum(len(sentence.relations) for sentence in sentences)
    phrases = sum(len(sentence.phrases) - 1 for sentence in sentences)
    print(f"{size:,} words, {phrases:,} phrases, {links:,} links; the trees are the same")
    for name, seconds in (("Arcloom", ours), (f"NLTK {nltk.__version__}", theirs)):
        print(f"{name:12} {size / seconds:9,.0f} words a CPU second  {seconds / size * 1e6:5.1f} µs a word")
    print(f"Arcloom is {theirs / ours:.1f} times as fast")


if __name__ == "__main__":
    main()
