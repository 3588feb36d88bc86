"""Guidance for a large building: a floor for each entity, and the rooms there that fit it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Ints
from osa_runner.problem.units import FACTOR_SCALE
from osa_runner.solvers.hybrid.annealer import Annealer
from osa_runner.solvers.hybrid.floor_planner import planned_floors
from osa_runner.solvers.hybrid.guide import CANDIDATES, Guidance, in_proportion, without_reluctance

MAX_PAIRS = 2**20
"""Candidates are found for this many pairs of an entity and a room at once, to save memory."""


def guidance_by_floors(annealer: Annealer, end: float) -> Guidance:
    """Plan the floors, and start each entity in one of its candidate rooms.

    In a reorganisation, an entity that keeps its floor starts in today's room instead.
    The pass that is to follow ends at the share `end` of the budget.
    """
    job, room_floor = annealer.job, annealer.search.rooms["floor"]
    entities = job.instance.entities
    if room_floor.any() and job.params["without"] != "floor-plan":
        floor = planned_floors(annealer, end)
    else:
        floor = room_floor[annealer.search.room[:entities]]
    candidates = np.zeros((entities, CANDIDATES), np.uint32)
    for number in np.unique(floor):
        here, rooms = np.flatnonzero(floor == number), np.flatnonzero(room_floor == number)
        for some in np.array_split(here, -(-len(here) * len(rooms) // MAX_PAIRS)):
            candidates[some] = rooms[in_proportion(_fit(annealer, some, rooms), CANDIDATES)]
    drawn = [int(annealer.rng.random() * CANDIDATES) for _ in range(entities)]
    start = candidates[np.arange(entities), drawn].astype(np.int64)
    if job.start:
        today = job.start.rooms
        start = np.where((today >= 0) & (room_floor[today.clip(min=0)] == floor), today, start)
    return Guidance(without_reluctance(candidates), start)


def _fit(annealer: Annealer, entities: Ints, rooms: Ints) -> NDArray[np.float64]:
    """Weigh each room by the overuse that an entity would cause, and the waste if it is private."""
    instance, overuse = annealer.job.instance, annealer.job.weights.overuse_units
    spare = (instance.capacity[rooms] - instance.area[entities, None]).astype(np.float64)
    is_private = annealer.search.entities["alone"][entities, None] > 0
    misfit = np.where(
        spare < 0, -spare * (FACTOR_SCALE + overuse), spare * FACTOR_SCALE * is_private
    )
    misfit /= annealer.typical.larger
    weights: NDArray[np.float64] = 1 / (1 + misfit * misfit)
    return weights
