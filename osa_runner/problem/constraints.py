"""The nine kinds of constraint, and what breaking a soft one costs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from enum import Enum, IntEnum, auto
from functools import cached_property
from typing import NamedTuple, assert_never

import numpy as np
from numpy.typing import NDArray

from osa_runner.errors import OsaError, suggest
from osa_runner.problem.computed import exact_cost, plain_number
from osa_runner.problem.limits import MAX_OVERUSE_FACTOR, MAX_WEIGHT
from osa_runner.problem.units import COST_SCALE, FACTOR_SCALE, scaled


class Operand(Enum):
    """What the subject or the target of a constraint refers to."""

    ENTITY = auto()
    ROOM = auto()


class Operands(NamedTuple):
    """What a kind of constraint joins. The target is None for a kind that has only a subject."""

    subject: Operand
    target: Operand | None


class Kind(IntEnum):
    """A constraint's kind; the value is its code in an instance file.

    To add a kind, add a member here and run mypy. Each `match` on a kind ends in `assert_never`,
    so mypy lists the ones that lack the new case.
    """

    ALLOCATION = 0
    NON_ALLOCATION = 1
    CAPACITY = 3
    SAME_ROOM = 4
    NOT_SAME_ROOM = 5
    NOT_SHARING = 6
    ADJACENCY = 7
    NEARBY = 8
    AWAY_FROM = 9

    @property
    def key(self) -> str:
        """The kind's name in settings and output, such as `not_sharing`."""
        return self.name.lower()

    @property
    def operands(self) -> Operands:
        """What the subject and the target of this kind of constraint refer to."""
        match self:
            case Kind.ALLOCATION | Kind.NON_ALLOCATION:
                return Operands(Operand.ENTITY, Operand.ROOM)
            case Kind.CAPACITY:
                return Operands(Operand.ROOM, None)
            case Kind.NOT_SHARING:
                return Operands(Operand.ENTITY, None)
            case (
                Kind.SAME_ROOM | Kind.NOT_SAME_ROOM | Kind.ADJACENCY | Kind.NEARBY | Kind.AWAY_FROM
            ):
                return Operands(Operand.ENTITY, Operand.ENTITY)
            case _:
                assert_never(self)


CODES = max(Kind) + 1
"""The length of an array that is indexed by code."""

ROOM_TARGET = tuple(kind for kind in Kind if kind.operands == (Operand.ENTITY, Operand.ROOM))
"""Kinds that join an entity to a room."""

ENTITY_TARGET = tuple(kind for kind in Kind if kind.operands == (Operand.ENTITY, Operand.ENTITY))
"""Kinds that join two entities."""


@dataclass(frozen=True)
class Weights:
    """The penalty for each kind of broken soft constraint, and for a unit of overused area."""

    allocation: float = 20
    non_allocation: float = 10
    capacity: float = 10
    same_room: float = 10
    not_same_room: float = 10
    not_sharing: float = 50
    adjacency: float = 10
    nearby: float = 10
    away_from: float = 10
    overuse: float = 2

    def __post_init__(self) -> None:
        for name, given in asdict(self).items():
            factor = name == "overuse"
            most = MAX_OVERUSE_FACTOR if factor else MAX_WEIGHT
            value = plain_number(given)
            if value is None or not 0 <= value <= most:
                raise OsaError(f"weight {name} must be a number from 0 to {most:,}, not {given!r}")
            try:
                value = exact_cost(f"weight {name}", value, FACTOR_SCALE if factor else COST_SCALE)
            except ValueError as error:
                raise OsaError(f"weight {name}: {error}") from None
            # 10 and 10.0 are one weight, so they must be written alike in a run's identity.
            object.__setattr__(self, name, int(value) if value == int(value) else float(value))

    @classmethod
    def of(cls, changes: Mapping[str, float]) -> Weights:
        """The default weights, with some changed by name."""
        names = [field.name for field in fields(cls)]
        for name in changes:
            if name not in names:
                raise OsaError(f"unknown weight '{name}': {suggest(name, names)}")
        return cls(**changes)

    @property
    def changes(self) -> dict[str, float]:
        """The weights that are not the default."""
        values = {field: getattr(self, field.name) for field in fields(self)}
        return {field.name: value for field, value in values.items() if value != field.default}

    @cached_property
    def by_code(self) -> NDArray[np.int64]:
        """Each kind's weight in cost units, indexed by its code."""
        costs = np.zeros(CODES, np.int64)
        for kind in Kind:
            costs[kind] = scaled(self._of_kind(kind), COST_SCALE)
        return costs

    @cached_property
    def overuse_units(self) -> int:
        """The cost of one area unit of overuse. One area unit of underuse costs `FACTOR_SCALE`."""
        return scaled(self.overuse, FACTOR_SCALE)

    def _of_kind(self, kind: Kind) -> float:
        match kind:
            case Kind.ALLOCATION:
                return self.allocation
            case Kind.NON_ALLOCATION:
                return self.non_allocation
            case Kind.CAPACITY:
                return self.capacity
            case Kind.SAME_ROOM:
                return self.same_room
            case Kind.NOT_SAME_ROOM:
                return self.not_same_room
            case Kind.NOT_SHARING:
                return self.not_sharing
            case Kind.ADJACENCY:
                return self.adjacency
            case Kind.NEARBY:
                return self.nearby
            case Kind.AWAY_FROM:
                return self.away_from
            case _:
                assert_never(kind)
