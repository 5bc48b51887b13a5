"""What the readers of a rule's pattern, condition and results share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from lark import Token

from arcloom.errors import Place
from arcloom.notation.statements import Statement
from arcloom.notation.syntax import place_of
from arcloom.rules.logic import LARGEST_RULE, Form, Source, Test, TooComplexError
from arcloom.rules.reading.vocabulary import Syntax, Vocabulary, source_of, subtrees, text_of


class MisreadError(Exception):
    """The rest of a rule, or of a part of it, cannot be read."""

    def __init__(self, place: Place, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.place, self.message, self.hint = place, message, hint


@dataclass(slots=True)
class Reading:
    """The state of reading one rule, or one use of a definition in it."""

    statement: Statement
    vocabulary: Vocabulary
    #: The variables that the pattern may bind to phrases.
    pattern_nodes: set[str] = field(default_factory=set)
    #: Inside a definition: the variable that each of its own stands for, and the definitions being spelled out.
    renamed: dict[str, str] | None = None
    inside: tuple[str, ...] = ()
    _numbers: Iterator[int] = field(default_factory=count)

    def step(self) -> int:
        """Count one step of reading, and give its number."""
        number = next(self._numbers)
        if number > LARGEST_RULE:
            raise TooComplexError
        return number

    def new_node(self) -> str:
        return f"_{self.step()}"

    def new_gap(self) -> str:
        return f"@{self.step()}"

    def variable(self, token: Token) -> str:
        name = text_of(token)
        if self.renamed is None:
            return name
        return self.renamed.setdefault(name, self.new_node() + name)

    def source(self, tree: Syntax) -> Source:
        return source_of(self.statement, tree)

    def place(self, part: Syntax | Token) -> Place:
        return place_of(self.statement, part)

    def error(self, part: Syntax | Token, message: str, hint: str = "") -> MisreadError:
        return MisreadError(self.place(part), message, hint)

    def tests(self, variable: str, tree: Syntax) -> list[Form]:
        """A goal for each test in the brackets, so that an explanation can name the one that failed."""
        goals: list[Form] = []
        for part in subtrees(tree):
            self.step()
            text, place = self.source(part)
            source = Source(f"{variable if variable.startswith('#') else ''}[{text}]", place)
            goals.append(Test(self.vocabulary.node_test(self.statement, part), arguments=(variable,), source=source))
        return goals

    def category(self, variable: str, names: list[Token], source: Source) -> Form:
        return Test(self.vocabulary.category_test(self.statement, names), arguments=(variable,), source=source)
