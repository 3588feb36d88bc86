"""The plain evaluator. Every stored score comes from here, never from a search's own totals."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from osa_runner.errors import OsaError
from osa_runner.problem.constraints import CODES, Kind, Weights
from osa_runner.problem.instance import Flags, Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.units import AREA_SCALE, COST_SCALE, FACTOR_SCALE


@dataclass(frozen=True)
class Score:
    """An allocation's score. The fields are exact integers; the properties are for people."""

    underuse_units: int
    overuse_units: int
    space_cost: int
    soft_cost: int
    soft_by_code: tuple[int, ...]
    """Broken soft constraints, indexed by the kind's code."""
    hard_by_code: tuple[int, ...]
    moved: int | None = None
    """How many entities have left their rooms; None unless there is a start."""
    move_cost: int = 0

    @property
    def cost(self) -> int:
        """The penalty in units of `COST_SCALE`."""
        return self.space_cost + self.soft_cost + self.move_cost

    @property
    def penalty(self) -> float:
        """Space penalty, soft penalty and, in a reorganisation, move penalty."""
        return self.cost / COST_SCALE

    @property
    def hard_violations(self) -> int:
        """How many hard constraints are broken."""
        return sum(self.hard_by_code)

    @property
    def feasible(self) -> bool:
        """Whether every hard constraint holds."""
        return not any(self.hard_by_code)

    def as_dict(self) -> dict[str, Any]:
        """The score under the keys that commands print."""
        return {
            "feasible": self.feasible,
            "penalty": self.penalty,
            "space_penalty": self.space_cost / COST_SCALE,
            "underuse": self.underuse_units / AREA_SCALE,
            "overuse": self.overuse_units / AREA_SCALE,
            "soft_penalty": self.soft_cost / COST_SCALE,
            "hard_violations": self.hard_violations,
            "move_penalty": None if self.moved is None else self.move_cost / COST_SCALE,
            "moved": self.moved,
            "soft_violations_by_kind": _by_kind(self.soft_by_code),
            "hard_violations_by_kind": _by_kind(self.hard_by_code),
        }


_KEYS = [(int(kind), kind.key) for kind in Kind]


def _by_kind(counts: tuple[int, ...]) -> dict[str, int]:
    return {key: counts[code] for code, key in _KEYS if counts[code]}


def room_loads(instance: Instance, allocation: Ints) -> Ints:
    """The area that each room holds."""
    loads = np.zeros(instance.rooms, np.int64)
    np.add.at(loads, allocation, instance.area)
    return loads


def violated(instance: Instance, allocation: Ints) -> Flags:
    """Which constraints the allocation breaks."""
    room, floor = allocation, instance.floor[allocation]
    holds = np.ones(instance.constraints, np.bool_)
    for kind, rows in instance.of_kind.items():
        subject, target = instance.subject[rows], instance.target[rows]
        match kind:
            case Kind.ALLOCATION:
                holds[rows] = room[subject] == target
            case Kind.NON_ALLOCATION:
                holds[rows] = room[subject] != target
            case Kind.CAPACITY:
                holds[rows] = room_loads(instance, room)[subject] <= instance.capacity[subject]
            case Kind.SAME_ROOM:
                holds[rows] = room[subject] == room[target]
            case Kind.NOT_SAME_ROOM:
                holds[rows] = room[subject] != room[target]
            case Kind.NOT_SHARING:
                holds[rows] = np.bincount(room)[room[subject]] == 1
            case Kind.ADJACENCY:
                holds[rows] = instance.adjacent(room[subject], room[target])
            case Kind.NEARBY:
                holds[rows] = floor[subject] == floor[target]
            case Kind.AWAY_FROM:
                holds[rows] = floor[subject] != floor[target]
    return ~holds


def score(
    instance: Instance, allocation: Ints, weights: Weights, start: Start | None = None
) -> Score:
    """Score a complete allocation from nothing."""
    if allocation.shape != (instance.entities,) or allocation.dtype.kind not in "iu":
        raise OsaError(f"an allocation needs a room for each of {instance.entities} entities")
    if allocation.min() < 0 or allocation.max() >= instance.rooms:
        raise OsaError(f"an allocation's room indices run from 0 to {instance.rooms - 1}")
    allocation = allocation.astype(np.int64, copy=False)
    spare = instance.capacity - room_loads(instance, allocation)
    underuse, overuse = int(spare[spare > 0].sum()), -int(spare[spare < 0].sum())
    broken = violated(instance, allocation)
    soft = np.bincount(instance.kind[broken & ~instance.hard], minlength=CODES)
    hard = np.bincount(instance.kind[broken & instance.hard], minlength=CODES)
    moved = 0 if start is None else len(start.moved(allocation))
    return Score(
        underuse_units=underuse,
        overuse_units=overuse,
        space_cost=underuse * FACTOR_SCALE + overuse * weights.overuse_units,
        soft_cost=int(soft @ weights.by_code),
        soft_by_code=tuple(soft.tolist()),
        hard_by_code=tuple(hard.tolist()),
        moved=None if start is None else moved,
        move_cost=0 if start is None else moved * start.move_cost,
    )
