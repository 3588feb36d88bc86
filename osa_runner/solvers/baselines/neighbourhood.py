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
def random_move(s: Search, interchange: float) -> tuple[int, Move]:
    """A delta and its move. Relocate and swap share the chance that interchange leaves."""
    e, chance = below(s, len(s.entities)), uniform(s)
    if chance < interchange:
        kind, (delta, target) = INTERCHANGE, interchange_rnd_rnd(s, e)
    elif 2 * chance < 1 + interchange:
        kind, (delta, target) = RELOCATE, relocate_rnd_rnd(s, e)
    else:
        kind, (delta, target) = SWAP, swap_rnd_rnd(s, e)
    return delta, (kind, e, target)


@helper
def make(s: Search, move: Move, delta: int) -> None:
    """Make a move, and keep the result if it is the best so far."""
    kind, e, target = move
    if kind == RELOCATE:
        moves.relocate(s, e, target, delta)
    elif kind == SWAP:
        moves.swap(s, e, target, delta)
    else:
        moves.interchange(s, s.room[e], target, delta)
    record(s)


@helper
def descend(s: Search, steps: int, interchange: float) -> None:
    """Try random moves, and make those that are no worse."""
    for _ in range(steps):
        delta, move = random_move(s, interchange)
        if delta <= 0:
            make(s, move, delta)


@helper
def load_scored(s: Search, allocation: NDArray[np.uint32]) -> None:
    """Load a new allocation, which counts as one evaluation."""
    moves.load(s, allocation)
    s.totals[0].evaluations += 1
    record(s)


@helper
def save(s: Search, population: NDArray[np.uint32], costs: NDArray[np.int64], row: int) -> None:
    """Put the current allocation in a population."""
    costs[row] = s.totals[0].objective
    for e in range(len(s.entities)):
        population[row, e] = s.room[e]


@helper
def replace_worst(s: Search, population: NDArray[np.uint32], costs: NDArray[np.int64]) -> None:
    """Put the current allocation in place of a population's worst, unless it is worse still."""
    worst = extreme(costs, 1)
    if s.totals[0].objective <= costs[worst]:
        save(s, population, costs, worst)


@helper
def extreme(costs: NDArray[np.int64], sign: int) -> int:
    """The place of the highest cost, or with a sign of -1 the lowest."""
    found = 0
    for i in range(len(costs)):
        if sign * costs[i] > sign * costs[found]:
            found = i
    return found
