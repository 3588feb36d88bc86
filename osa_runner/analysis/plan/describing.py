"""Making the description of a plan from an allocation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from osa_runner.analysis.plan.description import Change, Occupant, Origin, Plan, RoomUse, Standing
from osa_runner.analysis.plan.unmet import constraints_naming, unmet_wishes
from osa_runner.natural_order import natural_key
from osa_runner.problem.check import infeasibility_reasons
from osa_runner.problem.constraints import Operand, Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import DISPLACED, NEWCOMER, Flags, Instance, Ints
from osa_runner.problem.numbering import floor_key
from osa_runner.problem.partial import partial_loads, partial_score
from osa_runner.problem.start import Start
from osa_runner.problem.units import AREA_SCALE, COST_SCALE


def describe(
    instance: Instance, allocation: Ints, weights: Weights, start: Start | None, origin: Origin
) -> Plan:
    """The plan that a complete allocation stands for."""
    found = score(instance, allocation, weights, start)
    standing = Standing(found, unmet_wishes(instance, allocation, weights, start), ())
    if not found.feasible and (reasons := infeasibility_reasons(instance)):
        origin = replace(origin, is_impossible=True, obstacle=reasons[0])
    today = _todays_standing(instance, weights, start) if start else None
    return replace(_plan(instance, allocation, weights, start, standing, origin), today=today)


def redescribe(
    plan: Plan, instance: Instance, before: Ints, after: Ints, weights: Weights, start: Start | None
) -> Plan:
    """The `plan` of the allocation `before`, brought up to date for `after`, but for its origin.

    It is scored afresh. Only what concerns a room that someone left or entered is worded again.
    """
    moved = np.flatnonzero(before != after)
    changed = np.union1d(before[moved], after[moved])
    people = [plan.people[place] for place in np.argsort(instance.file_order).tolist()]
    for entity in moved.tolist():
        people[entity] = _occupant(instance, entity, int(after[entity]), start)
    uses = {use.name: use for use in _rooms_in_use(instance, after, people, changed)}
    occupants = np.flatnonzero(np.isin(after, changed))
    concerned = _concerning(instance, occupants, changed).tolist()
    unchanged = (
        wish
        for wish in plan.standing.unmet
        if wish.constraint is not None and not concerned[wish.constraint]
    )
    unmet = unmet_wishes(instance, after, weights, start, unchanged)
    return replace(
        plan,
        people=tuple(people[entity] for entity in instance.file_order.tolist()),
        rooms=tuple(uses.get(use.name, use) for use in plan.rooms),
        standing=Standing(score(instance, after, weights, start), unmet, ()),
    )


def _concerning(instance: Instance, entities: Ints, rooms: Ints) -> Flags:
    """The constraints of every wish that names one of these entities or rooms."""
    found = constraints_naming(instance, Operand.ENTITY, entities)
    found |= constraints_naming(instance, Operand.ROOM, rooms)
    if instance.names:
        found |= np.isin(instance.names.wish_index, instance.names.wish_index[found])
    return found


def describe_today(instance: Instance, weights: Weights, start: Start) -> Plan:
    """Today's seating, in which some people may have no room."""
    standing = _todays_standing(instance, weights, start)
    return replace(_plan(instance, start.rooms, weights, start, standing, Origin()), is_today=True)


def _todays_standing(instance: Instance, weights: Weights, start: Start) -> Standing:
    """Nobody has moved yet, so there is no move penalty."""
    unplaced = unplaced_entities(instance, start.rooms)
    return Standing(
        partial_score(instance, start.rooms, weights),
        unmet_wishes(instance, start.rooms, weights, None),
        tuple(str(instance.entity_label(entity)) for entity in unplaced),
    )


def unplaced_entities(instance: Instance, rooms: Ints) -> Ints:
    """Those who have no room in use, in the order of the instance's rows."""
    return instance.file_order[rooms[instance.file_order] < 0]


def _plan(
    instance: Instance,
    rooms: Ints,
    weights: Weights,
    start: Start | None,
    standing: Standing,
    origin: Origin,
) -> Plan:
    building = instance.names.building if instance.names else None
    people = [
        _occupant(instance, entity, room, start) for entity, room in enumerate(rooms.tolist())
    ]
    musts = [wish.must for wish in building.wishes] if building else instance.hard.tolist()
    return Plan(
        name=instance.name,
        has_names=building is not None,
        by_seats=building is not None and building.by_seats,
        people=tuple(people[entity] for entity in instance.file_order),
        rooms=tuple(_rooms(instance, rooms, people)),
        wishes=musts.count(False),
        wished_kinds=instance.soft_kinds,
        standing=standing,
        origin=origin,
        move_cost=start.move_cost / COST_SCALE if start else 0.0,
        max_moves=start.max_moves if start else None,
        changed_weights=weights.changes,
    )


def _occupant(instance: Instance, entity: int, room: int, start: Start | None) -> Occupant:
    today = start.room_label(instance, entity) if start else None
    before = int(start.rooms[entity]) if start else room
    changes = {room: Change.STAYS, NEWCOMER: Change.NEWCOMER, DISPLACED: Change.DISPLACED}
    return Occupant(
        name=str(instance.entity_label(entity)),
        group=str(instance.group_label(instance.group[entity])),
        area=int(instance.area[entity]) / AREA_SCALE,
        room=str(instance.room_label(room)) if room >= 0 else "",
        floor=str(instance.floor_label(instance.floor[room])) if room >= 0 else "",
        todays_room="" if today is None else str(today),
        change=changes.get(before, Change.MOVES),
    )


def _rooms_in_use(
    instance: Instance, rooms: Ints, people: Sequence[Occupant], wanted: Ints
) -> list[RoomUse]:
    """`people` are in the order of the entities. In a room, those of one group stand together."""
    occupants = defaultdict(list)
    by_group = np.argsort(instance.group, kind="stable")
    for entity in by_group[np.isin(rooms[by_group], wanted)]:
        occupants[int(rooms[entity])].append(people[entity])
    loads: list[int] = partial_loads(instance, rooms).tolist()
    capacities: list[int] = instance.capacity.tolist()
    return [
        RoomUse(
            str(instance.room_label(room)),
            str(instance.floor_label(instance.floor[room])),
            capacities[room] / AREA_SCALE,
            loads[room] / AREA_SCALE,
            (capacities[room] - loads[room]) / AREA_SCALE,
            tuple(occupants[room]),
        )
        for room in wanted.tolist()
    ]


def _rooms(instance: Instance, rooms: Ints, people: Sequence[Occupant]) -> list[RoomUse]:
    uses = _rooms_in_use(instance, rooms, people, np.arange(instance.rooms))
    uses += [
        RoomUse(room.name, room.floor, room.capacity / AREA_SCALE, 0.0, 0.0, (), in_use=False)
        for room in (instance.names.building.rooms if instance.names else ())
        if not room.in_use
    ]
    return sorted(uses, key=lambda use: (floor_key(use.floor), natural_key(use.name)))
