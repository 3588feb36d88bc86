"""What chains of hard constraints imply: who must be in one room, and who on one floor."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import Instance


class Rule(NamedTuple):
    """A hard constraint: its id in the file, then indices."""

    id: int
    subject: int
    target: int


class Ties:
    """Which entities must be in one place (a room, or a floor), and which place if it is fixed."""

    def __init__(self, entities: int, links: Iterable[Rule], pins: Iterable[Rule]) -> None:
        parent = list(range(entities))

        def root(entity: int) -> int:
            while parent[entity] != entity:
                parent[entity] = parent[parent[entity]]
                entity = parent[entity]
            return entity

        for link in links:
            parent[root(link.subject)] = root(link.target)
        first: dict[int, Rule] = {}
        self.clashes: list[tuple[Rule, Rule]] = []
        """Pins that send one set of tied entities to two places."""
        for pin in pins:
            if (earlier := first.setdefault(root(pin.subject), pin)).target != pin.target:
                self.clashes.append((earlier, pin))
        roots = [root(entity) for entity in range(entities)]
        self.place = [first[top].target if top in first else None for top in roots]
        self.key = [-1 - first[top].target if top in first else top for top in roots]
        """Equal for entities in one place: `-1 - place` if it is fixed, or else one of them."""

    def together(self, rule: Rule) -> bool:
        """Whether the rule's two entities must be in one place."""
        return self.key[rule.subject] == self.key[rule.target]


class Facts:
    """The hard constraints, and what their chains imply."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.entity_id: list[int] = instance.entity_ids.tolist()
        self.room_id: list[int] = instance.room_ids.tolist()
        self.hard: dict[Kind, list[Rule]] = {}
        table = np.column_stack([instance.constraint_ids, instance.subject, instance.target])
        for kind, rows in instance.of_kind.items():
            self.hard[kind] = [Rule(*row) for row in table[rows[instance.hard[rows]]].tolist()]
        self.alone = {rule.subject for rule in self.hard[Kind.NOT_SHARING]}

        pins, links = self.hard[Kind.ALLOCATION], self.hard[Kind.SAME_ROOM]
        self.room = Ties(instance.entities, links, pins)
        self.floor_id, level = np.unique(instance.floor, return_inverse=True)
        self.rooms_on: list[int] = np.bincount(level).tolist()
        links = links + self.hard[Kind.NEARBY]
        low, high = level[instance.adjacent_pairs].T
        if (low == high).all():  # Only then does adjacency imply one floor.
            links += self.hard[Kind.ADJACENCY]
        pins = [pin._replace(target=int(level[pin.target])) for pin in pins]
        self.floor = Ties(instance.entities, links, pins)

    def pair(self, rule: Rule) -> str:
        """The rule's two entities, in words."""
        return f"entities {self.entity_id[rule.subject]} and {self.entity_id[rule.target]}"

    def fixed(self, pin: Rule, place: str) -> str:
        """An allocation constraint, in words."""
        return f"hard constraint {pin.id} puts entity {self.entity_id[pin.subject]} {place}"
