"""Quick proofs that an instance has no feasible allocation."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from osa_runner.problem.constraints import Kind
from osa_runner.problem.implied import Facts, Rule, Ties
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import AREA_SCALE, decimal_text


def infeasibility_reasons(instance: Instance) -> list[str]:
    """Ways in which the hard constraints cannot all hold, in the ids of the file.

    Each reason is a proof. An empty list proves nothing, since feasibility is NP-complete.
    """
    facts = Facts(instance)
    return list(dict.fromkeys(reason for check in _CHECKS for reason in check(facts)))


def _two_places(facts: Facts) -> Iterator[str]:
    for clash in facts.room.clashes:
        one, other = (facts.fixed(pin, f"in room {facts.room_id[pin.target]}") for pin in clash)
        tied = "" if clash[0].subject == clash[1].subject else ", but they must share a room"
        yield f"{one} and {other}{tied}"
    told = {later.id for _, later in facts.room.clashes}
    for clash in facts.floor.clashes:
        if clash[1].id not in told:
            one, other = (facts.fixed(p, f"on floor {facts.floor_id[p.target]}") for p in clash)
            yield f"{one} and {other}, but they must be on one floor"


def _barred(facts: Facts) -> Iterator[str]:
    barred: dict[int, set[int]] = defaultdict(set)
    for rule in facts.hard[Kind.NON_ALLOCATION]:
        entity, rooms = facts.entity_id[rule.subject], barred[facts.room.key[rule.subject]]
        if facts.room.place[rule.subject] == rule.target:
            yield (
                f"hard constraint {rule.id} bars entity {entity} from room "
                f"{facts.room_id[rule.target]}, but other hard constraints put it there"
            )
        elif rule.target not in rooms:
            rooms.add(rule.target)
            if len(rooms) == facts.instance.rooms:
                yield f"hard constraints bar entity {entity} or its room-mates from every room"


def _kept_apart(facts: Facts) -> Iterator[str]:
    for kind, ties, count, place in (
        (Kind.NOT_SAME_ROOM, facts.room, facts.instance.rooms, "room"),
        (Kind.AWAY_FROM, facts.floor, len(facts.floor_id), "floor"),
    ):
        others = []
        for rule in facts.hard[kind]:
            wish = f"hard constraint {rule.id} needs different {place}s for {facts.pair(rule)}"
            if rule.subject == rule.target:
                yield f"{wish}, which are the same entity"
            elif count == 1:
                yield f"{wish}, but there is only one {place}"
            elif ties.together(rule):
                yield f"{wish}, but other hard constraints give them the same {place}"
            else:
                others.append(rule)
        if count == 2 and (last := _odd_cycle(ties, others)):
            yield (
                f"hard constraint {last.id} on {facts.pair(last)}, together with others, "
                f"needs a third {place}, but there are only two"
            )


def _odd_cycle(ties: Ties, apart: list[Rule]) -> Rule | None:
    """A rule at which sharing the entities out between two places fails."""
    edges = defaultdict(list)
    for rule in apart:
        one, other = ties.key[rule.subject], ties.key[rule.target]
        edges[one].append((other, rule))
        edges[other].append((one, rule))
    side: dict[int, bool] = {}
    for start in edges:
        waiting = [] if start in side else [start]
        side.setdefault(start, False)
        while waiting:
            here = waiting.pop()
            for there, rule in edges[here]:
                if there not in side:
                    side[there] = not side[here]
                    waiting.append(there)
                elif side[there] == side[here]:
                    return rule
    return None


def _forced_to_share(facts: Facts) -> Iterator[str]:
    members = defaultdict(list)
    for entity, key in enumerate(facts.room.key):
        members[key].append(entity)
    for rule in facts.hard[Kind.NOT_SHARING]:
        for mate in members[facts.room.key[rule.subject]][:2]:
            if mate != rule.subject:
                yield (
                    f"hard constraint {rule.id} needs entity {facts.entity_id[rule.subject]} "
                    f"alone, but other hard constraints put it with entity {facts.entity_id[mate]}"
                )
                break


def _too_few_rooms(facts: Facts) -> Iterator[str]:
    alone, rooms = len(facts.alone), facts.instance.rooms
    places = {place for entity, place in enumerate(facts.room.place) if entity not in facts.alone}
    more = max(1, len(places - {None})) if places else 0
    if alone + more > rooms:
        rest = f" and the others need at least {more:,} more" if alone <= rooms else ""
        yield (
            f"too few rooms ({rooms:,}): hard not-sharing constraints take {alone:,} "
            f"for entities alone{rest}"
        )
        return
    largest = max(facts.rooms_on)
    tied = defaultdict(list)
    for entity in sorted(facts.alone):
        tied[facts.floor.key[entity]].append(entity)
    for entities in tied.values():
        level = facts.floor.place[entities[0]]
        there = largest if level is None else facts.rooms_on[level]
        if len(entities) > there:
            floor = "the largest floor" if level is None else f"floor {facts.floor_id[level]}"
            yield (
                f"too few rooms on {floor} ({there:,}): hard constraints need {len(entities):,} "
                f"entities, such as entity {facts.entity_id[entities[0]]}, alone and on one floor"
            )


def _not_adjacent(facts: Facts) -> Iterator[str]:
    instance = facts.instance
    pairs = instance.adjacent_pairs
    start, _ = instance.neighbours
    for rule in facts.hard[Kind.ADJACENCY]:
        if facts.room.together(rule):
            continue
        wish = f"hard constraint {rule.id} needs {facts.pair(rule)} adjacent"
        ends = (rule.subject, rule.target)
        rooms = [room for end in ends if (room := facts.room.place[end]) is not None]
        if len(rooms) == 2:
            if not instance.adjacent(np.array(rooms[:1]), np.array(rooms[1:]))[0]:
                one, other = (facts.room_id[room] for room in rooms)
                yield f"{wish}, but they are fixed to rooms {one} and {other}, which are not"
        elif facts.alone.intersection(ends):
            if not len(pairs):
                yield f"{wish}, but they may not share a room, and no room has a neighbour"
            elif rooms and start[rooms[0]] == start[rooms[0] + 1]:
                room_id = facts.room_id[rooms[0]]
                yield f"{wish}, but they may not share room {room_id}, which has no neighbour"


def _over_capacity(facts: Facts) -> Iterator[str]:
    instance = facts.instance
    load: Counter[int] = Counter()
    for key, area in zip(facts.room.key, instance.area.tolist(), strict=True):
        load[key] += area
    limited = {rule.subject: rule for rule in facts.hard[Kind.CAPACITY]}
    for room, rule in limited.items():
        if (fixed := load[-1 - room]) > instance.capacity[room]:
            yield (
                f"hard constraint {rule.id} limits room {facts.room_id[room]} to an area of "
                f"{_area(instance.capacity[room])}, but other hard constraints put "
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
    for key, area in load.items():
        if key >= 0 and area > largest:
            yield (
                f"every room has a hard capacity, at most {_area(largest)}, but entity "
                f"{facts.entity_id[key]} and any that must share its room need {_area(area)}"
            )


def _area(units: int | np.int64) -> str:
    return decimal_text(int(units), AREA_SCALE)


_CHECKS = (
    _too_few_rooms,
    _two_places,
    _barred,
    _kept_apart,
    _forced_to_share,
    _not_adjacent,
    _over_capacity,
)
