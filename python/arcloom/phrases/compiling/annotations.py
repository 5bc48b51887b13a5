"""Checking a rule's annotations against the variables that are declared, and turning them into actions."""

from __future__ import annotations

from collections.abc import Sequence

from arcloom.errors import Report, did_you_mean
from arcloom.model import features_of
from arcloom.phrases.compiling.positions import Occurrence
from arcloom.phrases.program import Action, Link, Maker
from arcloom.phrases.reading.expressions import EVERY_VARIABLE, Annotation, Name, PhraseRule

_DEFAULT_HEAD = "head"
_KINDS = {True: "indexed", False: "unindexed"}


class Scope:
    """The variables of one rule."""

    def __init__(self, rule: PhraseRule, body: Sequence[Occurrence], links: Sequence[str], report: Report) -> None:
        self.category = rule.category
        #: Whether each variable that the phrase keeps is indexed.
        self.kept = dict(rule.variables)
        targets = {annotation.target.text for occurrence in body for annotation in occurrence.annotations}
        if _DEFAULT_HEAD in targets and not rule.head:
            self.kept.setdefault(_DEFAULT_HEAD, False)
        self.head = rule.head or (_DEFAULT_HEAD if self.kept.get(_DEFAULT_HEAD) is False else "")
        self._indexed = dict.fromkeys(links, True) | self.kept
        self._rule, self._report = rule, report
        self._links: dict[str, Link] = {}

    def actions(self, occurrence: Occurrence, others: Sequence[Scope]) -> tuple[Action, ...]:
        """What an element does. `others` are the rules whose phrases it can meet."""
        if not occurrence.annotations:
            return ()
        categories = occurrence.element.categories
        inner = [scope for scope in others if scope.category in categories or not categories]
        actions: list[Action] = []
        for annotation in occurrence.annotations:
            if annotation.target.text == EVERY_VARIABLE:
                actions += [Action(name, "", name, indexed) for name, indexed in self.kept.items()]
            elif action := self._action(annotation, inner):
                actions.append(action)
                if categories and inner and not action.source and not any(scope.head for scope in inner):
                    message = f"'{inner[0].category}' has no head word to put in '{action.target}'"
                    hint = f"mark its head variable with '*', or name a variable: '{action.target}=…'"
                    self._report.warning(annotation.target.place, message, hint)
        for action in actions:
            if action.indexed and (action.key or action.source != action.target):
                name, _, features = action.target.removesuffix("]").partition("[")
                tags = tuple(features.split(",")) if features else ()
                self._links[action.target] = Link(name, dict(features_of(tags)), action.target in self.kept)
        return tuple(dict.fromkeys(actions))

    def maker(self) -> Maker:
        """Call this once every element has been through `actions`."""
        rule = self._rule
        if rule.passed != () and not self.head:
            hint = "call a variable 'head', or mark one with '*'"
            self._report.error(rule.place, f"'{rule.category}' has no head to take features from", hint)
        return Maker(rule.rule, rule.category, self.head, self._links, rule.features, rule.passed)

    def _known(self, name: Name) -> bool:
        if name.text not in self._indexed:
            message = f"unknown variable '{name.text}' in rule '{self._rule.rule.name}'"
            self._report.error(name.place, message, did_you_mean(name.text, self._indexed))
        return name.text in self._indexed

    def _action(self, annotation: Annotation, inner: Sequence[Scope]) -> Action | None:
        target, index, source = annotation
        if [name for name in (target, index) if name and not self._known(name)]:
            return None
        indexed = self._indexed[target.text]
        if index and not indexed:
            self._report.error(target.place, f"'{target.text}' is not indexed", f"declare it as '{target.text}[]'")
        elif index and self._indexed[index.text]:
            self._report.error(index.place, f"'{index.text}' is indexed, and so cannot be an index")
        elif source:
            self._check_source(source, indexed and not index, inner)
            if indexed and not index and target.text == source.text and target.text not in self.kept:
                hint = f"declare '{target.text}[]' in the header"
                self._report.error(target.place, f"the phrase does not keep '{target.text}'", hint)
            return Action(target.text, index.text if index else "", source.text, indexed)
        elif indexed and not index and not self.head:
            hint = f"write '{target.text}{{VARIABLE}}', or give rule '{self._rule.rule.name}' a head"
            self._report.error(target.place, f"'{target.text}' needs an index", hint)
        else:
            return Action(target.text, index.text if index else self.head if indexed else "", "", indexed)
        return None

    def _check_source(self, source: Name, indexed: bool, inner: Sequence[Scope]) -> None:
        kinds = {scope.kept[source.text] for scope in inner if source.text in scope.kept}
        if not kinds:
            message = f"no phrase that this element can match has a variable '{source.text}'"
            self._report.error(source.place, message, did_you_mean(source.text, {n for s in inner for n in s.kept}))
        elif indexed not in kinds:
            hint = f"to link to its words, give an index: '…{{VARIABLE}}={source.text}'" if indexed else ""
            message = f"'{source.text}' is {_KINDS[not indexed]}, and an {_KINDS[indexed]} variable is needed here"
            self._report.error(source.place, message, hint)
