"""What Python does for the shell's commands."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from arcloom import formats
from arcloom.errors import ArcloomError, Report
from arcloom.formats.drawing.links import visible
from arcloom.grammar import read_grammar
from arcloom.jobs.grammar_bundle import fingerprint
from arcloom.model import Node, Sentence
from arcloom.pipeline import Parser, load, stages_of
from arcloom.query.corpus import Corpus
from arcloom.system import cache


class Commands:
    def __init__(
        self,
        grammar: str | None,
        choices: dict[str, Any],
        consult: Sequence[Path],
        parse_files: Callable[[], tuple[Parser | None, Iterable[Sentence]]],
    ) -> None:
        """`parse_files` gives the sentences of the shell's files, with the parser if they needed one."""
        self.corpus = Corpus()
        #: Where facts are handed over. A file, unlike a pipe, is not left half read by Ctrl-C.
        self.folder = Path()
        self._grammar, self._choices, self._consult, self._parse_files = grammar, choices, consult, parse_files
        self._parser: Parser | None = None
        #: The texts that were parsed at the prompt.
        self._texts: list[str] = []
        #: The state of the grammar's files when they were last read, and what was wrong with them.
        self._stamp = ""
        self._fault: ArcloomError | None = None
        self._loads = 0

    @property
    def parser(self) -> Parser:
        if self._fault:
            raise self._fault
        self._parser = self._parser or self._new_parser()
        return self._parser

    def _new_parser(self) -> Parser:
        return load(self._grammar or "en", **{**self._choices, "trace": True})

    def load(self) -> Path:
        """Parse all the input with the grammar as it now is, and write the facts. A fault changes nothing."""
        stamp, corpus = self._current_stamp(), Corpus()
        parser, sentences = self._parse_files()
        if self._texts:
            parser = parser or self._new_parser()
            sentences = chain(sentences, (s for document in parser.pipe(self._texts) for s in document.sentences))
        path = self._write_facts(corpus, sentences, f"corpus-{self._loads + 1}")
        self.corpus, self._parser, self._stamp, self._fault = corpus, parser, stamp, None
        self._loads += 1
        (self.folder / f"corpus-{self._loads - 1}").unlink(missing_ok=True)
        return path

    def _current_stamp(self) -> str:
        if not self._grammar:
            return ""
        try:
            grammar = read_grammar(self._grammar, Report())
            return cache.digest([fingerprint(grammar), *(file.read_bytes() for file in grammar.files)])
        except (ArcloomError, OSError) as error:
            return str(error)

    def _write_facts(self, corpus: Corpus, sentences: Iterable[Sentence], name: str) -> Path:
        path = self.folder / name
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(map(corpus.add, sentences))
        return path

    def run(self, name: str, arguments: list[Any]) -> object:
        commands: dict[str, Callable[..., object]] = {
            "consult": lambda: [str(file.resolve()) for file in self._consult],
            "refresh": self._refresh,
            "parse": self._parse,
            "tree": self._tree,
            "why": self._why,
            "why_not": self._why_not,
            "try": self._try,
        }
        return commands[name](*arguments)

    def _refresh(self) -> str:
        """The file of the corpus's facts, which is a new one if the grammar has been edited."""
        if (stamp := self._current_stamp()) != self._stamp:
            try:
                self.load()
            except ArcloomError as error:
                self._stamp, self._fault = stamp, error
                raise ArcloomError(f"{error}\nThe parses stay as they were before the grammar was edited.") from None
        return str(self.folder / f"corpus-{self._loads}")

    def _sentences(self, numbers: Iterable[int]) -> list[Sentence]:
        return [self.corpus.sentences[number - 1] for number in numbers]

    def _parse(self, text: str) -> list[object]:
        sentences = self.parser.parse(text).sentences
        self._texts.append(text)
        path = self._write_facts(self.corpus, sentences, "text")
        return [str(path), [self.corpus.number(sentence) for sentence in sentences if sentence.words]]

    def _tree(self, *numbers: int) -> str:
        return "".join(map(formats.writer("tree").render, self._sentences(numbers))).removesuffix("\n")

    def _why(self, name: str, *nodes: Node | Sentence) -> str:
        from arcloom.workbench.explain.links import why

        args = tuple(node.root if isinstance(node, Sentence) else node for node in nodes)
        relations = self.corpus.sentences[max(map(self.corpus.number, nodes)) - 1].relations
        return "\n".join(why(relation) for relation in relations if (relation.name, relation.args) == (name, args))

    def _why_not(self, relation: str, *numbers: int) -> str:
        from arcloom.workbench.explain.links import why_not

        return why_not(self.parser, self._sentences(numbers), relation)

    def _try(self, rule: str, *numbers: int) -> str:
        from arcloom.rules import try_rule

        # Annotated input may use any categories, so English's declarations apply only once English is in use.
        grammar = stages_of(self.parser).grammar if self._grammar or self._parser else None
        changes = try_rule(rule, self._sentences(numbers), grammar)
        lines = [f"{self.corpus.number(change.sentence)}: {visible(str(change))}" for change in changes]
        return "\n".join([*lines, f"Changes: {len(changes):,}"])
