"""The CP-SAT model: one Boolean for each entity and each room that it may take."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeVar, assert_never

import numpy as np

from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import NEWCOMER, Ints
from osa_runner.problem.start import Start
from osa_runner.solvers.branch_and_price.terms import Pair, Terms
from osa_runner.solvers.exact.or_tools import cp_model

IntVar: TypeAlias = cp_model.IntVar
LinearExpr: TypeAlias = cp_model.LinearExpr
Sum = list[tuple[IntVar, int]]
Places = dict[int, IntVar]
"""An entity has a Boolean for each room, or for each floor, in which it may be."""
T = TypeVar("T")


def total(parts: Sum) -> LinearExpr:
    """Return the sum of variables times coefficients."""
    return LinearExpr.weighted_sum([part[0] for part in parts], [part[1] for part in parts])


class Model:
    """Its minimum is the least sum of terms among the feasible allocations.

    Raises TimeoutError if the deadline passes while it is being built.
    """

    def __init__(self, terms: Terms, hint: Ints | None, deadline: float) -> None:
        self.terms, self.cp, self._deadline = terms, cp_model.CpModel(), deadline
        self._hint = np.zeros(len(terms.area), np.int64) if hint is None else hint
        self._hinted = hint is not None
        self.rooms: list[dict[int, IntVar]] = [
            {room: self._flag(room == hinted) for room in np.flatnonzero(row).tolist()}
            for row, hinted in self._timed(zip(terms.allowed, self._hint.tolist(), strict=True))
        ]
        """For each entity, its Boolean for each room."""
        self.objective: Sum = []
        self._floors: dict[int, dict[int, IntVar]] = {}
        for entity, rooms in self._timed(enumerate(self.rooms)):
            self.cp.add_exactly_one(rooms.values())
            self.objective += [
                (placed, int(terms.place[entity, room])) for room, placed in rooms.items()
            ]
        for room, column in self._timed(enumerate(terms.allowed.T)):
            self._add_room(room, {e: self.rooms[e][room] for e in np.flatnonzero(column).tolist()})
        for pair in self._timed(terms.pairs):
            self._add_pair(pair)
        if terms.limited:
            self._limit_moves(terms.limited)
        self.objective = [part for part in self.objective if part[1]]
        self.cp.minimize(total(self.objective))

    def allocation(self, values: list[int]) -> Ints:
        """Return the allocation in a solution."""
        return np.array(
            [
                next(r for r, placed in rooms.items() if values[placed.index])
                for rooms in self.rooms
            ],
            np.int64,
        )

    def _timed(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            if time.monotonic() > self._deadline:
                raise TimeoutError
            yield item

    def _variable(self, most: int, hinted: int) -> IntVar:
        variable = self.cp.new_int_var(0, most, "")
        if self._hinted:
            self.cp.add_hint(variable, int(hinted))
        return variable

    def _flag(self, hinted: bool) -> IntVar:
        return self._variable(1, hinted)

    def _charged(self, weight: int, hinted: bool) -> IntVar:
        """Return a new Boolean that adds `weight` to the objective when it is true."""
        flag = self._flag(hinted)
        self.objective.append((flag, weight))
        return flag

    def _add_room(self, room: int, inside: dict[int, IntVar]) -> None:
        """Add a room's overuse and its not-sharing constraints.

        The room goes either to one entity that must not share, at a fixed cost, or to the others.
        """
        terms, cp = self.terms, self.cp
        capacity, area = int(terms.capacity[room]), terms.area.tolist()
        sharers = {e: placed for e, placed in inside.items() if not terms.alone[e]}
        not_sharing = {e: placed for e, placed in inside.items() if terms.alone[e]}
        for entity, placed in not_sharing.items():
            if (excess := area[entity] - capacity) > 0:
                self.objective.append((placed, excess * terms.overuse + int(terms.overfull[room])))
        present = [e for e in sharers if self._hint[e] == room]
        hinted_over = max(0, sum(area[e] for e in present) - capacity)
        shared = self._flag(all(self._hint[e] != room for e in not_sharing))
        cp.add_exactly_one([shared, *not_sharing.values()])
        for placed in sharers.values():
            cp.add_implication(placed, shared)
        load = total([(placed, area[e]) for e, placed in sharers.items()])
        most = 0 if terms.strict[room] else max(0, sum(area[e] for e in sharers) - capacity)
        over = self._variable(most, hinted_over)
        self.objective.append((over, terms.overuse))
        cp.add(over >= load - capacity * shared)
        if large := [
            (placed, area[e] - capacity) for e, placed in sharers.items() if area[e] > capacity
        ]:
            cp.add(over >= total(large))
        if terms.overfull[room]:
            overfull = self._charged(int(terms.overfull[room]), hinted_over > 0)
            cp.add(over == 0).only_enforce_if(~overfull)
        if private := [e for e in sharers if terms.sharing[e]]:
            crowded = self._flag(len(present) > 1)
            cp.add(LinearExpr.sum(list(sharers.values())) <= 1).only_enforce_if(~crowded)
            for entity in private:
                shares = entity in present and len(present) > 1
                broken = self._charged(int(terms.sharing[entity]), shares)
                cp.add_bool_or([~sharers[entity], ~crowded, broken])

    def _limit_moves(self, start: Start) -> None:
        assert start.max_moves is not None
        homes = zip(self.rooms, start.rooms.tolist(), strict=True)
        stays = [rooms[today] for rooms, today in homes if today in rooms]
        housed = int((start.rooms != NEWCOMER).sum())
        self.cp.add(LinearExpr.sum(stays) >= housed - start.max_moves)

    def _on_floors(self, entity: int) -> dict[int, IntVar]:
        if entity not in self._floors:
            rooms: dict[int, list[IntVar]] = {}
            for room, placed in self.rooms[entity].items():
                rooms.setdefault(int(self.terms.floor[room]), []).append(placed)
            hinted = int(self.terms.floor[self._hint[entity]])
            floors = self._floors[entity] = {floor: self._flag(floor == hinted) for floor in rooms}
            for floor, on_floor in floors.items():
                self.cp.add_exactly_one([~on_floor, *rooms[floor]])
            self.cp.add_exactly_one(floors.values())
        return self._floors[entity]

    def _add_pair(self, pair: Pair) -> None:
        in_rooms = self.rooms[pair.first], self.rooms[pair.second]
        match pair.kind:
            case Kind.SAME_ROOM:
                self._keep_together(pair, *in_rooms)
            case Kind.NOT_SAME_ROOM:
                self._keep_apart(pair, *in_rooms)
            case Kind.ADJACENCY:
                self._keep_together(pair, *in_rooms, near=self._around)
            case Kind.NEARBY:
                self._keep_together(pair, self._on_floors(pair.first), self._on_floors(pair.second))
            case Kind.AWAY_FROM:
                self._keep_apart(pair, self._on_floors(pair.first), self._on_floors(pair.second))
            case Kind.ALLOCATION | Kind.NON_ALLOCATION | Kind.CAPACITY | Kind.NOT_SHARING:
                raise ValueError(f"{pair.kind.key} is no constraint on two entities")
            case _:
                assert_never(pair.kind)

    def _broken(self, pair: Pair) -> list[IntVar]:
        """Return a charged Boolean that excuses a soft pair's clauses, and none for a hard pair."""
        if pair.hard:
            return []
        return [self._charged(pair.weight, not self.terms.holds(pair, self._hint))]

    def _keep_apart(self, pair: Pair, first: Places, second: Places) -> None:
        broken = self._broken(pair)
        for place in sorted(first.keys() & second.keys()):
            self.cp.add_bool_or([~first[place], ~second[place], *broken])

    def _keep_together(
        self,
        pair: Pair,
        first: Places,
        second: Places,
        near: Callable[[int], Iterable[int]] = lambda place: [place],
    ) -> None:
        """Wherever one entity is, the other must be in one of the places `near` there."""
        broken = self._broken(pair)
        for one, other in (first, second), (second, first):
            for place, is_there in one.items():
                is_near = [other[nearby] for nearby in near(place) if nearby in other]
                self.cp.add_bool_or([~is_there, *is_near, *broken])

    def _around(self, room: int) -> Iterable[int]:
        start, rooms = self.terms.instance.neighbours
        return [room, *rooms[start[room] : start[room + 1]].tolist()]
