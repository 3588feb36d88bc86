"""Prove how good an allocation is."""

from __future__ import annotations

import time
from dataclasses import dataclass

from ortools.sat.python import cp_model

from osa_runner.problem.bounds import area_bound
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.solvers.exact.model import Model
from osa_runner.solvers.exact.terms import terms_of

MAX_PLACEMENTS = 250_000
"""The most entities times rooms that are modelled."""


@dataclass(frozen=True, eq=False)
class Proof:
    """What is known of an instance. Costs are in units of `COST_SCALE`."""

    allocation: Ints | None
    """The best feasible allocation known."""
    cost: int | None
    lower_bound: int
    """No feasible allocation costs less. It equals `cost` when that is proven optimal."""
    infeasible: bool
    """Whether it is proven that no allocation is feasible."""
    note: str | None = None
    """Why no model was solved, if none was."""


def prove(
    instance: Instance,
    weights: Weights,
    *,
    hint: Ints | None,
    seconds: float,
    threads: int,
    seed: int,
    start: Start | None = None,
) -> Proof:
    """Raise the lower bound and improve on `hint` until they meet or `seconds` have passed."""
    deadline = time.monotonic() + seconds
    bound, best, cost = area_bound(instance, weights), None, None
    if hint is not None and (hinted := score(instance, hint, weights, start)).feasible:
        best, cost = hint, hinted.cost
    if instance.entities * instance.rooms > MAX_PLACEMENTS:
        return Proof(best, cost, bound, False, "too large to model: this is the area bound")
    terms = terms_of(instance, weights, start)
    model = Model(terms, terms.allowed)
    if cost is not None:
        model.cp.add(sum(x * c for x, c in model.objective) < (cost - terms.constant) // terms.unit)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    solver.parameters.num_workers = threads
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = 2
    status = solver.solve(model.cp)
    if status == cp_model.MODEL_INVALID:
        return Proof(best, cost, bound, False, "too fine to model: this is the area bound")
    if status == cp_model.INFEASIBLE:
        return Proof(best, cost, bound if cost is None else cost, cost is None)
    if status != cp_model.UNKNOWN:
        best = model.allocation(list(solver.response_proto.solution))
        cost = score(instance, best, weights, start).cost
    bound = max(bound, terms.cost(solver.response_proto.inner_objective_lower_bound))
    return Proof(best, cost, bound if cost is None else min(bound, cost), False)
