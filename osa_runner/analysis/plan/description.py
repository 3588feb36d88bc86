"""A plan as plain data, from which the workbook, the page and the terminal's summary are made.

Names are text, and a numbered instance's are its ids. Areas are in m² or in seats, and costs are
in penalty points.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from osa_runner.problem.constraints import Kind
from osa_runner.problem.evaluate import Score
from osa_runner.problem.goals import Goal


class Change(StrEnum):
    """What a plan means for someone, as against today."""

    STAYS = "stays"
    MOVES = "moves"
    DISPLACED = "must move"
    """Today's room is out of use. This counts as a move."""
    NEWCOMER = "newcomer"
    """There is no room today. This does not count as a move."""


@dataclass(frozen=True)
class Occupant:
    """A person, and where the plan puts them."""

    name: str
    group: str
    area: float
    room: str
    """It is empty, as the floor is, for someone whom today's seating does not place."""
    floor: str
    todays_room: str
    change: Change
    """Where today's rooms are not known, everyone stays."""


@dataclass(frozen=True)
class RoomUse:
    """A room, and who is in it."""

    name: str
    floor: str
    capacity: float
    load: float
    spare: float
    """The capacity less the load, which is negative in an overfull room."""
    occupants: tuple[Occupant, ...]
    in_use: bool = True
    """A room that is out of use has no spare area, and adds nothing to the penalty."""


@dataclass(frozen=True)
class UnmetWish:
    """A row of wishes that does not hold; or a room's seats, or the limit on moves."""

    sentence: str
    instead: str
    """What is the case, as a sentence."""
    must: bool
    cost: float
    """What it adds to the penalty, which is nothing for a must."""
    violations: int
    """How many constraints the evaluator counts as broken. A group's wish may have several."""
    place: str
    """Where it was read, such as `Wishes, row 7`. A stored instance does not know."""
    kind: Kind | None = None
    """That of its constraints. The limit on moves has none."""
    constraint: int | None = None
    """The index of the first of them that is broken."""


@dataclass(frozen=True)
class Standing:
    """How good a seating is."""

    score: Score
    unmet: tuple[UnmetWish, ...]
    """The musts come first, and then the dearest."""
    unplaced: tuple[str, ...]
    """Who has no room in use, which happens only in today's seating."""

    @property
    def broken_musts(self) -> list[UnmetWish]:
        """What makes it infeasible."""
        return [wish for wish in self.unmet if wish.must]

    @property
    def unmet_wishes(self) -> list[UnmetWish]:
        """Those that are not musts."""
        return [wish for wish in self.unmet if not wish.must]


@dataclass(frozen=True)
class Origin:
    """Where a plan comes from, and what is proven about it."""

    sentence: str = ""
    lower_bound: float | None = None
    is_optimal: bool = False
    is_impossible: bool = False
    """Whether it is proven that no plan meets every must."""
    obstacle: str = ""
    """Why none does, if a quick check can tell."""
    point: str = ""
    """For a point of a front, its place there, as in `3 of 12`."""
    goals: tuple[Goal, ...] = ()
    """What it was made to reach, the highest first."""
    is_edited: bool = False
    """Whether someone has changed it in the browser, so that it is no search's result."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Who sits where, and how good that is."""

    name: str
    """The instance's."""
    has_names: bool
    by_seats: bool
    people: tuple[Occupant, ...]
    """They are in the order of the instance's rows."""
    rooms: tuple[RoomUse, ...]
    """They are in order of floor, from the lowest, and then of name."""
    wishes: int
    """How many rows of wishes there are that are not musts."""
    wished_kinds: frozenset[Kind]
    """The kinds of the instance's soft constraints."""
    standing: Standing
    today: Standing | None = None
    """That of today's seating, if it is known and is not the plan itself."""
    is_today: bool = False
    origin: Origin
    move_cost: float
    max_moves: int | None
    changed_weights: dict[str, float]

    @property
    def moves(self) -> list[Occupant]:
        """Everyone who gets another room than today's, newcomers included."""
        return [one for one in self.people if one.room and one.change is not Change.STAYS]
