"""Instances with further constraints that put entities in rooms."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from osa_runner.problem.building import Wish
from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import KINDS_WEIGHT, Instance, Ints


def with_forced(instance: Instance, entity: int, room: int) -> Instance:
    """The last constraint is a hard one that puts the entity in the room."""
    forced = _with_allocations(instance, np.array([entity]), np.array([room]), None)
    if not (names := instance.names):
        return forced
    wish = Wish(names.entities[entity], Kind.ALLOCATION, names.rooms[room], must=True)
    building = replace(names.building, wishes=(*names.building.wishes, wish))
    wish_index = np.append(names.wish_index, len(names.building.wishes))
    return replace(forced, names=replace(names, building=building, wish_index=wish_index))


def with_charges(instance: Instance, rooms: Ints, cost: int) -> Instance:
    """Soft constraints charge each entity for not being in its room here, if it has one."""
    housed = np.flatnonzero(rooms >= 0)
    return _with_allocations(instance, housed, rooms[housed], cost) if cost else instance


def _with_allocations(instance: Instance, who: Ints, where: Ints, cost: int | None) -> Instance:
    count, weights = len(who), instance.own_weight
    if weights is None:
        weights = np.full(instance.constraints, KINDS_WEIGHT)
    ids = instance.constraint_ids.max(initial=-1) + 1 + np.arange(count)
    return replace(
        instance,
        constraint_ids=np.append(instance.constraint_ids, ids),
        kind=np.append(instance.kind, np.full(count, int(Kind.ALLOCATION))),
        hard=np.append(instance.hard, np.full(count, cost is None)),
        subject=np.append(instance.subject, who),
        target=np.append(instance.target, where),
        own_weight=np.append(weights, np.full(count, KINDS_WEIGHT if cost is None else cost)),
        names=None,
    )
