"""Trying the forced room: by the plain exchanges, by annealing near the plan, and by a proof."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from osa_runner.problem.bounds import area_bound
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers import registry
from osa_runner.solvers.conflicts.annealing import Clock, annealed
from osa_runner.solvers.forcing.added import with_charges, with_forced
from osa_runner.solvers.forcing.pruning import Question, pruned

TETHERS = (8, 3, 1)
"""Annealing runs once for each of these charges, in points, on leaving the plan's room."""
LEAST_GAIN = 1
"""Unless the plan is optimal, each further entity that changes room must save this many points."""
HOT = 0.25
"""Annealing begins cooler than usual, so that it does not forget the plan."""
ITERATIONS_PER_ENTITY, MAX_ITERATIONS = 20_000, 10_000_000
"""The length of each run of annealing."""
PROOF_SECONDS, MAX_ENTITIES_TO_PROVE = 3, 300
"""Branch and price gets this long, on an instance with at most this many entities."""


@dataclass(frozen=True, eq=False)
class Trial:
    """What forcing the room leads to."""

    allocation: Ints | None
    """The best feasible allocation that was found near the plan, if any was."""
    lower_bound: int
    """No feasible allocation with the entity in the room costs less."""


def try_forced(question: Question, known: Ints | None, lower_bound: int, clock: Clock) -> Trial:
    """`known` is any allocation with the room forced, and `lower_bound` one for the instance."""
    forced = with_forced(question.instance, question.entity, question.room)
    lower_bound = max(lower_bound, area_bound(forced, question.weights))
    before = question.score(question.plan)
    least_gain = 0 if before.feasible and before.cost <= lower_bound else LEAST_GAIN * COST_SCALE
    found: list[Ints] = []

    def merit(allocation: Ints) -> tuple[int, int]:
        changes = int((allocation != question.plan).sum())
        return question.score(allocation).cost + least_gain * changes, changes

    def offer(allocation: Ints | None) -> None:
        is_forced = allocation is not None and allocation[question.entity] == question.room
        if allocation is not None and is_forced and question.score(allocation).feasible:
            found.append(pruned(question, allocation))

    for allocation in (*_exchanges(question), known, *_annealed(question, forced, clock)):
        offer(allocation)
    if not found:
        return Trial(None, lower_bound)
    best = min(found, key=merit)
    if question.score(best).cost > lower_bound and clock.left:
        incumbent, proven = _branch_and_price(question, forced, best, clock)
        offer(incumbent)
        lower_bound = max(lower_bound, proven)
    return Trial(min(found, key=merit), lower_bound)


def _exchanges(question: Question) -> Iterator[Ints]:
    """Yield the plan with the entity moved in, and none, one or all of the occupants out."""
    occupants: list[int] = np.flatnonzero(question.plan == question.room).tolist()
    for leaving in ([], *([occupant] for occupant in occupants), occupants):
        allocation = question.plan.copy()
        allocation[leaving] = question.plan[question.entity]
        allocation[question.entity] = question.room
        yield allocation


def _annealed(question: Question, forced: Instance, clock: Clock) -> Iterator[Ints]:
    """A search has one start, so either today's rooms or the plan's become soft constraints.

    From the plan it stays closest, but only from today does it know of a limit on moves.
    """
    today, moved_in = question.start, next(_exchanges(question))
    charged = with_charges(forced, today.rooms, today.move_cost) if today else forced
    iterations = min(ITERATIONS_PER_ENTITY * forced.entities, MAX_ITERATIONS)
    for seed, points in enumerate(TETHERS):
        tether = points * COST_SCALE
        runs = [(charged, Start(moved_in, tether))]
        if today and today.max_moves is not None:
            runs.append((with_charges(forced, moved_in, tether), today))
        for instance, start in runs:
            if clock.left:
                yield annealed(
                    instance,
                    question.weights,
                    start,
                    iterations=iterations,
                    seed=seed,
                    clock=clock,
                    hot=HOT,
                )


def _branch_and_price(
    question: Question, forced: Instance, best: Ints, clock: Clock
) -> tuple[Ints | None, int]:
    """Return its best allocation, if any, and its lower bound."""
    if forced.entities > MAX_ENTITIES_TO_PROVE:
        return None, 0
    clock.load(registry.find("hybrid").kernels)
    from osa_runner.solvers.branch_and_price.terms import terms_of
    from osa_runner.solvers.branch_and_price.tree import MAX_ROWS, Tree, suits

    if forced.entities + forced.rooms > MAX_ROWS:
        return None, 0
    terms = terms_of(forced, question.weights, question.start)
    if question.start and not suits(terms):  # A bound without the limit on moves holds with it too.
        terms = terms_of(forced, question.weights, replace(question.start, max_moves=None))
    if not suits(terms):
        return None, 0
    tree, clock = Tree(terms, best), Clock(min(PROOF_SECONDS, clock.left))
    with closing(tree.planting()) as rounds:
        for _ in rounds:
            if not clock.left:
                break
    while not tree.is_finished and clock.left:
        tree.grow()
    return tree.incumbent, terms.cost(tree.lower_bound)
