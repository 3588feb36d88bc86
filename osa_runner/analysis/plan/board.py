"""A plan laid out for a screen: floors of rooms, each a card with a chip for every occupant.

A person's number is their place in `Plan.people`, and a room's is its place in `Plan.rooms`.
Neither depends on the allocation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from statistics import fmean

from osa_runner.analysis.plan import summary, tables
from osa_runner.analysis.plan.colours import PALETTE, group_colours
from osa_runner.analysis.plan.description import Occupant, Plan, RoomUse, UnmetWish
from osa_runner.analysis.plan.wording import area_text, group_text, rounded
from osa_runner.analysis.tables.rounding import Table
from osa_runner.formats.sentences import floor_title
from osa_runner.natural_order import natural_key

_SIZES = {"hall": 24, "large": 8, "small": 0}
"""A room has the first size for which it could hold so many people of the mean area."""


@dataclass(frozen=True)
class Group:
    """How a group is shown."""

    label: str
    colour: int | None
    """Its place in `PALETTE`. People who are in no group have none."""
    shares_colour: bool
    """If so, its people's chips must name it."""


@dataclass(frozen=True)
class Chip:
    """A person in a room."""

    number: int
    person: Occupant
    group: Group


@dataclass(frozen=True)
class Card:
    """A room, and how full it is."""

    number: int
    room: RoomUse
    use: str
    """Such as "22 of 23 m²"."""
    balance: str
    """Such as "1 spare", "3 over" or "full"."""
    chips: tuple[Chip, ...]
    size: str
    """One of `_SIZES`. It does not depend on the occupants, so a move shifts no card."""


@dataclass(frozen=True)
class Floor:
    """A floor, with the numbers of its rooms."""

    number: int
    title: str
    rooms: tuple[int, ...]


class Board:
    """What a page shows of a plan. Each part is worked out only when it is asked for."""

    def __init__(self, plan: Plan, before: Board | None = None) -> None:
        """A plan that was made by changing the one `before` keeps its colours."""
        self.plan = plan
        self.groups: Mapping[str, Group] = before.groups if before else _groups(plan)
        self.floors: tuple[Floor, ...] = before.floors if before else _floors(plan)

    @property
    def title(self) -> str:
        """What the plan is called."""
        return summary.title(self.plan)

    @property
    def verdict(self) -> str:
        """Whether it can be used."""
        return summary.verdict(self.plan)

    @property
    def findings(self) -> list[str]:
        """The sentences that follow the verdict."""
        return summary.findings(self.plan, with_directions=False)

    @property
    def footnote(self) -> str:
        """Where it comes from, and on which terms it is scored."""
        return summary.footnote(self.plan)

    @property
    def penalty(self) -> float:
        """As it is shown."""
        return rounded(self.plan.standing.score.penalty)

    @property
    def score_table(self) -> Table:
        """Today's figures beside the plan's."""
        return tables.score_table(self.plan)

    @property
    def moves_table(self) -> Table:
        """Who goes from where to where."""
        return tables.moves_table(self.plan)

    def cost(self, wish: UnmetWish) -> float:
        """As it is shown."""
        return rounded(wish.cost)

    def area(self, area: float) -> str:
        """With the plan's unit."""
        return area_text(area, summary.unit_of(self.plan))

    def chip(self, number: int) -> Chip:
        """That of the person with this number."""
        person = self.plan.people[number]
        return Chip(number, person, self.groups[person.group])

    def card(self, number: int) -> Card:
        """That of the room with this number."""
        room = self.plan.rooms[number]
        chips = tuple(self.chip(self._numbers[one.name]) for one in room.occupants)
        use = f"{area_text(room.load, '')} of {self.area(room.capacity)}"
        size = next(
            name for name, many in _SIZES.items() if room.capacity >= many * self._mean_area
        )
        return Card(number, room, use, _balance(room), chips, size)

    def legend(self, floor: Floor) -> list[Group]:
        """The groups on a floor, unless the plan has no groups at all."""
        if all(group.colour is None for group in self.groups.values()):
            return []
        names = {one.group for room in floor.rooms for one in self.plan.rooms[room].occupants}
        return [self.groups[name] for name in sorted(names, key=lambda n: (not n, natural_key(n)))]

    def floors_with(self, rooms: Iterable[int]) -> list[Floor]:
        """The floors on which these rooms are."""
        wanted = set(rooms)
        return [floor for floor in self.floors if not wanted.isdisjoint(floor.rooms)]

    @cached_property
    def _mean_area(self) -> float:
        return fmean(one.area for one in self.plan.people) or 1

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {one.name: number for number, one in enumerate(self.plan.people)}


def _groups(plan: Plan) -> dict[str, Group]:
    colours = group_colours(plan)
    uses = Counter(colours.values())
    return {
        name: Group(
            group_text(name, has_names=plan.has_names),
            PALETTE.index(colour) if name else None,
            uses[colour] > 1,
        )
        for name, colour in colours.items()
    }


def _floors(plan: Plan) -> tuple[Floor, ...]:
    by_floor = groupby(range(len(plan.rooms)), lambda room: plan.rooms[room].floor)
    return tuple(
        Floor(number, floor_title(name), tuple(rooms))
        for number, (name, rooms) in enumerate(by_floor)
    )


def _balance(room: RoomUse) -> str:
    if not room.occupants:
        return "empty"
    if not room.spare:
        return "full"
    return f"{area_text(abs(room.spare), '')} {'spare' if room.spare > 0 else 'over'}"
