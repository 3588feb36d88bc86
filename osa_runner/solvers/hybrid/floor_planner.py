"""Planning floors: what each floor can take, and the schedule for the kernel in `floor_plan`.

Linked entities are planned first. The others can go anywhere, so they then fill the gaps.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.instance import Flags, Instance, Ints
from osa_runner.solvers.anneal.workspace import EXPONENTIAL_QUANTILES
from osa_runner.solvers.core.state import SAME_FLOOR, Search
from osa_runner.solvers.hybrid.annealer import Annealer
from osa_runner.solvers.hybrid.floor_plan import MAX_CLUSTER, FloorPlan, plan_floors

MOVES_PER_ENTITY, MAX_SHARE = 3000, 0.1
"""The plan gets this many moves for each entity, and at most this share of its pass."""
STAGES = 20
"""They are divided equally among this many stages, of which the last is for the unlinked."""
# Each of these changes geometrically from its first value to its last, in the larger typical costs.
TEMPERATURE = 0.25, 0.07
CROWDING = 0.02, 0.1
"""This is what a floor pays for an excess of one mean entity's area."""
MISFIT = 0.2, 0.5
"""This is what it pays for each solitary entity for which it has no room of that size."""
SIZE_CLASSES = 8
"""Solitary entities and rooms are sorted into at most this many classes by size."""
LARGE_ROOM_QUANTILE = 0.9
"""An entity is *solitary* if it must not share, or nobody fits beside it in a room this large."""


def planned_floors(annealer: Annealer, end: float) -> NDArray[np.uint32]:
    """Return a floor for each entity. Its pass ends at the share `end` of the budget."""
    instance, search, pacer = annealer.job.instance, annealer.search, annealer.job.pacer
    plan, target = _empty_plan(instance, search), _targets(instance, search)
    begin, area, is_linked = pacer.spent, max(int(instance.area.sum()), 1), _linked(search)
    mean_area = max(area / instance.entities, 1)
    for chosen, stages in (is_linked, range(STAGES - 1)), (~is_linked, [STAGES - 1]):
        movable = np.flatnonzero(chosen).astype(np.uint32)
        floor, areas = plan.floor[movable], instance.area[movable]
        plan.excess[:] += np.bincount(floor, areas, len(target)) - target * (
            int(areas.sum()) / area
        )
        np.add.at(plan.shortage, (floor, plan.size_class[movable]), 1)
        for stage in stages if len(movable) else ():
            temperature, crowding, misfit = (
                round(annealer.typical.larger * first * (last / first) ** (stage / (STAGES - 1)))
                for first, last in (TEMPERATURE, CROWDING, MISFIT)
            )
            costs = temperature, crowding / mean_area / mean_area, misfit
            done, share = pacer.iteration, begin + (end - begin) * MAX_SHARE * (stage + 1) / STAGES
            for until in pacer.slices(share, MOVES_PER_ENTITY * instance.entities // STAGES):
                plan_floors(search, plan, movable, *costs, until - done)
                done = until
    return plan.floor[: instance.entities]


def _linked(search: Search) -> Flags:
    """Mark the entities that have a link in which floors matter."""
    entities, links = search.entities, search.links
    owner = np.repeat(np.arange(len(entities)), entities["end_link"] - entities["first_link"])
    about_floors = (links["cost"] < 0) | (links["relation"] == SAME_FLOOR)
    return np.bincount(owner[about_floors], minlength=len(entities)) > 0


def _targets(instance: Instance, search: Search) -> NDArray[np.float64]:
    """Return the load that each floor should take.

    In a building with area to spare, that is halfway between its fair share and its capacity. So
    groups can stay together, and still the rooms need no tight packing.
    """
    capacity = np.bincount(search.rooms["floor"], instance.capacity)
    fullness = int(instance.area.sum()) / max(int(instance.capacity.sum()), 1)
    return capacity.astype(np.float64) * (fullness + max(fullness, 1)) / 2


def _size_classes(instance: Instance, search: Search) -> tuple[Ints, Ints]:
    """Return each entity's class, which is 0 unless it is solitary, and each room's."""
    large_room = np.sort(instance.capacity)[int(LARGE_ROOM_QUANTILE * instance.rooms)]
    is_solitary = (search.entities["alone"] > 0) | (
        instance.area + instance.area.min() > large_room
    )
    areas = np.sort(instance.area[is_solitary])
    least = (
        np.unique(areas[np.arange(SIZE_CLASSES) * len(areas) // SIZE_CLASSES])
        if len(areas)
        else areas
    )
    return (
        least.searchsorted(instance.area, side="right") * is_solitary,
        least.searchsorted(instance.capacity, side="right"),
    )


def _empty_plan(instance: Instance, search: Search) -> FloorPlan:
    """Everyone is on the floor that the search has, but nobody is counted there yet."""
    room_floor = search.rooms["floor"]
    entity_class, room_class = _size_classes(instance, search)
    shortage = np.zeros((room_floor.max() + 1, SIZE_CLASSES + 1), np.int64)
    np.subtract.at(shortage, (room_floor, room_class), 1)
    shortage[:, 0] = -instance.entities  # Those who can share are limited by area alone.
    return FloorPlan(
        floor=room_floor[search.room],
        excess=np.zeros(len(shortage)),
        size_class=entity_class.astype(np.uint32),
        shortage=shortage,
        moving=np.zeros(SIZE_CLASSES + 1, np.int64),
        cluster=np.zeros(MAX_CLUSTER, np.uint32),
        in_cluster=np.zeros(len(search.room), np.bool_),
        exponential_quantiles=EXPONENTIAL_QUANTILES,
    )
