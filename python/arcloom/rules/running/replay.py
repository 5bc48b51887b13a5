"""Reading Prolog's log of what the rules did to a sentence, and doing it to the model.

A log lists events, newest first. An action is a number from `Program.actions`. A node is its number, or a pair of a
sentence's index and a number. A relation's id has two parts: its sentence's index, and its place among that
sentence's relations, counting those that came with it and those since removed.

    [action, node, …]          a relation was made
    [action, id, node, …]      … in the place of another; the id is 0 if there was none
    [action, node]             a feature was set
    [-action, id]              a relation was removed
    [0, nodes, ids]            what the next relation's match relied on
    [0, probe, finding]        what one of why_not.py's probes found

Writing numbers is slow in Prolog, so the commonest events are short: one number with three parts, from the highest
bits. They are the action, the head of a new link or else 0, and the dependent or the node whose feature was set.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from arcloom.model import Node, Phrase, Relation, Rule, Sentence, Support
from arcloom.model.extras import set_misc
from arcloom.model.nodes import NO_READING
from arcloom.notation.node_tests import MISC
from arcloom.rules.program import Action
from arcloom.rules.running.encoding import Encoded

Log: TypeAlias = list[int | list[Any]]
#: The widths in bits of a node in a short event, and of the place in a relation's id. fields.pl has the same.
_NODE_WIDTH, _PLACE_WIDTH = 10, 32
_NODE, _PLACE = (1 << _NODE_WIDTH) - 1, (1 << _PLACE_WIDTH) - 1


class Change(NamedTuple):
    """One thing that a rule did: it `made` or `removed` a relation, or `set` a node's feature."""

    kind: Literal["made", "removed", "set"]
    rule: Rule
    sentence: Sentence
    relation: Relation | None = None
    node: Node | None = None
    #: The feature's name and value. The value is empty if the feature was removed.
    setting: tuple[str, str] = ("", "")

    def __str__(self) -> str:
        if self.relation:
            return f"{'+' if self.kind == 'made' else '-'} {self.relation}"
        name, value = self.setting
        return f"= {self.node}[{name}={value or '~'}]"


@dataclass(slots=True)
class Outcome:
    """What the rules did to one sentence. Nothing in the model changes until `commit`."""

    encoded: Encoded
    #: Every relation that the sentence had at some time, in order of id.
    relations: list[Relation]
    removed: list[tuple[Relation, Action]] = field(default_factory=list)
    assigned: list[tuple[Node, Action]] = field(default_factory=list)
    findings: list[tuple[int, Any]] = field(default_factory=list)

    @property
    def made(self) -> list[Relation]:
        return self.relations[len(self.encoded.relations) :]

    def changes(self) -> Iterator[Change]:
        sentence = self.encoded.sentence
        yield from (Change("removed", action.rule, sentence, relation) for relation, action in self.removed)
        yield from (Change("made", relation.rule, sentence, relation) for relation in self.made)
        for node, action in self.assigned:
            yield Change("set", action.rule, sentence, node=node, setting=next(iter(action.features.items())))

    def firings(self) -> Counter[Rule]:
        """How many changes each rule made. A relation that it replaced, or a rival that it dropped, is not one more."""
        counts = Counter(relation.rule for relation in self.made)
        counts.update(action.rule for _, action in self.assigned)
        counts.update(action.rule for _, action in self.removed if action.kind in ("delete", "keep"))
        return counts | Counter({action.rule for _, action in self.removed})

    def commit(self) -> None:
        sentence, made = self.encoded.sentence, self.made
        if refused := self.encoded.refused:
            sentence.relations = [relation for relation in sentence.relations if relation not in refused]
        if len(sentence.relations) > len(self.encoded.relations):
            # Relations that came in across sentences are hidden from the rules, which may have made them again.
            hidden = {_identity(old) for old in sentence.relations if old not in self.encoded.relations}
            made = [new for new in made if _identity(new) not in hidden]
        sentence.relations = sentence.relations + made
        if self.removed:
            removed = {relation for relation, _ in self.removed}
            sentence.relations = [relation for relation in sentence.relations if relation not in removed]
        for node, action in self.assigned:
            _assign(node, *next(iter(action.features.items())))
        if not sentence.root and isinstance(root := self.encoded.nodes[-1], Phrase):
            sentence.root = root


def _identity(relation: Relation) -> object:
    return relation.name, relation.args, relation.layer, frozenset(relation.features.items())


def _assign(node: Node, name: str, value: str) -> None:
    if isinstance(node, Phrase):
        if name == "cat":
            node.category = value
        else:
            node.features = {key: kept for key, kept in {**node.features, name: value}.items() if kept}
    elif name in ("lemma", "cat"):
        old, *others = node.readings or [NO_READING]
        new = old._replace(lemma=value) if name == "lemma" else old._replace(category=value)
        node.readings = [new._replace(source=""), *others]  # What an outside analyser wrote no longer holds.
    elif name.startswith(MISC):
        set_misc(node, name.removeprefix(MISC), value)
    elif name == "fn":
        node.function = value
    else:
        node.assigned = {**(node.assigned or {}), name: value}


class Replay:
    """The outcomes for consecutive sentences of one document."""

    def __init__(self, actions: Sequence[Action], stretch: Sequence[Encoded], logs: Sequence[Log]) -> None:
        self.actions, self.stretch = actions, stretch
        self.outcomes = [Outcome(encoded, encoded.relations[:]) for encoded in stretch]
        self._traced: list[tuple[Relation, Action, list[Node], list[int]]] = []
        for outcome, log in zip(self.outcomes, logs, strict=True):
            self._read(outcome, log)
        for relation, action, nodes, used in self._traced:
            relied_on = tuple(self.relation(identity) for identity in dict.fromkeys(used))
            relation.support = Support(tuple(zip(action.variables, nodes, strict=True)), relied_on)

    def relation(self, identity: int) -> Relation:
        return self.outcomes[(identity >> _PLACE_WIDTH) - 1].relations[identity & _PLACE]

    def nodes(self, own: Sequence[Node], numbers: Sequence[Any]) -> list[Node]:
        return [own[each] if isinstance(each, int) else self.stretch[each[0] - 1].nodes[each[1]] for each in numbers]

    def _read(self, outcome: Outcome, log: Log) -> None:
        nodes, relations, actions = outcome.encoded.nodes, outcome.relations, self.actions
        why: list[Any] = []
        for event in reversed(log):
            if isinstance(event, int):
                upper, node = event >> _NODE_WIDTH, nodes[event & _NODE]
                action = actions[(upper >> _NODE_WIDTH) - 1]
                if head := upper & _NODE:
                    pair = nodes[head], node
                    relations.append(Relation(action.name, pair, action.features, action.rule, action.layer))
                else:
                    outcome.assigned.append((node, action))
                continue
            number, *rest = event
            if number < 0:
                outcome.removed.append((relations[rest[0] & _PLACE], actions[-number - 1]))
            elif not number:
                if isinstance(rest[0], int):
                    outcome.findings.append((rest[0], rest[1]))
                else:
                    why = rest
            elif (action := actions[number - 1]).kind == "set":
                outcome.assigned.append((nodes[rest[0]], action))
            else:
                replaced = 0 if action.kind in ("link", "add") else rest.pop(0)
                args = tuple([nodes[each] for each in rest] if action.kind == "link" else self.nodes(nodes, rest))
                relation = Relation(action.name, args, action.features, action.rule, action.layer)
                if replaced:
                    _inherit(relation, action, relations[replaced & _PLACE])
                relations.append(relation)
                if why:
                    used = why[1] + [replaced] if replaced else why[1]
                    self._traced.append((relation, action, self.nodes(nodes, why[0]), used))


def _inherit(relation: Relation, action: Action, old: Relation) -> None:
    """Complete a relation from the one that it replaces."""
    if not action.name:
        relation.name = old.name
        relation.features = {name: value for name, value in {**old.features, **action.features}.items() if value}
    if action.kind == "refine" or (action.kind == "rename" and old.layer in ("packed", "enhanced")):
        relation.layer = old.layer
