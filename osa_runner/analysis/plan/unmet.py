"""The wishes that a seating leaves unmet, each with what is the case instead."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import assert_never

import numpy as np

from osa_runner.analysis.plan.description import UnmetWish
from osa_runner.analysis.plan.wording import area_text, area_unit, counted, listed
from osa_runner.formats.sentences import (
    constraint_sentence,
    floor_phrase,
    room_phrase,
    wish_sentence,
)
from osa_runner.problem.constraints import Kind, Operand, Weights
from osa_runner.problem.instance import NO_WISH, Flags, Instance, Ints
from osa_runner.problem.partial import partial_loads, partial_violated
from osa_runner.problem.start import Start
from osa_runner.problem.units import AREA_SCALE, COST_SCALE

_MOST_CLAUSES = 5
"""A sentence about a large group names this many rooms or floors, and counts the others."""


def unmet_wishes(
    instance: Instance,
    rooms: Ints,
    weights: Weights,
    start: Start | None,
    unchanged: Iterable[UnmetWish] = (),
) -> tuple[UnmetWish, ...]:
    """The musts first, and then the dearest. `rooms` is negative for someone without a room.

    Those that are known to be `unchanged` since another seating are not worded again.
    """
    known = {wish.constraint: wish for wish in unchanged}
    seating, costs = _Seating(instance, rooms), instance.soft_costs(weights)
    found = []
    for constraints in by_wish(instance, np.flatnonzero(partial_violated(instance, rooms))):
        if (first := constraints[0]) in known:
            found.append(known[first])
            continue
        sentence, place = wish_and_place(instance, first)
        must, cost = bool(instance.hard[first]), int(costs[constraints].sum()) / COST_SCALE
        instead, kind = seating.instead(constraints), Kind(instance.kind[first])
        found.append(UnmetWish(sentence, instead, must, cost, len(constraints), place, kind, first))
    if start and (excess := start.excess(moved := len(start.moved(rooms)))):
        limit = f"The number of moves must be at most {start.max_moves:,}."
        instead = f"There {'is' if moved == 1 else 'are'} {counted(moved, 'move', 'moves')}."
        found.append(UnmetWish(limit, instead, True, 0.0, excess, ""))
    return tuple(sorted(found, key=lambda wish: (not wish.must, -wish.cost)))


def wish_and_place(instance: Instance, constraint: int) -> tuple[str, str]:
    """The wish that a constraint is part of, as a sentence, and where it was read."""
    names = instance.names
    if names and (wish := names.wish_of(constraint)):
        return wish_sentence(names.building, wish), wish.place
    place = "" if names else f"constraint {instance.constraint_ids[constraint]}"
    return constraint_sentence(instance, constraint), place


def constraints_naming(instance: Instance, operand: Operand, indices: Ints) -> Flags:
    """Whether each constraint names one of these entities, or one of these rooms."""
    found = np.zeros(instance.constraints, np.bool_)
    for kind, rows in instance.of_kind.items():
        for own, column in zip(kind.operands, (instance.subject, instance.target), strict=True):
            if own is operand:
                found[rows] |= np.isin(column[rows], indices)
    return found


def by_wish(instance: Instance, constraints: Ints) -> list[list[int]]:
    """These constraints by their rows of wishes. One that no row asked for stands alone."""
    of_wish, alone = defaultdict(list), []
    for constraint in constraints.tolist():
        wish = int(instance.names.wish_index[constraint]) if instance.names else NO_WISH
        if wish == NO_WISH:
            alone.append([constraint])
        else:
            of_wish[wish].append(constraint)
    return [of_wish[wish] for wish in sorted(of_wish)] + alone


class _Seating:
    """Says where people are."""

    def __init__(self, instance: Instance, rooms: Ints) -> None:
        self._instance = instance
        self._rooms: list[int] = rooms.tolist()
        self._loads = partial_loads(instance, rooms)
        self._occupants: dict[int, list[int]] = defaultdict(list)
        for entity, room in enumerate(self._rooms):
            self._occupants[room].append(entity)

    def instead(self, constraints: Sequence[int]) -> str:
        """What breaks these constraints, which are all of one wish."""
        instance = self._instance
        subjects: list[int] = instance.subject[constraints].tolist()
        match kind := Kind(instance.kind[constraints[0]]):
            case Kind.CAPACITY:
                return self._overfull(subjects[0])
            case Kind.NOT_SHARING:
                clauses = self._sharing(subjects)
            case Kind.ALLOCATION | Kind.NON_ALLOCATION:
                clauses = self._where(subjects, self._in_room)
            case Kind.SAME_ROOM | Kind.NOT_SAME_ROOM | Kind.ADJACENCY:
                clauses = self._where(self._concerned(constraints), self._in_room)
            case Kind.NEARBY | Kind.AWAY_FROM:
                clauses = self._where(self._concerned(constraints), self._on_floor)
            case _:
                assert_never(kind)
        if len(clauses) > _MOST_CLAUSES + 1:
            clauses[_MOST_CLAUSES:] = [
                f"and so on, in {len(clauses) - _MOST_CLAUSES:,} more places"
            ]
        text = "; ".join(clauses) + "." + self._on_the_lead(constraints)
        return text if instance.names else text[0].upper() + text[1:]

    def _concerned(self, constraints: Sequence[int]) -> list[int]:
        """Those whom the constraints join, or the whole of a group that is to be in one place."""
        instance = self._instance
        pairs = np.column_stack([instance.subject[constraints], instance.target[constraints]])
        if self._is_for_one_place(constraints[0]):
            members = np.flatnonzero(instance.group == instance.group[pairs[0, 0]]).tolist()
            return [entity for entity in members if self._rooms[entity] >= 0]
        return list(dict.fromkeys(pairs.ravel().tolist()))

    def _on_the_lead(self, constraints: Sequence[int]) -> str:
        """A word on the cost, where a group's lead is not with most of the group."""
        instance, first = self._instance, constraints[0]
        if instance.hard[first] or not self._is_for_one_place(first):
            return ""
        rooms = np.array(self._rooms)[self._concerned(constraints)]
        places = instance.floor[rooms] if instance.kind[first] == Kind.NEARBY else rooms
        if len(constraints) <= len(places) - np.bincount(places).max():
            return ""
        lead = instance.entity_label(instance.target[first])
        return f" The cost counts everyone who is apart from {lead}, the group's lead."

    def _is_for_one_place(self, constraint: int) -> bool:
        """Whether the constraint is part of a wish that a group has one room or one floor."""
        names = self._instance.names
        if not (names and (wish := names.wish_of(constraint))):
            return False
        is_within_group = names.building.is_group(wish.who) and wish.other in ("", wish.who)
        return is_within_group and wish.kind in (Kind.SAME_ROOM, Kind.NEARBY)

    def _where(self, entities: Iterable[int], phrase: Callable[[int], str]) -> list[str]:
        """A clause for each place. The few come first, since they are the ones who stand out."""
        at: dict[str, list[int]] = defaultdict(list)
        for entity in entities:
            room = self._rooms[entity]
            at[phrase(room) if room >= 0 else "without a room"].append(entity)
        return [
            f"{self._names(there)} {'is' if len(there) == 1 else 'are'} {place}"
            for place, there in sorted(at.items(), key=lambda item: len(item[1]))
        ]

    def _sharing(self, entities: Sequence[int]) -> list[str]:
        clauses = []
        for room, first in {self._rooms[entity]: entity for entity in entities[::-1]}.items():
            everyone = self._occupants[room]
            others = self._listed((one for one in everyone if one != first), len(everyone) - 1)
            clauses.append(f"{self._names([first])} is {self._in_room(room)} with {others}")
        return clauses[::-1]

    def _overfull(self, room: int) -> str:
        names = self._instance.names
        unit = area_unit(has_names=bool(names), by_seats=bool(names and names.building.by_seats))
        load, capacity = (
            area_text(int(units[room]) / AREA_SCALE, unit)
            for units in (self._loads, self._instance.capacity)
        )
        return f"It has {capacity}, and needs {load} for {self._names(self._occupants[room])}."

    def _names(self, entities: Sequence[int]) -> str:
        return self._listed(entities, len(entities))

    def _listed(self, entities: Iterable[int], count: int) -> str:
        labels = listed((str(self._instance.entity_label(entity)) for entity in entities), count)
        if self._instance.names:
            return labels
        return f"{'entity' if count == 1 else 'entities'} {labels}"

    def _in_room(self, room: int) -> str:
        return f"in {room_phrase(str(self._instance.room_label(room)))}"

    def _on_floor(self, room: int) -> str:
        return f"on {floor_phrase(str(self._instance.floor_label(self._instance.floor[room])))}"
