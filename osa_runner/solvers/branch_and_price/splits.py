"""The ways to split a region in two, of which the first is called down and the second up.

Whenever the region has an allocation of some cost, one of the two parts has one of that cost too.
Each kind of split also says which fillings each part excludes, for `strong_branching`.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from osa_runner.problem.instance import Flags
from osa_runner.solvers.branch_and_price.fillings import Fillings
from osa_runner.solvers.branch_and_price.links import SAME_ROOM, Links
from osa_runner.solvers.branch_and_price.region import LEAST, MOST, Region


@dataclass(frozen=True, eq=False)
class LinkSplit:
    """A soft link is kept, or it is broken."""

    link: int
    links: Links

    def parts(self, region: Region) -> tuple[Region, Region]:
        """Return the down part and the up part."""
        chosen = np.arange(len(region.held)) == self.link
        held, broken = region.held | chosen, region.broken | chosen
        return region._replace(held=held), region._replace(broken=broken)

    def excluded(self, fillings: Fillings) -> tuple[Flags, Flags]:
        """Mark the fillings that each part excludes. Only an inner link excludes any."""
        links, inner = self.links, self.links.inner[self.link]
        first = fillings.members[links.first[self.link]]
        second = fillings.members[links.second[self.link]]
        apart, together = (first ^ second) & inner, first & second & inner
        return (apart, together) if links.rule[self.link] == SAME_ROOM else (together, apart)


@dataclass(frozen=True, eq=False)
class LoadSplit:
    """A room's load, in steps, is at most the threshold, or it is above it."""

    room: int
    threshold: int

    def parts(self, region: Region) -> tuple[Region, Region]:
        """Return the down part and the up part."""
        low, high = region.load_limits.copy(), region.load_limits.copy()
        low[self.room, MOST] = min(low[self.room, MOST], self.threshold)
        high[self.room, LEAST] = max(high[self.room, LEAST], self.threshold + 1)
        return region._replace(load_limits=low), region._replace(load_limits=high)

    def excluded(self, fillings: Fillings) -> tuple[Flags, Flags]:
        """Mark the fillings that each part excludes."""
        here, above = fillings.room == self.room, fillings.load > self.threshold
        return here & above, here & ~above


@dataclass(frozen=True, eq=False)
class PrivateSplit:
    """A room has none of the entities that must not share, or it has none of the others."""

    room: int
    alone: Flags

    def parts(self, region: Region) -> tuple[Region, Region]:
        """Return the down part and the up part."""
        down, up = region.allowed.copy(), region.allowed.copy()
        down[:, self.room] &= ~self.alone
        up[:, self.room] &= self.alone
        return region._replace(allowed=down), region._replace(allowed=up)

    def excluded(self, fillings: Fillings) -> tuple[Flags, Flags]:
        """Mark the fillings that each part excludes."""
        here = fillings.room == self.room
        private = here.copy()
        private[here] = fillings.members[:, here][self.alone].any(axis=0)
        return private, here & ~private


@dataclass(frozen=True, eq=False)
class PlaceSplit:
    """An entity and its twins are all outside some rooms, or the entity is in one of them.

    If a twin is in these rooms, an exchange puts the entity there at no cost. So the up part covers
    those allocations too, and the down part can exclude them.
    """

    entity: int
    twins: tuple[int, ...]
    """Exchanging the entity with any of these maps the region onto itself at no cost."""
    rooms: Flags

    def parts(self, region: Region) -> tuple[Region, Region]:
        """Return the down part and the up part."""
        down, up = region.allowed.copy(), region.allowed.copy()
        down[[self.entity, *self.twins]] &= ~self.rooms
        up[self.entity] &= self.rooms
        return region._replace(allowed=down), region._replace(allowed=up)

    def excluded(self, fillings: Fillings) -> tuple[Flags, Flags]:
        """Mark the fillings that each part excludes."""
        inside, members = self.rooms[fillings.room], fillings.members
        anyone = members[[self.entity, *self.twins]].any(axis=0)
        return anyone & inside, members[self.entity] & ~inside


Split = LinkSplit | LoadSplit | PrivateSplit | PlaceSplit
