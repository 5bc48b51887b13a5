"""From the tests that each node passes to the nodes that pass each test, for a batch of sentences at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

_WORD_BITS = 64


def masks_of(passed: Sequence[int], sizes: Sequence[int], slots: int) -> Iterator[list[int]]:
    """For each sentence, the slot and the mask in turn of each test that some node passes.

    `passed` has a bit a slot, for the nodes of all the sentences in a row. `sizes` counts each sentence's nodes.
    """
    width = slots // 8 + 1
    data = np.frombuffer(b"".join([bits.to_bytes(width, "little") for bits in passed]), np.uint8)
    node, slot = np.divmod(np.flatnonzero(np.unpackbits(data, bitorder="little").view(np.bool_)), 8 * width)
    # A long sentence's masks are made in pieces.
    counts = np.array(sizes)
    pieces = counts // _WORD_BITS + 1
    starts = (pieces.cumsum() - pieces) * _WORD_BITS + 1 - (counts.cumsum() - counts)
    piece, bit = np.divmod(np.arange(len(passed)) + np.repeat(starts, counts), _WORD_BITS)
    masks = np.zeros(pieces.sum() * 8 * width, np.uint64)
    np.add.at(masks, (piece * 8 * width)[node] + slot, (np.uint64(1) << bit.astype(np.uint64))[node])
    used = np.flatnonzero(masks != 0)
    flat = np.column_stack([(used % (8 * width)).astype(np.uint64), masks[used]]).ravel().tolist()
    bounds = 2 * np.searchsorted(used, np.arange(0, len(masks) + 1, 8 * width))
    by_piece = (flat[start:end] for start, end in pairwise(bounds.tolist()))
    for count in pieces.tolist():
        yield next(by_piece) if count == 1 else _joined(list(islice(by_piece, count)))


def _joined(pieces: list[list[int]]) -> list[int]:
    masks: dict[int, int] = {}
    for number, piece in enumerate(pieces):
        for slot, mask in zip(piece[::2], piece[1::2], strict=True):
            masks[slot] = masks.get(slot, 0) | mask << number * _WORD_BITS
    return [each for pair in masks.items() for each in pair]
