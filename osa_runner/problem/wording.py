"""How the quick proofs refer to things: by a numbered file's ids, or else by names and rows."""

from __future__ import annotations

import numpy as np

from osa_runner.errors import plural
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import AREA_SCALE, decimal_text


class Wording:
    """The phrases for a numbered instance. Every method takes indices."""

    entity_noun, entities_noun = "entity", "entities"
    pronoun, possessive = "it", "its"
    constraints = "hard constraints"
    not_sharing = "hard not-sharing constraints"
    all_limited = "every room has a hard capacity"

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def constraint(self, constraint: int) -> str:
        """Such as "hard constraint 7"."""
        return f"hard constraint {self.instance.constraint_ids[constraint]}"

    def entity(self, entity: int) -> str:
        """Such as "entity 7"."""
        return f"entity {self.instance.entity_label(entity)}"

    def pair(self, one: int, other: int) -> str:
        """Such as "entities 7 and 8"."""
        return f"entities {self.instance.entity_label(one)} and {self.instance.entity_label(other)}"

    def area(self, units: int | np.int64) -> str:
        """Such as "12.5"."""
        return decimal_text(int(units), AREA_SCALE)

    def capacity(self, room: int) -> str:
        """Such as "an area of 12.5"."""
        return f"an area of {self.area(self.instance.capacity[room])}"


class NamedWording(Wording):
    """The phrases for an instance with names. They show none of our own numbers."""

    entity_noun, entities_noun = "person", "people"
    pronoun, possessive = "them", "their"
    constraints = "wishes that must hold"
    not_sharing = "wishes that must hold"
    all_limited = "the rooms hold only so much"

    def constraint(self, constraint: int) -> str:
        """Such as "a wish (Wishes, row 7)"."""
        assert self.instance.names
        if (wish := self.instance.names.wish_of(constraint)) is None:
            return "the list of rooms"
        return f"a wish ({wish.place})" if wish.place else "a wish"

    def entity(self, entity: int) -> str:
        """The name."""
        return str(self.instance.entity_label(entity))

    def pair(self, one: int, other: int) -> str:
        """The two names."""
        return f"{self.entity(one)} and {self.entity(other)}"

    def area(self, units: int | np.int64) -> str:
        """Such as "12.5 m²" or "3 seats"."""
        assert self.instance.names
        if not self.instance.names.building.by_seats:
            return f"{super().area(units)} m²"
        seats, part = divmod(int(units), AREA_SCALE)
        return f"{super().area(units)} seats" if part else plural(seats, "seat")

    def capacity(self, room: int) -> str:
        """The same, for what a room holds."""
        return self.area(self.instance.capacity[room])


def wording_of(instance: Instance) -> Wording:
    """The phrases that suit the instance."""
    return NamedWording(instance) if instance.names else Wording(instance)
