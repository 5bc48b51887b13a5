"""Small pieces of the workbench's messages."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from arcloom.formats.drawing.links import visible
from arcloom.model import Rule


def cite(rule: Rule) -> str:
    """A rule's name, file and line. An unnamed rule is known by the last two."""
    if not rule.file:
        return rule.name
    place = f"{rule.file}:{rule.line}"
    return place if place.endswith(rule.name) and ":" in rule.name else f"{rule.name} ({place})"


def indented(*blocks: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for block in blocks for line in block)


def as_text(lines: Iterable[str]) -> str:
    """Users' words in the lines cannot drive the terminal."""
    return "\n".join(map(visible, lines))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
