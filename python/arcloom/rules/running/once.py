"""Holding the cascade's links to what a head may have only once. Prolog does so for the links that rules make."""

from __future__ import annotations

from collections.abc import Sequence

from arcloom.model import INPUT, Relation, Rule, Word
from arcloom.model.tree import in_order_of_choice, link_ends
from arcloom.notation.node_tests import holds
from arcloom.rules.program import Once


class OnceCheck:
    def __init__(self, groups: Sequence[Once]) -> None:
        self._groups = groups
        #: For each limited name, a number that it shares with every name that it may compete with.
        self._rivals: dict[str, int] = {}
        for number, group in enumerate(groups):
            joined = {self._rivals.get(name) for name in group.names}
            names = [*group.names, *(name for name, earlier in self._rivals.items() if earlier in joined)]
            self._rivals |= dict.fromkeys(names, number)

    def surplus(self, words: Sequence[Word], relations: Sequence[Relation], *, packed: bool) -> dict[Relation, Rule]:
        """The links that come after one like them, each with the `tree` statement that refuses it.

        Packed links count only if asked for. The input's own links are never refused.
        """
        rivals = self._rivals
        links = [link for link in relations if link.name in rivals]
        if len(links) < 2 or len({(link.args[0].head, rivals[link.name]) for link in links}) == len(links):
            return {}
        holders: dict[tuple[int, int], int] = {}
        refused = {}
        for link in in_order_of_choice(links, words) if packed else [link for link in links if link.layer == "basic"]:
            head, dependent = link_ends(link, words)
            for number, group in enumerate(self._groups):
                is_second = head and _is_in(link, group) and holders.setdefault((head, number), dependent) != dependent
                if is_second and link.rule != INPUT:
                    refused[link] = group.rule
        return refused


def _is_in(link: Relation, group: Once) -> bool:
    test = group.features
    return link.name in group.names and (not test or holds(test, lambda name: link.features.get(name, "")))
