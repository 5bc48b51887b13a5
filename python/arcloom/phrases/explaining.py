"""Why a rule did not join a stretch of a sentence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from arcloom.model import Node, Phrase, Rule, Sentence, Word
from arcloom.phrases.program import ANY_BOUNDARY, BOUNDARIES, EDGE, EXIT, Arc
from arcloom.phrases.running.cascade import Cascade
from arcloom.phrases.running.levels import LevelMachine
from arcloom.phrases.running.plans import Work

_SYMBOLS = {bit: symbol for symbol, bit in BOUNDARIES.items()}


class Stop(NamedTuple):
    reason: str
    #: The first word of the node at which the match stopped, if it stopped at one.
    word: Word | None = None
    #: The rule did build a phrase over the whole stretch.
    matched: bool = False


def find_stop(cascade: Cascade, step: int, rule: Rule, sentence: Sentence, first: int, last: int) -> Stop:
    words, before = sentence.words, cascade.run(sentence, steps=step)
    start, end = _index_of(before.nodes, first), _index_of(before.nodes, last)
    result = cascade.run(sentence, steps=step + 1)
    after = result.nodes
    outermost = after[_index_of(after, first)]
    for node in outermost.walk() if isinstance(outermost, Phrase) else ():
        if isinstance(node, Phrase) and node.rule == rule and node.words[0].id <= first and node.words[-1].id >= last:
            joined = first == last or _index_of(node.children, first) != _index_of(node.children, last)
            if joined or start == end:
                return Stop(f"it built {_shown(node)}", matched=True)
    if start == end and first != last:
        return Stop(f"the words were already inside {_shown(before.nodes[start])}", words[first - 1])
    machine = cascade.machines[step]
    if not isinstance(machine, LevelMachine):
        return Stop("the words are in different clauses", words[last - 1])
    earlier = set(before.nodes)
    patterns = [number for number, pattern in enumerate(machine.level.patterns) if pattern.maker.rule == rule]
    if machine.level.recursive >> patterns[0] & 1:
        # The rule's last scan saw its own results, unless those hide the stretch.
        start_after, end_after = _index_of(after, first), _index_of(after, last)
        if start_after != end_after and after[start_after].words[0].id == before.nodes[start].words[0].id:
            before, start, end = result, start_after, end_after
    attempts = (_attempt(machine, before, number, begin, end) for begin in range(start, -1, -1) for number in patterns)
    _, stop = max(attempts, key=lambda attempt: attempt[0])
    if stop:
        return stop
    made = [node for node in after[: _index_of(after, last) + 1] if node not in earlier]
    taken = [node for node in made if node.words[-1].id >= first] or made[-1:]
    if not taken:
        return Stop("it would match its own level's results, but does not run again on them", words[first - 1])
    return Stop(f"it matches, but the scan took {' and '.join(map(_shown, taken))} first", taken[0].words[0])


def _attempt(machine: LevelMachine, work: Work, pattern: int, begin: int, end: int) -> tuple[int, Stop | None]:
    """Follow one pattern from the node `begin`. Returns how far it got, and no stop if it matches through `end`."""
    level, size = machine.level, len(work.nodes)
    arcs: Sequence[Arc] = level.patterns[pattern].entries
    index = begin
    while True:
        boundary = work.classes[index].facts & ANY_BOUNDARY if index < size else EDGE
        checks = work.classes[index].checks if index < size else 0
        # The body must take every node through `end`. Only then may the right context begin.
        arcs = [arc for arc in arcs if index > end or (arc[0] != EXIT and level.body >> arc[0] & 1)]
        crossing = dict.fromkeys(target for target, allowed in arcs if allowed & boundary)
        if EXIT in crossing:
            break
        matching = [target for target in crossing if checks >> level.positions[target].check & 1]
        if not matching:
            return index, _mismatch(machine, work.nodes[index] if index < size else None, arcs, crossing, boundary)
        arcs = list(dict.fromkeys(arc for target in matching for arc in level.positions[target].arcs))
        index += 1
    crossed = work.classes[begin].facts & ANY_BOUNDARY
    if machine.behind and not machine.behind.scan(work.classes)[begin].entered[crossed] >> pattern & 1:
        node = work.nodes[begin]
        return size + 1, Stop(f"its left context does not hold before {_shown(node)}", node.words[0])
    return size + 2, None


def _mismatch(
    machine: LevelMachine, node: Node | None, arcs: Sequence[Arc], crossing: Iterable[int], boundary: int
) -> Stop:
    level = machine.level
    word, found = (node.words[0], _shown(node)) if node else (None, "the end of the sentence")
    if not arcs:
        return Stop(f"its body ends before {found}", word)
    if not crossing and node:
        return Stop(f"it does not allow the boundary {_SYMBOLS[boundary]} before {found}", word)
    targets = list(crossing) or [target for target, _ in arcs if target != EXIT]
    expected = " or ".join(sorted({level.positions[target].text for target in targets})) or "a clause boundary"
    part = "it" if any(level.body >> target & 1 for target in targets) or not targets else "its right context"
    return Stop(f"{part} needs {expected}, and found {found}", word)


def _index_of(nodes: Sequence[Node], word_id: int) -> int:
    return next(index for index, node in enumerate(nodes) if node.words[-1].id >= word_id)


def _shown(node: Node) -> str:
    if isinstance(node, Phrase):
        return f"{node} (from {node.rule.name})" if node.rule else str(node)
    return f"{node.form}/{node.category}" + (f" ({node.function})" if node.function else "")
