"""Model rotation: from the proof that one demand is needed, proofs for others like it.

An allocation that breaks only one demand of an infeasible set shows that this demand is not spare.
If 900 people must be alone and one of them is not, then exchanging that one with each of the others
gives the other 899 proofs, without any search.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from osa_runner.problem.constraints import Kind, Operand
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.solvers.conflicts.demands import LIMIT


def rotations(
    instance: Instance, limit: Start | None, allocation: Ints, broken: int, other: int
) -> Iterator[Ints]:
    """Yield allocations that may mend the broken demand, and break the other one in its place."""
    if LIMIT in (broken, other):
        return
    if instance.kind[broken] == instance.kind[other] == Kind.CAPACITY:
        overfull, room = instance.subject[broken], instance.subject[other]
        yield np.full_like(allocation, room)
        emptied = allocation.copy()
        emptied[allocation == overfull] = room
        yield emptied
        exchanged = emptied.copy()
        exchanged[allocation == room] = overfull
        yield exchanged
    mine, theirs = entities_of(instance, broken), entities_of(instance, other)
    for one in sorted(mine - theirs):
        for another in sorted(theirs - mine):
            swapped = allocation.copy()
            swapped[[one, another]] = allocation[[another, one]]
            yield swapped
            if limit and limit.rooms[another] >= 0:  # One takes over the other's move.
                sent_back = swapped.copy()
                sent_back[another] = limit.rooms[another]
                yield sent_back


def entities_of(instance: Instance, constraint: int) -> set[int]:
    """The entities that a constraint names."""
    return {
        index for operand, index in operands_of(instance, constraint) if operand is Operand.ENTITY
    }


def operands_of(instance: Instance, constraint: int) -> set[tuple[Operand, int]]:
    """The entities and rooms that a constraint names."""
    ends = (int(instance.subject[constraint]), int(instance.target[constraint]))
    pairs = zip(Kind(instance.kind[constraint]).operands, ends, strict=True)
    return {(operand, index) for operand, index in pairs if operand}
