"""A word with its analyses, as the Apertium and CG-3 streams both give it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from arcloom.apertium.analyses import Analysis, Part, reading_of
from arcloom.model import Reading

_DEPENDENCY = re.compile(r"#([0-9]{1,9})(?:->|→)([0-9]{1,9})")
_RELATION = re.compile(r"@[a-z][\w:-]*")


class Link(NamedTuple):
    """The tags `@label #number->head`."""

    number: int
    head: int
    label: str


class Cohort(NamedTuple):
    form: str
    #: Empty for an unknown word.
    analyses: tuple[Analysis, ...]
    link: Link | None
    written: str

    def readings(self) -> list[Reading]:
        """The lightest first."""
        return sorted(map(reading_of, self.analyses), key=attrgetter("weight"))


class Blank(NamedTuple):
    """Text between cohorts."""

    written: str
    ends_sentence: bool = False
    flush: bool = False


#: What a stream holds, with its line. A string is the cause of an error.
Event: TypeAlias = tuple[int, Cohort | Blank | str]


def gather(form: str, analyses: Iterable[tuple[Analysis, bool]], written: str) -> Cohort:
    """Gather a word's analyses, each with whether its lemma starts with a mark such as `*`."""
    split = [(*without_link(analysis), marked) for analysis, marked in analyses]
    known = (usable for analysis, _, marked in split if (usable := _unmarked(analysis) if marked else analysis))
    return Cohort(form, tuple(known), next((link for _, link, _ in split if link), None), written)


def _unmarked(analysis: Analysis) -> Analysis:
    """Nothing for an unknown word. A word that was only left untranslated still has its tags."""
    first = analysis[0]
    known = any(tag[0] not in "@<" and tag != "?" for part in analysis for tag in part.tags)
    return (Part(first.lemma[1:], first.tags), *analysis[1:]) if known else ()


def without_link(analysis: Analysis) -> tuple[Analysis, Link | None]:
    """A label that is spelt like a UD relation goes with the link. One such as `@SUBJ>` is a function tag too."""
    tags = [tag for part in analysis for tag in part.tags]
    numbers = next(filter(None, map(_DEPENDENCY.fullmatch, tags)), None)
    if not numbers:
        return analysis, None
    label = next((tag[1:] for tag in tags if tag[0] == "@" and tag[1:]), "dep")
    rest = tuple(
        Part(part.lemma, tuple(t for t in part.tags if not (_DEPENDENCY.fullmatch(t) or _RELATION.fullmatch(t))))
        for part in analysis
    )
    return rest, Link(int(numbers[1]), int(numbers[2]), label)


def is_syntactic(tag: str) -> bool:
    return tag[0] == "@" or bool(_DEPENDENCY.fullmatch(tag))


def without_syntax(analysis: Analysis) -> Analysis:
    return tuple(Part(part.lemma, tuple(tag for tag in part.tags if not is_syntactic(tag))) for part in analysis)
