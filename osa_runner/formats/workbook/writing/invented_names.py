"""A numbered instance as a building, with names such as "Entity 3" and "Room 5"."""

from __future__ import annotations

from osa_runner.problem.building import Building, Person, Room, Wish
from osa_runner.problem.constraints import Kind, Operand
from osa_runner.problem.instance import Instance


def with_invented_names(instance: Instance) -> Building:
    """Names sort as their ids do, and each constraint is a wish, even one that is repeated."""
    entities = [f"Entity {id_}" for id_ in instance.entity_ids.tolist()]
    rooms = [f"Room {id_}" for id_ in instance.room_ids.tolist()]
    starts, neighbours = instance.neighbours

    def person(index: int) -> Person:
        return Person(entities[index], int(instance.area[index]), f"Group {instance.group[index]}")

    def room(index: int) -> Room:
        near = tuple(rooms[other] for other in neighbours[starts[index] : starts[index + 1]])
        floor = f"Floor {instance.floor[index]}"
        return Room(rooms[index], floor, int(instance.capacity[index]), near)

    def name(operand: Operand | None, index: int) -> str:
        return "" if operand is None else (rooms if operand is Operand.ROOM else entities)[index]

    def wish(index: int) -> Wish:
        kind = Kind(instance.kind[index])
        who = name(kind.operands.subject, instance.subject[index])
        other = name(kind.operands.target, instance.target[index])
        return Wish(who, kind, other, must=bool(instance.hard[index]))

    return Building(
        tuple(map(person, instance.file_order.tolist())),
        tuple(map(room, range(instance.rooms))),
        tuple(map(wish, range(instance.constraints))),
    )
