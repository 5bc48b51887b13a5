"""Dependency rules read off a treebank: for each function tag, which words its head may be.

A rule looks for the nearest fit head on the side that the tag points to. A kind of word is fit if the treebank's links
end at it often enough, compared with how often they pass it by.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from arcloom.model import split_label
from arcloom.training.functions import Function
from arcloom.training.gold import NO_HEAD, GoldTree
from arcloom.training.settings import Training
from arcloom.workbench.new.statements import item, quoted, statement, wrapped

#: A category is fit if links end at this share of its words that they reach.
_CATEGORY_SHARE = 0.1
#: Among words of the fit categories, a function tag is unfit below this share, if it was passed by so often.
_FUNCTION_SHARE, _FEWEST_PASSES = 0.3, 4
#: A rule prefers the word's own clause if this share of its links stay inside it.
_CLAUSE_SHARE = 0.9


class _Kind(NamedTuple):
    category: str
    tag: str


@dataclass(slots=True)
class _Uses:
    """What the links of one function tag do."""

    function: Function
    count: int = 0
    length: int = 0
    inside_clause: int = 0
    heads: Counter[_Kind] = field(default_factory=Counter)
    passed: Counter[_Kind] = field(default_factory=Counter)
    #: Pairs of a dependent and its head, each as a form and its kind.
    pairs: Counter[tuple[str, _Kind, str, _Kind]] = field(default_factory=Counter)


def attachment_rules(trees: Sequence[GoldTree], training: Training, inventory: Collection[str]) -> dict[str, str]:
    """The `tree` statement and the rules, for the template."""
    tagged = [(tree, training.functions.tags(tree, inventory)) for tree in trees]
    uses: dict[str, _Uses] = {}
    for tree, tags in tagged:
        _count_links(tree, tags, training, uses)
    order = sorted(uses, key=lambda tag: (uses[tag].length / uses[tag].count, tag))
    ranks = {tag: rank for rank, tag in enumerate(order)}
    for tree, tags in tagged:
        _count_passes(tree, tags, ranks, uses)
    relations = sorted({split_label(use.function.label)[0] for use in uses.values()} | {"punct"})
    names: Counter[str] = Counter()
    return {
        "tree": statement("tree[projective]", map(item, relations)),
        "rules": "\n\n".join("\n".join(_rule(tag, uses[tag], names)) for tag in order),
    }


def _count_links(tree: GoldTree, tags: list[str], training: Training, uses: dict[str, _Uses]) -> None:
    clauses = _clause_numbers(training.clauses.boundaries(tree))
    for place, (function, head) in enumerate(zip(training.functions.functions(tree), tree.heads, strict=True)):
        while function and str(function) != tags[place]:
            function = function.coarser()
        if not function or not function.side:
            continue
        use = uses.setdefault(tags[place], _Uses(function))
        word, governor = tree.words[place], tree.words[head]
        kind = _Kind(governor.category, tags[head])
        use.count += 1
        use.length += abs(head - place)
        use.inside_clause += clauses[head] == clauses[place]
        use.heads[kind] += 1
        use.pairs[word.form.lower(), _Kind(word.category, tags[place]), governor.form.lower(), kind] += 1


def _clause_numbers(boundaries: Sequence[str]) -> list[int]:
    numbers, open_clauses = [], [0]
    for place, boundary in enumerate(boundaries):
        if boundary == "@<":
            open_clauses.append(place)
        elif boundary == "@>":
            open_clauses.pop()
        elif boundary == "@/":
            open_clauses[-1] = place
        numbers.append(open_clauses[-1])
    return numbers


def _count_passes(tree: GoldTree, tags: list[str], ranks: dict[str, int], uses: dict[str, _Uses]) -> None:
    """Words under a link of an earlier rule are out of reach, so passing them by says nothing."""
    spans = [(ranks[tag], *sorted((place, tree.heads[place]))) for place, tag in enumerate(tags) if tag in ranks]
    for place, tag in enumerate(tags):
        if tag in ranks and tree.heads[place] != NO_HEAD:
            first, last = sorted((place, tree.heads[place]))
            changes = [0] * (last - first + 1)
            for rank, start, end in spans if last - first > 1 else ():
                if rank < ranks[tag] and first <= start and end <= last and place not in (start, end):
                    changes[start - first + 1] += 1
                    changes[end - first] -= 1
            between = zip(range(first + 1, last), list(accumulate(changes))[1:], strict=False)
            uses[tag].passed.update(_Kind(tree.words[at].category, tags[at]) for at, depth in between if not depth)


def _fit_heads(use: _Uses) -> tuple[list[str], list[str]]:
    """The categories that the head may have, and the function tags that it may not."""

    def totals(part: int, categories: Collection[str] | None) -> Iterator[Counter[str]]:
        for kinds in use.heads, use.passed:
            counts: Counter[str] = Counter()
            for kind, count in kinds.items():
                counts[kind[part]] += count if categories is None or kind.category in categories else 0
            yield counts

    ended, passed = totals(0, None)
    categories = [name for name, count in ended.most_common() if count >= _CATEGORY_SHARE * (count + passed[name])]
    categories = categories or [ended.most_common(1)[0][0]]
    ended, passed = totals(1, categories)
    unfit = [
        tag
        for tag, count in passed.most_common()
        if tag and count >= _FEWEST_PASSES and ended[tag] < _FUNCTION_SHARE * (count + ended[tag])
    ]
    return [category for category in categories if category], unfit


def _rule(tag: str, use: _Uses, names: Counter[str]) -> Iterator[str]:
    function = use.function
    categories, unfit = _fit_heads(use)
    tests = [f"{test}{_choice(values)}" for test, values in (("cat:", categories), ("fn:~", unfit)) if values]
    head = f"#1[{', '.join(tests)}]" if tests else "#1"
    name, subtypes = split_label(function.label)
    result = item(name) + (f"[{','.join(map(item, subtypes))}]" if subtypes else "")
    side, order = ("left", "after") if function.side == "<" else ("right", "before")
    score = (
        " score near(#1,#2)" if use.inside_clause >= _CLAUSE_SHARE * use.count and use.length > 3 * use.count else ""
    )
    title = "-".join(re.findall(r"\w+", f"{function.label} {order} {function.head.lower() or 'head'}"))
    names[title] += 1
    title += f"-{names[title]}" if names[title] > 1 else ""
    yield wrapped(f"{title}: if ({side}(#2[fn:{item(tag)}], {head})) {result}(#1,#2){score} ;")
    for (form, kind, head_form, head_kind), _ in use.pairs.most_common():
        # A head that pointed back at the dependent might be attached to it first.
        points_back = ">" in head_kind.tag if function.side == "<" else "<" in head_kind.tag
        is_fit = head_kind.category in categories and head_kind.tag not in unfit and not points_back
        symbols = [*kind, *head_kind]
        if is_fit and form != head_form and (form + head_form).isalpha() and all(item(s) == s for s in symbols):
            words = [" ".join([quoted(form), *kind]), " ".join([quoted(head_form), *head_kind])]
            lattice = f"(@@ {' @ '.join(words[::-1] if function.side == '<' else words)} @@)"
            if item(name) == name:
                yield f"example lattice {quoted(lattice)} has {result}({head_form},{form}) ;"
            return


def _choice(values: Sequence[str]) -> str:
    return item(values[0]) if len(values) == 1 else f"({' | '.join(map(item, values))})"
