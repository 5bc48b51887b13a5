"""Turning a tree pattern into goals. Each element is a node between two gaps, and neighbours share a gap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lark import Token, Tree

from arcloom.notation.node_tests import AllOf, AnyOf, Has, NodeTest, Not
from arcloom.rules.logic import Disjunction, Form, Negation, Repetition, Structure, Test, conjoin, mentioned
from arcloom.rules.masks import as_test
from arcloom.rules.program import CLOSES_DOCUMENT, FIRST, LAST, NODE, OPENS_DOCUMENT, WHOLE_DOCUMENT, WORD
from arcloom.rules.reading.scope import Reading
from arcloom.rules.reading.vocabulary import Syntax, subtree, subtrees, text_of, tokens


def read_pattern(reading: Reading, tree: Syntax) -> tuple[list[Form], int]:
    """The pattern's goals inside a sentence, then over sentences if it can match there, and how many it can span."""
    items = _trimmed(subtrees(subtrees(_without_counts(reading, tree))[0]), at_start=True)
    reader = _PatternReader(reading)
    bodies = [conjoin(reader.sequence(items, None, None, over_sentences=False))]
    if not any(map(_names_sentence, items)) or not all(map(_fits_sentences, items)) or _longest(items) < 2:
        return bodies, 0
    bodies.append(conjoin(reader.sequence(items, None, None, over_sentences=True)))
    return bodies, min(_longest(items) - 1, WHOLE_DOCUMENT)


def _without_counts(reading: Reading, tree: Syntax) -> Syntax:
    """Write `A{2,4}` as `(A, A, (A, (A)?)?)`, and `A{2,}` as `(A, A, A*)`."""
    children = [_without_counts(reading, child) if isinstance(child, Tree) else child for child in tree.children]
    tree = Tree(tree.data, children, tree.meta)
    if tree.data != "repetition" or tokens(tree)[0].type != "COUNTS":
        return tree
    (item,), bounds = subtrees(tree), [bound.strip() for bound in tokens(tree)[0][1:-1].split(",")]
    fewest, most = int(bounds[0]), int(bounds[-1]) if bounds[-1] else None
    if most is not None and most < max(fewest, 1):
        raise reading.error(tree, "the count must allow at least one, with the smaller number first")
    if any(item.scan_values(lambda value: isinstance(value, Token) and value.type == "VARIABLE")):
        raise reading.error(tree, "a variable cannot stand inside a repetition")
    for _ in range(most or fewest):
        reading.step()

    def group(items: list[Syntax]) -> Syntax:
        return Tree("node", [Tree("choice", [Tree("sequence", list(items), tree.meta)], tree.meta)], tree.meta)

    rest: list[Syntax] = [Tree("repetition", [item, Token("STAR", "*")], tree.meta)] if most is None else []
    for _ in range((most or fewest) - fewest):
        rest = [Tree("repetition", [group([item, *rest]), Token("ANY", "?")], tree.meta)]
    return group([item] * fewest + rest)


def _alternatives(item: Syntax) -> list[list[Syntax]]:
    choice = subtree(item, "choice") if item.data == "node" else None
    return [subtrees(sequence) for sequence in subtrees(choice)] if choice else []


def _is_one_node(item: Syntax) -> bool:
    return item.data != "repetition" and all(len(items) == 1 and _is_one_node(*items) for items in _alternatives(item))


def _can_be_empty(item: Syntax) -> bool:
    if item.data == "repetition":
        return tokens(item)[0] != "+" or _can_be_empty(subtrees(item)[0])
    return any(all(map(_can_be_empty, items)) for items in _alternatives(item))


def _trimmed(items: list[Syntax], *, at_start: bool) -> list[Syntax]:
    """Without what may be absent at an open end: it decides nothing."""
    required = [index for index, item in enumerate(items) if not _can_be_empty(item)]
    return items[required[0] if at_start else 0 : required[-1] + 1] if required else []


def _categories(item: Syntax) -> list[Token]:
    return [token for token in tokens(item) if token.type in ("NAME", "STRING", "SET")] if item.data == "node" else []


def _names_sentence(item: Syntax) -> bool:
    if item.data == "repetition":
        return _names_sentence(subtrees(item)[0])
    named = any(text_of(token) == "S" for token in _categories(item))
    return named or any(_names_sentence(inner) for items in _alternatives(item) for inner in items)


def _fits_sentences(item: Syntax) -> bool:
    if item.data == "repetition":
        return _can_be_empty(item) or _fits_sentences(subtrees(item)[0])
    if alternatives := _alternatives(item):
        return any(all(map(_fits_sentences, items)) for items in alternatives)
    return not _categories(item) or _names_sentence(item)


def _longest(items: Sequence[Syntax]) -> int:
    """The most sentences that the items can match."""
    total = 0
    for item in items:
        if item.data == "repetition":
            total += _longest(subtrees(item)) * (1 if tokens(item)[0] == "?" else 2 * WHOLE_DOCUMENT)
        else:
            total += max(map(_longest, _alternatives(item)), default=int(_fits_sentences(item)))
    return total


def _is_anything(item: Syntax) -> bool:
    return item.data == "repetition" and item.children[1] in ("*", "+") and subtrees(item)[0].children == ["?"]


def _among_sentences(test: NodeTest) -> NodeTest:
    """Let `first` and `last` hold of a document's first and last sentences."""
    if isinstance(test, Has):
        return {FIRST: AnyOf((FIRST, OPENS_DOCUMENT)), LAST: AnyOf((LAST, CLOSES_DOCUMENT))}.get(test, test)
    if isinstance(test, Not):
        return Not(_among_sentences(test.test))
    return replace(test, tests=tuple(map(_among_sentences, test.tests)))


class _PatternReader:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading

    def sequence(self, items: list[Syntax], start: str | None, end: str | None, over_sentences: bool) -> list[Form]:
        """An end that is None is open."""
        gaps = [start, *(self.reading.new_gap() for _ in items[1:]), end]
        steps = zip(items, gaps, gaps[1:], strict=False)
        return [goal for item, left, right in steps for goal in self._item(item, left, right, over_sentences)]

    def _item(self, item: Syntax, start: str | None, end: str | None, over_sentences: bool) -> list[Form]:
        source = self.reading.source(item)
        if _is_one_node(item):
            node, goals = self._node(item)
            suffix = "_sentence" if over_sentences else ""
            if start:
                goals.append(Structure("starts" + suffix, arguments=(start, node), source=source))
            if end:
                goals.append(Structure("ends" + suffix, arguments=(node, end), source=source))
            return goals
        if item.data == "repetition":
            return self._repetition(
                item, start or self.reading.new_gap(), end or self.reading.new_gap(), over_sentences
            )
        if len(item.children) > 1:
            raise self.reading.error(item, "only a choice between single nodes can be tested or bound as a whole")
        branches = [conjoin(self.sequence(items, start, end, over_sentences)) for items in _alternatives(item)]
        return [Disjunction(parts=tuple(branches), source=source) if len(branches) > 1 else branches[0]]

    def _repetition(self, item: Syntax, start: str, end: str, over_sentences: bool) -> list[Form]:
        source, repeated, sign = self.reading.source(item), subtrees(item)[0], tokens(item)[0]
        if sign == "?":
            absent = Structure("same_gap_between_sentences" if over_sentences else "same", arguments=(start, end))
            present = conjoin(self._item(repeated, start, end, over_sentences))
            return [Disjunction(parts=(absent, present), source=source)]
        goals: list[Form] = []
        if sign == "+":
            middle = self.reading.new_gap()
            goals, start = self._item(repeated, start, middle, over_sentences), middle
        gaps = self.reading.new_gap(), self.reading.new_gap()
        body = conjoin(self._item(repeated, *gaps, over_sentences))
        if any(variable.startswith("#") for variable in mentioned(body)):
            raise self.reading.error(item, "a variable cannot stand inside a repetition")
        if _is_one_node(repeated) and not over_sentences and (test := self._plain_test(repeated)):
            return [*goals, Structure("skip", test.test, arguments=(start, end), source=source)]
        return [*goals, Repetition(body, gaps, over_sentences, arguments=(start, end), source=source)]

    def _plain_test(self, item: Syntax) -> Test | None:
        """The item as one test, unless it looks at daughters."""
        node = self.reading.new_node()
        return as_test(conjoin([Test(AllOf(()), arguments=(node,)), *self._describe(item, node)[1]]))

    def _node(self, item: Syntax) -> tuple[str, list[Form]]:
        """A variable for the node that the item matches, and what is said about it."""
        inner = item
        while inner.data == "other":
            inner = subtrees(inner)[0]
        own = [token for token in tokens(inner) if token.type == "VARIABLE"]
        node = self.reading.variable(own[0]) if own else self.reading.new_node()
        bindings, description = self._describe(item, node)
        return node, [Test(NODE, arguments=(node,)), *description, *bindings]

    def _describe(self, item: Syntax, node: str) -> tuple[list[Form], list[Form]]:
        """The goals that bind further variables to the node or its head, and those that test it."""
        reading, source = self.reading, self.reading.source(item)
        if not _is_one_node(item) or (item.data == "other" and not _is_one_node(subtrees(item)[0])):
            raise reading.error(item, "'~' applies to a single node")
        if item.data == "other":
            bound, tested = self._describe(subtrees(item)[0], node)
            return bound, [Negation(parts=(conjoin(tested or [Test(NODE, arguments=(node,))]),), source=source)]
        bindings: list[Form] = []
        goals = [reading.category(node, [name], source) for name in _categories(item)]
        subject = node
        for child in item.children:
            if isinstance(child, Token):
                if child.type == "VARIABLE":
                    subject = node
                    reading.pattern_nodes.add(variable := reading.variable(child))
                    if variable != node:
                        bindings += [Test(NODE, arguments=(variable,)), Structure("same", arguments=(node, variable))]
            elif child.data == "head_binding":
                subject = reading.variable(tokens(child)[0])
                bindings.append(Test(WORD, arguments=(subject,)))
                bindings.append(Structure("head_word", arguments=(node, subject), source=source))
            elif child.data == "tests":
                tests = reading.tests(subject, child)
                goals += map(self._for_sentence, tests) if subject == node and _names_sentence(item) else tests
            elif child.data == "choice":
                goals.append(self._choice(item, node))
            else:
                goals += self._daughters(child, node)
        return bindings, goals

    @staticmethod
    def _for_sentence(goal: Form) -> Form:
        return replace(goal, test=_among_sentences(goal.test)) if isinstance(goal, Test) else goal

    def _choice(self, item: Syntax, node: str) -> Form:
        branches = []
        for (alternative,) in _alternatives(item):
            bindings, goals = self._describe(alternative, node)
            branches.append(conjoin([*goals, *bindings] or [Test(AllOf(()), arguments=(node,))]))
        return Disjunction(parts=tuple(branches), source=self.reading.source(item)) if branches[1:] else branches[0]

    def _daughters(self, tree: Syntax, mother: str) -> list[Form]:
        source = self.reading.source(tree)
        items = _trimmed(subtrees(subtrees(tree)[0]), at_start=False)
        if len(items) > 1 and _is_anything(items[0]) and _is_one_node(items[1]):
            node, goals = self._node(items[1])
            goals.insert(0, Structure("daughter", arguments=(mother, node), source=source))
            if not _can_be_empty(items[0]):
                goals.append(Test(Not(FIRST), arguments=(node,), source=self.reading.source(items[0])))
            if items[2:]:
                gap = self.reading.new_gap()
                goals += [Structure("ends", arguments=(node, gap)), *self.sequence(items[2:], gap, None, False)]
            return goals
        gap = self.reading.new_gap()
        return [Structure("opens", arguments=(mother, gap), source=source), *self.sequence(items, gap, None, False)]
