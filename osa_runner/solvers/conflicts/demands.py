"""The demands that can be part of a conflict: hard constraints, and the limit on moves."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from osa_runner.problem.evaluate import violated
from osa_runner.problem.instance import NO_WISH, Instance, Ints
from osa_runner.problem.start import Start

LIMIT = -1
"""The demand that is the limit on moves. Any other demand is the index of a constraint."""

Demands = frozenset[int]


@dataclass(frozen=True, eq=False)
class Subproblem:
    """All the entities and rooms, under only some of the demands."""

    instance: Instance
    """Its constraints are those of `constraints`, in that order."""
    constraints: Ints
    limit: Start | None
    """Today's rooms, if the limit on moves is among the demands."""

    @classmethod
    def of(cls, instance: Instance, start: Start | None, demands: Demands) -> Subproblem:
        """Leave out every other constraint, and the charge for moves."""
        kept = np.array(sorted(demands - {LIMIT}), np.int64)
        restricted = replace(
            instance.numbered,
            constraint_ids=instance.constraint_ids[kept],
            kind=instance.kind[kept],
            hard=instance.hard[kept],
            subject=instance.subject[kept],
            target=instance.target[kept],
        )
        limit = replace(start, move_cost=0) if start and LIMIT in demands else None
        return cls(restricted, kept, limit)

    def broken(self, allocation: Ints) -> Demands:
        """The demands that the allocation breaks, by the plain evaluator."""
        broken = frozenset(self.constraints[violated(self.instance, allocation)].tolist())
        if self.limit and self.limit.excess(len(self.limit.moved(allocation))):
            return broken | {LIMIT}
        return broken


def all_demands(instance: Instance, start: Start | None) -> Demands:
    """Every hard constraint, and the limit on moves if there is one."""
    hard = frozenset(np.flatnonzero(instance.hard).tolist())
    return hard | {LIMIT} if start and start.max_moves is not None else hard


def by_row(instance: Instance, demands: Demands) -> list[Demands]:
    """Group the demands as a user sees them: a wish is one row, and so are all limits of seats.

    The limit on moves comes first, then the seats, and then the rows from the last to the first.
    That is the order in which we would like a conflict to do without them.
    """
    rows: dict[int, set[int]] = defaultdict(set)
    for demand in demands - {LIMIT}:
        rows[int(instance.names.wish_index[demand]) if instance.names else demand].add(demand)
    order = sorted(rows, key=lambda row: (row != NO_WISH, -row))
    limit = [frozenset({LIMIT})] if LIMIT in demands else []
    return limit + [frozenset(rows[row]) for row in order]
