"""The inner loops of learning, which NumPy would do in many passes over memory."""

from __future__ import annotations

import numpy as np

from arcloom.system.native import native
from arcloom.weights.features import Floats, Indexes


@native
def scatter(rows: Floats, places: Indexes, sums: Floats) -> None:
    """The reverse of `sum_rows`: add each row to the sums at each of its places."""
    for row in range(len(places)):
        for place in places[row]:
            for column in range(rows.shape[1]):
                sums[place, column] += rows[row, column]


@native
def step_forward(gates: Floats, cells: Floats, states: Floats, start: int, end: int, before: int) -> None:
    """From the tanh of each gate to its value, and on to the cells and states. The step before starts at `before`."""
    half = np.float32(0.5)
    for direction in range(2):
        for place in range(start, end):
            taken, shown, offered = gates[0, direction, place], gates[1, direction, place], gates[2, direction, place]
            cell, state = cells[direction, place], states[direction, place]
            old = cells[direction, before + place - start]
            for unit in range(len(cell)):
                taken[unit] = taken[unit] * half + half
                shown[unit] = shown[unit] * half + half
            for unit in range(len(cell)):
                cell[unit] = old[unit] + (offered[unit] - old[unit]) * taken[unit]
            for unit in range(len(cell)):
                state[unit] = cell[unit] * shown[unit]


@native
def step_back(gates: Floats, cells: Floats, by_state: Floats, by_cell: Floats, start: int, end: int) -> None:
    """Replace each gate by the gradient at its input. `by_cell` is handed on to the step before."""
    one, two = np.float32(1), np.float32(2)
    for direction in range(2):
        for place in range(start, end):
            taken, shown, offered = gates[0, direction, place], gates[1, direction, place], gates[2, direction, place]
            cell, outer, inner = cells[direction, place], by_state[direction, place], by_cell[direction, place - start]
            for unit in range(len(cell)):
                inner[unit] += outer[unit] * shown[unit]
            for unit in range(len(cell)):
                shown[unit] *= two * (one - shown[unit]) * cell[unit] * outer[unit]
            for unit in range(len(cell)):
                share, new, gradient = taken[unit], offered[unit], inner[unit]
                taken[unit] = two * share * (new - cell[unit]) * gradient
                offered[unit] = share * (one - new * new) * gradient
                inner[unit] = gradient * (one - share)


@native
def adam(table: Floats, moments: Floats, rows: Indexes, gradient: Floats, factors: Floats) -> None:
    """One step for these rows of the table. The moments are the running sums of the gradients and of their squares."""
    momentum, memory, rate, kept = factors[0], factors[1], factors[2], factors[3]
    for place, row in enumerate(rows):
        values, first, second, own = table[row], moments[0, row], moments[1, row], gradient[place]
        for column in range(len(own)):
            first[column] = first[column] * momentum + own[column]
            second[column] = second[column] * memory + own[column] * own[column] + np.float32(1e-10)
        for column in range(len(own)):
            values[column] = values[column] * kept - rate * first[column] / np.sqrt(second[column])
