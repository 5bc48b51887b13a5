"""Turning conditions and scores into goals and values."""

from __future__ import annotations

from dataclasses import replace

from lark import Token

from arcloom.errors import did_you_mean
from arcloom.notation.node_tests import AllOf, AnyOf, NodeTest, is_feature, leaves
from arcloom.notation.statements import unquote
from arcloom.rules.logic import (
    Arithmetic,
    Attribute,
    Comparison,
    Constant,
    Count,
    Disjunction,
    Form,
    Handle,
    Holds,
    Lookup,
    Negation,
    Predicate,
    Structure,
    Term,
    Test,
    Truth,
    Use,
    bound_by,
    conjoin,
)
from arcloom.rules.program import WORD
from arcloom.rules.reading.scope import MisreadError, Reading
from arcloom.rules.reading.vocabulary import Syntax, subtrees, text_of, tokens
from arcloom.text.spelling import normalise

#: The fewest and the most arguments of each built-in name.
_SCANS = dict.fromkeys(("left", "right", "nearest_left", "nearest_right"), (2, 3))
_OF_TREE = dict.fromkeys(("head", "dominates", "leftmost", "rightmost", "crosses"), (2, 2))
_CONDITIONS = {**_SCANS, **_OF_TREE, "within": (2, 2), "next": (2, 2), "same_clause": (2, 2)}
_CONDITIONS |= {"between": (3, 3), "earlier": (3, 3), "agree": (3, 99)}
_MEASURES = {"distance": (2, 2), "sentences": (2, 2), "position": (1, 1)}
_NUMBERS = {**_MEASURES, "count": (2, 2), "abs": (1, 1), "log": (1, 1), "min": (2, 2), "max": (2, 2), "either": (2, 99)}


def read_term(reading: Reading, tree: Syntax, arguments: tuple[str, ...]) -> Term:
    """A relation term, in a condition or as the target of a result."""
    vocabulary, head = reading.vocabulary, subtrees(tree)[0]
    written = _names(reading, head)
    anything = any(token.type == "ANY" for token in written)
    names = [name for token in written if token.type != "ANY" for name in vocabulary.names(reading.statement, token)]
    tests = subtrees(tree)[1] if tree.children[2] is not None else None
    features = vocabulary.relation_test(reading.statement, tests) if tests else None
    for name in names:
        tested = [leaf.attribute for leaf in leaves(features)] if features and len(names) == 1 else []
        others = [*_CONDITIONS, *_NUMBERS, *vocabulary.definitions, *vocabulary.tables]
        vocabulary.check_relation(name, tested, reading.place(head), others)
    view = str(tree.children[0] or "plain")
    return Term(() if anything else tuple(names), features, view, arguments=arguments, source=reading.source(tree))


def _names(reading: Reading, tree: Syntax) -> list[Token]:
    if tree.data == "name":
        return tokens(tree)
    if tree.data not in ("group", "disjunction"):
        raise reading.error(tree, "expected a name, or names separated by '|'")
    return [name for part in subtrees(tree) for name in _names(reading, part)]


class ConditionReader:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.vocabulary = reading, reading.vocabulary

    def condition(self, tree: Syntax) -> Form:
        """The goal. After an error in one part the others are still read."""
        self.reading.step()
        try:
            return self._condition(tree)
        except MisreadError as error:
            self.vocabulary.report.error(error.place, error.message, error.hint)
            return conjoin([])

    def _condition(self, tree: Syntax) -> Form:
        source, parts = self.reading.source(tree), subtrees(tree)
        match tree.data:
            case "group" | "conjunction":
                return conjoin(map(self.condition, parts))
            case "disjunction":
                return Disjunction(parts=tuple(map(self.condition, parts)), source=source)
            case "negated":
                return Negation(parts=(self.condition(parts[0]),), source=source)
            case "variable":
                variable, goals = self._node(tree)
                return conjoin(goals or [Test(AllOf(()), arguments=(variable,))])
            case "comparison":
                return self._comparison(tree)
            case "predicate":
                return Holds(parts=(self._predicate(tree),), source=source)
            case "term":
                return self._term(tree)
        raise self.reading.error(tree, "expected a condition")

    def _node(self, tree: Syntax) -> tuple[str, list[Form]]:
        """An argument's variable, and the tests written on it."""
        reading = self.reading
        if tree.data == "variable":
            variable = reading.variable(tokens(tree)[0])
            goals: list[Form] = []
            for part in subtrees(tree):
                if part.data == "tests":
                    goals += reading.tests(variable, part)
                else:
                    goals.append(reading.category(variable, _names(reading, part), reading.source(tree)))
            return variable, goals
        variable = reading.new_node()
        if tree.data == "tests":
            return variable, reading.tests(variable, tree)
        if tree.data == "name" and tree.children == ["?"]:
            return variable, []
        raise reading.error(tree, "expected a node: a variable, '?' or tests in brackets")

    def _nodes(self, trees: list[Syntax]) -> tuple[tuple[str, ...], list[Form]]:
        read = [self._node(tree) for tree in trees]
        return tuple(variable for variable, _ in read), [goal for _, goals in read for goal in goals]

    def _words(self, trees: list[Syntax]) -> tuple[tuple[str, ...], list[Form]]:
        """Like `_nodes`, where words are wanted. A node of the pattern stands for its head word."""
        variables, goals = self._nodes(trees)
        words = [self.reading.new_node() if each in self.reading.pattern_nodes else each for each in variables]
        for variable, word in zip(variables, words, strict=True):
            goals += [Structure("head_word", arguments=(variable, word))] if word != variable else []
            goals.append(Test(WORD, arguments=(word,)))
        return tuple(words), goals

    def _call(self, tree: Syntax) -> tuple[str, str, list[Syntax]]:
        """What kind of thing a term's name stands for, the name, and the arguments."""
        layer, _, tests, *_ = tree.children
        head, *arguments = subtrees(tree)
        if layer or tests or head.data != "name" or tokens(head)[0].type != "NAME":
            return "relation", "", arguments[bool(tests) :]
        name, vocabulary = text_of(tokens(head)[0]), self.vocabulary
        definition = vocabulary.definitions.get(key := vocabulary.meaning(name, self.reading.statement))
        if definition and definition.parameters:
            name, kind, (fewest, most) = key, "definition", (len(definition.parameters),) * 2
        elif name in vocabulary.tables and any(map(_is_text, arguments)):
            keys, numeric = vocabulary.tables[name]
            kind, (fewest, most) = "table", (keys, keys + (not numeric)) if keys >= 0 else (1, 99)
        elif name in _CONDITIONS | _NUMBERS and (name == "within" or not vocabulary.is_relation(name)):
            kind, (fewest, most) = "built-in", (_CONDITIONS | _NUMBERS)[name]
        elif any(map(_is_text, arguments)):
            raise self.reading.error(head, f"unknown table '{name}'", did_you_mean(name, vocabulary.tables))
        else:
            return "relation", name, arguments
        if not fewest <= len(arguments) <= most:
            wanted = fewest if fewest == most else f"{fewest} or {most if most == fewest + 1 else 'more'}"
            raise self.reading.error(tree, f"'{name}' takes {wanted} argument{'s' * (most > 1)}, not {len(arguments)}")
        return kind, name, arguments

    def _term(self, tree: Syntax) -> Form:
        kind, name, arguments = self._call(tree)
        if kind == "table":
            return Holds(parts=(self._lookup(name, arguments),), source=self.reading.source(tree))
        if kind == "built-in":
            return self._built_in(tree, name, arguments)
        variables, goals = self._nodes(arguments)
        if kind == "definition":
            reader, body = self._enter(tree, name, variables)
            return conjoin([*goals, self._used(reader.condition(body), name, variables)])
        return conjoin([read_term(self.reading, tree, variables), *goals])

    def _used(self, form: Form, name: str, variables: tuple[str, ...]) -> Form:
        if isinstance(form, Truth):
            return replace(form, parts=(self._used(form.parts[0], name, variables),))
        parameters = self.vocabulary.definitions[name].parameters
        return replace(form, use=Use(name, dict(zip(parameters, variables, strict=True))))

    def _enter(self, tree: Syntax, name: str, variables: tuple[str, ...]) -> tuple[ConditionReader, Syntax]:
        if name in self.reading.inside:
            raise self.reading.error(tree, f"'{name}' is defined in terms of itself")
        statement, parameters, body = self.vocabulary.definitions[name]
        renamed = dict(zip(parameters, variables, strict=True))
        inner = replace(self.reading, statement=statement, renamed=renamed, inside=(*self.reading.inside, name))
        return ConditionReader(inner), body

    def _built_in(self, tree: Syntax, name: str, arguments: list[Syntax]) -> Form:
        source = self.reading.source(tree)
        if name in _NUMBERS:
            raise self.reading.error(tree, f"'{name}' is a number, not a condition", "compare it, as in '… <= 3'")
        if name in _OF_TREE:
            self.vocabulary.require_tree(name, source.place)
        if name == "agree":
            variables, goals = self._nodes(arguments[:2])
            for feature in arguments[2:]:
                attribute = self._attribute_name(_names(self.reading, feature)[0])
                values = tuple(Attribute(attribute, arguments=(variable,)) for variable in variables)
                goals.append(Comparison("agrees", parts=values, source=source))
            return conjoin(goals)
        if name == "within":
            variables, goals = self._nodes(arguments)
            return conjoin([Structure(name, arguments=variables, source=source), *goals])
        words, goals = self._words(arguments if name == "between" else arguments[:2])
        if name == "head":
            goal: Form = Term((), view="tree", arguments=words, source=source)
        elif name == "earlier":
            if arguments[2].data != "number" or not tokens(arguments[2])[0].isdigit():
                raise self.reading.error(arguments[2], "expected a whole number of sentences")
            goal = Structure(name, count=int(tokens(arguments[2])[0]), arguments=words, source=source)
        elif name in _SCANS:
            ends = words if name.endswith("left") else words[::-1]
            goal = Structure("left", self._barrier(name, arguments), arguments=ends, source=source)
        else:
            goal = Structure(name, arguments=words, source=source)
        return conjoin([*goals, goal])

    def _barrier(self, name: str, arguments: list[Syntax]) -> NodeTest | None:
        """What may not stand between the two words. For the nearest word, that includes any other like it."""
        barriers = []
        if name.startswith("nearest"):
            _, goals = self._node(arguments[1])
            barriers.append(AllOf(tuple(goal.test for goal in goals if isinstance(goal, Test))))
        for tree in arguments[2:]:
            if tree.data != "tests":
                raise self.reading.error(tree, "expected a barrier: tests in brackets")
            barriers.append(AllOf((self.vocabulary.node_test(self.reading.statement, tree),)))
        return AnyOf(tuple(barriers)) if barriers else None

    def _comparison(self, tree: Syntax) -> Form:
        source, operator, sides = self.reading.source(tree), str(tokens(tree)[0]), subtrees(tree)
        goals: list[Form] = []
        if any(side.data in ("variable", "tests") or side.children == ["?"] for side in sides):
            if operator in ("<=", ">="):
                raise self.reading.error(tokens(tree)[0], "nodes are compared with '<', '>', '=' or '!='")
            variables, goals = self._nodes(sides)
            name, ends = "before" if operator in "<>" else "same", variables[::-1] if operator == ">" else variables
            goal: Form = Structure(name, arguments=ends, source=source)
        else:
            values = tuple(map(self._value, sides))
            if any(map(self._has_text, values)) and operator not in ("=", "!="):
                raise self.reading.error(tree, "text is compared with '=' or '!='")
            if any(map(self._has_text, values)) and not all(map(self._may_be_text, values)):
                raise self.reading.error(tree, "text cannot be compared with a number")
            goal = Comparison("=" if operator == "!=" else operator, parts=values, source=source)
        if operator == "!=":
            goals += [Test(AllOf(()), arguments=(variable,)) for variable in bound_by(goal)]
            goal = Negation(parts=(goal,), source=source)
        return conjoin([*goals, goal])

    def _has_text(self, value: Form) -> bool:
        if isinstance(value, Lookup):
            return not self.vocabulary.tables[value.table].numeric
        return isinstance(value, Attribute) or (isinstance(value, Constant) and isinstance(value.value, str))

    def _may_be_text(self, value: Form) -> bool:
        return self._has_text(value) or (isinstance(value, Lookup) and self.vocabulary.tables[value.table].keys < 0)

    def number(self, tree: Syntax) -> Form:
        value = self._value(tree)
        if self._has_text(value):
            raise self.reading.error(tree, "expected a number, not text")
        return value

    def _value(self, tree: Syntax) -> Form:
        self.reading.step()
        value = self._bare_value(tree)
        # A number or a product keeps its own place through brackets and definitions, as `fit` rewrites it there.
        is_term = isinstance(value, Constant) or (isinstance(value, Arithmetic) and value.operator == "*")
        return value if is_term and value.source else replace(value, source=self.reading.source(tree))

    def _bare_value(self, tree: Syntax) -> Form:
        parts, source = subtrees(tree), self.reading.source(tree)
        match tree.data:
            case "group":
                return self._value(parts[0])
            case "number":
                digits = tokens(tree)[0].removesuffix("!")
                return Constant(float(digits) if "." in digits else int(digits))
            case "name" if tokens(tree)[0].type == "STRING":
                return Constant(text_of(tokens(tree)[0]))
            case "name":
                raise self.reading.error(tree, "expected a value", 'text is written in quotes, as in "of"')
            case "attribute":
                variable, dotted = tokens(tree)
                return Attribute(self._attribute_name(dotted), arguments=(self.reading.variable(variable),))
            case "arithmetic" | "negative":
                return Arithmetic(str(tokens(tree)[0]), parts=tuple(map(self.number, parts)))
            case "predicate":
                return self._predicate(tree)
            case "term" if value := self._computed(tree):
                return value
        return Truth(parts=(self.condition(tree),), source=source)

    def _computed(self, tree: Syntax) -> Form | None:
        """The value of a term that is no condition."""
        kind, name, arguments = self._call(tree)
        if kind == "table":
            wanted = self.vocabulary.tables[name].keys
            return self._lookup(name, arguments) if wanted in (-1, len(arguments)) else None
        if kind == "definition":
            variables, goals = self._nodes(arguments)
            reader, body = self._enter(tree, name, variables)
            is_bare = not goals and all(part.data == "variable" for part in arguments)
            return self._used(reader._value(body), name, variables) if is_bare else None
        if kind == "relation" or name not in _NUMBERS:
            return None
        if name in _MEASURES:
            return Arithmetic(name, arguments=tuple(map(self._bare_variable, arguments)))
        if name == "count":
            counted = self._bare_variable(arguments[0])
            goal = conjoin([Test(AllOf(()), arguments=(counted,)), self.condition(arguments[1])])
            return Count(arguments=(counted,), parts=(goal,))
        values = tuple(map(self.number, arguments))
        if name == "either" and not all(isinstance(value, Lookup) for value in values[:-1]):
            raise self.reading.error(tree, "'either' takes table lookups, then the number to use if all are missing")
        return Arithmetic(name, parts=values)

    def _bare_variable(self, tree: Syntax) -> str:
        if tree.data != "variable" or subtrees(tree):
            raise self.reading.error(tree, "expected a variable without tests")
        return self.reading.variable(tokens(tree)[0])

    def _attribute_name(self, token: Token) -> str:
        written = token.removeprefix(".")
        name = unquote(written) if written.startswith('"') else normalise(written)
        if is_feature(name):
            self.vocabulary.declarations.check_feature(name, None, self.reading.place(token), self.vocabulary.report)
        return name

    def _lookup(self, name: str, arguments: list[Syntax]) -> Form:
        for argument in arguments:
            if not _is_text(argument):
                raise self.reading.error(argument, "a table's key is quoted text, or an attribute such as #1.lemma")
        return Lookup(name, parts=tuple(map(self._value, arguments)))

    def _predicate(self, tree: Syntax) -> Form:
        values = (
            Handle(arguments=(self._bare_variable(part),)) if part.data == "variable" else self._value(part)
            for part in subtrees(tree)
        )
        return Predicate(text_of(tokens(tree)[0]), parts=tuple(values), source=self.reading.source(tree))


def _is_text(tree: Syntax) -> bool:
    return tree.data == "attribute" or (tree.data == "name" and tokens(tree)[0].type == "STRING")
