"""Solve the CP-SAT model: for a first allocation, or where branch and price does not suit."""

from __future__ import annotations

import time
from typing import NamedTuple

from osa_runner.problem.instance import Ints
from osa_runner.solvers.branch_and_price.terms import Terms
from osa_runner.solvers.exact.model import Model
from osa_runner.solvers.exact.or_tools import cp_model, usable_threads

_ONE_THREAD = "CP-SAT ran on one thread, since on macOS more can hang once pyarrow is loaded"


class Found(NamedTuple):
    """The best feasible allocation known, and a lower bound on the sum of terms."""

    allocation: Ints | None
    bound: int
    infeasible: bool = False
    note: str | None = None


def search(
    terms: Terms, hint: Ints | None, deadline: float, threads: int, seed: int, *, first_only: bool
) -> Found:
    """`hint` must be feasible. With `first_only`, any feasible allocation will do."""
    try:
        model = Model(terms, hint, deadline)
    except TimeoutError:
        return Found(hint, 0, note="the time ran out before the model was built")
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    settings.num_workers, settings.random_seed = usable_threads(threads), seed % 2**31
    settings.catch_sigint_signal = False
    settings.absolute_gap_limit = 0  # It is tested in floating point.
    if first_only:
        model.cp.clear_objective()  # type: ignore[no-untyped-call]
        settings.cp_model_presolve, settings.linearization_level = False, 0
        settings.cp_model_probing_level = settings.symmetry_level = 0
    else:
        settings.linearization_level = 2
    status = solver.solve(model.cp)
    if status == cp_model.MODEL_INVALID:
        return Found(hint, 0, note="the model's costs could overflow, so it was not solved")
    if status == cp_model.INFEASIBLE:
        return Found(hint, 0, infeasible=hint is None)
    known = [] if hint is None else [hint]
    if status != cp_model.UNKNOWN:
        known.append(model.allocation(list(solver.response_proto.solution)))
    # An integer, unlike `best_objective_bound`. It is 0 if unset, and no term is negative.
    bound = solver.response_proto.inner_objective_lower_bound
    best = min(known, key=lambda one: terms.total(one) or 0, default=None)
    return Found(best, bound, note=_ONE_THREAD if settings.num_workers < threads else None)
