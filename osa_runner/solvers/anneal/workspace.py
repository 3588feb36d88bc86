"""The arrays that `anneal` keeps beside a `Search`.

A *hope* is a lower estimate of what a move would do to the cost of an entity's links, or to those
of a room's entities. With it, most proposals are refused on their room costs alone.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.core.state import INDICES, Search, array_of

RELOCATE, SWAP, INTERCHANGE, TWO_FOR_ONE, REPACK = range(5)
ANYWHERE, SAME_FLOOR, LINKED, SAME_SIZE = range(4)
SHAPES = ("relocate", "swap", "interchange", "two-for-one", "repack")
AIMS = ("anywhere", "same-floor", "linked", "same-size")

REPACKED = 7
"""How many entities a repacking may move: it tries every subset of them."""

ENTITY_AID = np.dtype(
    [
        ("within", "i8"),  # hope for a move within its floor
        ("across", "i8"),  # for a move to another floor
        ("at_best", "i8"),  # for any move, even in company
        ("weight", "i8"),  # of each of its hard not-sharing constraints
        ("rank", "u4"),  # in `by_size`
    ],
    align=True,
)
ROOM_AID = np.dtype(
    [
        ("within", "i8"),
        ("across", "i8"),
        ("weight", "i8"),  # of each of its hard capacity constraints
        ("rank", "u4"),  # in `by_capacity`
        ("floor_start", "u4"),  # in `by_floor`
        ("floor_size", "u4"),
    ],
    align=True,
)
CONTROL = np.dtype(
    [
        ("temperature", "f8"),
        ("lightest", "i8"),  # the least weight of a hard constraint
        ("rise", "f8"),  # the factor on a broken hard constraint's weight, at each turn's end
        ("fall", "f8"),  # on a kept one's
        ("turn", "i8"),  # iterations for one replica before the next
        ("turn_end", "i8"),
        ("replica", "i8"),
    ],
    align=True,
)
MOVER = np.dtype([("entity", "u4"), ("to", "u4"), ("was", "u4")], align=True)

# -log(u) for even steps of u. Rounded, so that a last digit of the logarithm cannot matter.
_TAIL = np.array([round(-math.log((i + 0.5) / 4096), 4) for i in range(4096)], np.float32)


class Aids(NamedTuple):
    """Proposal tables, hopes, scratch space and the population."""

    control: NDArray[Any]
    """One record."""
    entities: NDArray[Any]
    """For each entity and anchor."""
    rooms: NDArray[Any]
    by_size: NDArray[np.uint32]
    by_capacity: NDArray[np.uint32]
    by_floor: NDArray[np.uint32]
    sharers: NDArray[np.uint32]
    mix: NDArray[np.uint8]
    """Rows of shape and aim, which take turns."""
    tail: NDArray[np.float32]
    movers: NDArray[Any]
    """The move under consideration."""
    subset_costs: NDArray[np.int64]
    subset_areas: NDArray[np.int64]
    population: NDArray[np.uint32]
    """An allocation for each replica."""
    objectives: NDArray[np.int64]


AIDS = numba.types.NamedTuple(
    [
        *(array_of(CONTROL), array_of(ENTITY_AID), array_of(ROOM_AID), *[INDICES] * 4),
        *(array_of("u1", 2), array_of("f4"), array_of(MOVER), array_of("i8"), array_of("i8")),
        *(array_of("u4", 2), array_of("i8")),
    ],
    Aids,
)


def new_aids(
    s: Search, mix: Sequence[tuple[str, str]], replicas: int, chance: random.Random
) -> Aids:
    """Every replica starts as the search's current allocation."""
    n, m = len(s.entities), len(s.rooms)
    entities, rooms = np.zeros(n + m, ENTITY_AID), np.zeros(m, ROOM_AID)
    entities["weight"] = rooms["weight"] = s.totals["hard_penalty"][0]
    ties = np.array([chance.random() for _ in range(max(n, m))])
    loner = s.entities["alone"] > 0
    by_size = np.lexsort((ties[:n], s.entities["area"], loner))
    by_capacity = np.lexsort((ties[:m], s.rooms["capacity"]))
    entities["rank"][by_size], rooms["rank"][by_capacity] = np.arange(n), np.arange(m)
    floor = s.rooms["floor"]
    sizes = np.bincount(floor)
    rooms["floor_start"], rooms["floor_size"] = (np.cumsum(sizes) - sizes)[floor], sizes[floor]
    return Aids(
        control=np.zeros(1, CONTROL),
        entities=entities,
        rooms=rooms,
        by_size=by_size.astype(np.uint32),
        by_capacity=by_capacity.astype(np.uint32),
        by_floor=np.argsort(floor, kind="stable").astype(np.uint32),
        sharers=np.flatnonzero(~loner | loner.all()).astype(np.uint32),
        mix=np.array([(SHAPES.index(shape), AIMS.index(aim)) for shape, aim in mix], np.uint8),
        tail=_TAIL,
        movers=np.zeros(n, MOVER),
        subset_costs=np.zeros(2**REPACKED, np.int64),
        subset_areas=np.zeros(2**REPACKED, np.int64),
        population=np.tile(s.room[:n], (replicas, 1)),
        objectives=np.zeros(replicas, np.int64),
    )
