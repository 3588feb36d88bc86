"""The kernels behind `osa_runner.moves`: checked, in penalty points, and callable from anywhere."""

from __future__ import annotations

import numpy as np

from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.core import moves, rng
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.record import record
from osa_runner.solvers.core.state import INT, SEARCH, Index, Search


@inline
def _index(value: int, count: int) -> Index:
    if not 0 <= value < count:
        raise IndexError("no entity or room has this index")
    return np.uint32(value)


@kernel(SEARCH)
def next_iteration(state: Search) -> bool:
    """Count an iteration, or return False once the current slice of the budget is spent."""
    totals = state.totals[0]
    if totals.iteration >= totals.until:
        return False
    totals.iteration += 1
    return True


@kernel(SEARCH)
def objective(state: Search) -> float:
    """Return the current penalty, plus `hard_penalty` for each hard violation."""
    return float(state.totals[0].objective / COST_SCALE)


@kernel(SEARCH)
def hard_violations(state: Search) -> int:
    """Return how many hard constraints the current allocation breaks."""
    return int(state.totals[0].hard)


@kernel(SEARCH, INT)
def room_of(state: Search, entity: int) -> int:
    """Return the entity's room now."""
    return int(state.room[_index(entity, len(state.entities))])


@kernel(SEARCH)
def random_entity(state: Search) -> int:
    """Return an entity, drawn from the run's seeded stream."""
    return int(rng.below(state, len(state.entities)))


@kernel(SEARCH)
def random_room(state: Search) -> int:
    """Return a room, drawn from the run's seeded stream."""
    return int(rng.below(state, len(state.rooms)))


@kernel(SEARCH)
def uniform(state: Search) -> float:
    """Return a number from 0 up to 1, from the run's seeded stream."""
    return float(rng.uniform(state))


@kernel(SEARCH, INT, INT)
def relocate_delta(state: Search, entity: int, room: int) -> float:
    """Return the change in the objective, were the entity to move to the room."""
    e, r = _index(entity, len(state.entities)), _index(room, len(state.rooms))
    state.totals[0].evaluations += state.room[e] != r
    return moves.relocate_delta(state, e, r) / COST_SCALE if state.room[e] != r else 0.0


@kernel(SEARCH, INT, INT)
def relocate(state: Search, entity: int, room: int) -> None:
    """Move the entity to the room."""
    e, r = _index(entity, len(state.entities)), _index(room, len(state.rooms))
    if state.room[e] != r:
        moves.relocate(state, e, r, moves.relocate_delta(state, e, r))
        record(state)


@kernel(SEARCH, INT, INT)
def swap_delta(state: Search, entity: int, other: int) -> float:
    """Return the change in the objective, were two entities to exchange rooms."""
    e, f = _index(entity, len(state.entities)), _index(other, len(state.entities))
    state.totals[0].evaluations += state.room[e] != state.room[f]
    return moves.swap_delta(state, e, f) / COST_SCALE if state.room[e] != state.room[f] else 0.0


@kernel(SEARCH, INT, INT)
def swap(state: Search, entity: int, other: int) -> None:
    """Exchange two entities' rooms."""
    e, f = _index(entity, len(state.entities)), _index(other, len(state.entities))
    if state.room[e] != state.room[f]:
        moves.swap(state, e, f, moves.swap_delta(state, e, f))
        record(state)


@kernel(SEARCH, INT, INT)
def interchange_delta(state: Search, room: int, other: int) -> float:
    """Return the change in the objective, were two rooms to exchange everyone."""
    r, to = _index(room, len(state.rooms)), _index(other, len(state.rooms))
    state.totals[0].evaluations += r != to
    return moves.interchange_delta(state, r, to) / COST_SCALE if r != to else 0.0


@kernel(SEARCH, INT, INT)
def interchange(state: Search, room: int, other: int) -> None:
    """Exchange everyone in two rooms."""
    r, to = _index(room, len(state.rooms)), _index(other, len(state.rooms))
    if r != to:
        moves.interchange(state, r, to, moves.interchange_delta(state, r, to))
        record(state)
