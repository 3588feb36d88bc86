"""The annealing loop.

Metropolis's rule accepts a move with probability exp(-delta / temperature). That is the same as
drawing u from 0 to 1 and accepting if delta <= -temperature * log(u). This *limit* is drawn first,
so that a lower bound on the delta is enough to refuse a move.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from osa_runner.solvers.anneal import moves
from osa_runner.solvers.anneal.delta_bounds import load_with_bounds, move_entity
from osa_runner.solvers.anneal.hard_weights import end_epoch
from osa_runner.solvers.anneal.repack import repack
from osa_runner.solvers.anneal.targets import (
    ENTITY_BITS,
    index_from_bits,
    target_entity,
    target_room,
)
from osa_runner.solvers.anneal.workspace import (
    INTERCHANGE,
    QUANTILES,
    RELOCATE,
    REPACK,
    SWAP,
    TWO_FOR_ONE,
    WORKSPACE,
    Workspace,
)
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.record import record_cost
from osa_runner.solvers.core.rng import U64, bits
from osa_runner.solvers.core.state import INT, SEARCH, Index, Search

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
def _run_block(search: Search, work: Workspace, stop: int) -> None:
    """Make proposals of one kind until iteration `stop` is done."""
    totals, temperature = search.totals[0], work.control[0].temperature
    row = totals.iteration // BLOCK % len(work.proposals)
    shape, targeting, evaluations = work.proposals[row, 0], work.proposals[row, 1], 0
    needs_sharer = (shape == REPACK) | (shape == TWO_FOR_ONE)
    for iteration in range(totals.iteration, stop):
        random_bits = bits(search)
        limit = int(temperature * work.exponential_quantiles[random_bits & U64(QUANTILES - 1)])
        if needs_sharer:
            e = work.sharers[index_from_bits(random_bits, ENTITY_BITS, len(work.sharers))]
        else:
            e = index_from_bits(random_bits, ENTITY_BITS, len(search.entities))
        if (shape == RELOCATE) | (shape == INTERCHANGE):
            f, to = e, target_room(search, work, targeting, e, random_bits)
        else:
            f = target_entity(search, work, targeting, e, random_bits, shape == REPACK)
            to = search.room[f]
        if to == search.room[e]:
            continue
        evaluations += 1
        count, delta = propose(search, work, shape, e, f, to, limit, random_bits)
        if count == 0:
            continue
        delta += moves.movers_links_change(search, work, count)
        if delta <= limit:
            for i in range(np.uint32(count)):
                move_entity(search, work, work.movers[i].entity, work.movers[i].to)
            totals.objective += delta
            # With no hard constraint broken, the objective is the plain cost whatever the weights.
            if totals.hard == 0 and (totals.objective < totals.best_cost or totals.best_hard != 0):
                totals.iteration = iteration + 1
                record_cost(search, totals.objective)
    totals.iteration = stop
    totals.evaluations += evaluations


@kernel(SEARCH, WORKSPACE, INT)
def sweep(search: Search, work: Workspace, until: int) -> None:
    """Go on until iteration `until` is done, passing to the next replica after each epoch."""
    totals, control = search.totals[0], work.control[0]
    while totals.iteration < until:
        if totals.iteration >= control.epoch_end:
            end_epoch(search, work)
            control.replica = (control.replica + 1) % len(work.population)
            control.epoch_end = totals.iteration + control.epoch_length
            load_with_bounds(search, work, work.population[control.replica])
        block_end = (totals.iteration // BLOCK + 1) * BLOCK
        _run_block(search, work, min(until, control.epoch_end, block_end))


@kernel(SEARCH, WORKSPACE)
def store_replica(search: Search, work: Workspace) -> None:
    """Bring the population up to date, and adapt the weights, as at the end of an epoch."""
    end_epoch(search, work)


@kernel(SEARCH, WORKSPACE)
def load_replica(search: Search, work: Workspace) -> None:
    """Load the current replica, as the population now has it."""
    load_with_bounds(search, work, work.population[work.control[0].replica])
