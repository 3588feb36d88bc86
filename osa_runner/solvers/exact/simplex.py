"""A dense-inverse simplex method for a few hundred rows, which resumes from any basis.

It minimises `cost @ x` subject to `A @ x = rhs` and `x >= 0`. Nothing rests on its accuracy: its
duals are only suggestions, from which `pricing` computes a bound in integers.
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
_LEAST_PIVOT = 1e-6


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
    inverse: Floats
    x: Floats
    """The value of each column in `basis`."""
    dual: Floats
    direction: Floats
    work: Floats


def program(rows: int, columns: int, entries: int) -> Program:
    """Space for a program of at most this size."""
    return Program(
        np.zeros(columns + 1, np.uint32),
        np.zeros(entries, np.uint32),
        np.zeros(entries),
        np.zeros(columns),
        np.zeros(columns, np.bool_),
        np.zeros(columns, np.bool_),
        np.zeros(columns),
        np.zeros(columns),
        np.zeros(columns),
        np.zeros(rows),
        np.zeros(rows, np.int64),
        np.zeros(rows * rows),
        np.zeros(rows),
        np.zeros(rows),
        np.zeros(rows),
        np.zeros(rows),
    )


PROGRAM = numba.typeof(program(1, 1, 1))


@inline
def _dot(p: Program, column: int, vector: Floats) -> float:
    total = 0.0
    for k in range(p.start[column], p.start[column + 1]):
        total += p.value[k] * vector[p.row[k]]
    return total


@helper
def _aim(p: Program, m: int, column: int) -> float:
    """Set `direction` to the column in terms of the basis, and return its edge."""
    for i in range(m):
        p.direction[i] = 0.0
    for k in range(p.start[column], p.start[column + 1]):
        value, source = p.value[k], p.inverse[p.row[k] :]
        for i in range(m):
            p.direction[i] += value * source[np.uint64(i * m)]
    edge = 1.0
    for i in range(m):
        edge += p.direction[i] ** 2
    return edge


@helper
def _exchange(p: Program, m: int, leaving: int, column: int) -> None:
    """Update the inverse. `work` becomes `direction` times the old inverse."""
    pivot, work, top = p.direction[leaving], p.work, p.inverse[leaving * m :]
    for k in range(m):
        work[k] = pivot * top[k]
        top[k] = top[k] / pivot if abs(top[k]) > 1e-12 else 0.0
    for i in range(m):
        factor = p.direction[i]
        if i != leaving and abs(factor) > 1e-11:
            line = p.inverse[i * m :]
            for k in range(m):
                work[k] += factor * line[k]
                line[k] -= factor * top[k]
    p.basis[leaving] = column


@helper
def _pivot(p: Program, m: int, columns: int, leaving: int, column: int, edge: float) -> None:
    old, pivot, cost = p.basis[leaving], p.direction[leaving], p.reduced[column]
    step = p.x[leaving] / pivot
    for i in range(m):
        p.x[i] -= step * p.direction[i]
    p.x[leaving] = step
    _exchange(p, m, leaving, column)
    p.basic[column], p.reduced[column] = True, 0.0
    top = p.inverse[leaving * m :]
    for j in range(columns):
        alpha = 0.0 if p.basic[j] or p.banned[j] else _dot(p, j, top)
        if abs(alpha) > 1e-11:
            p.reduced[j] -= cost * alpha
            if p.edge[j] > 0:
                longer = p.edge[j] + alpha * (alpha * edge - 2 * _dot(p, j, p.work))
                p.edge[j] = max(longer, 1 + alpha * alpha)
    p.basic[old], p.reduced[old], p.edge[old] = False, -cost / pivot, edge / pivot**2


@helper
def _refresh(p: Program, m: int, columns: int) -> None:
    """Compute duals and reduced costs from the inverse."""
    dual = p.dual
    for k in range(m):
        dual[k] = 0.0
    for i in range(m):
        cost, line = p.cost[p.basis[i]], p.inverse[i * m :]
        for k in range(m):
            dual[k] += cost * line[k]
    for j in range(columns):
        p.reduced[j] = 0.0 if p.basic[j] else p.cost[j] - _dot(p, j, dual)


@helper
def _dual_step(p: Program, m: int, columns: int) -> bool:
    leaving, worst = -1, 0.0
    for i in range(m):
        if p.x[i] < -10 * TOLERANCE or (p.x[i] > 10 * TOLERANCE and p.banned[p.basis[i]]):
            line, norm = p.inverse[i * m :], 0.0
            for k in range(m):
                norm += line[k] * line[k]
            if p.x[i] ** 2 > worst * norm:
                leaving, worst = i, p.x[i] ** 2 / norm
    if leaving < 0:
        return False
    sign, top, limit = np.sign(p.x[leaving]), p.inverse[leaving * m :], np.inf
    for j in range(columns):
        p.alpha[j] = 0.0 if p.basic[j] or p.banned[j] else sign * _dot(p, j, top)
        if p.alpha[j] > _LEAST_PIVOT:
            limit = min(limit, (max(p.reduced[j], 0.0) + TOLERANCE) / p.alpha[j])
    column, largest = -1, _LEAST_PIVOT
    for j in range(columns):
        if p.alpha[j] > largest and p.reduced[j] <= limit * p.alpha[j]:
            column, largest = j, p.alpha[j]
    if column >= 0:
        p.reduced[column] = max(p.reduced[column], 0.0)
        _pivot(p, m, columns, leaving, column, _aim(p, m, column))
    return column >= 0


@helper
def _primal_step(p: Program, m: int, columns: int) -> bool:
    column, steepest = -1, 0.0
    for j in range(columns):
        if p.reduced[j] < -10 * TOLERANCE and not p.banned[j]:
            if p.edge[j] == 0:
                p.edge[j] = _aim(p, m, j)
            if p.reduced[j] ** 2 > steepest * p.edge[j]:
                column, steepest = j, p.reduced[j] ** 2 / p.edge[j]
    if column < 0:
        return False
    edge, limit = _aim(p, m, column), np.inf
    for i in range(m):
        rate = abs(p.direction[i]) if p.banned[p.basis[i]] else p.direction[i]
        if rate > _LEAST_PIVOT:
            limit = min(limit, (max(p.x[i], 0.0) + TOLERANCE) / rate)
    leaving, largest = -1, _LEAST_PIVOT
    for i in range(m):
        rate = abs(p.direction[i]) if p.banned[p.basis[i]] else p.direction[i]
        if rate > largest and p.x[i] <= limit * rate:
            leaving, largest = i, rate
    if leaving >= 0:
        p.x[leaving] = 0.0 if p.banned[p.basis[leaving]] else max(p.x[leaving], 0.0)
        _pivot(p, m, columns, leaving, column, edge)
    return leaving >= 0


@kernel(PROGRAM, numba.int64, numba.int64)
def invert(p: Program, m: int, columns: int) -> None:
    """Form a basis of as many `basic` columns as are independent, and unit columns."""
    for k in range(m * m):
        p.inverse[k] = 0.0
    for i in range(m):
        p.inverse[i * m + i], p.basis[i] = 1.0, i
    for j in range(m, columns):
        if p.basic[j]:
            _aim(p, m, j)
            leaving, largest = -1, _LEAST_PIVOT
            for i in range(m):
                size = abs(p.direction[i]) * (1e-3 if p.basic[i] else 1.0)
                if p.basis[i] == i and size > largest:
                    leaving, largest = i, size
            if leaving >= 0:
                _exchange(p, m, leaving, j)
    for j in range(columns):
        p.basic[j], p.edge[j] = False, 0.0
    for i in range(m):
        p.basic[p.basis[i]] = True
        line, total = p.inverse[i * m :], 0.0
        for k in range(m):
            total += line[k] * p.rhs[k]
        p.x[i] = total


@kernel(PROGRAM, numba.int64, numba.int64, numba.int64)
def optimise(p: Program, m: int, columns: int, most: int) -> int:
    """Dual steps until feasible, then primal ones; at most `most`. Returns how many."""
    _refresh(p, m, columns)
    for j in range(columns):
        if not p.basic[j]:  # Dual feasible, and with few ties.
            p.reduced[j] = abs(p.reduced[j]) + 1e-5 * (1 + j * 0.618034 % 1)
    steps = 0
    while steps < most and _dual_step(p, m, columns):
        steps += 1
    _refresh(p, m, columns)
    while steps < most and _primal_step(p, m, columns):
        steps += 1
    _refresh(p, m, columns)
    return steps
