"""From the tests that each node passes to the nodes that pass each test, for a batch of sentences at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

import numpy as np


def masks_of(passed: Sequence[int], sizes: Sequence[int], slots: int) -> Iterator[list[int]]:
    """For each sentence, the mask and slot of each test that some node passes.

    The two are one number, with the slot in the lowest bits, since Prolog is slow to read numbers.
    `passed` has a bit a slot, for the nodes of all the sentences in a row. `sizes` counts each sentence's nodes.
    """
    width, slot_bits = slots // 8 + 1, slots.bit_length()
    piece_bits = 64 - slot_bits
    data = np.frombuffer(b"".join([bits.to_bytes(width, "little") for bits in passed]), np.uint8)
    node, slot = np.divmod(np.flatnonzero(np.unpackbits(data, bitorder="little").view(np.bool_)), 8 * width)
    # A long sentence's masks are made in pieces.
    counts = np.array(sizes)
    pieces = counts // piece_bits + 1
    starts = (pieces.cumsum() - pieces) * piece_bits + 1 - (counts.cumsum() - counts)
    piece, bit = np.divmod(np.arange(len(passed)) + np.repeat(starts, counts), piece_bits)
    masks = np.zeros(pieces.sum() * 8 * width, np.uint64)
    np.add.at(masks, (piece * 8 * width)[node] + slot, (np.uint64(1) << bit.astype(np.uint64))[node])
    used = np.flatnonzero(masks != 0)
    flat = (masks[used] << np.uint64(slot_bits) | (used % (8 * width)).astype(np.uint64)).tolist()
    bounds = np.searchsorted(used, np.arange(0, len(masks) + 1, 8 * width))
    by_piece = (flat[start:end] for start, end in pairwise(bounds.tolist()))
    for count in pieces.tolist():
        yield next(by_piece) if count == 1 else _joined(list(islice(by_piece, count)), slot_bits)


def _joined(pieces: list[list[int]], slot_bits: int) -> list[int]:
    masks: dict[int, int] = {}
    for number, piece in enumerate(pieces):
        for both in piece:
            mask, slot = divmod(both, 1 << slot_bits)
            masks[slot] = masks.get(slot, 0) | mask << number * (64 - slot_bits)
    return [mask << slot_bits | slot for slot, mask in masks.items()]
