"""Quick proofs that an instance has no feasible allocation."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from osa_runner.problem.constraints import Kind
from osa_runner.problem.implied import EquivalenceClasses, HardConstraint, Implications
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import AREA_SCALE, decimal_text


def infeasibility_reasons(instance: Instance) -> list[str]:
    """Ways in which the hard constraints cannot all hold, in the ids of the file.

    Each reason is a proof. An empty list proves nothing, since feasibility is NP-complete.
    A kind of constraint that no check looks at can only cause a proof to be missed.
    """
    implied = Implications(instance)
    return list(dict.fromkeys(reason for check in _CHECKS for reason in check(implied)))


def _fixed_to_two_places(implied: Implications) -> Iterator[str]:
    for conflict in implied.room.conflicts:
        one, other = (
            implied.describe_fixing(fixing, f"in room {implied.room_id[fixing.target]}")
            for fixing in conflict
        )
        tied = "" if conflict[0].subject == conflict[1].subject else ", but they must share a room"
        yield f"{one} and {other}{tied}"
    reported = {later.id for _, later in implied.room.conflicts}
    for conflict in implied.floor.conflicts:
        if conflict[1].id not in reported:
            one, other = (
                implied.describe_fixing(fixing, f"on floor {implied.floor_id[fixing.target]}")
                for fixing in conflict
            )
            yield f"{one} and {other}, but they must be on one floor"


def _barred_from_room(implied: Implications) -> Iterator[str]:
    barred: dict[int, set[int]] = defaultdict(set)
    for constraint in implied.hard[Kind.NON_ALLOCATION]:
        entity = implied.entity_id[constraint.subject]
        rooms = barred[implied.room.class_of[constraint.subject]]
        if implied.room.place[constraint.subject] == constraint.target:
            yield (
                f"hard constraint {constraint.id} bars entity {entity} from room "
                f"{implied.room_id[constraint.target]}, but other hard constraints put it there"
            )
        elif constraint.target not in rooms:
            rooms.add(constraint.target)
            if len(rooms) == implied.instance.rooms:
                yield f"hard constraints bar entity {entity} or its room-mates from every room"


def _cannot_be_apart(implied: Implications) -> Iterator[str]:
    for kind, classes, count, place in (
        (Kind.NOT_SAME_ROOM, implied.room, implied.instance.rooms, "room"),
        (Kind.AWAY_FROM, implied.floor, len(implied.floor_id), "floor"),
    ):
        others = []
        for constraint in implied.hard[kind]:
            pair = implied.describe_pair(constraint)
            demand = f"hard constraint {constraint.id} needs different {place}s for {pair}"
            if constraint.subject == constraint.target:
                yield f"{demand}, which are the same entity"
            elif count == 1:
                yield f"{demand}, but there is only one {place}"
            elif classes.together(constraint):
                yield f"{demand}, but other hard constraints give them the same {place}"
            else:
                others.append(constraint)
        if count == 2 and (last := _odd_cycle(classes, others)):
            yield (
                f"hard constraint {last.id} on {implied.describe_pair(last)}, "
                f"together with others, needs a third {place}, but there are only two"
            )


def _odd_cycle(classes: EquivalenceClasses, apart: list[HardConstraint]) -> HardConstraint | None:
    """A constraint that closes an odd cycle, so that two places cannot keep the classes apart."""
    edges = defaultdict(list)
    for constraint in apart:
        one, other = classes.class_of[constraint.subject], classes.class_of[constraint.target]
        edges[one].append((other, constraint))
        edges[other].append((one, constraint))
    side: dict[int, bool] = {}
    for start in edges:
        waiting = [] if start in side else [start]
        side.setdefault(start, False)
        while waiting:
            here = waiting.pop()
            for there, constraint in edges[here]:
                if there not in side:
                    side[there] = not side[here]
                    waiting.append(there)
                elif side[there] == side[here]:
                    return constraint
    return None


def _forced_to_share(implied: Implications) -> Iterator[str]:
    members = defaultdict(list)
    for entity, class_ in enumerate(implied.room.class_of):
        members[class_].append(entity)
    for constraint in implied.hard[Kind.NOT_SHARING]:
        for mate in members[implied.room.class_of[constraint.subject]][:2]:
            if mate != constraint.subject:
                entity, other = implied.entity_id[constraint.subject], implied.entity_id[mate]
                yield (
                    f"hard constraint {constraint.id} needs entity {entity} alone, "
                    f"but other hard constraints put it with entity {other}"
                )
                break


def _too_few_rooms(implied: Implications) -> Iterator[str]:
    alone, rooms = len(implied.alone), implied.instance.rooms
    places = {
        place for entity, place in enumerate(implied.room.place) if entity not in implied.alone
    }
    more = max(1, len(places - {None})) if places else 0
    if alone + more > rooms:
        rest = f" and the others need at least {more:,} more" if alone <= rooms else ""
        yield (
            f"too few rooms ({rooms:,}): hard not-sharing constraints take {alone:,} "
            f"for entities alone{rest}"
        )
        return
    largest = max(implied.rooms_on)
    tied = defaultdict(list)
    for entity in sorted(implied.alone):
        tied[implied.floor.class_of[entity]].append(entity)
    for entities in tied.values():
        level = implied.floor.place[entities[0]]
        there = largest if level is None else implied.rooms_on[level]
        if len(entities) > there:
            floor = "the largest floor" if level is None else f"floor {implied.floor_id[level]}"
            yield (
                f"too few rooms on {floor} ({there:,}): hard constraints need {len(entities):,} "
                f"entities, such as entity {implied.entity_id[entities[0]]}, alone and on one floor"
            )


def _not_adjacent(implied: Implications) -> Iterator[str]:
    instance = implied.instance
    pairs = instance.adjacent_pairs
    start, _ = instance.neighbours
    for constraint in implied.hard[Kind.ADJACENCY]:
        if implied.room.together(constraint):
            continue
        pair = implied.describe_pair(constraint)
        demand = f"hard constraint {constraint.id} needs {pair} adjacent"
        ends = (constraint.subject, constraint.target)
        rooms = [room for end in ends if (room := implied.room.place[end]) is not None]
        if len(rooms) == 2:
            if not instance.adjacent(np.array(rooms[:1]), np.array(rooms[1:]))[0]:
                one, other = (implied.room_id[room] for room in rooms)
                yield f"{demand}, but they are fixed to rooms {one} and {other}, which are not"
        elif implied.alone.intersection(ends):
            if not len(pairs):
                yield f"{demand}, but they may not share a room, and no room has a neighbour"
            elif rooms and start[rooms[0]] == start[rooms[0] + 1]:
                room_id = implied.room_id[rooms[0]]
                yield f"{demand}, but they may not share room {room_id}, which has no neighbour"


def _over_capacity(implied: Implications) -> Iterator[str]:
    instance = implied.instance
    load: Counter[int] = Counter()
    for class_, area in zip(implied.room.class_of, instance.area.tolist(), strict=True):
        load[class_] += area
    limited = {constraint.subject: constraint for constraint in implied.hard[Kind.CAPACITY]}
    for room, constraint in limited.items():
        if (fixed := load[-1 - room]) > instance.capacity[room]:
            yield (
                f"hard constraint {constraint.id} limits room {implied.room_id[room]} "
                f"to an area of {_area(instance.capacity[room])}, but other hard constraints put "
                f"{_area(fixed)} there"
            )
    if len(limited) < instance.rooms:
        return
    needed, offered, largest = instance.area.sum(), instance.capacity.sum(), instance.capacity.max()
    if needed > offered:
        yield (
            f"every room has a hard capacity, {_area(offered)} in all, "
            f"but the entities need {_area(needed)}"
        )
    for class_, area in load.items():
        if class_ >= 0 and area > largest:
            yield (
                f"every room has a hard capacity, at most {_area(largest)}, but entity "
                f"{implied.entity_id[class_]} and any that must share its room need {_area(area)}"
            )


def _area(units: int | np.int64) -> str:
    return decimal_text(int(units), AREA_SCALE)


_CHECKS = (
    _too_few_rooms,
    _fixed_to_two_places,
    _barred_from_room,
    _cannot_be_apart,
    _forced_to_share,
    _not_adjacent,
    _over_capacity,
)
