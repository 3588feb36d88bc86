"""What the generator is asked to make."""

from __future__ import annotations

from dataclasses import dataclass

from osa_runner.errors import OsaError
from osa_runner.problem.limits import MAX_ENTITIES, MAX_ID, MAX_ROOMS

MAX_ENTITIES_PER_ROOM = 8_000
"""On average. It keeps the fullest room within `MAX_AREA`, even at twice its planted size."""


@dataclass(frozen=True)
class Recipe:
    """A size, a seed and the four difficulty controls of Ülker and Landa-Silva (2011).

    A count left as None follows from the size, as in the public 150-entity instances.
    """

    entities: int = 150
    rooms: int | None = None
    floors: int | None = None
    groups: int | None = None
    seed: int = 0
    slack_rate: float = 0
    """S: the share of rooms whose capacity changes."""
    violation_rate: float = 0
    """V: at 1, the planted allocation breaks 29 added soft constraints per 150 entities."""
    positive_slack: float = 0
    """P: the largest relative increase of a capacity."""
    negative_slack: float = 0
    """N: the largest relative decrease of a capacity."""

    def __post_init__(self) -> None:
        _require_whole("entities", self.entities, 1, MAX_ENTITIES)
        _require_whole("rooms", self.room_count, 1, MAX_ROOMS)
        _require_whole("floors", self.floor_count, 1, self.room_count, " (the number of rooms)")
        _require_whole("groups", self.group_count, 1, self.entities, " (the number of entities)")
        _require_whole("seed", self.seed, 0, MAX_ID)
        fewest = -(-self.entities // MAX_ENTITIES_PER_ROOM)
        if self.room_count < fewest:
            raise OsaError(f"{self.entities:,} entities need at least {fewest} rooms")
        for name in ("slack_rate", "violation_rate", "positive_slack", "negative_slack"):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
                words = name.replace("_", " ")
                raise OsaError(f"{words} must be a number from 0 to 1, not {value!r}")

    @property
    def room_count(self) -> int:
        """`rooms`, or else 92 for every 150 entities."""
        return self.share(92) if self.rooms is None else self.rooms

    @property
    def floor_count(self) -> int:
        """`floors`, or else one for every 30 rooms; two at least, so that away-from can hold."""
        if self.floors is None:
            return min(self.room_count, max(2, self.room_count // 30))
        return self.floors

    @property
    def group_count(self) -> int:
        """`groups`, or else one for every 15 entities."""
        return self.share(10) if self.groups is None else self.groups

    def share(self, per_150: int) -> int:
        """A count for 150 entities, scaled to this size and rounded up."""
        return -(-per_150 * self.entities // 150)


def _require_whole(name: str, value: object, least: int, most: int, why: str = "") -> None:
    if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= most:
        raise OsaError(
            f"{name} must be a whole number from {least} to {most:,}{why}, not {value!r}"
        )
