"""Quick proofs that an instance has no feasible allocation."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from osa_runner.problem.constraints import Kind
from osa_runner.problem.implied import EquivalenceClasses, HardConstraint, Implications
from osa_runner.problem.instance import Instance
from osa_runner.problem.wording import Wording, wording_of


def infeasibility_reasons(instance: Instance) -> list[str]:
    """Ways in which the hard constraints cannot all hold, in the ids or the names of the file.

    Each reason is a proof. An empty list proves nothing, since feasibility is NP-complete.
    A kind of constraint that no check looks at can only cause a proof to be missed.
    """
    return list(dict.fromkeys(_reasons(instance)))


def is_plainly_infeasible(instance: Instance) -> bool:
    """Whether there is any such reason."""
    return any(_reasons(instance))


def _reasons(instance: Instance) -> Iterator[str]:
    implied, words = Implications(instance), wording_of(instance)
    return (reason for check in _CHECKS for reason in check(implied, words))


def _fixed_to_two_places(implied: Implications, words: Wording) -> Iterator[str]:
    def puts(fixing: HardConstraint) -> str:
        return f"{words.constraint(fixing.constraint)} puts {words.entity(fixing.subject)}"

    instance = implied.instance
    for conflict in implied.room.conflicts:
        one, other = (
            f"{puts(fixing)} in room {instance.room_label(fixing.target)}" for fixing in conflict
        )
        tied = "" if conflict[0].subject == conflict[1].subject else ", but they must share a room"
        yield f"{one} and {other}{tied}"
    reported = {later.constraint for _, later in implied.room.conflicts}
    for conflict in implied.floor.conflicts:
        if conflict[1].constraint not in reported:
            one, other = (
                f"{puts(fixing)} on floor {instance.floor_label(implied.floor_id[fixing.target])}"
                for fixing in conflict
            )
            yield f"{one} and {other}, but they must be on one floor"


def _barred_from_room(implied: Implications, words: Wording) -> Iterator[str]:
    barred: dict[int, set[int]] = defaultdict(set)
    for constraint in implied.hard[Kind.NON_ALLOCATION]:
        entity = words.entity(constraint.subject)
        rooms = barred[implied.room.class_of[constraint.subject]]
        if implied.room.place[constraint.subject] == constraint.target:
            yield (
                f"{words.constraint(constraint.constraint)} bars {entity} from room "
                f"{implied.instance.room_label(constraint.target)}, "
                f"but other {words.constraints} put {words.pronoun} there"
            )
        elif constraint.target not in rooms:
            rooms.add(constraint.target)
            if len(rooms) == implied.instance.rooms:
                mates = f"{words.possessive} room-mates"
                yield f"{words.constraints} bar {entity} or {mates} from every room"


def _cannot_be_apart(implied: Implications, words: Wording) -> Iterator[str]:
    for kind, classes, count, place in (
        (Kind.NOT_SAME_ROOM, implied.room, implied.instance.rooms, "room"),
        (Kind.AWAY_FROM, implied.floor, len(implied.floor_id), "floor"),
    ):
        others = []
        for constraint in implied.hard[kind]:
            pair = words.pair(constraint.subject, constraint.target)
            demand = (
                f"{words.constraint(constraint.constraint)} needs different {place}s for {pair}"
            )
            if constraint.subject == constraint.target:
                yield f"{demand}, which are the same {words.entity_noun}"
            elif count == 1:
                yield f"{demand}, but there is only one {place}"
            elif classes.together(constraint):
                yield f"{demand}, but other {words.constraints} give them the same {place}"
            else:
                others.append(constraint)
        if count == 2 and (last := _odd_cycle(classes, others)):
            yield (
                f"{words.constraint(last.constraint)} on {words.pair(last.subject, last.target)}, "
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


def _forced_to_share(implied: Implications, words: Wording) -> Iterator[str]:
    members = defaultdict(list)
    for entity, class_ in enumerate(implied.room.class_of):
        members[class_].append(entity)
    for constraint in implied.hard[Kind.NOT_SHARING]:
        for mate in members[implied.room.class_of[constraint.subject]][:2]:
            if mate != constraint.subject:
                who, other = words.entity(constraint.subject), words.entity(mate)
                yield (
                    f"{words.constraint(constraint.constraint)} needs {who} alone, "
                    f"but other {words.constraints} put {words.pronoun} with {other}"
                )
                break


def _too_few_rooms(implied: Implications, words: Wording) -> Iterator[str]:
    alone, rooms = len(implied.alone), implied.instance.rooms
    places = {
        place for entity, place in enumerate(implied.room.place) if entity not in implied.alone
    }
    more = max(1, len(places - {None})) if places else 0
    if alone + more > rooms:
        rest = f" and the others need at least {more:,} more" if alone <= rooms else ""
        yield (
            f"too few rooms ({rooms:,}): {words.not_sharing} take {alone:,} "
            f"for {words.entities_noun} alone{rest}"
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
            floor = "the largest floor"
            if level is not None:
                floor = f"floor {implied.instance.floor_label(implied.floor_id[level])}"
            yield (
                f"too few rooms on {floor} ({there:,}): {words.constraints} need "
                f"{len(entities):,} {words.entities_noun}, such as {words.entity(entities[0])}, "
                "alone and on one floor"
            )


def _not_adjacent(implied: Implications, words: Wording) -> Iterator[str]:
    instance = implied.instance
    pairs = instance.adjacent_pairs
    start, _ = instance.neighbours
    for constraint in implied.hard[Kind.ADJACENCY]:
        if implied.room.together(constraint):
            continue
        pair = words.pair(constraint.subject, constraint.target)
        demand = f"{words.constraint(constraint.constraint)} needs {pair} adjacent"
        ends = (constraint.subject, constraint.target)
        rooms = [room for end in ends if (room := implied.room.place[end]) is not None]
        if len(rooms) == 2:
            if not instance.adjacent(np.array(rooms[:1]), np.array(rooms[1:]))[0]:
                one, other = (instance.room_label(room) for room in rooms)
                yield f"{demand}, but they are fixed to rooms {one} and {other}, which are not"
        elif implied.alone.intersection(ends):
            if not len(pairs):
                yield f"{demand}, but they may not share a room, and no room has a neighbour"
            elif rooms and start[rooms[0]] == start[rooms[0] + 1]:
                label = instance.room_label(rooms[0])
                yield f"{demand}, but they may not share room {label}, which has no neighbour"


def _over_capacity(implied: Implications, words: Wording) -> Iterator[str]:
    instance = implied.instance
    load: Counter[int] = Counter()
    for class_, area in zip(implied.room.class_of, instance.area.tolist(), strict=True):
        load[class_] += area
    limited = {constraint.subject: constraint for constraint in implied.hard[Kind.CAPACITY]}
    for room, constraint in limited.items():
        if (fixed := load[-1 - room]) > instance.capacity[room]:
            yield (
                f"{words.constraint(constraint.constraint)} limits room "
                f"{instance.room_label(room)} to {words.capacity(room)}, "
                f"but other {words.constraints} put {words.area(fixed)} there"
            )
    if len(limited) < instance.rooms:
        return
    needed, offered, largest = instance.area.sum(), instance.capacity.sum(), instance.capacity.max()
    if needed > offered:
        yield (
            f"{words.all_limited}, {words.area(offered)} in all, "
            f"but the {words.entities_noun} need {words.area(needed)}"
        )
    for class_, area in load.items():
        if class_ >= 0 and area > largest:
            yield (
                f"{words.all_limited}, at most {words.area(largest)}, but {words.entity(class_)} "
                f"and any that must share {words.possessive} room need {words.area(area)}"
            )


_CHECKS = (
    _too_few_rooms,
    _fixed_to_two_places,
    _barred_from_room,
    _cannot_be_apart,
    _forced_to_share,
    _not_adjacent,
    _over_capacity,
)
