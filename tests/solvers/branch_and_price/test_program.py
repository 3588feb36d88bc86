"""The method of multipliers against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import linprog

from osa_runner.solvers.branch_and_price.program import new_program, solve

EQUALITIES, ROWS, COLUMNS = 12, 18, 80


@pytest.mark.parametrize("seed", range(6))
def test_it_converges_to_the_optimum_and_its_duals(seed):
    rng = np.random.default_rng(seed)
    matrix = np.hstack([np.eye(ROWS)[:, :EQUALITIES], rng.random((ROWS, COLUMNS)) < 0.2])
    cost = np.concatenate([np.full(EQUALITIES, 9.0), rng.uniform(0, 5, COLUMNS)])
    banned = (np.arange(len(cost)) >= EQUALITIES) & (rng.random(len(cost)) < 0.1)
    column, row = np.nonzero(matrix.T)
    program = new_program(ROWS, len(cost), len(row))
    program.start[:], program.row[:] = np.searchsorted(column, np.arange(len(cost) + 1)), row
    program.sign[:], program.cost[:], program.rhs[:], program.lowest[:] = 1, cost, 1, -1e30
    program.stride[:], program.highest[:EQUALITIES] = 1 / matrix.sum(axis=0).clip(1), 1e30
    for _ in range(2):
        value = solve(program, ROWS, len(cost), banned, 1.0, 5000)

    upper, lower, ones = matrix[:EQUALITIES], matrix[EQUALITIES:], np.ones(ROWS)
    limits = [(0, 0 if ban else None) for ban in banned]
    optimum = linprog(cost, lower, ones[EQUALITIES:], upper, ones[:EQUALITIES], limits).fun
    assert value == pytest.approx(optimum, abs=1e-3)
    assert program.mean_dual.sum() == pytest.approx(optimum, abs=1e-3)
    assert (cost - program.mean_dual @ matrix)[~banned].min() > -1e-3
