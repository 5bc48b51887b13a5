"""What Python does for the shell's commands."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from arcloom import formats
from arcloom.formats.drawing.links import visible
from arcloom.model import Node, Sentence
from arcloom.pipeline import Parser, load, stages_of
from arcloom.query.corpus import Corpus


class Commands:
    def __init__(self, grammar: str | None, consult: Sequence[Path]) -> None:
        self.corpus = Corpus()
        #: Where facts are handed over. A file, unlike a pipe, is not left half read by Ctrl-C.
        self.folder = Path()
        self._grammar = grammar
        self._parser: Parser | None = None
        self._consult = consult

    @property
    def parser(self) -> Parser:
        self._parser = self._parser or load(self._grammar or "en", trace=True)
        return self._parser

    def write_facts(self, sentences: Iterable[Sentence]) -> Path:
        path = self.folder / "facts"
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(map(self.corpus.add, sentences))
        return path

    def run(self, name: str, arguments: list[Any]) -> object:
        commands: dict[str, Callable[..., object]] = {
            "consult": lambda: [str(file.resolve()) for file in self._consult],
            "parse": self._parse,
            "tree": self._tree,
            "why": self._why,
            "why_not": self._why_not,
            "try": self._try,
        }
        return commands[name](*arguments)

    def _sentences(self, numbers: Iterable[int]) -> list[Sentence]:
        return [self.corpus.sentences[number - 1] for number in numbers]

    def _parse(self, text: str) -> list[object]:
        sentences = self.parser.parse(text).sentences
        path = self.write_facts(sentences)
        return [str(path), [self.corpus.number(sentence) for sentence in sentences if sentence.words]]

    def _tree(self, *numbers: int) -> str:
        return "".join(map(formats.writer("tree").render, self._sentences(numbers))).removesuffix("\n")

    def _why(self, name: str, *nodes: Node | Sentence) -> str:
        from arcloom.workbench.explain.links import why

        args = tuple(node.root if isinstance(node, Sentence) else node for node in nodes)
        relations = self.corpus.sentence(max(nodes, key=self.corpus.number)).relations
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
