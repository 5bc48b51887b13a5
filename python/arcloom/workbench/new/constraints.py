"""Constraints read off a treebank: the tags that each category takes, and soft constraints on their neighbours.

They choose the function tags where there are no weights. Fitting sets their costs.
"""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product

from arcloom.workbench.fit.spelling import quoted, tag_text, written
from arcloom.workbench.new.usage import Names, Tagged, Usage

#: A category is offered the tags that it has this often, or in this share of its uses.
_FEWEST_USES, _RARE_SHARE = 2, 0.01
#: A feature's value gets costs of its own if so many words have it.
_FEWEST_WORDS = 30
#: So many of the commonest tags get soft constraints.
_CONSTRAINED_TAGS = 32
#: Shares of a tag's links: that make a category its head's, and above which the head is in its clause, or beside it.
_HEAD_SHARE, _IN_CLAUSE, _ADJACENT = 0.05, 0.8, 0.4
#: Two tags avoid each other if they meet less than this share as often as their categories would have them meet,
#: and that would be at least so many times.
_AVOIDED_SHARE, _FEWEST_MEETINGS = 0.4, 2.0
#: Relations of Universal Dependencies: those inside a noun phrase, past which a neighbour is sought; and those that a
#: clause seldom has twice.
_ATTRIBUTES, _ONCE = ("det", "amod", "nummod", "compound", "nmod:poss"), ("nsubj", "obj")
_FITS_AN_EXAMPLE = re.compile(r'[^\s,;\[\]"]+')


class DerivedConstraints:
    def __init__(self, sentences: Sequence[Tagged], usages: Mapping[str, Usage], names: Names) -> None:
        self._sentences, self._usages, self._names = sentences, usages, names
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for tag, usage in usages.items():
            for category, count in usage.categories.items():
                counts[category][tag] = count
        #: By category, its tags' counts. Any word may be the root, so that every sentence has an analysis.
        self._offers = {
            category: {tag: n for tag, n in own.most_common() if n >= _FEWEST_USES or n >= _RARE_SHARE * own.total()}
            | {"root": own["root"] or 1}
            for category, own in sorted(counts.items())
            if category
        }
        #: For the examples, a category that takes each tag but the root's.
        self._bearers = {
            tag: category
            for tag, usage in usages.items()
            for category, _ in reversed(usage.categories.most_common())
            if usage.function.side and tag in self._offers.get(category, ()) and _FITS_AN_EXAMPLE.fullmatch(tag)
        }
        self._constrained = list(self._bearers)[:_CONSTRAINED_TAGS] if len(self._bearers) > 2 else []

    def parts(self, *, is_fitted: bool) -> dict[str, str]:
        """The parts of the constraints files that depend on the treebank."""
        soft = [*self._head_constraints(), *self._neighbour_constraints(), *self._once_constraints()]
        return {
            "maps": "\n\n".join(self._maps()),
            "additions": "\n".join(f"map {{{test}}} += ;" for test in self._kinds_of_word() if is_fitted),
            "two_words": _input([next(iter(self._bearers.values()), "_")] * 2),
            "soft": "\n\n".join(soft if is_fitted else []),
        }

    def _maps(self) -> Iterator[str]:
        for category, counts in self._offers.items():
            total = sum(counts.values())
            listed = " ".join(f"{tag_text(t)}({written(round(math.log(total / n), 1))})" for t, n in counts.items())
            shown = next(tag for tag in counts if _FITS_AN_EXAMPLE.fullmatch(tag))
            yield (
                f"{self._names.new(f'{category} tags')}: map {{{tag_text(category)}}} = {listed} ;\n"
                f"example {_input([category] * (1 if shown == 'root' else 2))} accepts a/{shown} ;"
            )

    def _kinds_of_word(self) -> list[str]:
        values = Counter(
            f"{name}={value}"
            for tree, _ in self._sentences
            for word in tree.words
            for name, own in word.features.items()
            for value in own.split(",")
        )
        common = [pair for pair in sorted(values) if values[pair] >= _FEWEST_WORDS and re.fullmatch(r"\w+=\w+", pair)]
        return [*map(tag_text, self._offers), *common]

    def _head_constraints(self) -> Iterator[str]:
        for tag in self._constrained:
            usage = self._usages[tag]
            heads = [name for name in usage.usual_heads if usage.head_categories[name] >= _HEAD_SHARE * usage.count]
            gaps = {"in clause": ".."} if usage.inside_clause >= _IN_CLAUSE * usage.count else {"in sentence": "..."}
            gaps |= {"adjacent": "%"} if usage.adjacent >= _ADJACENT * usage.count else {}
            for title, gap in gaps.items() if heads else ():
                is_left = usage.function.side == "<"
                context = f"{_word(heads)} {gap} _" if is_left else f"_ {gap} {_word(heads)}"
                rival = [tag, "root"] if is_left else ["root", tag]
                yield self._soft(f"{usage.title()} {title}", f"{_word([tag])} => {context}", rival, tag)

    def _neighbour_constraints(self) -> Iterator[str]:
        inner = [
            tag
            for tag, usage in self._usages.items()
            if usage.function.side == ">" and {usage.relation, usage.function.label}.intersection(_ATTRIBUTES)
        ]
        met, expected = self._meetings(inner)
        gap = f"[ % {_word(inner)} ]* %" if inner else "%"
        for tag in self._constrained:
            avoided = [
                other
                for other in self._usages
                if _AVOIDED_SHARE * expected[other, tag] > met[other, tag] and expected[other, tag] >= _FEWEST_MEETINGS
            ]
            if shown := [other for other in avoided if other in self._bearers]:
                rule = f"never {_word(avoided)} {gap} {_word([tag])}"
                yield self._soft(f"{self._usages[tag].title()} neighbours", rule, [shown[0], tag, "root"], tag)

    def _meetings(self, inner: Sequence[str]) -> tuple[Counter[tuple[str, str]], defaultdict[tuple[str, str], float]]:
        """How often one tag follows another, and how often it would if only the words' categories counted."""
        met: Counter[tuple[str, str]] = Counter()
        categories: Counter[tuple[str, str]] = Counter()
        for tree, tags in self._sentences:
            outer = [(word.category, tag) for word, tag in zip(tree.words, tags, strict=True) if tag not in inner]
            met.update(pairwise(tag for _, tag in outer))
            categories.update(pairwise(category for category, _ in outer))
        shares: defaultdict[str, list[tuple[str, float]]] = defaultdict(list)
        for category, counts in self._offers.items():
            total = sum(count for tag, count in counts.items() if tag not in inner)
            shares[category] = [(tag, count / total) for tag, count in counts.items() if tag not in inner]
        expected: defaultdict[tuple[str, str], float] = defaultdict(float)
        for (first, second), count in categories.items():
            for (tag, share), (following, its_share) in product(shares[first], shares[second]):
                expected[tag, following] += count * share * its_share
        return met, expected

    def _once_constraints(self) -> Iterator[str]:
        for relation in _ONCE:
            tags = [tag for tag in self._constrained if self._usages[tag].relation == relation]
            if tags:
                rule = f"never {_word(tags)} .. {_word(tags)}"
                yield self._soft(f"one {relation}", rule, [tags[0], tags[0], "root"], *tags)

    def _soft(self, title: str, rule: str, rival: Sequence[str], *charged: str) -> str:
        """In the example's better analysis the last charged word is the root, and the rival's root has another tag."""
        spare = next(tag for tag in self._bearers if tag not in charged)
        last = max(place for place, tag in enumerate(rival) if tag in charged)
        better = ["root" if place == last else spare if tag == "root" else tag for place, tag in enumerate(rival)]
        sides = (", ".join(map("{}/{}".format, "abc", tags)) for tags in (better, rival))
        words = _input([self._bearers[spare if tag == "root" else tag] for tag in rival])
        return f"{self._names.new(title)}: cost 1/0 {rule} ;\nexample {words} prefers {' over '.join(sides)} ;"


def _word(symbols: Sequence[str]) -> str:
    return f"{{{' | '.join(map(tag_text, symbols))}}}"


def _input(categories: Sequence[str]) -> str:
    """The words a, b and c, of these categories."""
    words = list(zip("abc", categories, strict=False))
    if all(category.isalnum() for category in categories):
        return "tagged " + quoted(" ".join(f"{form}/{category}" for form, category in words))
    rows = (f"{n} {form} {form} {category} _ _ _ _ _ _" for n, (form, category) in enumerate(words, 1))
    return "conllu " + " ".join(map(quoted, rows))
