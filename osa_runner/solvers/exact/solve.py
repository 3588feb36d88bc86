"""Prove how good an allocation is."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from osa_runner.problem.bounds import area_bound
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.solvers.branch_and_price.certificate import fingerprint_of
from osa_runner.solvers.branch_and_price.terms import terms_of
from osa_runner.solvers.branch_and_price.tree import Tree, suits
from osa_runner.solvers.exact.cp_sat import Found, search

MAX_SIZE = 500_000
"""An instance with more rooms times entities and constraints than this is not modelled."""
_ADJACENT_PAIRS_PER_UNIT = 4
"""An adjacency constraint adds one to that size for this many pairs of neighbouring rooms."""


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
    """Why no model was solved, or why on fewer threads than were asked for."""
    certificate: bytes | None = None
    """The file that proves the lower bound, if it was asked for and branch and price ran."""


def prove(
    instance: Instance,
    weights: Weights,
    *,
    hint: Ints | None,
    seconds: float,
    threads: int,
    seed: int,
    start: Start | None = None,
    certify: bool = False,
    improve: Callable[[Tree], None] = lambda _: None,
    warm_up: Callable[[], Ints] | None = None,
) -> Proof:
    """Raise the lower bound and improve on `hint` until they meet or `seconds` have passed.

    Between its steps, branch and price calls `improve`, which may offer it a better allocation.
    Where branch and price cannot start at once, `warm_up` is first asked for a better hint.
    """
    deadline = time.monotonic() + seconds
    least = area_bound(instance, weights)
    terms = terms_of(instance, weights, start) if _size(instance) <= MAX_SIZE else None
    by_tree, hint = terms is not None and suits(terms), _if_feasible(instance, hint, start)
    if warm_up and (hint is None or not by_tree):
        hint = _if_feasible(instance, warm_up(), start)
    if terms is None:
        note = "the instance is too large to model, so the lower bound is the area bound"
        cost = None if hint is None else score(instance, hint, weights, start).cost
        return Proof(hint, cost, least, False, note)

    found = Found(hint, 0)
    if hint is None or not by_tree:
        found = search(terms, hint, deadline, threads, seed, first_only=by_tree)
    best, bound, certificate = found.allocation, found.bound, None
    if by_tree and best is not None:
        tree = Tree(terms, best, certify=certify)
        with closing(tree.planting()) as rounds:
            for _ in rounds:
                if time.monotonic() > deadline:
                    break
        while not tree.is_finished and time.monotonic() < deadline:
            tree.grow()
            improve(tree)
        best, bound = tree.incumbent, tree.lower_bound
        certificate = tree.certificate(fingerprint_of(instance, weights, start))
    total = None if best is None else terms.total(best)
    cost = None if total is None else terms.cost(total)
    lower_bound = max(least, terms.cost(bound))
    return Proof(best, cost, lower_bound, found.infeasible, found.note, certificate)


def _if_feasible(instance: Instance, allocation: Ints | None, start: Start | None) -> Ints | None:
    if allocation is None or not score(instance, allocation, Weights(), start).feasible:
        return None
    return allocation.astype(np.int64)


def _size(instance: Instance) -> int:
    """Return about how many variables and clauses a model has."""
    adjacency = (
        len(instance.of_kind[Kind.ADJACENCY])
        * len(instance.adjacent_pairs)
        // _ADJACENT_PAIRS_PER_UNIT
    )
    return (instance.entities + instance.constraints) * instance.rooms + adjacency
