"""The `prolog` format: the query library followed by the facts that it reads, as one file for plain `swipl`."""

from __future__ import annotations

from collections.abc import Mapping

from arcloom import bridge
from arcloom.formats.base import Writer
from arcloom.formats.drawing.links import tree_of
from arcloom.model import FALLBACK, PRESENT, Node, Phrase, Rule, Sentence, Word, features_of
from arcloom.model.extras import meta_of, misc_of
from arcloom.model.nodes import NO_READING
from arcloom.system.memo import Memo
from arcloom.system.resources import PROLOG

VERSION = 1
_WORDS_IN_A_NAME = 5
_MOST_REMEMBERED = 8192
_atom = Memo(bridge.atom, _MOST_REMEMBERED).__getitem__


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
        lines = self._words(sentence.words)
        lines += (self._phrase(phrase) for phrase in sentence.phrases or [root])
        text = sentence.text or " ".join(word.form for word in sentence.words)
        lines.append(f"stored_sentence({self._term(root)},{number},{number - sentence.index},{bridge.atom(text)}).\n")
        if meta := meta_of(sentence):
            lines.append(f"stored_notes({self._term(root)},'',{_tag_list(meta)}).\n")
        self.nodes[self.names[root]] = sentence
        return "".join(lines + self._relations(sentence))

    def _words(self, words: list[Word]) -> list[str]:
        lines = []
        for word in words:
            place = f"@{self._number}.{word.id}"
            opening, form = _SPELLINGS[word.form]
            name = self.names[word] = word.form + place
            self.nodes[name] = word
            term = self._terms[word] = f'{opening}{place}"'
            reading = word.readings[0] if word.readings else NO_READING
            tags = _tag_list(word.features) if word.assigned else _READING_TAG_LISTS[reading.tags]
            lines.append(
                f"stored_word({term},{self._number},{word.id},{form},{_atom(word.lemma)},"
                f"{_atom(word.category)},{tags},{_atom(word.function)},{word.start},{word.end}).\n"
            )
            if (misc := misc_of(word)) or reading.xpos:
                lines.append(f"stored_notes({term},{_atom(reading.xpos)},{_tag_list(misc) if misc else '[]'}).\n")
        return lines

    def _phrase(self, phrase: Phrase) -> str:
        words = phrase.words
        return (
            f"stored_phrase({self._term(phrase)},{self._number},{words[0].id},{words[-1].id},{_atom(phrase.category)},"
            f"{_tag_list(phrase.features)},[{self._term(phrase.head) if phrase.head else ''}],"
            f"[{','.join(map(self._term, phrase.children))}]).\n"
        )

    def _relations(self, sentence: Sentence) -> list[str]:
        lines = []
        tree = dict.fromkeys(tree_of(sentence))
        term = self._term
        for relation in dict.fromkeys(sentence.relations) | tree:
            layer = "chosen" if relation.layer == "packed" and relation in tree else relation.layer
            name, args, features = _atom(relation.name), relation.args, relation.features
            rest = f"{_tag_list(features) if features else '[]'},{_LAYERS_AND_RULES[layer, relation.rule]}"
            if len(args) == 2:
                lines.append(f"stored_link({name},{term(args[0])},{term(args[1])},{rest}).\n")
            else:
                lines.append(f"stored_relation({name},[{','.join(map(term, args))}],{rest}).\n")
        return lines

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
    tags = (_atom(name) if value == PRESENT else f"{_atom(name)}={_atom(value)}" for name, value in features.items())
    return f"[{','.join(tags)}]"


def _layer_and_rule(key: tuple[str, Rule]) -> str:
    layer, rule = key
    maker = f"rule({_atom(rule.name)},{_atom(rule.file)},{rule.line})" if rule.file else _atom(rule.name)
    return f"{'fallback' if rule == FALLBACK else layer},{maker}"


def _spellings(form: str) -> tuple[str, str]:
    """The form as a string that is still open, and as an atom."""
    return bridge.string(form)[:-1], bridge.atom(form)


_READING_TAG_LISTS: Memo[tuple[str, ...], str] = Memo(lambda tags: _tag_list(features_of(tags)), _MOST_REMEMBERED)
_LAYERS_AND_RULES = Memo(_layer_and_rule, _MOST_REMEMBERED)
_SPELLINGS = Memo(_spellings, _MOST_REMEMBERED)


class _Program(Writer):
    header = (
        f"% Arcloom parses, Prolog format version {VERSION}\n:- encoding(utf8).\n"
        f"{(PROLOG / 'query' / 'corpus.pl').read_text('utf-8')}\n% The parses.\n\n"
    )

    def render(self, sentence: Sentence) -> str:
        return Facts().of(sentence, sentence.number + 1)


WRITER = _Program()
