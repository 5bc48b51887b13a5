"""From the edges that a search left back to the document model."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from arcloom.constraints.running.graphs import COST_UNIT, Batch, WordEdges
from arcloom.constraints.running.survivors import Packed
from arcloom.model import Arc, Lattice, Reading, Sentence, Weighted, Word
from arcloom.model.candidates import Candidates
from arcloom.model.lattice import BOUNDARIES, reading_symbols, symbol_text, tag_symbol
from arcloom.system.native import Flags


def choose(candidates: Candidates, edges: WordEdges, taken: Flags) -> None:
    """Leave each word the reading, function tag and boundary on the path."""
    entries, exits = np.flatnonzero(taken & (edges.reading >= 0)).reshape(-1, 2).T
    functions = list(map(edges.functions.__getitem__, edges.name[exits].tolist()))
    boundaries = list(map(edges.boundaries.__getitem__, edges.name[entries].tolist()))
    candidates.settle(edges.reading[entries], functions, boundaries)


def alternatives(
    words: Sequence[Word], batch: Batch, edges: WordEdges, alive: Flags, taken: Flags
) -> list[tuple[list[Reading], Weighted]]:
    """Each word's surviving readings, with their function tags, and its boundaries. The path's come first."""
    functions: dict[int, list[tuple[str, float]]] = {}
    boundaries: list[dict[str, float]] = [{} for _ in words]
    costs = batch.graphs.cost / COST_UNIT
    order = np.lexsort((costs, ~taken))
    for edge in order[(alive & (edges.reading >= 0))[order]].tolist():
        reading, name = int(edges.reading[edge]), edges.label(edge)
        if edges.is_function[edge]:
            functions.setdefault(reading, []).extend([(name, float(costs[edge]))] if name else [])
        else:
            cost = round(float(costs[edge]) - edges.readings[reading].weight, 3)
            boundaries[edges.word[reading]].setdefault(name, cost)
    best = set(edges.reading[taken].tolist())
    readings: list[list[Reading]] = [[] for _ in words]
    for reading in sorted(functions, key=lambda number: (number not in best, edges.readings[number].weight, number)):
        if words[place := edges.word[reading]].readings:
            readings[place].append(edges.readings[reading]._replace(functions=tuple(functions[reading])))
    return [(own, tuple(before.items())) for own, before in zip(readings, boundaries, strict=True)]


def word_lattice(words: Sequence[Word], batch: Batch, edges: WordEdges, packed: Packed) -> Lattice:
    runs = []
    for edge, reading in enumerate(edges.reading.tolist()):
        name = edges.label(edge)
        if edges.is_function[edge]:
            runs.append([tag_symbol(name)] if name else [])
        elif reading < 0:
            runs.append([name])
        else:
            runs.append([name, *reading_symbols(words[edges.word[reading]], edges.readings[reading])])
    return _spelled(packed, runs, (batch.graphs.cost / COST_UNIT).tolist())


def arc_lattice(arcs: Sequence[Arc | None], packed: Packed) -> Lattice:
    return _spelled(packed, [[arc.symbol] if arc else [] for arc in arcs], [arc.weight if arc else 0.0 for arc in arcs])


def _spelled(packed: Packed, runs: Sequence[Sequence[str]], weights: Sequence[float]) -> Lattice:
    """Write out each edge's symbols. Edges with none are passed over: at the start, or as a node's only edge."""

    def landing(node: int) -> int:
        while len(packed[node]) == 1 and not runs[packed[node][0][0]]:
            node = packed[node][0][1]
        return node

    def leaving(node: int) -> Iterator[tuple[Sequence[str], int, float]]:
        for edge, target in packed[node]:
            yield from [(runs[edge], landing(target), weights[edge])] if runs[edge] else leaving(target)

    kept, last = {0: list(leaving(0))}, len(packed) - 1
    reached = {target for _, target, _ in kept[0]} | {last}
    for node in range(1, len(packed)):
        if node in reached:
            kept[node] = list(leaving(node))
            reached.update(target for _, target, _ in kept[node])
    place = {node: index for index, node in enumerate(kept)}
    return Lattice.of_runs([[(run, place[to], weight) for run, to, weight in row] for row in kept.values()])


def build_words(sentence: Sentence, symbols: Sequence[str], functions: Collection[str]) -> None:
    """Give a sentence that came as a lattice the words of one reading. A word's form is its base form."""
    groups: list[tuple[str, list[str]]] = [("@@", [])]
    for symbol in symbols:
        if symbol in BOUNDARIES:
            groups.append((symbol, []))
        else:
            groups[-1][1].append(symbol)
    sentence.words, offset = [], sentence.start
    for boundary, own in groups:
        if not own:
            continue
        form, *tags = map(symbol_text, own)
        function = tags.pop() if tags and tags[-1] in functions else ""
        readings = [Reading(lemma=form, category=tags[0] if tags else "", tags=tuple(tags[1:]))]
        word = Word(len(sentence.words) + 1, form, offset, offset + len(form), readings, function, boundary)
        word.sentence_index = sentence.index
        sentence.words.append(word)
        offset = word.end + 1
    sentence.text = " ".join(word.form for word in sentence.words)
