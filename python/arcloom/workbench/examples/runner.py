"""Running the examples that stand beside a grammar's rules."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from arcloom.errors import ArcloomError, InputError, Report, did_you_mean
from arcloom.model import Rule, Sentence
from arcloom.pipeline import Parser, load, stages_of
from arcloom.system import progress
from arcloom.workbench.examples.expectations import (
    Choice,
    Expectation,
    Parse,
    PhraseName,
    RelationName,
    spell_reading,
    spell_relation,
    spell_words,
)
from arcloom.workbench.examples.firing import finish
from arcloom.workbench.examples.reading import Example, read_examples
from arcloom.workbench.examples.verdicts import wrong_verdicts
from arcloom.workbench.wording import as_text, indented

_FINDINGS = ("has", "lacks")


class Failure(NamedTuple):
    example: Example
    problems: Sequence[str]

    def __str__(self) -> str:
        example = self.example
        heading = f'{example.statement.file}:{example.statement.first_line}: {example.rule.name}: "{example.input}"'
        return as_text([heading, *indented(self.problems)])


@dataclass(frozen=True, slots=True)
class Outcome:
    count: int
    failures: list[Failure]


def run_examples(grammar: str | os.PathLike[str], rules: Collection[str] = (), files: Collection[Path] = ()) -> Outcome:
    """Run a grammar's examples: all of them, or those of the rules and files named. A rule's name may hold `*`."""
    parser = load(grammar).using(until="tokens")
    report = Report()
    examples = read_examples(stages_of(parser).grammar, report)
    if files:  # A fault in another file's examples need not stop work on this one.
        report.diagnostics = [d for d in report.diagnostics if any(_is_file(d.place.file, file) for file in files)]
    report.raise_errors()
    examples = _chosen(examples, rules, files)
    problems: dict[Example, list[str]] = {example: [] for example in examples}
    with progress.working("Running the examples"):
        for example, parse, fired in _parses(parser, examples, problems):
            problems[example] += _findings(parser, example, parse, fired)
        for example, sentences in _lattices(parser, examples, problems):
            problems[example] += wrong_verdicts(parser, example, sentences)
    failures = [Failure(example, list(dict.fromkeys(found))) for example, found in problems.items() if found]
    return Outcome(len(examples), failures)


def _is_file(name: str, wanted: Path) -> bool:
    path = Path(name).resolve()
    return path == wanted.resolve() or path.parts[-len(wanted.parts) :] == wanted.parts


def _chosen(examples: list[Example], rules: Collection[str], files: Collection[Path]) -> list[Example]:
    names = {example.rule.name for example in examples}
    for pattern in rules:
        if not any(fnmatchcase(name, pattern) for name in names):
            raise ArcloomError(f"no rule '{pattern}' has an example; {did_you_mean(pattern, names)}".rstrip("; "))
    for file in files:
        if not any(_is_file(example.statement.file, file) for example in examples):
            raise ArcloomError(f"{file}: the grammar has no example in such a file")
    return [
        example
        for example in examples
        if (not rules or any(fnmatchcase(example.rule.name, pattern) for pattern in rules))
        and (not files or any(_is_file(example.statement.file, file) for file in files))
    ]


def _read(parser: Parser, examples: list[Example], problems: dict[Example, list[str]]) -> dict[Example, list[Sentence]]:
    """Each example's sentences, as a document that no stage after `tokens` has seen."""
    read = {}
    for example in examples:
        try:
            read[example] = parser.parse(example.input, example.format, "tree").sentences
        except InputError as error:
            problems[example].append(f"the input cannot be read as {example.format}: {error.cause}")
        else:
            problems[example] += [] if read[example] else ["the input is empty"]
    return {example: sentences for example, sentences in read.items() if sentences}


def _parses(
    parser: Parser, examples: list[Example], problems: dict[Example, list[str]]
) -> Iterator[tuple[Example, Parse, set[Rule]]]:
    by_last_stage: defaultdict[str, list[Example]] = defaultdict(list)
    for example in examples:
        if named := [e for clause in example.clauses if clause.keyword in _FINDINGS for e in clause.expectations]:
            needs_more = example.rule.stage == "constraints" and not all(isinstance(e, Choice) for e in named)
            by_last_stage["rules" if needs_more else example.rule.stage].append(example)
    for stage, group in by_last_stage.items():
        read = _read(parser, group, problems)
        fired = iter(finish(parser, [sentence for sentences in read.values() for sentence in sentences], stage))
        for example, sentences in read.items():
            yield example, Parse(sentences), {rule for _ in sentences for rule in next(fired)}


def _findings(parser: Parser, example: Example, parse: Parse, fired: set[Rule]) -> list[str]:
    problems, failed = [], []
    for keyword, expectations, _ in example.clauses:
        for expectation in expectations if keyword in _FINDINGS else ():
            try:
                found = expectation.find(parse)
            except ArcloomError as error:
                problems.append(str(error))
                continue
            if keyword == "has" and not found:
                problems.append(f"missing {expectation.text}")
                failed.append(expectation)
            elif keyword == "lacks" and found:
                makers = dict.fromkeys(rule.name for made in found if (rule := getattr(made, "rule", None)))
                problems.append(f"unwanted {expectation.text}" + (f", made by {', '.join(makers)}" if makers else ""))
                failed.append(expectation)
    rule = example.rule
    must_fire = rule.stage != "constraints" and any(clause.keyword == "has" for clause in example.clauses)
    if must_fire and rule not in fired and (stage := stages_of(parser)[rule.stage]) and rule in stage.rules:
        wanted = [e for clause in example.clauses if clause.keyword == "has" for e in clause.expectations]
        problems.append("the rule did not fire" + ("" if problems else _credit(wanted, parse)))
    return problems and problems + _what_was_found(parse, failed)


def _credit(expectations: list[Expectation], parse: Parse) -> str:
    found = (made for expectation in expectations for made in expectation.find(parse))
    makers = dict.fromkeys(rule.name for made in found if (rule := getattr(made, "rule", None)))
    return f": what was expected came from {', '.join(makers)}" if makers else ""


def _what_was_found(parse: Parse, failed: list[Expectation]) -> list[str]:
    lines = [f"words: {spell_words(parse.words)}"]
    for word in (word for choice in failed if isinstance(choice, Choice) for word in choice.word.find(parse)):
        lines += [f"reading: {word.form}/{spell_reading(r, word.function, word.boundary)}" for r in word.readings[:1]]
    if any(isinstance(expectation, PhraseName) for expectation in failed):
        phrases = [str(phrase) for phrase in parse.phrases if phrase.category != "S"]
        lines.append(f"phrases: {' '.join(phrases) or 'none'}")
    if any(isinstance(expectation, RelationName) for expectation in failed):
        lines.append(f"relations: {' '.join(map(spell_relation, parse.relations)) or 'none'}")
    return lines


def _lattices(
    parser: Parser, examples: list[Example], problems: dict[Example, list[str]]
) -> Iterator[tuple[Example, list[Sentence]]]:
    """The input of each example that judges an analysis, with every reading that the morphology gives it."""
    read = _read(parser, [e for e in examples if any(c.keyword not in _FINDINGS for c in e.clauses)], problems)
    if read:
        finish(parser, [sentence for sentences in read.values() for sentence in sentences], "morphology")
    yield from read.items()
