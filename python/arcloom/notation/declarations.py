"""Sets, categories, features and function tags: declared once, and seen by all three rule languages."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from arcloom.errors import Place, Report, did_you_mean
from arcloom.model import PRESENT
from arcloom.notation.statements import STRING, Statement, unquote
from arcloom.text.spelling import normalise

KEYWORDS = ("set", "categories", "feature", "features", "functions")
_ITEM = re.compile(rf'{STRING}|[^\s"]+')
_HEADER = re.compile(r'\w+\s+([^\s="]+)\s*=')


class Member(NamedTuple):
    """A member of a set. In constraints a quoted member is a base form, and any other is a tag."""

    text: str
    quoted: bool


@dataclass(slots=True)
class Declarations:
    """A kind of name is checked only once the grammar declares some of that kind."""

    sets: dict[str, tuple[Member, ...]] = field(default_factory=dict)
    set_places: dict[str, Place] = field(default_factory=dict)
    categories: list[str] = field(default_factory=list)
    #: Each feature's values; `+` alone for one that is simply present or absent.
    features: dict[str, list[str]] = field(default_factory=dict)
    functions: list[str] = field(default_factory=list)

    def key(self) -> str:
        """Everything that a compiled stage can depend on, for its cache key."""
        return repr((self.sets, self.categories, self.features, self.functions))

    def add(self, statement: Statement, report: Report) -> None:
        keyword = statement.keyword
        if keyword in ("set", "feature"):
            self._add_named(statement, report)
            return
        names = [member.text for member in self._members(statement, len(keyword), report)]
        if keyword == "features":
            for name in names:
                _extend(self.features.setdefault(name, []), [PRESENT])
        else:
            _extend(self.categories if keyword == "categories" else self.functions, names)

    def _add_named(self, statement: Statement, report: Report) -> None:
        keyword = statement.keyword
        header = _HEADER.match(statement.text)
        if not header:
            report.error(statement.place(), f"expected '{keyword} NAME = …'")
            return
        name, place = normalise(header[1]), statement.place(*header.span(1))
        members = self._members(statement, header.end(), report)
        if keyword == "feature":
            _extend(self.features.setdefault(name, []), [member.text for member in members])
        elif not re.fullmatch(r"\w[\w-]*", name):
            report.error(place, f"'{name}' cannot be a set's name", "use letters, digits, '_' and '-'")
        elif name in self.sets and not re.search(rf"\${re.escape(name)}(?![\w-])", statement.text):
            first = self.set_places[name]
            hint = f"to add to it, write 'set {name} = ${name} …'"
            report.error(place, f"set '{name}' is already defined at {first.file}:{first.line}", hint)
        else:
            self.sets[name] = tuple(dict.fromkeys(members))
            self.set_places.setdefault(name, place)

    def _members(self, statement: Statement, start: int, report: Report) -> list[Member]:
        members: list[Member] = []
        for item in _ITEM.finditer(statement.text, start):
            text = item[0]
            if text.startswith('"'):
                members.append(Member(unquote(text), quoted=True))
            elif text.startswith("$") and len(text) > 1:
                members += self.members(text[1:], statement.place(*item.span()), report)
            elif text in ("=", "=>", "|") or text.endswith((":", ",")):
                hint = "members are separated by spaces; is the ';' missing?"
                report.error(statement.place(*item.span()), f"unexpected '{text}'", hint)
                return members
            else:
                members.append(Member(normalise(text), quoted=False))
        if not statement.text[start:].strip():
            report.error(statement.place(), "the list is empty")
        return members

    def members(self, name: str, place: Place, report: Report) -> tuple[Member, ...]:
        """The members of the set `name`, written without its `$`."""
        name = normalise(name)
        check_name("set", name, self.sets, place, report, even_if_none=True)
        return self.sets.get(name, ())

    def check_feature(self, name: str, value: str | None, place: Place, report: Report) -> None:
        if check_name("feature", name, self.features, place, report) and value not in (None, PRESENT):
            check_name(f"value of {name}", value or "", self.features.get(name, ()), place, report)


def check_name(
    kind: str, name: str, known: Collection[str], place: Place, report: Report, *, even_if_none: bool = False
) -> bool:
    """Report a name that is not among the known ones, unless none is known."""
    if name in known or not (known or even_if_none):
        return True
    report.error(place, f"unknown {kind} '{name}'", did_you_mean(name, known))
    return False


def _extend(names: list[str], more: list[str]) -> None:
    names[:] = dict.fromkeys(names + more)
