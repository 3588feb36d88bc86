"""The two halves of an iteration: proposing a move, and making it."""

from __future__ import annotations

from typing import Any

import numpy as np

from osa_runner.solvers.anneal import moves
from osa_runner.solvers.anneal.delta_bounds import move_entity
from osa_runner.solvers.anneal.repack import repack
from osa_runner.solvers.anneal.workspace import INTERCHANGE, RELOCATE, SWAP, TWO_FOR_ONE, Workspace
from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.move_limit import excess_cost, is_limited
from osa_runner.solvers.core.record import record_cost
from osa_runner.solvers.core.state import Index, Search

BLOCK = 64
"""Proposals of one kind come this many in a row, which the processor can predict."""


@inline
def propose(
    search: Search,
    work: Workspace,
    shape: int,
    e: Index,
    f: Index,
    to: Index,
    limit: int,
    random_bits: Any,
) -> tuple[int, int]:
    """Propose a move of this shape between `e`'s room and room `to`, as the module `moves` says.

    The shapes that need a second entity take `f`, which is in room `to`.
    """
    if is_limited(search):  # The delta bounds leave out that a move may save this much.
        limit += excess_cost(search)
    if shape == SWAP:
        return moves.swap(search, work, e, f, limit)
    if shape == RELOCATE:
        return moves.relocate(search, work, e, to, limit)
    if shape == INTERCHANGE:
        return moves.interchange(search, work, search.room[e], to, limit)
    if shape == TWO_FOR_ONE:
        return moves.two_for_one(search, work, e, f, limit)
    return repack(search, work, e, f, limit, random_bits)


@inline
def accept(search: Search, work: Workspace, count: int, delta: int, iteration: int) -> None:
    """Move the `count` movers, and record the result if it is the best."""
    totals = search.totals[0]
    for i in range(np.uint32(count)):
        move_entity(search, work, work.movers[i].entity, work.movers[i].to)
    totals.objective += delta
    # With no hard constraint broken, the objective is the plain cost whatever the weights.
    if totals.hard == 0 and (totals.objective < totals.best_cost or totals.best_hard != 0):
        totals.iteration = iteration + 1
        record_cost(search, totals.objective)
