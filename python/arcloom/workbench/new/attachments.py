"""Dependency rules read off a treebank: one for each function tag, which scores the heads on the side it points to.

A score starts with every term that might matter, most of them at 0. Fitting sets them, and drops those that do not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from arcloom.model import split_label
from arcloom.workbench.fit.spelling import item, quoted, statement, tag_text
from arcloom.workbench.new.usage import PUNCT, Names, Usage

#: Words with a tag are minor if no more than this share of them have dependents.
_MINOR_SHARE = 0.15
#: A score asks about this many of the tags that heads have, and of those that links pass, if they are seen so often.
_TAGS_ASKED, _FEWEST_USES = 3, 4
#: Where this share of a tag's links join neighbours, its score does not ask what lies between.
_ADJACENT_SHARE = 0.7
#: The relations of Universal Dependencies that have a part of their own in the rules.
_CONJ, _CC = "conj", "cc"
_MARKED, _MARKERS = ("obl", "nmod", "acl", "advcl"), ("case", "mark")
_CLAUSAL = ("root", "ccomp", "advcl", "csubj", "parataxis", "acl", "xcomp")
_AGREEING = ("Case", "Number", "VerbForm")


def attachment_rules(
    usages: Mapping[str, Usage], features: Collection[str], names: Names, *, is_fitted: bool
) -> dict[str, str]:
    """The parts of the rule files that depend on the treebank."""
    linking = {tag: usage for tag, usage in usages.items() if usage.function.side}
    relations = sorted({usage.relation for usage in usages.values() if usage.function.side} | {PUNCT})
    minor = [tag for tag, usage in usages.items() if tag != "root" and usage.governing <= _MINOR_SHARE * usage.count]
    classes = {
        "minor": minor,
        "clausal": [tag for tag, usage in usages.items() if usage.relation in _CLAUSAL],
        "conjunct": [tag for tag, usage in usages.items() if usage.relation == _CONJ],
        "before_head": [tag for tag, usage in usages.items() if usage.function.side == ">"],
    }
    rules = [
        _rule(tag, linking[tag], names, _terms(tag, linking[tag], relations, features) if is_fitted else [], relations)
        for tag in _order(linking)
    ]
    markers = _choice([name for name in _MARKERS if name in relations] or [PUNCT])
    return {
        "tree": statement("tree[projective]", map(item, relations)),
        "classes": "\n".join(f"define {name} = [{_has_tag(tags)}] ;" for name, tags in classes.items()),
        "markers": markers,
        "rules": "\n\n".join(rules),
        "punct": f"fn:{PUNCT} | " if PUNCT in usages else "",
        "mark_terms": _sum(_mark_terms(usages[PUNCT]) if is_fitted and PUNCT in usages else []),
        "strays": "\n\n".join(_stray_rules(linking.values(), names)),
    }


def _order(usages: Mapping[str, Usage]) -> list[str]:
    """Short links first, but a conjunction after the conjuncts that it stands between."""
    lengths = {tag: usage.length / usage.count for tag, usage in usages.items()}
    longest = max((lengths[tag] for tag in usages if usages[tag].relation == _CONJ), default=0.0)
    lengths |= {tag: max(lengths[tag], longest + 0.01) for tag in usages if usages[tag].relation == _CC}
    return sorted(usages, key=lambda tag: (lengths[tag], tag))


def _terms(tag: str, usage: Usage, relations: Collection[str], features: Collection[str]) -> Iterator[str]:
    label, side = quoted(usage.function.label), quoted(usage.function.side)
    yield f"log(0.02 + head_categories({label}, {side}, #2.cat, #1.cat))"
    yield f"governors({label}, #1.lemma, #1.cat)"
    if _is_marked(usage, relations):
        yield "markers(#1.lemma, #1.cat, #3.lemma)"
    is_long = usage.adjacent < _ADJACENT_SHARE * usage.count
    yield from ("same_clause(#1,#2)", "majors_between(#1,#2)", "between(#1,#2,[clausal])") if is_long else ()
    yield from (
        "(#1[minor])",
        "(#1[clausal])",
        "(#1[before_head])",
        "(#1[fn:root])",
        f"between(#1,#2,[fn:{item(tag)}])",
    )
    yield from (f"(#1.{name} = #2.{name})" for name in _AGREEING if name in features)
    if usage.relation in (_CONJ, _CC):
        yield from ("(#1.cat = #2.cat)", "next(#1,[punctuation])", "same_marker(#1,#2)")
    for relation in (usage.relation, "cop", *_MARKERS[:1]):
        if relation in relations and item(relation) == relation:
            yield f"{relation}(#1,?)"
    yield from (f"(#1[fn:{item(name)}])" for name in _common(usage.head_tags) + _common(usage.passed_tags))


def _mark_terms(usage: Usage) -> Iterator[str]:
    yield from ("span(#1,#2)", "(#1 < #2)", "(#1[clausal])", "between(#1,#2,[punctuation])")
    for order in ("#1 < #2", "#2 < #1"):
        yield from (f"({order} & #1[fn:{item(name)}])" for name in _common(usage.head_tags, 3 * _TAGS_ASKED))


def _common(tags: Counter[str], most: int = _TAGS_ASKED) -> list[str]:
    return [tag for tag, count in tags.most_common(most) if tag and count >= _FEWEST_USES]


def _sum(terms: Iterable[str]) -> str:
    return "".join(f" + 0 * {term}" for term in dict.fromkeys(terms))


def _is_marked(usage: Usage, relations: Collection[str]) -> bool:
    return usage.relation in _MARKED and any(name in relations for name in _MARKERS)


def _rule(tag: str, usage: Usage, names: Names, terms: Iterable[str], relations: Collection[str]) -> str:
    heads, result = usage.usual_heads, _result(usage.function.label)
    head = f"#1[cat:{_choice(heads)}]" if heads else "#1"
    condition = f"{'left' if usage.function.side == '<' else 'right'}(#2[fn:{item(tag)}], {head}, [fn:root])"
    condition += " & marker(#2,#3)" if _is_marked(usage, relations) else ""
    start = {_CONJ: " - 2 * (#1[conjunct])", _CC: " + 0.5 * (#1[conjunct])"}.get(usage.relation, "")
    pairs = [pair for pair, _ in usage.pairs.most_common() if pair[2] in heads]
    form, head_form, category = pairs[0] if pairs else ("word", "head", heads[0] if heads else "")
    words = [_word(form, usage.categories.most_common(1)[0][0], tag), _word(head_form, category, "root")]
    score = f"likely(#1,#2) - span(#1,#2){start}{_sum(terms)}"
    return f"{names.new(usage.title())}: if ({condition}) {result}(#1,#2) score {score} ;\n" + _example(
        words[::-1] if usage.function.side == "<" else words, result, head_form, form
    )


def _stray_rules(usages: Collection[Usage], names: Names) -> Iterator[str]:
    """Each category's commonest relation."""
    counts: Counter[tuple[str, str]] = Counter()
    for usage in usages:
        counts.update({(category, usage.relation): count for category, count in usage.categories.items() if category})
    commonest = {category: relation for (category, relation), _ in reversed(counts.most_common())}
    for relation in sorted(set(commonest.values())):
        categories = sorted(category for category in commonest if commonest[category] == relation)
        condition = f"#2[~attached, cat:{_choice(categories)}, ~punctuation] & #1[~punctuation]"
        example = _example(
            [_word("head", "", "root"), _word("word", categories[0], "")], item(relation), "head", "word"
        )
        name = names.new(f"stray {relation}")
        yield f"{name}: if ({condition}) crossing {item(relation)}(#1,#2) score host(#1,#2) ;\n{example}"


def _result(label: str) -> str:
    name, subtypes = split_label(label)
    return item(name) + (f"[{','.join(map(item, subtypes))}]" if subtypes else "")


def _word(form: str, category: str, tag: str) -> str:
    return " ".join([quoted(form), *map(tag_text, filter(None, (category, tag)))])


def _example(words: Sequence[str], result: str, head: str, dependent: str) -> str:
    lattice = quoted(f"(@@ {' @ '.join(words)} @@)")
    return f"example lattice {lattice} has {'?' if chr(34) in result else result}({head},{dependent}) ;"


def _has_tag(tags: Sequence[str]) -> str:
    """No word passes the test of an empty list."""
    return f"fn:{_choice(tags)}" if tags else "fn:root, fn:~root"


def _choice(values: Sequence[str]) -> str:
    return item(values[0]) if len(values) == 1 else f"({' | '.join(map(item, values))})"
