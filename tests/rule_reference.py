"""Random dependency rules, each as text and as a naive meaning that shares no code with the engine.

The meaning tries every node for every variable, over the whole document, and matches patterns by backtracking.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from arcloom.model import Phrase, Word

LINKS, OTHERS = ["t", "u"], ["r", "s"]


class Part(NamedTuple):
    text: str
    meaning: Callable
    #: The variables that it lets be phrases.
    wide: frozenset = frozenset()


def random_text(random, sizes):
    """Bracketed documents with these numbers of sentences."""

    def features():
        return random.sample(["f", "g", random.choice(["n=1", "n=2"])], random.randrange(3))

    def node(depth):
        if depth == 0 or random.random() < 0.65:
            return f"{random.choice('xyz')}[{','.join(['cat=' + random.choice('AB'), *features()])}]"
        own = features()
        daughters = " ".join(node(depth - 1) for _ in range(random.randint(1, 2)))
        return random.choice("PPQS") + (f"[{','.join(own)}]" if own else "") + f"{{{daughters}}}"

    def sentence():
        return "S{" + " ".join(node(2) for _ in range(random.randint(1, 4))) + "}\n"

    return "\n".join("".join(sentence() for _ in range(size)) for size in sizes)


def head(node):
    return node if isinstance(node, Word) else node.head or node.words[-1]


class World:
    """One document. A relation is (name, features, arguments, enhanced)."""

    def __init__(self, sentences):
        self.sentences = sentences
        self.key, self.mother, self.place, self.clause = {}, {}, {}, {}
        for index, sentence in enumerate(sentences):
            phrases = [sentence.root]
            for phrase in phrases:
                phrases += [child for child in phrase.children if isinstance(child, Phrase)]
                self.mother |= dict.fromkeys(phrase.children, phrase)
            self.key |= {node: (index, number) for number, node in enumerate(sentence.words + phrases)}
            for number, word in enumerate(sentence.words):
                self.place[word] = len(self.place)
                self.clause[word] = index, sum(other.boundary == "@/" for other in sentence.words[: number + 1])
        self.features = {node: dict(node.features) for node in self.key}
        self.relations = frozenset()

    def home(self, node):
        return self.key[node][0]

    def heads(self):
        links = (args for name, _, args, enhanced in self.relations if name in (*LINKS, "root") and not enhanced)
        return {args[-1]: args[0] if len(args) == 2 else None for args in links}

    def above(self, word):
        heads, found = self.heads(), []
        while word := heads.get(word):
            found.append(word)
        return found

    def subtree(self, word):
        return [other for other in self.sentences[self.home(word)].words if word in (other, *self.above(other))]

    def between(self, a, b):
        return self.sentences[self.home(a)].words[min(a.id, b.id) : max(a.id, b.id) - 1]

    def crosses(self, a, b):
        low, high = sorted([a.id if a else 0, b.id])
        spans = [sorted([h.id if h else 0, d.id]) for d, h in self.heads().items() if self.home(d) == self.home(b)]
        return any(low < start < high < end or start < low < end < high for start, end in spans)

    def link(self, name, features, args, projective):
        args = tuple(map(head, args))
        top, dependent, heads = args[0] if len(args) == 2 else None, args[-1], self.heads()
        roots = [word for word in self.sentences[self.home(dependent)].words if word in heads and not heads[word]]
        if dependent in heads or (projective and self.crosses(top, dependent)) or (roots and not top):
            return False
        if top and (self.home(top) != self.home(dependent) or dependent in (top, *self.above(top))):
            return False
        self.relations |= {(name, features, args, False)}
        return True

    def matching(self, names, args):
        return [
            relation
            for relation in self.relations
            if relation[0] in names and not relation[3] and len(relation[2]) == len(args)
            if all(wanted in (None, node) for wanted, node in zip(args, relation[2], strict=True))
        ]


class Generator:
    def __init__(self, random):
        self.random, self.choice = random, random.choice
        self.projective, self.across = random.random() < 0.5, random.random() < 0.5
        self.in_pattern = set()

    def test(self, depth=1):
        def sisters(world, node):
            return world.mother[node].children if node in world.mother else [None]

        if depth and self.random.random() < 0.4:
            a, b = self.test(depth - 1), self.test(depth - 1)
            return self.choice(
                [
                    Part(f"({a.text}, {b.text})", lambda w, n: a.meaning(w, n) and b.meaning(w, n)),
                    Part(f"({a.text} | {b.text})", lambda w, n: a.meaning(w, n) or b.meaning(w, n)),
                    Part(f"~({a.text})", lambda w, n: not a.meaning(w, n)),
                ]
            )
        return self.choice(
            [
                Part("f", lambda w, n: "f" in w.features[n]),
                Part("g:~", lambda w, n: "g" not in w.features[n]),
                Part("n:1", lambda w, n: w.features[n].get("n") == "1"),
                Part("n:~2", lambda w, n: w.features[n].get("n") != "2"),
                Part("cat:(A|P)", lambda w, n: n.category in "AP"),
                Part('form:r"[xy]"', lambda w, n: bool(n.head) and n.head.form in "xy"),
                Part("~attached", lambda w, n: n.head not in w.heads()),
                Part("(last, cat:~S)", lambda w, n: sisters(w, n)[-1] is n and n.category != "S"),
            ]
        )

    # The meaning of a pattern yields (end, bindings) for each way to match sisters from a start.

    def node(self, free, depth, category=None):
        category = category or self.choice(["?", "?", "?", "A", "B", "P", "(A | Q)", "~A"])
        test = self.test() if self.random.random() < 0.25 and category != "~A" else None
        inner = None
        if depth and category in ("?", "P", "S") and self.random.random() < 0.5:
            inner = self.sequence(free, depth - 1, None)
        variable = free.pop() if free and self.random.random() < 0.7 else ""
        to_head = bool(variable) and self.random.random() < 0.4
        self.in_pattern |= {variable} if not to_head else set()

        def meaning(world, sisters, start, env):
            if start < len(sisters):
                node = sisters[start]
                fits = node.category != "A" if category == "~A" else category == "?" or node.category in category
                if fits and (not test or test.meaning(world, node)):
                    env = {**env, variable: head(node) if to_head else node} if variable else env
                    if not inner:
                        yield start + 1, env
                    elif isinstance(node, Phrase):
                        yield from ((start + 1, found) for _, found in inner.meaning(world, node.children, 0, env))

        text = category + (f"[{test.text}]" if test else "") + "^" * to_head + variable
        return Part(text + (f"{{{inner.text}}}" if inner else ""), meaning)

    def item(self, free, depth, category):
        kind = self.random.random()
        if kind < 0.55:
            return self.node(free, depth, category)
        body = self.sequence([], 0, category) if depth and kind > 0.8 else self.node([], depth, category)
        if kind > 0.92:
            other = self.item([], 0, category)
            return Part(f"({body.text} | {other.text})", lambda *at: [*body.meaning(*at), *other.meaning(*at)])
        sign = self.choice("*+?")

        def meaning(world, sisters, start, env):
            ends = {end for end, _ in body.meaning(world, sisters, start, env)}
            for end in range(start, len(sisters) + 1):
                if end in ends and sign != "?":
                    ends |= {further for further, _ in body.meaning(world, sisters, end, env)}
            return [(end, env) for end in ends | ({start} if sign != "+" else set())]

        return Part(f"({body.text}){sign}" if kind > 0.8 else body.text + sign, meaning)

    def sequence(self, free, depth, category, required=()):
        items = [*required, *(self.item(free, depth, category) for _ in range(self.random.randint(1, 2)))]
        self.random.shuffle(items)

        def meaning(world, sisters, start, env):
            states = [(start, env)]
            for item in items:
                states = [after for at, found in states for after in item.meaning(world, sisters, at, found)]
            return states

        return Part(", ".join(item.text for item in items), meaning)

    # The meaning of a condition says whether it holds for the bindings.

    def term(self, a, b):
        names = self.random.sample(LINKS + OTHERS, self.random.randint(1, 2))
        written = names[0] if len(names) == 1 else f"({'|'.join(names)})"
        feature = self.choice(["", "", "", "[k]", "[k:~]"])

        def meaning(world, env):
            found = world.matching(names, [env.get(a), env.get(b)])
            return any(not feature or ("k" in features) == (feature == "[k]") for _, features, _, _ in found)

        return Part(f"{written}{feature}({a},{b})", meaning, frozenset([a, b]))

    def of_words(self, text, a, b, holds, any_sentence=False):
        def meaning(world, env):
            x, y = (head(env[v]) if v in in_pattern else env[v] for v in (a, b))
            are_words = isinstance(x, Word) and isinstance(y, Word)
            return are_words and (any_sentence or world.home(x) == world.home(y)) and holds(world, x, y, env)

        in_pattern = set(self.in_pattern)
        return Part(text.format(a, b), meaning)

    def tie(self, a, b):
        """A condition that says which sentence either node is in, given the other."""
        a, b = self.random.sample([a, b], 2)
        test, kind = self.test(), self.random.random()

        def clear(w, x, y):
            return not any(test.meaning(w, word) for word in w.between(x, y))

        def inside(w, env):
            return env[a] is not env[b] and isinstance(env[a], Phrase) and env[b] in list(env[a].walk())

        def earlier(w, x, y, _):
            return w.place[y] < w.place[x] and w.home(x) - w.home(y) <= 1

        if kind < 0.3:
            return self.term(a, b)
        if kind < 0.37:
            return Part(f"within({a},{b})", inside, frozenset([a]))
        if kind < 0.47:
            return self.either(self.tie(a, b), self.tie(a, b))
        if kind < 0.62 and self.across:
            return self.of_words("earlier({},{},1)", a, b, earlier, any_sentence=True)
        text, holds = self.choice(
            [
                ("left({},{})", lambda w, x, y, _: y.id < x.id),
                (f"right({{}},{{}},[{test.text}])", lambda w, x, y, _: y.id > x.id and clear(w, x, y)),
                (f"left({{}},{{}},[{test.text}])", lambda w, x, y, _: y.id < x.id and clear(w, x, y)),
                (
                    f"nearest_right({{}},{{}}[{test.text}])",
                    lambda w, x, y, env: y.id > x.id and test.meaning(w, env[b]) and clear(w, x, y),
                ),
                ("next({},{})", lambda w, x, y, _: y.id == x.id + 1),
                ("same_clause({},{})", lambda w, x, y, _: w.clause[x] == w.clause[y]),
                (f"between({{}},{{}},[{test.text}])", lambda w, x, y, _: not clear(w, x, y)),
                ("head({},{})", lambda w, x, y, _: w.heads().get(y) is x),
                ("dominates({},{})", lambda w, x, y, _: x in w.above(y)),
                ("leftmost({},{})", lambda w, x, y, _: w.subtree(x)[0] is y),
                ("rightmost({},{})", lambda w, x, y, _: w.subtree(x)[-1] is y),
                ("crosses({},{})", lambda w, x, y, _: w.crosses(x, y)),
            ]
        )
        return self.of_words(text, a, b, holds)

    @staticmethod
    def either(a, b):
        return Part(f"({a.text} | {b.text})", lambda *at: a.meaning(*at) or b.meaning(*at), a.wide | b.wide)

    def filter(self, variables, depth=1):
        a, b = self.choice(variables), self.choice(variables)
        test, kind = self.test(), self.random.random()
        if depth and kind < 0.45:
            x, y = self.filter(variables, depth - 1), self.filter(variables, depth - 1)
            negated = Part(f"~({x.text} & {y.text})", lambda *at: not (x.meaning(*at) and y.meaning(*at)))
            return self.choice([self.either(x, y), negated, Part(f"~({x.text})", lambda *at: not x.meaning(*at))])
        if kind > 0.8:
            return self.tie(a, b) if a != b else self.term(*self.random.sample([a, "?"], 2))
        local = self.term(a, "#9")

        def values(w, env):
            return {w.features[env[v]].get("n") for v in (a, b)}

        def others(w, env):
            return [node for node in w.key if local.meaning(w, {**env, "#9": node}) and test.meaning(w, node)]

        return self.choice(
            [
                Part(f"{a}[{test.text}]", lambda w, env: test.meaning(w, env[a])),
                Part(f"{a} < {b}", lambda w, env: w.place[env[a].words[-1]] < w.place[env[b].words[0]]),
                Part(f"{a} != {b}", lambda w, env: env[a] is not env[b]),
                Part(f"agree({a},{b},n)", lambda w, env: len(values(w, env) - {None}) < 2),
                Part(f"{a}.n = {b}.n", lambda w, env: len(values(w, env)) == 1),
                Part(f"distance({a},{b}) <= 2", lambda w, env: distance(w, env[a], env[b]) <= 2),
                Part(f"~({local.text} & #9[{test.text}])", lambda w, env: not others(w, env)),
                self.of_words(
                    f"count(#9, between({{}},{{}},#9[{test.text}])) = 1",
                    a,
                    b,
                    lambda w, x, y, _: sum(test.meaning(w, word) for word in w.between(x, y)) == 1,
                ),
                Part(f"count(#9, {local.text} & #9[{test.text}]) < 2", lambda w, env: len(others(w, env)) < 2),
            ]
        )

    # The meaning of a result changes the world, and says whether it was accepted.

    def result(self, variables):
        """The result, the variables that it names, and whether it is a link."""
        a, b = self.random.sample(variables, 2) if len(variables) > 1 else variables * 2
        link, other, old = self.choice(LINKS), self.choice(OTHERS), self.choice(LINKS + OTHERS)
        none, k, projective = frozenset(), frozenset("k"), self.projective

        def add(features, enhanced, name, *names):
            def meaning(w, env):
                w.relations |= {(name, features, tuple(env[v] for v in names), enhanced)}
                return True

            return meaning

        def replace(name, features):
            def meaning(w, env):
                for relation in w.matching([old], [env[a], env[b]]):
                    w.relations -= {relation}
                    if name in LINKS and not w.link(name, features, relation[2], False):
                        return False
                    w.relations |= {(name, features, relation[2], False)} if name in OTHERS else set()
                return True

            return meaning

        def reattach(w, env):
            if w.matching([link], [head(env[a]), head(env[b])]) == [(link, none, (head(env[a]), head(env[b])), False)]:
                return True
            w.relations -= {*w.matching(LINKS, [None, head(env[b])]), *w.matching(["root"], [head(env[b])])}
            return w.link(link, none, (env[a], env[b]), projective)

        def assign(w, env):
            kept = {name: value for name, value in w.features[env[a]].items() if name != "f"}
            w.features = {**w.features, env[a]: {**kept, "n": "2"}}
            return True

        makers = [
            (f"{link}({a},{b})", lambda w, env: w.link(link, none, (env[a], env[b]), projective), [a, b], True),
            (f"crossing {link}[k]({a},{b})", lambda w, env: w.link(link, k, (env[a], env[b]), False), [a, b], True),
            (f"{other}({a},{b})", add(none, False, other, a, b), [a, b], False),
            (f"{other}[k=+]({a},{b})", add(k, False, other, a, b), [a, b], False),
        ]
        rest = [
            (f"root({a})", lambda w, env: w.link("root", none, (env[a],), projective), [a], False),
            (f"{other}({b},{a},{b})", add(none, False, other, b, a, b), [b, a], False),
            (f"enhanced {old}({a},{b})", add(none, True, old, a, b), [a, b], False),
            (f"delete {old}({a},{b})", replace("", none), [a, b], False),
            (f"rename {old}({a},{b}) as {other}", replace(other, none), [a, b], False),
            (f"rename {old}({a},{b}) as {link}", replace(link, none), [a, b], False),
            (f"refine {old}({a},{b}) as [k]", replace(old, k), [a, b], False),
            (f"reattach {link}({a},{b})", reattach, [a, b], True),
            (f"{a}[n=2, f=~]", assign, [a], False),
        ]
        return self.choice(makers * 3 + rest)

    def rule(self):
        self.in_pattern, free, pattern = set(), ["#3", "#2", "#1"], None
        category = "S" if self.across and self.random.random() < 0.4 else None
        while self.random.random() < 0.5 and not pattern:
            self.in_pattern, free = set(), ["#3", "#2", "#1"]
            pattern = self.sequence(free, 2, category, [self.node(free, 2, category)])
            pattern = pattern if len(free) < 3 else None
        variables = [name for name in ("#1", "#2", "#3") if name not in free]
        conditions = []
        if not pattern:
            self.in_pattern, variables, test = set(), [free.pop()], self.test()
            conditions.append(Part(f"#1[{test.text}]", lambda w, env: test.meaning(w, env["#1"])))
        while free and self.random.random() < (0.9 if len(variables) < 2 else 0.2):
            conditions.append(self.tie(self.choice(variables), free[-1]))
            variables.append(free.pop())
        conditions += [self.filter(variables) for _ in range(self.choice([0, 0, 1, 2]))]
        self.random.shuffle(conditions)
        results = [self.result(variables) for _ in range(self.choice([1, 1, 1, 2]))]
        per = [self.choice(variables)] if self.random.random() < 0.2 else []
        bonus = self.filter(variables) if self.random.random() < 0.3 else None
        text = "".join(
            [
                f"|{pattern.text}| " if pattern else "",
                f"if ({' & '.join(part.text for part in conditions)}) " if conditions else "",
                ", ".join(result[0] for result in results),
                f" per {per[0]}" if per else "",
                f" score 2 * ({bonus.text})" if bonus else "",
            ]
        )
        wide = self.in_pattern.union(*(part.wide for part in conditions))
        order = [*(name for result in results for name in result[2]), *per]
        ends = next((named for _, _, named, is_link in results if len(named) > 1 and (is_link or per)), None)
        if ends and any(",".join([*ends, ends[0]]) in result[0] and result[2] is ends for result in results):
            ends = [ends[0], ends[0]]

        def starts(world):
            if not pattern:
                return [{}]
            rows = [phrase.children for phrase in world.key if isinstance(phrase, Phrase)]
            roots = [sentence.root for sentence in world.sentences]
            rows += [roots] if category else [[root] for root in roots]
            return [env for row in rows for at in range(len(row)) for _, env in pattern.meaning(world, row, at, {})]

        def rank(world, env):
            length = distance(world, env[ends[0]], env[ends[-1]]) if ends else 0
            return -bool(bonus and bonus.meaning(world, env)), length, [world.key[env[name]] for name in order]

        def meaning(world):
            matches = []
            for start in {frozenset(env.items()) for env in starts(world)}:
                options = [dict(start)]
                for name in (name for name in variables if name not in dict(start)):
                    options = [
                        {**env, name: node} for env in options for node in (world.key if name in wide else world.place)
                    ]
                    for part in conditions:
                        named = set(re.findall("#[123]", part.text))
                        if name in named and options and named <= options[0].keys():
                            options = [env for env in options if part.meaning(world, env)]
                matches += [env for env in options if all(part.meaning(world, env) for part in conditions)]
            taken = []
            for env in sorted(matches, key=lambda env: rank(world, env)):
                before = world.relations, world.features
                if per and env[per[0]] in taken:
                    continue
                if all(result[1](world, env) for result in results):
                    taken += [env[name] for name in per]
                else:
                    world.relations, world.features = before

        return Part(text, meaning)

    def grammar(self, size, worlds):
        """Apply new rules to the worlds, and give their text. Most of those that change nothing are left out."""
        statements = [f"tree{'[projective]' * self.projective} {' '.join(LINKS)}"]
        while len(statements) <= size:
            rule, before = self.rule(), [(world.relations, world.features) for world in worlds]
            for world in worlds:
                rule.meaning(world)
            if before != [(world.relations, world.features) for world in worlds] or self.random.random() < 0.1:
                statements.append(rule.text)
        return "".join(f"{text} ;\n" for text in statements)


def distance(world, a, b):
    return abs(world.place[head(a)] - world.place[head(b)])
