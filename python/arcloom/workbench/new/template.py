"""Making a new grammar from the stock templates, and perhaps from a treebank."""

from __future__ import annotations

import json
import math
import re
import shutil
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from string import Template

from arcloom import training
from arcloom.errors import ArcloomError, Report
from arcloom.grammar import MANIFEST, Grammar, read_grammar
from arcloom.grammar.assembling import STOCK
from arcloom.model import Sentence
from arcloom.system.output import encode
from arcloom.training.gold import NO_HEAD, GoldTree
from arcloom.training.settings import checked_training
from arcloom.workbench.evaluate.treebank import read_treebank
from arcloom.workbench.fit.draft import Draft
from arcloom.workbench.fit.fitting import Request, fit
from arcloom.workbench.fit.folds import FEWEST_SENTENCES
from arcloom.workbench.fit.spelling import item, refilled, statement, written
from arcloom.workbench.new.analyser import OutsideAnalyser
from arcloom.workbench.new.attachments import attachment_rules
from arcloom.workbench.new.constraints import DerivedConstraints
from arcloom.workbench.new.usage import PUNCT, Names, tag_usage

TEMPLATES = STOCK / "templates"
#: Names that a derived rule might also be given.
_TEMPLATE_RULES = ("one-root",)
#: The weights know a part of what a soft constraint says, so with them it has this share of its fitted cost.
_SHARE_WITH_WEIGHTS = 0.5
_SOFT_COST = re.compile(r": cost ([0-9.]+)/0 ")
#: Relations whose heads are of so many kinds that a function tag had better say which.
_REFINED = ("conj", "advmod")
_REFINEMENTS = 3
#: Training looks at about this many words in all, within the bounds on epochs.
_WORDS_TO_LEARN_FROM, _FEWEST_EPOCHS, _MOST_EPOCHS = 3_000_000, 6, 50
#: By the most words that a treebank may have for it: the smaller the treebank, the more easily it is learned by heart.
_DROPOUTS = {40_000: 0.4, 120_000: 0.3, math.inf: 0.2}


def new_grammar(
    folder: Path, treebank: Path | None = None, encoding: str | None = None, analyser: OutsideAnalyser | None = None
) -> None:
    with _building(folder) as draft:
        values = {"name": _toml(folder.resolve().name)}
        if treebank is None:
            for template in (TEMPLATES / "starter").iterdir():
                _write(draft, template, values)
            if analyser:
                analyser.add_to(draft / MANIFEST)
        else:
            sentences = read_treebank(treebank, encoding)
            _from_treebank(draft, sentences, values | {"source": _toml(treebank.name)}, analyser)


@contextmanager
def _building(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move to `folder` once they are all there."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ArcloomError(f"{folder} is already there; name a new or empty folder")
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(prefix=".new-", dir=folder) as draft:
            yield Path(draft)
            for path in Path(draft).iterdir():
                shutil.move(path, folder)
    finally:
        if is_new and not any(folder.iterdir()):
            folder.rmdir()


def _write(folder: Path, template: Path, values: Mapping[str, str]) -> None:
    (folder / template.name).write_bytes(encode(Template(template.read_text("utf-8")).safe_substitute(values)))


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _from_treebank(
    folder: Path, sentences: Sequence[Sentence], values: dict[str, str], analyser: OutsideAnalyser | None
) -> None:
    trees = [GoldTree.of(sentence) for sentence in sentences]
    if not any(label for tree in trees for label in tree.labels):
        raise ArcloomError(f"{sentences[0].source}: no word has a head, so there are no rules to be made from it")
    words = [word for sentence in sentences for word in sentence.words]
    features: defaultdict[str, set[str]] = defaultdict(set)
    for name, value in {pair for word in words for pair in word.features.items()}:
        features[name].update(value.split(","))
    values |= {
        "epochs": str(min(max(_WORDS_TO_LEARN_FROM // len(words), _FEWEST_EPOCHS), _MOST_EPOCHS)),
        "dropout": str(next(share for most, share in _DROPOUTS.items() if len(words) <= most)),
        "refinements": "\n".join(_refinements(trees)),
        "categories": statement("categories", map(item, sorted({word.category for word in words} - {""}))),
        "features": "\n".join(
            statement(f"feature {name} =", map(item, sorted(found)))
            for name, found in sorted(features.items())
            if re.fullmatch(r"\w[\w\[\]-]*", name)
        ),
        "statements": "\n".join(_token_statements(sentences)),
        "functions": "",
        "constraint_files": "[]",
        "rule_files": "[]",
    }
    for name in MANIFEST, "tags.declarations", "words.tokens":
        _write(folder, TEMPLATES / "treebank" / name, values)
    # The function tags follow from the settings just written, and the rules from the tags.
    settings = checked_training(_read(folder))
    tags = settings.functions.inventory(trees)
    tagged, usages = tag_usage(trees, settings, tags)
    is_fitted = sum(all(tree.labels) for tree in trees) >= FEWEST_SENTENCES
    names = Names(_TEMPLATE_RULES)
    values |= attachment_rules(usages, features, names, is_fitted=is_fitted)
    values |= DerivedConstraints(tagged, usages, names).parts(is_fitted=is_fitted)
    constraint_files = [f"{name}.constraints" for name in ("sentence", "functions", "lexical", "neighbours")]
    rule_files = [f"{name}.rules" for name in ("definitions", "attachment", "last-resort")]
    rule_files += ["punctuation.rules"] if PUNCT in usages else []
    values |= {"functions": statement("functions", map(item, dict.fromkeys([*tags, *usages, "root"])))}
    values |= {"constraint_files": _toml(constraint_files), "rule_files": _toml(rule_files)}
    for name in MANIFEST, "tags.declarations", *constraint_files, *rule_files:
        _write(folder, TEMPLATES / "treebank" / name, values)
    if analyser:
        analyser.add_to(folder / MANIFEST)
    training.train(_read(folder), sentences)
    if is_fitted:
        draft = Draft(folder)
        fit(draft, sentences, Request(lexical=folder / "lexical.constraints", passes=1, is_measured=False))
        draft.save()
    # Only now are the costs known, and which terms are left.
    for name in *constraint_files, *rule_files:
        lines = _SOFT_COST.sub(_with_weights, (folder / name).read_text("utf-8")).split("\n")
        (folder / name).write_bytes(encode("\n".join(part for line in lines for part in refilled([line]))))


def _with_weights(cost: re.Match[str]) -> str:
    return f": cost {cost[1]}/{written(round(_SHARE_WITH_WEIGHTS * float(cost[1]), 1))} "


def _read(folder: Path) -> Grammar:
    report = Report()
    grammar = read_grammar(folder, report)
    report.raise_errors()
    return grammar


def _refinements(trees: Sequence[GoldTree]) -> Iterator[str]:
    for relation in _REFINED:
        heads = Counter(
            tree.words[head].category
            for tree in trees
            for head, label in zip(tree.heads, tree.labels, strict=True)
            if label == relation and head != NO_HEAD and tree.words[head].category.isalnum()
        )
        if heads:
            yield f"{relation} = {_toml([category for category, _ in heads.most_common(_REFINEMENTS)])}"


def _token_statements(sentences: Sequence[Sentence]) -> Iterator[str]:
    """Abbreviations, elided words and multiword tokens that the treebank has more than once."""
    plain: Counter[str] = Counter()
    elided: Counter[str] = Counter()
    split: Counter[tuple[str, ...]] = Counter()
    for sentence in sentences:
        words, inside = sentence.words, set[int]()
        for form, first, last, _ in sentence.multiword_tokens:
            split[form.lower(), *(word.form.lower() for word in words[first - 1 : last])] += 1
            inside.update(range(first, last + 1))
        plain.update(word.form for word in words if word.id not in inside)
        elided.update(
            word.form.lower()
            for word, following in pairwise(words)
            if word.end == following.start and re.fullmatch(r"[^\W\d]+['’]", word.form) and following.form.isalpha()
        )
    abbreviations = [form for form, count in plain.items() if count > 1 and re.fullmatch(r"([^\W\d]+\.)+", form)]
    for keyword, forms in ("abbreviations", abbreviations), ("prefixes", [f for f, n in elided.items() if n > 1]):
        if forms:
            yield statement(keyword, map(item, sorted(forms)))
    contractions: dict[str, list[str]] = {}
    for (form, *parts), count in split.most_common():
        if count > 1 and re.fullmatch(r"[\w'’-]+", form):
            contractions.setdefault(form, parts)
    yield from (
        statement(f"contraction {item(form)} =", map(item, contractions[form])) for form in sorted(contractions)
    )
    if ambiguous := [form for form in sorted(contractions) if plain[form] > 1]:
        yield statement("ambiguous", map(item, ambiguous))
