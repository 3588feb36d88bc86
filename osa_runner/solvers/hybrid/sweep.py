"""The loop of `anneal`, with a guide.

A move is accepted as if its delta included the change in the movers' reluctance, times the
temperature and a strength. That is the same as annealing with the guide as a prior distribution.
The objective itself stays exact.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from osa_runner.solvers.anneal.moves import movers_links_change, take_over
from osa_runner.solvers.anneal.replicas import next_replica
from osa_runner.solvers.anneal.steps import BLOCK, accept, propose
from osa_runner.solvers.anneal.targets import (
    ENTITY_BITS,
    TARGET_BITS,
    index_from_bits,
    occupant,
    target_entity,
    target_room,
)
from osa_runner.solvers.anneal.workspace import (
    GUIDED,
    INTERCHANGE,
    QUANTILES,
    RELOCATE,
    REPACK,
    SWAP,
    TAKE_OVER,
    TWO_FOR_ONE,
    WORKSPACE,
    Workspace,
)
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.rng import U64, below, bits
from osa_runner.solvers.core.state import INT, SEARCH, Index, Search
from osa_runner.solvers.hybrid.guide import GUIDE, Guide

PROPOSALS_PER_FOCUS = 16
"""A badly placed entity gets this many proposals in a row, which repays the search for it."""
TAKE_OVER_FOCUS = 8
"""For a take-over, the search for an entity goes on this many times as long."""


@inline
def _reluctance_change(guide: Guide, e: Index, r: Index, to: Index) -> int:
    return int(np.int64(guide.reluctance[e, guide.zone[to]]) - guide.reluctance[e, guide.zone[r]])


@inline
def _badly_placed(search: Search, work: Workspace, shape: int, choice: Any, focus: int) -> Index:
    """Draw entities until one has a broken link or a room that costs something, or `focus` times.

    A take-over looks further, for an entity that shares although it should not.
    """
    e = choice[0]
    for _ in range(focus * TAKE_OVER_FOCUS if shape == TAKE_OVER else focus):
        e = choice[below(search, len(choice))]
        room = search.rooms[search.room[e]]
        if shape == TAKE_OVER:
            if search.entities[e].alone > 0 and room.heads > 1:
                break
        elif room.cost > 0 or work.entities[e].bound_any_move < 0:
            break
    return e


@inline
def _choose_target(
    search: Search,
    work: Workspace,
    guide: Guide,
    shape: int,
    targeting: int,
    e: Index,
    random_bits: Any,
) -> tuple[Index, Index]:
    """Return the second entity, which is `e` if the shape has none, and the room for `e`."""
    needs_partner = (shape != RELOCATE) & (shape != INTERCHANGE) & (shape != TAKE_OVER)
    if targeting == GUIDED:
        to = guide.candidates[
            e, index_from_bits(random_bits, TARGET_BITS, guide.candidates.shape[1])
        ]
        if not needs_partner:
            return e, to
        f = occupant(search, to, e)
    elif needs_partner:
        f = target_entity(search, work, targeting, e, random_bits, shape == REPACK)
    else:
        return e, target_room(search, work, targeting, e, random_bits)
    return f, search.room[f]


@inline
def _run_block(
    search: Search, work: Workspace, guide: Guide, charge: int, focus: int, stop: int
) -> None:
    """Make proposals of one kind until iteration `stop` is done."""
    totals, control = search.totals[0], work.control[0]
    row, temperature = totals.iteration // BLOCK % len(work.proposals), control.temperature
    shape, targeting, evaluations = work.proposals[row, 0], work.proposals[row, 1], 0
    choice = work.sharers if (shape == REPACK) | (shape == TWO_FOR_ONE) else guide.entities
    for iteration in range(totals.iteration, stop):
        random_bits = bits(search)
        limit = int(temperature * work.exponential_quantiles[random_bits & U64(QUANTILES - 1)])
        if focus:
            if iteration % PROPOSALS_PER_FOCUS == 0:
                control.focus = _badly_placed(search, work, shape, choice, focus)
            e = control.focus
        else:
            e = choice[index_from_bits(random_bits, ENTITY_BITS, len(choice))]
        f, to = _choose_target(search, work, guide, shape, targeting, e, random_bits)
        r = search.room[e]
        if to == r:
            continue
        evaluations += 1
        # What is known of the reluctance already lets more moves be refused early.
        known = _reluctance_change(guide, e, r, to) * (shape != REPACK)
        if (shape == SWAP) | (shape == TWO_FOR_ONE):
            known += _reluctance_change(guide, f, to, r)
        if shape == TAKE_OVER:
            count, delta = take_over(search, work, e, to, limit - charge * known)
        else:
            count, delta = propose(
                search, work, shape, e, f, to, limit - charge * known, random_bits
            )
        if count == 0:
            continue
        for i in range(np.uint32(count)):
            mover = work.movers[i]
            limit -= charge * _reluctance_change(
                guide, mover.entity, search.room[mover.entity], mover.to
            )
        delta += movers_links_change(search, work, count)
        if delta <= limit:
            accept(search, work, count, delta, iteration)
    totals.iteration = stop
    totals.evaluations += evaluations


@kernel(SEARCH, WORKSPACE, GUIDE, INT, INT, INT)
def sweep(
    search: Search, work: Workspace, guide: Guide, charge: int, focus: int, until: int
) -> None:
    """Go on until iteration `until` is done.

    A stored unit of reluctance costs `charge`, and `focus` is as in `passes`.
    """
    totals, control = search.totals[0], work.control[0]
    while totals.iteration < until:
        if totals.iteration >= control.epoch_end:
            next_replica(search, work)
        block_end = (totals.iteration // BLOCK + 1) * BLOCK
        _run_block(search, work, guide, charge, focus, min(until, control.epoch_end, block_end))
