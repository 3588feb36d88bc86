"""Guidance for a large building: a floor for each entity, and the rooms there that fit it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Ints
from osa_runner.problem.units import FACTOR_SCALE
from osa_runner.solvers.anneal.workspace import EXPONENTIAL_QUANTILES
from osa_runner.solvers.hybrid.annealer import Annealer
from osa_runner.solvers.hybrid.floor_plan import MAX_CLUSTER, FloorPlan, plan_floors
from osa_runner.solvers.hybrid.guide import CANDIDATES, Guidance, in_proportion, without_reluctance

MOVES_PER_ENTITY, MAX_SHARE = 1000, 0.1
"""The plan gets this many moves for each entity, and at most this share of its pass."""
STAGES = 20
"""They are divided equally among this many temperatures."""
HOT, COLD = 0.25, 0.07
"""Its temperature falls from one to the other, in the larger typical costs."""
FIRST_CROWDING, LAST_CROWDING = 0.02, 0.1
"""A floor's excess of one mean entity costs this many of those, at first and at last."""
MAX_PAIRS = 2**20
"""Candidates are found for this many pairs of an entity and a room at once, to save memory."""


def guidance_by_floors(annealer: Annealer, end: float) -> Guidance:
    """Plan the floors, and start each entity in one of its candidate rooms.

    The pass that is to follow ends at the share `end` of the budget.
    """
    job, room_floor = annealer.job, annealer.search.rooms["floor"]
    entities, floor = job.instance.entities, room_floor[annealer.search.room]
    if room_floor.any() and job.params["without"] != "floor-plan":
        _plan(annealer, floor, end)
    candidates = np.zeros((entities, CANDIDATES), np.uint32)
    for number in np.unique(floor[:entities]):
        here, rooms = (
            np.flatnonzero(floor[:entities] == number),
            np.flatnonzero(room_floor == number),
        )
        for some in np.array_split(here, -(-len(here) * len(rooms) // MAX_PAIRS)):
            candidates[some] = rooms[in_proportion(_fit(annealer, some, rooms), CANDIDATES)]
    drawn = [int(annealer.rng.random() * CANDIDATES) for _ in range(entities)]
    start = candidates[np.arange(entities), drawn].astype(np.int64)
    return Guidance(without_reluctance(len(room_floor), candidates), start)


def _plan(annealer: Annealer, floor: NDArray[np.uint32], end: float) -> None:
    """Improve these floors of the entities, which are followed by those of the rooms' anchors.

    In a building with area to spare, a floor's target is halfway between its fair share and its
    capacity. So groups can stay together, and still the rooms need no tight packing.
    """
    instance, pacer, search = annealer.job.instance, annealer.job.pacer, annealer.search
    entities, area, typical = instance.entities, int(instance.area.sum()), annealer.typical.larger
    capacity = np.bincount(floor[entities:], instance.capacity)
    fullness = area / max(int(instance.capacity.sum()), 1)
    target = capacity * (fullness + max(fullness, 1)) / 2
    load = np.bincount(floor[:entities], instance.area, len(target)).astype(np.float64)
    plan = FloorPlan(
        floor=floor,
        excess=load - target,
        cluster=np.zeros(MAX_CLUSTER, np.uint32),
        in_cluster=np.zeros(len(floor), np.bool_),
        exponential_quantiles=EXPONENTIAL_QUANTILES,
    )
    begin, mean_area = pacer.spent, max(area / entities, 1)
    for stage in range(STAGES):
        step, done = stage / (STAGES - 1), pacer.iteration
        temperature = round(typical * HOT * (COLD / HOT) ** step)
        crowding = round(typical * FIRST_CROWDING * (LAST_CROWDING / FIRST_CROWDING) ** step)
        share = begin + (end - begin) * MAX_SHARE * (stage + 1) / STAGES
        for until in pacer.slices(share, MOVES_PER_ENTITY * entities // STAGES):
            plan_floors(search, plan, temperature, crowding / mean_area / mean_area, until - done)
            done = until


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
