"""What chains of hard constraints imply: who must be in one room, and who on one floor."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import Instance


class HardConstraint(NamedTuple):
    """A hard constraint, by its own index and those of its subject and target."""

    constraint: int
    subject: int
    target: int


class EquivalenceClasses:
    """The classes of entities that must be in one place, found by union-find.

    A place is a room or a floor. Each of the `links` puts two entities in one class, and each of
    the `fixings` fixes the class of its subject to the place that is its target.
    """

    def __init__(
        self, entities: int, links: Iterable[HardConstraint], fixings: Iterable[HardConstraint]
    ) -> None:
        parent = list(range(entities))

        def root(entity: int) -> int:
            while parent[entity] != entity:
                parent[entity] = parent[parent[entity]]
                entity = parent[entity]
            return entity

        for link in links:
            parent[root(link.subject)] = root(link.target)
        first: dict[int, HardConstraint] = {}
        self.conflicts: list[tuple[HardConstraint, HardConstraint]] = []
        """Pairs of constraints that fix one class to two different places."""
        for fixing in fixings:
            if (earlier := first.setdefault(root(fixing.subject), fixing)).target != fixing.target:
                self.conflicts.append((earlier, fixing))
        roots = [root(entity) for entity in range(entities)]
        self.place = [first[top].target if top in first else None for top in roots]
        """The place to which each entity is fixed, or None if it is free."""
        self.class_of = [-1 - first[top].target if top in first else top for top in roots]
        """Each entity's class: `-1 - place` if its place is fixed, or else a member's index."""

    def together(self, constraint: HardConstraint) -> bool:
        """Whether the constraint's two entities must be in one place."""
        return self.class_of[constraint.subject] == self.class_of[constraint.target]


class Implications:
    """An instance's hard constraints by kind, and who must share a `room` or a `floor`."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.hard: dict[Kind, list[HardConstraint]] = {}
        table = np.column_stack(
            [np.arange(instance.constraints), instance.subject, instance.target]
        )
        for kind, rows in instance.of_kind.items():
            self.hard[kind] = [
                HardConstraint(*row) for row in table[rows[instance.hard[rows]]].tolist()
            ]
        self.alone = {constraint.subject for constraint in self.hard[Kind.NOT_SHARING]}

        fixings, links = self.hard[Kind.ALLOCATION], self.hard[Kind.SAME_ROOM]
        self.room = EquivalenceClasses(instance.entities, links, fixings)
        self.floor_id, level = np.unique(instance.floor, return_inverse=True)
        self.rooms_on: list[int] = np.bincount(level).tolist()
        links = links + self.hard[Kind.NEARBY]
        low, high = level[instance.adjacent_pairs].T
        if (low == high).all():  # Only then does adjacency imply one floor.
            links += self.hard[Kind.ADJACENCY]
        fixings = [fixing._replace(target=int(level[fixing.target])) for fixing in fixings]
        self.floor = EquivalenceClasses(instance.entities, links, fixings)
