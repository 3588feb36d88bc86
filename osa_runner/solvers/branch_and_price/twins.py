"""Entities that can be exchanged without changing any allocation's cost."""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.branch_and_price.region import Region
from osa_runner.solvers.branch_and_price.terms import Terms


class Twins:
    """Two entities are *twins* if they have the same area and costs, and like links to the rest."""

    def __init__(self, terms: Terms) -> None:
        ends: list[list[tuple[int, int, int, int]]] = [[] for _ in terms.area]
        for link, pair in enumerate(terms.pairs):
            weight = -1 if pair.hard else pair.weight
            ends[pair.first].append((pair.kind, pair.second, weight, link))
            ends[pair.second].append((pair.kind, pair.first, weight, link))
        own = np.column_stack([terms.area, terms.alone, terms.sharing, terms.place])
        classes: dict[object, list[int]] = {}
        self._alike: list[list[int]] = []
        self._links: list[list[int]] = []
        """Each entity's links are in an order in which those of twins correspond."""
        for entity, (row, its_ends) in enumerate(zip(own, map(sorted, ends), strict=True)):
            alike = classes.setdefault((row.tobytes(), *(end[:3] for end in its_ends)), [])
            alike.append(entity)
            self._alike.append(alike)
            self._links.append([end[3] for end in its_ends])

    def within(self, region: Region, entity: int) -> tuple[int, ...]:
        """Return the entity's twins that the region also treats alike."""

        def decisions(one: int) -> tuple[bytes, ...]:
            links = self._links[one]
            arrays = region.allowed[one], region.held[links], region.broken[links]
            return tuple(array.tobytes() for array in arrays)

        others = [other for other in self._alike[entity] if other != entity]
        own = decisions(entity) if others else ()
        return tuple(other for other in others if decisions(other) == own)
