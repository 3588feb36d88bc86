"""Packing an instance into the arrays of a `Search`."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from osa_runner.problem.constraints import CODES, ENTITY_TARGET, ROOM_TARGET, Kind, Weights
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.units import FACTOR_SCALE
from osa_runner.solvers.core import state
from osa_runner.solvers.core.state import Search

_RELATION = np.full(CODES, state.SAME_ROOM)
_RELATION[[Kind.NEARBY, Kind.AWAY_FROM]] = state.SAME_FLOOR
_RELATION[Kind.ADJACENCY] = state.ADJACENT
_WANTED = [Kind.ALLOCATION, Kind.SAME_ROOM, Kind.ADJACENCY, Kind.NEARBY]

_templates: dict[object, list[tuple[NDArray[np.uint8], np.dtype[Any]]]] = {}
"""The arrays of fresh searches, as bytes: these are copied many times faster than records."""


def new_search(
    instance: Instance, weights: Weights, hard_penalty: int, seed: int, start: Start | None = None
) -> Search:
    """A search with its own random stream. Nobody is placed; call `clear` or `load` first."""
    key = (
        instance.digest,
        weights,
        hard_penalty,
        start and (start.rooms.tobytes(), start.move_cost),
    )
    if (template := _templates.get(key)) is None:
        if len(_templates) >= 32:
            _templates.clear()
        packed = _pack(*_priced(instance, weights, hard_penalty, start), weights, hard_penalty)
        template = _templates[key] = [(a.ravel().view(np.uint8), a.dtype) for a in packed]
    arrays = [np.frombuffer(data.copy(), dtype) for data, dtype in template]
    arrays[Search._fields.index("trace")] = np.empty((state.TRACE_POINTS, 3), np.int64)
    search = Search._make(arrays)
    stream = hashlib.blake2b(seed.to_bytes(8, "little"), digest_size=8).digest()
    search.totals["random"] = int.from_bytes(stream, "little")
    return search


def _priced(
    instance: Instance, weights: Weights, hard_penalty: int, start: Start | None
) -> tuple[Instance, Ints]:
    """Each constraint's cost. The charge for moving is one more allocation constraint each."""
    cost = np.where(instance.hard, hard_penalty, weights.by_code[instance.kind])
    if start is None or not start.move_cost:
        return instance, cost
    housed = np.flatnonzero(start.rooms >= 0)
    longer = replace(
        instance,
        kind=np.append(instance.kind, np.full(len(housed), Kind.ALLOCATION)),
        hard=np.append(instance.hard, np.zeros(len(housed), np.bool_)),
        subject=np.append(instance.subject, housed),
        target=np.append(instance.target, start.rooms[housed]),
    )
    return longer, np.append(cost, np.full(len(housed), start.move_cost))


def _pack(instance: Instance, cost: Ints, weights: Weights, hard_penalty: int) -> Search:
    n, m = instance.entities, instance.rooms
    hard = instance.hard.astype(np.int64)

    def per_subject(kind: Kind, values: Ints, size: int) -> Ints:
        sums, rows = np.zeros(size, np.int64), instance.of_kind[kind]
        np.add.at(sums, instance.subject[rows], values[rows])
        return sums

    entities = np.zeros(n, state.ENTITY)
    entities["area"] = instance.area
    entities["alone"] = per_subject(Kind.NOT_SHARING, cost, n)
    entities["alone_hard"] = per_subject(Kind.NOT_SHARING, hard, n)

    start, neighbours = instance.neighbours
    rooms = np.zeros(m, state.ROOM)
    rooms["capacity"] = instance.capacity
    rooms["floor"] = np.unique(instance.floor, return_inverse=True)[1]
    rooms["full"] = per_subject(Kind.CAPACITY, cost, m)
    rooms["full_hard"] = per_subject(Kind.CAPACITY, hard, m)
    rooms["first_neighbour"], rooms["end_neighbour"] = start[:-1], start[1:]
    bit = np.uint64(1) << (np.arange(m, dtype=np.uint64) % np.uint64(64))
    near = bit.copy()
    np.bitwise_or.at(near, np.repeat(np.arange(m), np.diff(start)), bit[neighbours])
    rooms["near"] = near

    to_room, to_entity = np.isin(instance.kind, ROOM_TARGET), np.isin(instance.kind, ENTITY_TARGET)
    to_itself = to_entity & (instance.subject == instance.target)
    pair, wanted = to_entity & ~to_itself, np.isin(instance.kind, _WANTED)
    rows = np.concatenate([np.flatnonzero(to_room), np.flatnonzero(pair), np.flatnonzero(pair)])
    subject, target = instance.subject, instance.target
    owner = np.concatenate([subject[to_room], subject[pair], target[pair]])
    other = np.concatenate([n + target[to_room], target[pair], subject[pair]])
    order = np.argsort(owner, kind="stable")
    rows, sign = rows[order], np.where(wanted, -1, 1)
    links = np.zeros(len(rows), state.LINK)
    links["other"], links["relation"] = other[order], _RELATION[instance.kind[rows]]
    links["cost"], links["hard"] = (sign * cost)[rows], (sign * hard)[rows]
    bounds = np.searchsorted(owner[order], np.arange(n + 1))
    entities["first_link"], entities["end_link"] = bounds[:-1], bounds[1:]

    broken_when_empty = (to_room & wanted) | (to_itself & ~wanted)
    totals = np.zeros(1, state.TOTALS)
    totals["hard_penalty"], totals["overuse"] = hard_penalty, weights.overuse_units
    totals["empty_objective"] = (
        instance.capacity.sum() * FACTOR_SCALE + cost[broken_when_empty].sum()
    )
    totals["empty_hard"] = hard[broken_when_empty].sum()
    totals["best_hard"] = totals["first_feasible"] = -1

    return Search(
        room=np.concatenate([np.full(n, state.UNPLACED), np.arange(m)]).astype(np.uint32),
        entities=entities,
        rooms=rooms,
        links=links,
        neighbours=neighbours.astype(np.uint32),
        totals=totals,
        best=np.zeros(n, np.uint32),
        trace=np.empty((1, 3), np.int64),
        entity_pool=np.arange(n, dtype=np.uint32),
        room_pool=np.arange(m, dtype=np.uint32),
    )
