"""A sparse linear program, solved approximately by the method of multipliers.

It minimises `cost @ x` over `x >= 0`, subject to `A @ x + slack = rhs`. With duals y and the
residual `r = rhs - A @ x - slack`, the augmented Lagrangian is

    cost @ x + y @ r + stiffness / 2 * r @ r.

A *sweep* minimises this over each column's amount in turn, then over the slacks, and then moves the
duals to `y + stiffness * r`. Those *shifted* duals are kept up to date throughout, since a column's
gradient is just its reduced cost at them.

The programs here are so degenerate that a simplex method takes hundreds of steps after each split.
A few hundred sweeps cost far less, and give a solution inside the optimal face, which is a better
guide than a vertex. Nothing rests on their accuracy: the duals are only suggestions, from which
`relaxation` computes a bound in integers.

Here `i` is a row, `j` a column, and `k` an entry.
"""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Flags
from osa_runner.solvers.core.jit import helper, inline, kernel
from osa_runner.solvers.core.state import FLOAT, INT, array_of

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]

SWEEPS_PER_REVIEW = 8
"""Sweeps visit only the active columns, which are chosen anew after this many."""
ACTIVE_REDUCED_COST = 0.02
"""A column with no amount is active if its reduced cost is below this."""


class Program(NamedTuple):
    """A linear program, and the method's state. All entries of a column have the same value."""

    start: Indices
    """Column j has entries in the rows `row[start[j]:start[j + 1]]`. Repeated ones add up."""
    row: Indices
    sign: Floats
    """This is the value of each column's entries, 1 or -1."""
    cost: Floats
    amount: Floats
    reduced: Floats
    """This is each column's reduced cost at `mean_dual`."""
    stride: Floats
    """This is 1 divided by the number of each column's entries."""
    active: Indices
    rhs: Floats
    lowest: Floats
    highest: Floats
    """Each dual stays between these two, which are thus the prices of the row's slack."""
    slack: Floats
    dual: Floats
    shifted: Floats
    mean_dual: Floats
    """The duals swing about their optimum, so their mean over the sweeps is the better guess."""


def new_program(rows: int, columns: int, entries: int) -> Program:
    """Make space for a program of at most this size."""
    return Program(
        start=np.zeros(columns + 1, np.uint32),
        row=np.zeros(entries, np.uint32),
        active=np.zeros(columns + 1, np.uint32),
        **{name: np.zeros(columns) for name in ("sign", "cost", "amount", "reduced", "stride")},
        **{name: np.zeros(rows) for name in ("rhs", "lowest", "highest", "slack")},
        **{name: np.zeros(rows) for name in ("dual", "shifted", "mean_dual")},
    )


PROGRAM = numba.typeof(new_program(1, 1, 1))


@inline
def _reduced_cost(program: Program, j: int, dual: Floats) -> float:
    total = 0.0
    for k in range(program.start[j], program.start[np.uint32(j + 1)]):
        total += dual[program.row[k]]
    return float(program.cost[j] - program.sign[j] * total)


@inline
def _shift_rows(program: Program, j: int, shift: float) -> None:
    for k in range(program.start[j], program.start[np.uint32(j + 1)]):
        program.shifted[program.row[k]] -= shift


@helper
def _shift_duals(program: Program, rows: int, columns: int, stiffness: float) -> None:
    for i in range(rows):
        program.shifted[i] = program.dual[i] + stiffness * (program.rhs[i] - program.slack[i])
    for j in range(np.uint32(columns)):
        if program.amount[j] > 0:
            _shift_rows(program, j, stiffness * program.sign[j] * program.amount[j])


@helper
def _review(program: Program, columns: int, banned: Flags) -> int:
    """List the active columns, and return how many there are."""
    count = 0
    for j in range(np.uint32(columns)):
        cheap = _reduced_cost(program, j, program.shifted) < ACTIVE_REDUCED_COST
        program.active[np.uint32(count)] = j
        count += (cheap | (program.amount[j] > 0)) & ~banned[j]
    return count


@helper
def _sweep(program: Program, rows: int, active: int, stiffness: float) -> None:
    compliance = 1 / stiffness
    for j in program.active[:active]:
        before = program.amount[j]
        step = _reduced_cost(program, j, program.shifted) * (program.stride[j] * compliance)
        program.amount[j] = after = max(0.0, before - step)
        _shift_rows(program, j, (after - before) * (program.sign[j] * stiffness))
    shifted, dual, slack = program.shifted, program.dual, program.slack
    lowest, highest, total = program.lowest, program.highest, program.mean_dual
    for i in range(rows):
        without_slack = shifted[i] + stiffness * slack[i]
        within = min(max(without_slack, lowest[i]), highest[i])
        slack[i] = (without_slack - within) * compliance
        # The dual takes its step. The residual is as it was, so the shifted dual takes it too.
        dual[i], shifted[i] = within, 2 * within - dual[i]
        total[i] += within


@helper
def _lagrangian(program: Program, rows: int, active: int, stiffness: float) -> float:
    """Return the augmented Lagrangian's value."""
    value = 0.0
    for i in range(rows):
        dual, shifted = program.dual[i], program.shifted[i]
        residual = (shifted - dual) / stiffness
        value += (dual + shifted) / 2 * residual + dual * program.slack[i]
    for j in program.active[:active]:
        value += program.cost[j] * program.amount[j]
    return value


@kernel(PROGRAM, INT, INT, array_of("?"), FLOAT, INT)
def solve(
    program: Program, rows: int, columns: int, banned: Flags, stiffness: float, sweeps: int
) -> float:
    """Go on for some sweeps, with the `banned` columns at 0. Return an estimate of the optimum."""
    for j in range(columns):
        program.amount[j] *= not banned[j]
    _shift_duals(program, rows, columns, stiffness)
    for i in range(rows):
        program.mean_dual[i] = 0
    active = 0
    for sweep in range(sweeps):
        if sweep % SWEEPS_PER_REVIEW == 0:
            active = _review(program, columns, banned)
        _sweep(program, rows, active, stiffness)
    for i in range(rows):
        program.mean_dual[i] /= sweeps
    return _lagrangian(program, rows, active, stiffness)


@kernel(PROGRAM, INT)
def compute_reduced_costs(program: Program, columns: int) -> None:
    """Fill in `reduced`."""
    for j in range(np.uint32(columns)):
        program.reduced[j] = _reduced_cost(program, j, program.mean_dual)
