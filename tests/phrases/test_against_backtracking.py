"""Random grammars and sentences, run by the cascade and by a backtracking matcher that follows the manual."""

import random
from collections import Counter

import pytest

from arcloom.model import Phrase
from arcloom.phrases import stage as stage_module
from arcloom.phrases.running import transducer

ELEMENTS = {
    "A": lambda n: n.category == "A",
    "B": lambda n: n.category == "B",
    "X": lambda n: n.category == "X",
    "Y": lambda n: n.category == "Y",
    ".": lambda n: True,
    "~A": lambda n: n.category != "A",
    ".[f]": lambda n: "f" in n.features,
    "A[f:~ | fn:t]": lambda n: n.category == "A" and ("f" not in n.features or n.head.function == "t"),
    ".[fn:t]": lambda n: bool(n.head) and n.head.function == "t",
}
#: Each as (target, index, source).
ANNOTATIONS = {
    "head": ("head", "", ""),
    "v": ("v", "", ""),
    "d": ("d", "head", ""),
    "e": ("e", "head", ""),
    "e{v}": ("e", "v", ""),
    "v=head": ("v", "", "head"),
    "d{head}=v": ("d", "head", "v"),
    "d=e": ("d", "", "e"),
}
COPY_ALL = [(name, "", name) for name in ("head", "v", "d", "e")]
HEADER = "[^f](head, v, d[], e[])"


def expression(rng, depth, annotate):
    kind = rng.choice(["element"] if not depth else ["element", "series", "series", "choice", "repeat", "repeat"])
    if rng.random() < 0.06:
        return "boundary", rng.choice(["@@", "@", "@/"])
    if kind == "element":
        element = rng.choice([*ELEMENTS, "A", "B", "."])
        options = [name for name in [*ANNOTATIONS, "^", "d", "e"] if element[0] not in "AB" or "=" not in name]
        return kind, element, list(dict.fromkeys(rng.sample(options, rng.choice([0, 1, 1, 2]) * annotate)))
    if kind == "repeat":
        return kind, expression(rng, depth - 1, annotate), *rng.choice([(0, 1), (0, None), (1, None), (1, 3), (2, 2)])
    return kind, [expression(rng, depth - 1, annotate) for _ in range(rng.randint(2, 3))]


def written(part):
    match part:
        case "boundary", symbol:
            return symbol
        case "element", element, annotations:
            return element + (f":({', '.join(annotations)})" if annotations else "")
        case "repeat", body, least, most:
            return f"({written(body)}){{{least},{most or ''}}}"
        case kind, parts:
            return "(" + (" | " if kind == "choice" else " ").join(map(written, parts)) + ")" if parts else ""


def gap(nodes, index):
    return "@@" if index in (0, len(nodes)) else nodes[index].words[0].boundary or "@"


def matches(part, nodes, at, after_boundary=False):
    """Each way to match from `at`, the preferred first: its end, and the elements and boundaries on the way."""
    match part:
        case "boundary", symbol:
            if gap(nodes, at) == symbol:
                yield at, [("boundary", at)]
        case "element", element, annotations:
            if at < len(nodes) and ELEMENTS[element](nodes[at]):
                yield at + 1, [("element", annotations)]
        case "choice", parts:
            for option in parts:
                yield from matches(option, nodes, at)
        case "series", []:
            yield at, []
        case "series", [first, *others]:
            for middle, path in distinct(matches(first, nodes, at)):
                yield from ((end, path + rest) for end, rest in distinct(matches(("series", others), nodes, middle)))
        case "repeat", body, least, most:
            rest = "repeat", body, max(least - 1, 0), most and most - 1
            rounds = list(distinct(matches(body, nodes, at))) if most != 0 else []
            for middle, path in rounds:
                if least or middle > at:
                    yield from ((end, path + more) for end, more in distinct(matches(rest, nodes, middle)))
            if not least and not after_boundary and (at, [("boundary", at)]) in [(end, p[:1]) for end, p in rounds]:
                for end, more in distinct(matches(rest, nodes, at, after_boundary=most is None)):
                    yield end, [("boundary", at), *more]
            if not least:
                yield at, []


def distinct(ways):
    """A later way that differs only in its annotations can never win."""
    seen = set()
    for end, path in ways:
        key = end, frozenset(at for kind, at in path if kind == "boundary")
        if key not in seen:
            seen.add(key)
            yield end, path


def holds(context, nodes, start, end):
    left, right = context
    return any(matches(right, nodes, end)) and any(
        stop == start for begin in range(start + 1) for stop, _ in matches(left, nodes, begin)
    )


def best_match(rules, nodes, start):
    best = start, None, None
    for rule in rules:
        for context in rule["contexts"]:
            for end, path in matches(rule["body"], nodes, start):
                crossed = [at for at in range(start + 1, end) if gap(nodes, at) != "@" and ("boundary", at) not in path]
                if end > best[0] and not (rule["within"] and crossed) and holds(context, nodes, start, end):
                    best = end, rule, [annotations for kind, annotations in path if kind == "element"]
    return best


def build(rule, children, annotations):
    """Variables are lists of (word, daughter) or of (head, word)."""
    steps = [
        (child, action)
        for child, names in zip(children, annotations, strict=True)
        for name in names
        for action in (COPY_ALL if name == "^" else [ANNOTATIONS[name]])
    ]
    values = {name: [] for name in ("head", "v", "d", "e")}
    for child, (target, index, source) in sorted(steps, key=lambda step: step[1][0] in ("d", "e")):
        inner = child.variables.get(source, []) if isinstance(child, Phrase) else []
        words = inner if source else filter(None, [child.head])
        if target in ("head", "v"):
            values[target] += [(word, child) for word in words]
        elif index:
            values[target] += [(head, word) for word in words for head, by in values[index] if by is not child]
        else:
            values[target] += [(head, word) for head in inner for word in inner[head]]
    phrase = Phrase(rule["category"], children)
    for name, pairs in values.items():
        for first, second in dict.fromkeys(pairs):
            if name in ("head", "v"):
                phrase.variables.setdefault(name, []).append(first)
            else:
                phrase.variables.setdefault(name, {}).setdefault(first, []).append(second)
    if values["head"]:
        phrase.head, daughter = values["head"][0]
        phrase.features = {name: value for name, value in daughter.features.items() if name == "f"}
    return phrase


def names(part, category):
    if part[0] in ("element", "boundary"):
        return part[1] == category
    return any(names(inner, category) for inner in ([part[1]] if part[0] == "repeat" else part[1]))


def reference(levels, words):
    nodes = list(words)
    for rules in levels:
        recursive = [rule for rule in rules if names(rule["body"], rule["category"])]
        shortest, again = 1, True
        while again:
            result, start, again = [], 0, False
            while start < len(nodes):
                end, rule, annotations = best_match(rules, nodes, start)
                if end - start < shortest:
                    result.append(nodes[start])
                    start += 1
                else:
                    result.append(build(rule, nodes[start:end], annotations))
                    again = again or (rule in recursive and end - start > 1)
                    start = end
            nodes, rules, shortest = result, recursive, 2
    return Phrase("S", nodes)


def random_rule(rng):
    def side():
        return expression(rng, 1, False) if rng.random() < 0.25 else ("series", [])

    contexts = [(side(), side()) for _ in range(rng.choice([1, 1, 1, 2]))]
    body = expression(rng, rng.randint(1, 3), True)
    if rng.random() < 0.6:  # Links need a head.
        body = "series", rng.sample([body, ("element", ".", ["head"])], 2)
    return {"category": rng.choice("XY"), "body": body, "contexts": contexts, "within": rng.random() < 0.3}


def source_of(levels):
    lines = [f"X{HEADER} = Z ;", f"Y{HEADER} = Z ;"]
    for rules in levels:
        lines.append("level ;")
        for rule in rules:
            contexts = " , ".join(f"{written(left)} _ {written(right)}" for left, right in rule["contexts"])
            lines.append(f"{'within' if rule['within'] else 'across'} clauses ;")
            lines.append(f"{rule['category']}{HEADER} = {written(rule['body'])} / {contexts} ;")
        lines.append("end ;")
    return "\n".join(lines)


def random_text(rng):
    return " ".join(
        f"{rng.choice(['', '', '', '', '@', '@/'])} w{n}/{rng.choice('AAB')}/{rng.choice(['', 'f'])}/{rng.choice('tu')}"
        for n in range(rng.randint(1, 9))
    )


def links_in(phrase):
    indexed = {name: value for name, value in phrase.variables.items() if isinstance(value, dict)}
    return {(name, head, word) for name, value in indexed.items() for head in value for word in value[head]}


def described(root):
    return [
        (p.category, p.words, p.head, p.features, p.variables.get("head"), p.variables.get("v"), links_in(p))
        for p in root.walk()
        if isinstance(p, Phrase)
    ]


@pytest.mark.parametrize(("seed", "delay", "table_size"), [(1, 3, 10**6), (2, 1, 10**6), (3, 0, 10**6), (4, 3, 300)])
def test_random_grammars(bench, monkeypatch, seed, delay, table_size):
    monkeypatch.setattr(transducer, "LONGEST_DELAY", delay)
    monkeypatch.setattr(stage_module, "TABLE_SIZE", table_size)
    rng = random.Random(seed)
    seen = Counter()
    for _ in range(60):
        levels = [[random_rule(rng) for _ in range(rng.choice([1, 1, 2, 3]))] for _ in range(rng.randint(1, 3))]
        source = source_of(levels)
        stage, report = bench.compile(source)
        if report.errors:
            assert all("can never match" in error.message for error in report.errors), source
            continue
        for _ in range(8):
            text = random_text(rng)
            sentence = bench.parse(stage, text, trace=rng.random() < 0.3)
            wanted = reference(levels, sentence.words)
            assert described(sentence.root) == described(wanted), f"{source}\n{text}"
            links = {link for node in wanted.walk() if isinstance(node, Phrase) for link in links_in(node)}
            heads = Counter(word for _, _, word in links)
            layered = Counter((*link, "packed" if heads[link[2]] > 1 else "basic") for link in links)
            assert Counter((r.name, *r.args, r.layer) for r in sentence.relations) == layered, f"{source}\n{text}"
            seen.update(relation.layer for relation in sentence.relations)
    assert min(seen["basic"], seen["packed"]) > 30
