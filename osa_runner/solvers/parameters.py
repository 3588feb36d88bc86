"""An algorithm's parameters: their defaults, and checking what users give."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from osa_runner.errors import OsaError, suggest
from osa_runner.problem.computed import exact_cost, without_noise
from osa_runner.problem.instance import Instance
from osa_runner.problem.limits import MAX_ENTITIES, MAX_WEIGHT
from osa_runner.problem.units import COST_SCALE

Value = bool | int | float | str


@dataclass(frozen=True)
class Derived:
    """A default that depends on the instance."""

    rule: str
    value: Callable[[Instance], Value]

    def __str__(self) -> str:
        return self.rule


@dataclass(frozen=True)
class Parameter:
    """One setting of an algorithm."""

    name: str
    type: type[bool] | type[int] | type[float] | type[str]
    default: Value | Derived
    help: str = ""
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    is_cost: bool = False
    """It joins the exact integer score, which holds six decimals."""
    tune: tuple[Value, ...] = ()
    """Tuning tries these: a number's least and greatest value, or else the choices."""

    def __post_init__(self) -> None:
        if not (self.name.isidentifier() and self.name == self.name.lower()):
            raise OsaError(f"a parameter's name is a word in lower case, not '{self.name}'")
        if self.type not in (bool, int, float, str):
            raise OsaError(f"parameter {self.name} must be of type bool, int, float or str")
        tried = [self.parse(value) for value in self.tune]
        if tried and self.type in (int, float) and (len(tried) != 2 or tried != sorted(tried)):
            raise OsaError(f"parameter {self.name}: a range is its least and its greatest value")
        if not isinstance(self.default, Derived):
            self.parse(self.default)

    def default_for(self, instance: Instance) -> Value:
        """Return the value when the user gives none."""
        default = self.default
        return self.parse(default.value(instance) if isinstance(default, Derived) else default)

    def parse(self, given: object) -> Value:
        """Check a value from text or TOML. 500, 500.0 and "5e2" all give the same one."""
        if self.type is str:
            if self.choices and str(given).strip().lower() not in self.choices:
                hint = suggest(str(given), self.choices)
                raise OsaError(f"parameter {self.name} cannot be '{given}': {hint}")
            return str(given).strip().lower() if self.choices else str(given)
        if self.type is bool:
            if (word := str(given).strip().lower()) not in ("true", "false"):
                raise OsaError(f"parameter {self.name} must be true or false, not '{given}'")
            return word == "true"
        return self._number(given)

    def _number(self, given: object) -> int | float:
        try:
            number = without_noise(float(str(given)))
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or (self.type is int and not _is_whole(number)):
            kind = "a whole number" if self.type is int else "a number"
            raise OsaError(f"parameter {self.name} must be {kind}, not '{given}'")
        if not self.low <= number <= self.high:
            side, limit = ("least", self.low) if number < self.low else ("most", self.high)
            raise OsaError(f"parameter {self.name} must be at {side} {limit:,}, not {given}")
        if self.is_cost:
            try:
                number = exact_cost(self.name, number, COST_SCALE)
            except ValueError as error:
                raise OsaError(f"parameter {self.name}: {error}") from None
        return int(number) if _is_whole(number) else number


def _is_whole(number: float) -> bool:
    return number.is_integer() and abs(number) <= 2**53


MOVE_PENALTY = Parameter(
    "move_penalty",
    float,
    0,
    "with `start`, for any algorithm: the penalty for each entity that changes rooms",
    low=0,
    high=MAX_WEIGHT,
    is_cost=True,
)

MAX_MOVES = Parameter(
    "max_moves",
    int,
    MAX_ENTITIES,
    "with `start`, for any built-in algorithm: the most entities that may change rooms",
    low=0,
    high=MAX_ENTITIES,
)
"""It is part of a run's identity only where it is given. Users' algorithms may have their own."""
