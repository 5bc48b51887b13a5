"""Matrix products in 16-bit integers, which weights and states are, over a grid.

Processors multiply these about twice as fast as floats. The sums are exact, so unlike a library's they do not depend
on the size of the batch. The innermost loop is given to the compiler as vector arithmetic, as it finds no such form
by itself; it then picks the instructions that the processor has.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from arcloom.system.native import native
from arcloom.weights.features import Floats
from arcloom.weights.network import GRID

#: The sums of a tile of so many rows and columns stay in the processor's registers.
_ROWS, _COLUMNS = 6, 16


class Matrix:
    """Weights, stored by panel of columns, then by pair of rows, then by column."""

    def __init__(self, weights: Floats) -> None:
        rows, self.columns = weights.shape
        padded = np.pad(np.rint(weights * GRID).astype(np.int16), ((0, rows % 2), (0, -self.columns % _COLUMNS)))
        self._panels = (
            padded.reshape(len(padded) // 2, 2, padded.shape[1] // _COLUMNS, _COLUMNS).transpose(2, 0, 3, 1).copy()
        )

    def times(self, rows: Floats, grid: int = GRID, out: Floats | None = None) -> Floats:
        """`rows @ weights`, for rows whose values are multiples of 1/grid."""
        if out is None:
            out = np.empty((len(rows), self.columns), np.float32)
        _multiply(rows, grid, self._panels, out)
        return out


def _write_tile(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    """Each step multiplies a pair of a row's values by a pair of weights in each column, and adds both products."""
    rows, panel, sums = (
        context.make_array(kind)(context, builder, array) for kind, array in zip(signature.args, arguments, strict=True)
    )
    short, whole = ir.IntType(16), ir.IntType(32)
    totals, pairs = ir.VectorType(whole, _COLUMNS), ir.VectorType(short, 2 * _COLUMNS)
    products = ir.VectorType(whole, 2 * _COLUMNS)
    steps = builder.extract_value(panel.shape, 0)

    def item(array: Any, kind: Any, index: Any) -> Any:
        return builder.gep(builder.bitcast(array.data, kind.as_pointer()), [index])

    def picked(vector: Any, places: list[int]) -> Any:
        return builder.shuffle_vector(vector, vector, ir.VectorType(whole, len(places))(places))

    running = [cgutils.alloca_once_value(builder, totals(None)) for _ in range(_ROWS)]
    with cgutils.for_range(builder, steps) as step:
        weights = builder.sext(builder.load(item(panel, pairs, step.index), align=2), products)
        for row, total in enumerate(running):
            pair = builder.load(
                item(rows, whole, builder.add(builder.mul(steps, steps.type(row)), step.index)), align=2
            )
            spread = picked(builder.insert_element(totals(None), pair, whole(0)), [0] * _COLUMNS)
            both = builder.mul(builder.sext(builder.bitcast(spread, pairs), products), weights)
            halves = (picked(both, list(range(start, 2 * _COLUMNS, 2))) for start in (0, 1))
            builder.store(builder.add(builder.load(total), builder.add(*halves)), total)
    for row, total in enumerate(running):
        builder.store(builder.load(total), item(sums, totals, whole(row)), align=4)


@intrinsic  # type: ignore[untyped-decorator]
def _tile(_: Any, rows: Any, panel: Any, sums: Any) -> Any:
    """`sums = rows @ panel`. All three arrays are contiguous."""
    return types.void(rows, panel, sums), _write_tile


@native
def _multiply(rows: Floats, grid: int, panels: NDArray[np.int16], out: Floats) -> None:
    integers = np.zeros((_ROWS, 2 * panels.shape[1]), np.int16)
    sums = np.empty((len(panels), _ROWS, _COLUMNS), np.int32)
    scale, unit, whole_panels = np.float32(grid), np.float32(1 / (grid * GRID)), out.shape[1] // _COLUMNS
    for start in range(0, len(rows), _ROWS):
        count = min(_ROWS, len(rows) - start)
        for row in range(count):
            for column in range(rows.shape[1]):
                integers[row, column] = np.int32(rows[start + row, column] * scale)
        for panel in range(len(panels)):
            _tile(integers, panels[panel], sums[panel])
        for row in range(count):
            own = out[start + row]
            for panel in range(whole_panels):
                for column in range(_COLUMNS):
                    own[np.uint64(panel * _COLUMNS + column)] = np.float32(sums[panel, row, column]) * unit
            for column in range(whole_panels * _COLUMNS, len(own)):
                own[column] = np.float32(sums[whole_panels, row, column % _COLUMNS]) * unit
