"""A dense-inverse simplex method for a few hundred rows, which resumes from any basis.

It minimises `cost @ x` subject to `A @ x = rhs` and `x >= 0`. Nothing rests on its accuracy: its
duals are only suggestions, from which `pricing` computes a bound in integers.

Here `i` is a place in the basis, `j` a column, and `k` a row or an entry of a column.
"""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.core.jit import helper, inline, kernel

Floats = NDArray[np.float64]

TOLERANCE = 1e-7
"""A ratio test may overshoot by this much, to find a larger pivot (Harris's rule)."""
_VIOLATION = 10 * TOLERANCE
"""A value or a reduced cost must be out by more than this to call for a step."""
_LEAST_PIVOT = 1e-6
"""Dividing by a smaller pivot would lose too much accuracy."""
_ZERO_ENTRY = 1e-12
"""A smaller entry of the pivot row is set to 0."""
_ZERO_FACTOR = 1e-11
"""An update by a smaller factor is skipped."""
_KEEP_UNIT_COLUMN = 1e-3
"""When inverting, a pivot counts for only this share if it would displace a basic unit column."""
_PERTURBATION = 1e-5
"""For the dual steps, each reduced cost is raised by one to two times this, against cycling."""
_GOLDEN_RATIO = 0.618034
"""The fractional parts of its multiples are evenly spread, so those amounts all differ."""


class Program(NamedTuple):
    """A linear program and the method's state. Column i is the unit vector of row i."""

    start: NDArray[np.uint32]
    """Column j's entries are `row[start[j]:start[j + 1]]`, and likewise `value`."""
    row: NDArray[np.uint32]
    value: Floats
    cost: Floats
    banned: Flags
    """Columns that must be 0."""
    basic: Flags
    reduced: Floats
    edge: Floats
    """Squared lengths of the columns' edges; 0 where not yet needed."""
    alpha: Floats
    """The pivot row."""
    rhs: Floats
    basis: Ints
    """This is the column at each place in the basis."""
    inverse: Floats
    """This is the inverse of the basis, row after row."""
    basic_values: Floats
    """The value of each column in `basis`."""
    dual: Floats
    direction: Floats
    work: Floats


def new_program(rows: int, columns: int, entries: int) -> Program:
    """Space for a program of at most this size."""
    return Program(
        start=np.zeros(columns + 1, np.uint32),
        row=np.zeros(entries, np.uint32),
        value=np.zeros(entries),
        cost=np.zeros(columns),
        banned=np.zeros(columns, np.bool_),
        basic=np.zeros(columns, np.bool_),
        reduced=np.zeros(columns),
        edge=np.zeros(columns),
        alpha=np.zeros(columns),
        rhs=np.zeros(rows),
        basis=np.zeros(rows, np.int64),
        inverse=np.zeros(rows * rows),
        basic_values=np.zeros(rows),
        dual=np.zeros(rows),
        direction=np.zeros(rows),
        work=np.zeros(rows),
    )


PROGRAM = numba.typeof(new_program(1, 1, 1))


@inline
def _dot(program: Program, column: int, vector: Floats) -> float:
    total = 0.0
    for k in range(program.start[column], program.start[column + 1]):
        total += program.value[k] * vector[program.row[k]]
    return total


@helper
def _compute_direction(program: Program, rows: int, column: int) -> float:
    """Set `direction` to the column in terms of the basis, and return its edge."""
    for i in range(rows):
        program.direction[i] = 0.0
    for k in range(program.start[column], program.start[column + 1]):
        value, source = program.value[k], program.inverse[program.row[k] :]
        for i in range(rows):
            program.direction[i] += value * source[np.uint64(i * rows)]
    edge = 1.0
    for i in range(rows):
        edge += program.direction[i] ** 2
    return edge


@helper
def _exchange(program: Program, rows: int, leaving: int, column: int) -> None:
    """Update the inverse. `work` becomes `direction` times the old inverse."""
    pivot, work, pivot_row = (
        program.direction[leaving],
        program.work,
        program.inverse[leaving * rows :],
    )
    for k in range(rows):
        work[k] = pivot * pivot_row[k]
        pivot_row[k] = pivot_row[k] / pivot if abs(pivot_row[k]) > _ZERO_ENTRY else 0.0
    for i in range(rows):
        factor = program.direction[i]
        if i != leaving and abs(factor) > _ZERO_FACTOR:
            line = program.inverse[i * rows :]
            for k in range(rows):
                work[k] += factor * line[k]
                line[k] -= factor * pivot_row[k]
    program.basis[leaving] = column


@helper
def _pivot(
    program: Program, rows: int, columns: int, leaving: int, column: int, edge: float
) -> None:
    """Bring `column` into the basis, and update the values, reduced costs and edges."""
    old, pivot, cost = program.basis[leaving], program.direction[leaving], program.reduced[column]
    step = program.basic_values[leaving] / pivot
    for i in range(rows):
        program.basic_values[i] -= step * program.direction[i]
    program.basic_values[leaving] = step
    _exchange(program, rows, leaving, column)
    program.basic[column], program.reduced[column] = True, 0.0
    pivot_row = program.inverse[leaving * rows :]
    for j in range(columns):
        alpha = 0.0 if program.basic[j] or program.banned[j] else _dot(program, j, pivot_row)
        if abs(alpha) > _ZERO_FACTOR:
            program.reduced[j] -= cost * alpha
            if program.edge[j] > 0:
                longer = program.edge[j] + alpha * (
                    alpha * edge - 2 * _dot(program, j, program.work)
                )
                program.edge[j] = max(longer, 1 + alpha * alpha)
    program.basic[old], program.reduced[old], program.edge[old] = (
        False,
        -cost / pivot,
        edge / pivot**2,
    )


@helper
def _refresh(program: Program, rows: int, columns: int) -> None:
    """Compute duals and reduced costs from the inverse."""
    dual = program.dual
    for k in range(rows):
        dual[k] = 0.0
    for i in range(rows):
        cost, line = program.cost[program.basis[i]], program.inverse[i * rows :]
        for k in range(rows):
            dual[k] += cost * line[k]
    for j in range(columns):
        program.reduced[j] = 0.0 if program.basic[j] else program.cost[j] - _dot(program, j, dual)


@helper
def _dual_step(program: Program, rows: int, columns: int) -> bool:
    """Pivot out the most infeasible value, by dual steepest edge. Return False if none can go."""
    leaving, worst = -1, 0.0
    for i in range(rows):
        if program.basic_values[i] < -_VIOLATION or (
            program.basic_values[i] > _VIOLATION and program.banned[program.basis[i]]
        ):
            line, norm = program.inverse[i * rows :], 0.0
            for k in range(rows):
                norm += line[k] * line[k]
            if program.basic_values[i] ** 2 > worst * norm:
                leaving, worst = i, program.basic_values[i] ** 2 / norm
    if leaving < 0:
        return False
    sign, pivot_row, limit = (
        np.sign(program.basic_values[leaving]),
        program.inverse[leaving * rows :],
        np.inf,
    )
    for j in range(columns):
        program.alpha[j] = (
            0.0 if program.basic[j] or program.banned[j] else sign * _dot(program, j, pivot_row)
        )
        if program.alpha[j] > _LEAST_PIVOT:
            limit = min(limit, (max(program.reduced[j], 0.0) + TOLERANCE) / program.alpha[j])
    column, largest = -1, _LEAST_PIVOT
    for j in range(columns):
        if program.alpha[j] > largest and program.reduced[j] <= limit * program.alpha[j]:
            column, largest = j, program.alpha[j]
    if column >= 0:
        program.reduced[column] = max(program.reduced[column], 0.0)
        _pivot(program, rows, columns, leaving, column, _compute_direction(program, rows, column))
    return column >= 0


@helper
def _primal_step(program: Program, rows: int, columns: int) -> bool:
    """Pivot in the column with the steepest edge. Return False if none improves the solution."""
    column, steepest = -1, 0.0
    for j in range(columns):
        if program.reduced[j] < -_VIOLATION and not program.banned[j]:
            if program.edge[j] == 0:
                program.edge[j] = _compute_direction(program, rows, j)
            if program.reduced[j] ** 2 > steepest * program.edge[j]:
                column, steepest = j, program.reduced[j] ** 2 / program.edge[j]
    if column < 0:
        return False
    edge, limit = _compute_direction(program, rows, column), np.inf
    for i in range(rows):
        rate = (
            abs(program.direction[i]) if program.banned[program.basis[i]] else program.direction[i]
        )
        if rate > _LEAST_PIVOT:
            limit = min(limit, (max(program.basic_values[i], 0.0) + TOLERANCE) / rate)
    leaving, largest = -1, _LEAST_PIVOT
    for i in range(rows):
        rate = (
            abs(program.direction[i]) if program.banned[program.basis[i]] else program.direction[i]
        )
        if rate > largest and program.basic_values[i] <= limit * rate:
            leaving, largest = i, rate
    if leaving >= 0:
        program.basic_values[leaving] = (
            0.0
            if program.banned[program.basis[leaving]]
            else max(program.basic_values[leaving], 0.0)
        )
        _pivot(program, rows, columns, leaving, column, edge)
    return leaving >= 0


@kernel(PROGRAM, numba.int64, numba.int64)
def invert(program: Program, rows: int, columns: int) -> None:
    """Form a basis of as many `basic` columns as are independent, and unit columns."""
    for k in range(rows * rows):
        program.inverse[k] = 0.0
    for i in range(rows):
        program.inverse[i * rows + i], program.basis[i] = 1.0, i
    for j in range(rows, columns):
        if program.basic[j]:
            _compute_direction(program, rows, j)
            leaving, largest = -1, _LEAST_PIVOT
            for i in range(rows):
                size = abs(program.direction[i]) * (_KEEP_UNIT_COLUMN if program.basic[i] else 1.0)
                if program.basis[i] == i and size > largest:
                    leaving, largest = i, size
            if leaving >= 0:
                _exchange(program, rows, leaving, j)
    for j in range(columns):
        program.basic[j], program.edge[j] = False, 0.0
    for i in range(rows):
        program.basic[program.basis[i]] = True
        line, total = program.inverse[i * rows :], 0.0
        for k in range(rows):
            total += line[k] * program.rhs[k]
        program.basic_values[i] = total


@kernel(PROGRAM, numba.int64, numba.int64, numba.int64)
def optimise(program: Program, rows: int, columns: int, max_steps: int) -> int:
    """Dual steps until feasible, then primal ones; return how many, at most `max_steps`."""
    _refresh(program, rows, columns)
    for j in range(columns):
        if not program.basic[j]:  # This makes the basis dual feasible, with few ties.
            program.reduced[j] = abs(program.reduced[j]) + _PERTURBATION * (
                1 + j * _GOLDEN_RATIO % 1
            )
    steps = 0
    while steps < max_steps and _dual_step(program, rows, columns):
        steps += 1
    _refresh(program, rows, columns)
    while steps < max_steps and _primal_step(program, rows, columns):
        steps += 1
    _refresh(program, rows, columns)
    return steps
