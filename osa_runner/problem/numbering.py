"""Turning a building into an instance.

People, rooms and wishes are numbered in the order of their names, so sorting a sheet changes no
result. Stored runs depend on every rule here, so none may change.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from osa_runner.errors import OsaError
from osa_runner.natural_order import NaturalKey, natural_key
from osa_runner.problem.building import Building, Wish, wish_key
from osa_runner.problem.constraints import Kind, Operand
from osa_runner.problem.instance import (
    DISPLACED,
    KINDS_WEIGHT,
    NEWCOMER,
    NO_WISH,
    Instance,
    Ints,
    Names,
)
from osa_runner.problem.limits import MAX_CONSTRAINTS

GATHERING = (Kind.SAME_ROOM, Kind.ADJACENCY, Kind.NEARBY)
"""Within one group, such a wish ties each member to the group's lead. Others hold for all pairs."""

_LEVEL = re.compile(r"(?<!\w)-[0-9]+|[0-9]+")
_AFTER_WORD = re.compile(r"(?:level|floor|storey)\s*(.*[0-9].*)")
_BASEMENT = re.compile(r"(b|lg|ug)[ 0-9]*$|.*(basement|lower ground)")
_GROUND = re.compile(r"(g|gf|eg)$|.*ground")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


def instance_of(building: Building, name: str) -> Instance:
    """The building must be sound: each name is given once, and all that are used exist."""
    people = sorted(building.people, key=lambda person: natural_key(person.name))
    rooms = sorted((r for r in building.rooms if r.in_use), key=lambda r: natural_key(r.name))
    groups = sorted({person.group for person in people}, key=natural_key)
    floors = sorted({room.floor for room in rooms}, key=floor_key)
    entity_index, room_index = _index(p.name for p in people), _index(r.name for r in rooms)
    group_index, floor_index = _index(groups), _index(floors)
    pairs = {
        (min(index, room_index[near]), max(index, room_index[near]))
        for index, room in enumerate(rooms)
        for near in room.neighbours
        if near in room_index and near != room.name
    }
    today = [room_index.get(p.room, DISPLACED) if p.room else NEWCOMER for p in people]
    rows = list(
        itertools.islice(_constraints(building, entity_index, room_index), MAX_CONSTRAINTS + 1)
    )
    if len(rows) > MAX_CONSTRAINTS:
        raise OsaError(
            f"{name}: its wishes stand for more than {MAX_CONSTRAINTS:,} constraints; a wish that "
            "keeps groups apart has one for each pair of people"
        )
    kind, hard, subject, target, weight, wish = _ints(rows).reshape(-1, 6).T.copy()
    return Instance(
        name=name,
        entity_ids=np.arange(len(people), dtype=np.int64),
        group=_ints([group_index[person.group] for person in people]),
        area=_ints([person.area for person in people]),
        file_order=_ints([entity_index[person.name] for person in building.people]),
        room_ids=np.arange(len(rooms), dtype=np.int64),
        floor=_ints([floor_index[room.floor] for room in rooms]),
        capacity=_ints([room.capacity for room in rooms]),
        adjacent_pairs=_ints(sorted(pairs)).reshape(-1, 2),
        constraint_ids=np.arange(len(rows), dtype=np.int64),
        kind=kind,
        hard=hard.astype(np.bool_),
        subject=subject,
        target=target,
        own_weight=weight if (weight != KINDS_WEIGHT).any() else None,
        today=_ints(today) if any(person.room for person in people) else None,
        names=Names(
            building, tuple(entity_index), tuple(room_index), tuple(floors), tuple(groups), wish
        ),
    )


def floor_key(floor: str) -> tuple[int, NaturalKey]:
    """A key that sorts floors upwards, as far as their names tell: B2, -1, G, First, Level 2."""
    text = floor.casefold()
    after_word = _AFTER_WORD.search(text)  # Any number before the word may be the building's.
    number = _LEVEL.search(text, after_word.start(1) if after_word else 0)
    if _BASEMENT.match(text):
        level = -abs(int(number[0])) if number else -1
    elif number:
        level = int(number[0])
    elif _GROUND.match(text):
        level = 0
    else:
        ordinals = (place for place, word in enumerate(_ORDINALS, 1) if word in text)
        level = next(ordinals, len(_ORDINALS) + 1)
    return level, natural_key(floor)


def _index(names: Iterable[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(names)}


def _ints(values: object) -> Ints:
    return np.array(values, np.int64)


def _constraints(
    building: Building, entity_index: dict[str, int], room_index: dict[str, int]
) -> Iterator[tuple[int, ...]]:
    """Yield each constraint's kind, hardness, subject, target, own weight and wish."""
    for number, wish in sorted(enumerate(building.wishes), key=lambda pair: wish_key(pair[1])):
        weight = KINDS_WEIGHT if wish.must or wish.weight is None else wish.weight
        for subject, target in _operands(building, wish, entity_index, room_index):
            yield wish.kind, wish.must, subject, target, weight, number
    if building.by_seats:
        for room in room_index.values():
            yield Kind.CAPACITY, True, room, -1, KINDS_WEIGHT, NO_WISH


def _operands(
    building: Building, wish: Wish, entity_index: dict[str, int], room_index: dict[str, int]
) -> Iterable[tuple[int, int]]:
    """The subject and target of each constraint that a wish stands for.

    A room that is out of use stays empty, so a wish to avoid it or not to overfill it has none.
    """

    def entities(name: str) -> list[int]:
        return sorted(entity_index[person.name] for person in building.named(name))

    subject, target = wish.kind.operands
    if subject is Operand.ROOM:
        return [(room_index[wish.who], -1)] if wish.who in room_index else []
    if target is None:
        return [(entity, -1) for entity in entities(wish.who)]
    if target is Operand.ROOM:
        if wish.kind is Kind.NON_ALLOCATION and wish.other not in room_index:
            return []
        return [(entity, room_index[wish.other]) for entity in entities(wish.who)]
    if not (building.is_group(wish.who) or building.is_group(wish.other)):
        return [(entity_index[wish.who], entity_index[wish.other])]
    if wish.other not in ("", wish.who):
        pairs = itertools.product(entities(wish.who), entities(wish.other))
    elif wish.kind in GATHERING:
        lead = building.lead_of(wish.who, wish.kind)
        pairs = itertools.product(entities(wish.who), entities(lead.name))
    else:
        return itertools.combinations(entities(wish.who), 2)
    return ((one, other) for one, other in pairs if one != other)
