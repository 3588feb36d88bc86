"""The neighbourhood that the baselines share: relocate, swap and interchange, at random."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.core import moves
from osa_runner.solvers.core.jit import helper, inline
from osa_runner.solvers.core.record import record
from osa_runner.solvers.core.rng import below, uniform
from osa_runner.solvers.core.state import Index, Search, array_of
from osa_runner.solvers.dissertation.operators import (
    interchange_rnd_rnd,
    relocate_rnd_rnd,
    swap_rnd_rnd,
)

RELOCATE, SWAP, INTERCHANGE = 0, 1, 2
POPULATION, COSTS = array_of("u4", 2), array_of("i8")

Move = tuple[int, Index, Index]
"""A kind, an entity, and a room or a second entity."""


@inline
def random_move(search: Search, interchange: float) -> tuple[int, Move]:
    """Return a delta and its move. Relocate and swap share the chance that interchange leaves."""
    e, chance = below(search, len(search.entities)), uniform(search)
    if chance < interchange:
        kind, (delta, target) = INTERCHANGE, interchange_rnd_rnd(search, e)
    elif 2 * chance < 1 + interchange:
        kind, (delta, target) = RELOCATE, relocate_rnd_rnd(search, e)
    else:
        kind, (delta, target) = SWAP, swap_rnd_rnd(search, e)
    return delta, (kind, e, target)


@helper
def make_move(search: Search, move: Move, delta: int) -> None:
    """Make a move, and keep the result if it is the best so far."""
    kind, e, target = move
    if kind == RELOCATE:
        moves.relocate(search, e, target, delta)
    elif kind == SWAP:
        moves.swap(search, e, target, delta)
    else:
        moves.interchange(search, search.room[e], target, delta)
    record(search)


@helper
def descend(search: Search, steps: int, interchange: float) -> None:
    """Try random moves, and make those that are no worse."""
    for _ in range(steps):
        delta, move = random_move(search, interchange)
        if delta <= 0:
            make_move(search, move, delta)


@helper
def load_scored(search: Search, allocation: NDArray[np.uint32]) -> None:
    """Load a new allocation, which counts as one evaluation."""
    moves.load(search, allocation)
    search.totals[0].evaluations += 1
    record(search)


@helper
def save(
    search: Search, population: NDArray[np.uint32], costs: NDArray[np.int64], row: int
) -> None:
    """Put the current allocation in a population."""
    costs[row] = search.totals[0].objective
    for e in range(len(search.entities)):
        population[row, e] = search.room[e]


@helper
def replace_worst(search: Search, population: NDArray[np.uint32], costs: NDArray[np.int64]) -> None:
    """Put the current allocation in place of a population's worst, unless it is worse still."""
    worst = index_of_extreme(costs, 1)
    if search.totals[0].objective <= costs[worst]:
        save(search, population, costs, worst)


@helper
def index_of_extreme(costs: NDArray[np.int64], sign: int) -> int:
    """Return the place of the highest cost, or with a sign of -1 the lowest."""
    found = 0
    for i in range(len(costs)):
        if sign * costs[i] > sign * costs[found]:
            found = i
    return found
