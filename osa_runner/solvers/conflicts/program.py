"""An integer program without an objective, built from arrays and solved by SciPy's HiGHS."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from osa_runner.problem.instance import Ints

ABSENT = -1
"""In an array of variables, this stands for one that is always 0."""

_INFEASIBLE_STATUS = 2
_INFEASIBLE_WORDS = "The problem is infeasible"
"""SciPy gives a model that HiGHS refuses the same status, so only the message tells them apart."""


class Solution(NamedTuple):
    """If there are no values and it is not infeasible, the time ran out."""

    values: Ints | None
    """Each variable's value, and then a 0, which is the value of `ABSENT`."""
    infeasible: bool


class Program:
    """Variables are whole numbers from 0 up, and all coefficients are whole numbers too."""

    def __init__(self) -> None:
        self._variables = self._rows = 0
        self._most: list[Ints] = []
        self._bounds: list[NDArray[np.float64]] = []
        self._entries: list[NDArray[Any]] = []

    def variables(self, most: ArrayLike) -> Ints:
        """Add a variable for each upper bound. Where the bound is 0, it is `ABSENT`."""
        bounds = np.asarray(most, np.int64)
        self._most.append(bounds[bounds > 0])
        indices = np.full(bounds.shape, ABSENT, np.int64)
        indices[bounds > 0] = self._variables + np.arange(len(self._most[-1]))
        self._variables += len(self._most[-1])
        return indices

    def rows(self, count: int, *, least: float = -np.inf, most: float = np.inf) -> Ints:
        """Add rows whose sums must lie within these bounds."""
        self._bounds.append(np.tile(np.array([least, most], np.float64), (count, 1)))
        self._rows += count
        return np.arange(self._rows - count, self._rows)

    def put(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1) -> None:
        """Add terms to rows. The three arrays are broadcast against each other."""
        entries = np.stack(np.broadcast_arrays(rows, variables, factors)).reshape(3, -1)
        self._entries.append(entries[:, entries[1] != ABSENT].astype(np.int64))

    def solve(self, seconds: float) -> Solution:
        """Look for any values that satisfy every row."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csc_array

        rows, variables, factors = np.concatenate(self._entries, axis=1)
        shape = (self._rows, self._variables)
        matrix = csc_array((factors.astype(np.float64), (rows, variables)), shape=shape)
        least, most = np.concatenate(self._bounds).T
        result = milp(
            np.zeros(self._variables),
            integrality=np.ones(self._variables, np.int64),
            bounds=Bounds(0, np.concatenate(self._most)),
            constraints=LinearConstraint(matrix, least, most),
            # In SciPy 1.17, presolve calls some of our feasible programs infeasible.
            options={"time_limit": seconds, "presolve": False},
        )
        if result.x is not None:
            return Solution(np.append(np.rint(result.x).astype(np.int64), 0), False)
        is_proven = result.status == _INFEASIBLE_STATUS and _INFEASIBLE_WORDS in result.message
        return Solution(None, is_proven)
