"""The `prolog` format: the query library followed by the facts that it reads, as one file for plain `swipl`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from arcloom import bridge
from arcloom.formats.base import Writer
from arcloom.formats.drawing.links import tree_of
from arcloom.model import FALLBACK, PRESENT, Node, Phrase, Relation, Rule, Sentence, Word, features_of
from arcloom.resources import PROLOG

VERSION = 1
_WORDS_IN_A_NAME = 5

_atom = lru_cache(maxsize=1 << 16)(bridge.atom)


class Facts:
    """Writes sentences as facts, and remembers the name that each node got."""

    def __init__(self) -> None:
        self.names: dict[Node, str] = {}
        #: What each name stands for. A sentence's own phrase stands for the sentence.
        self.nodes: dict[str, Node | Sentence] = {}
        self._terms: dict[Node, str] = {}
        self._number = self._index = 0

    def of(self, sentence: Sentence, number: int) -> str:
        """The facts of a sentence, which is known to queries by `number`."""
        if not sentence.words:
            return ""
        self._number, self._index, self._terms = number, sentence.index, {}
        root = sentence.root or Phrase("S", list(sentence.words))
        lines = [self._word(word) for word in sentence.words]
        lines += (self._phrase(phrase) for phrase in sentence.phrases or [root])
        text = sentence.text or " ".join(word.form for word in sentence.words)
        lines.append(f"stored_sentence({self._term(root)},{number},{number - sentence.index},{bridge.atom(text)}).\n")
        self.nodes[self.names[root]] = sentence
        tree = dict.fromkeys(tree_of(sentence))
        for relation in dict.fromkeys([*sentence.relations, *tree]):
            is_chosen = relation.layer == "packed" and relation in tree
            layer = "fallback" if relation.rule == FALLBACK else "chosen" if is_chosen else relation.layer
            lines.append(self._relation(relation, layer))
        return "".join(lines)

    def _word(self, word: Word) -> str:
        if word.assigned or not word.readings:
            tags = _tag_list(word.features)
        else:
            tags = _reading_tag_list(word.readings[0].tags)
        return (
            f"stored_word({self._term(word)},{self._number},{word.id},{_atom(word.form)},{_atom(word.lemma)},"
            f"{_atom(word.category)},{tags},{_atom(word.function)},{word.start},{word.end}).\n"
        )

    def _phrase(self, phrase: Phrase) -> str:
        words = phrase.words
        return (
            f"stored_phrase({self._term(phrase)},{self._number},{words[0].id},{words[-1].id},{_atom(phrase.category)},"
            f"{_tag_list(phrase.features)},[{self._term(phrase.head) if phrase.head else ''}],"
            f"[{','.join(map(self._term, phrase.children))}]).\n"
        )

    def _relation(self, relation: Relation, layer: str) -> str:
        name, args = _atom(relation.name), ",".join(map(self._term, relation.args))
        rest = f"{_tag_list(relation.features)},{layer},{_rule(relation.rule)}"
        if len(relation.args) == 2:
            return f"stored_link({name},{args},{rest}).\n"
        return f"stored_relation({name},[{args}],{rest}).\n"

    def _term(self, node: Node) -> str:
        term = self._terms.get(node)
        if term is None:
            name = self.names.get(node)
            if name is None:
                name = self.names[node] = self._name(node)
                self.nodes.setdefault(name, node)
            term = self._terms[node] = bridge.string(name)
        return term

    def _name(self, node: Node) -> str:
        """Made from the node alone, so that a relation can name a node of a sentence that was written earlier."""
        if isinstance(node, Word):
            return f"{node.form}@{self._number + node.sentence_index - self._index}.{node.id}"
        words = node.words
        forms = [word.form for word in words]
        if len(forms) > _WORDS_IN_A_NAME:
            forms[_WORDS_IN_A_NAME - 2 : -1] = ["..."]
        # A phrase may have a double beneath it, of the same category and over the same words.
        primes, inner = "", node
        while len(inner.children) == 1 and isinstance(inner.children[0], Phrase):
            inner = inner.children[0]
            primes += "'" * (inner.category == node.category)
        number = self._number + words[0].sentence_index - self._index
        return f"{node.category}{primes}{{{' '.join(forms)}}}@{number}.{words[0].id}-{words[-1].id}"


def _tag_list(features: Mapping[str, str]) -> str:
    if not features:
        return "[]"
    tags = (_atom(name) if value == PRESENT else f"{_atom(name)}={_atom(value)}" for name, value in features.items())
    return f"[{','.join(tags)}]"


@lru_cache(maxsize=8192)
def _reading_tag_list(tags: tuple[str, ...]) -> str:
    return _tag_list(features_of(tags))


@lru_cache(maxsize=8192)
def _rule(rule: Rule) -> str:
    return f"rule({_atom(rule.name)},{_atom(rule.file)},{rule.line})"


class _Program(Writer):
    header = (
        f"% Arcloom parses, Prolog format version {VERSION}\n:- encoding(utf8).\n"
        f"{(PROLOG / 'query' / 'corpus.pl').read_text('utf-8')}\n% The parses.\n\n"
    )

    def render(self, sentence: Sentence) -> str:
        return Facts().of(sentence, sentence.number + 1)


WRITER = _Program()
