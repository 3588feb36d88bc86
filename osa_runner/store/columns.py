"""Columns: each has a name, a type and a meaning, which are written down once.

A kind of row is a `TypedDict` whose fields are annotated with their meanings:

    class CampaignRow(TypedDict):
        name: Annotated[str, "The campaign's name."]

mypy checks the code against it, and `columns_of` turns it into the columns that queries, frames,
exports and the manual use. `run_row.py` has the columns of a run.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from types import NoneType, UnionType
from typing import Generic, NotRequired, TypeVar, get_args, get_origin, get_type_hints, is_typeddict

Row = Mapping[str, object]
"""Any kind of row."""

R = TypeVar("R", bound=Row, covariant=True)

_TYPES = (bool, int, float, str, dict, list)


class Trait(Enum):
    """What else is true of a column of a run. Traits follow the meaning in its annotation."""

    STORED = auto()
    """A worker returns it, and the table `runs` has a column for it."""
    TIMESTAMP = auto()
    """It is stored as a date and time, and printed as text."""
    REPEATABLE = auto()
    """A replay of the run must give the same value."""
    METRIC = auto()
    """Runs can be compared by it, and lower is better."""
    FEASIBLE_ONLY = auto()
    """As a metric, it means something only in a feasible run."""


@dataclass(frozen=True)
class Column:
    """One column of a table that users get."""

    name: str
    type: type
    """`bool`, `int`, `float` or `str`; or `dict` or `list` for a nested value."""
    meaning: str
    nullable: bool = True
    traits: frozenset[Trait] = frozenset()

    def __post_init__(self) -> None:
        if self.type not in _TYPES or not self.meaning:
            raise TypeError(f"the column {self.name} needs a plain type and a meaning")


@dataclass(frozen=True)
class RowSet(Generic[R]):
    """Rows, and the columns of them that users get. The rows may be a stream."""

    columns: Sequence[Column]
    rows: Iterable[R]

    @property
    def names(self) -> list[str]:
        """The columns' names."""
        return [column.name for column in self.columns]


@functools.cache
def columns_of(row_type: type) -> tuple[Column, ...]:
    """The columns that a kind of row declares, in their order."""
    hints = get_type_hints(row_type, include_extras=True)
    return tuple(_column(name, hint) for name, hint in hints.items())


def _column(name: str, hint: object) -> Column:
    if get_origin(hint) is NotRequired:
        (hint,) = get_args(hint)
    if not hasattr(hint, "__metadata__"):
        raise TypeError(f"the column {name} needs a meaning: Annotated[TYPE, 'What it holds.']")
    declared, meaning, *traits = get_args(hint)
    choices = get_args(declared) if isinstance(declared, UnionType) else (declared,)
    (value_type,) = (get_origin(choice) or choice for choice in choices if choice is not NoneType)
    value_type = dict if is_typeddict(value_type) else value_type
    return Column(name, value_type, meaning, NoneType in choices, frozenset(traits))
