"""Packing an instance into the arrays of a `Search`."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from typing import Any, NamedTuple, assert_never

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.instance import DISPLACED, NEWCOMER, Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.units import FACTOR_SCALE
from osa_runner.solvers.core import state
from osa_runner.solvers.core.state import Search

_MAX_TEMPLATES = 32
_templates: dict[object, list[tuple[NDArray[np.uint8], np.dtype[Any]]]] = {}
"""The arrays of fresh searches, as bytes: these are copied many times faster than records."""


def new_search(
    instance: Instance, weights: Weights, hard_penalty: int, seed: int, start: Start | None = None
) -> Search:
    """Make a search with its own random stream. Nobody is placed; call `clear` or `load` first."""
    key = (
        instance.digest,
        weights,
        hard_penalty,
        start and (start.rooms.tobytes(), start.move_cost, start.max_moves),
    )
    if (template := _templates.get(key)) is None:
        if len(_templates) >= _MAX_TEMPLATES:
            _templates.clear()
        packed = _pack(*_priced(instance, weights, hard_penalty, start), weights, hard_penalty)
        template = _templates[key] = [
            (array.ravel().view(np.uint8), array.dtype) for array in _with_limit(packed, start)
        ]
    arrays = [np.frombuffer(data.copy(), dtype) for data, dtype in template]
    arrays[Search._fields.index("trace")] = np.empty((state.TRACE_POINTS, 3), np.int64)
    search = Search._make(arrays)
    stream = hashlib.blake2b(seed.to_bytes(8, "little"), digest_size=8).digest()
    search.totals["random"] = int.from_bytes(stream, "little")
    return search


def _priced(
    instance: Instance, weights: Weights, hard_penalty: int, start: Start | None
) -> tuple[Instance, Ints]:
    """Return the instance and each constraint's cost.

    The charge for moving becomes one more constraint for each entity that has a room today: to
    stay there, or if it is displaced, to be apart from itself, which is always broken. Under a
    limit these are added even at no charge, since they draw proposals back to today's rooms.
    """
    cost = np.where(instance.hard, hard_penalty, instance.soft_costs(weights))
    if start is None or (not start.move_cost and start.max_moves is None):
        return instance, cost
    housed = np.flatnonzero(start.rooms != NEWCOMER)
    can_stay = start.rooms[housed] != DISPLACED
    longer = replace(
        instance,
        kind=np.append(instance.kind, np.where(can_stay, Kind.ALLOCATION, Kind.NOT_SAME_ROOM)),
        hard=np.append(instance.hard, np.zeros(len(housed), np.bool_)),
        subject=np.append(instance.subject, housed),
        target=np.append(instance.target, np.where(can_stay, start.rooms[housed], housed)),
    )
    return longer, np.append(cost, np.full(len(housed), start.move_cost))


def _with_limit(search: Search, start: Start | None) -> Search:
    """Give the search the start's limit on moves, of which the displaced use their part at once."""
    if start is None or start.max_moves is None:
        return search
    assert not start.excess(start.displaced)
    search.totals["empty_spare_moves"] = start.max_moves - start.displaced
    search.totals["limit_weight"] = search.totals["hard_penalty"]
    return search._replace(today=start.rooms.clip(min=-1).astype(np.uint32))


class _LinkForm(NamedTuple):
    """How a kind of constraint is written as a link."""

    relation: int
    wanted: bool
    """The constraint is kept while the relation holds, rather than while it does not."""
    to_room: bool = False
    """The constraint's target is a room, rather than an entity."""


def _link_form(kind: Kind) -> _LinkForm | None:
    """Return None for a kind that is no link, but part of what a room costs."""
    match kind:
        case Kind.ALLOCATION:
            return _LinkForm(state.SAME_ROOM, wanted=True, to_room=True)
        case Kind.NON_ALLOCATION:
            return _LinkForm(state.SAME_ROOM, wanted=False, to_room=True)
        case Kind.SAME_ROOM:
            return _LinkForm(state.SAME_ROOM, wanted=True)
        case Kind.NOT_SAME_ROOM:
            return _LinkForm(state.SAME_ROOM, wanted=False)
        case Kind.ADJACENCY:
            return _LinkForm(state.ADJACENT, wanted=True)
        case Kind.NEARBY:
            return _LinkForm(state.SAME_FLOOR, wanted=True)
        case Kind.AWAY_FROM:
            return _LinkForm(state.SAME_FLOOR, wanted=False)
        case Kind.CAPACITY | Kind.NOT_SHARING:  # `_rooms` and `_entities` pack these.
            return None
        case _:
            assert_never(kind)


class _LinkForms:
    """The link form of each of an instance's constraints, column by column."""

    def __init__(self, instance: Instance) -> None:
        count = len(instance.kind)
        self.relation = np.zeros(count, np.int64)
        self.wanted, self.to_room, self.to_entity = np.zeros((3, count), np.bool_)
        for code in np.unique(instance.kind).tolist():
            if form := _link_form(Kind(code)):
                rows = instance.kind == code
                self.relation[rows], self.wanted[rows] = form.relation, form.wanted
                self.to_room[rows], self.to_entity[rows] = form.to_room, not form.to_room
        self.to_itself = self.to_entity & (instance.subject == instance.target)


def _pack(instance: Instance, cost: Ints, weights: Weights, hard_penalty: int) -> Search:
    n, m = instance.entities, instance.rooms
    hard, forms = instance.hard.astype(np.int64), _LinkForms(instance)
    links, link_starts = _links(instance, forms, cost, hard)

    # An entity stands in every relation to itself, so such a constraint needs no link.
    broken_when_empty = (forms.to_room & forms.wanted) | (forms.to_itself & ~forms.wanted)
    totals = np.zeros(1, state.TOTALS)
    totals["hard_penalty"], totals["overuse"] = hard_penalty, weights.overuse_units
    totals["empty_objective"] = (
        instance.capacity.sum() * FACTOR_SCALE + cost[broken_when_empty].sum()
    )
    totals["empty_hard"] = hard[broken_when_empty].sum()
    totals["best_hard"] = totals["first_feasible"] = -1

    _, neighbours = instance.neighbours
    return Search(
        room=np.concatenate([np.full(n, state.UNPLACED), np.arange(m)]).astype(np.uint32),
        entities=_entities(instance, cost, hard, link_starts),
        rooms=_rooms(instance, cost, hard),
        links=links,
        neighbours=neighbours.astype(np.uint32),
        totals=totals,
        best=np.zeros(n, np.uint32),
        trace=np.empty((1, 3), np.int64),
        entity_pool=np.arange(n, dtype=np.uint32),
        room_pool=np.arange(m, dtype=np.uint32),
        today=np.zeros(0, np.uint32),
    )


def _sum_by_subject(instance: Instance, kind: Kind, values: Ints, size: int) -> Ints:
    sums, rows = np.zeros(size, np.int64), instance.of_kind[kind]
    np.add.at(sums, instance.subject[rows], values[rows])
    return sums


def _entities(instance: Instance, cost: Ints, hard: Ints, link_starts: Ints) -> NDArray[Any]:
    n = instance.entities
    entities = np.zeros(n, state.ENTITY)
    entities["area"] = instance.area
    entities["alone"] = _sum_by_subject(instance, Kind.NOT_SHARING, cost, n)
    entities["alone_hard"] = _sum_by_subject(instance, Kind.NOT_SHARING, hard, n)
    entities["first_link"], entities["end_link"] = link_starts[:-1], link_starts[1:]
    return entities


def _rooms(instance: Instance, cost: Ints, hard: Ints) -> NDArray[Any]:
    m, (start, neighbours) = instance.rooms, instance.neighbours
    rooms = np.zeros(m, state.ROOM)
    rooms["capacity"] = instance.capacity
    rooms["floor"] = np.unique(instance.floor, return_inverse=True)[1]
    rooms["full"] = _sum_by_subject(instance, Kind.CAPACITY, cost, m)
    rooms["full_hard"] = _sum_by_subject(instance, Kind.CAPACITY, hard, m)
    rooms["first_neighbour"], rooms["end_neighbour"] = start[:-1], start[1:]
    bit = np.uint64(1) << (np.arange(m, dtype=np.uint64) % np.uint64(64))
    near = bit.copy()
    np.bitwise_or.at(near, np.repeat(np.arange(m), np.diff(start)), bit[neighbours])
    rooms["near"] = near
    return rooms


def _links(
    instance: Instance, forms: _LinkForms, cost: Ints, hard: Ints
) -> tuple[NDArray[Any], Ints]:
    """Return the links in order of the entity that owns them, and where each entity's start.

    A constraint on two entities gives a link to each of them. Room `r`'s anchor is entity `n + r`.
    """
    n, subject, target = instance.entities, instance.subject, instance.target
    to_room, pair = forms.to_room, forms.to_entity & ~forms.to_itself
    rows = np.concatenate([np.flatnonzero(to_room), np.flatnonzero(pair), np.flatnonzero(pair)])
    owner = np.concatenate([subject[to_room], subject[pair], target[pair]])
    other = np.concatenate([n + target[to_room], target[pair], subject[pair]])
    order = np.argsort(owner, kind="stable")
    rows, sign = rows[order], np.where(forms.wanted, -1, 1)
    links = np.zeros(len(rows), state.LINK)
    links["other"], links["relation"] = other[order], forms.relation[rows]
    links["cost"], links["hard"] = (sign * cost)[rows], (sign * hard)[rows]
    return links, np.searchsorted(owner[order], np.arange(n + 1))
