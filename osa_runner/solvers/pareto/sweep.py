"""The loop of a pass. It is that of `anneal`, with a wall and with offers to the archive."""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.anneal.delta_bounds import load_with_bounds, move_entity
from osa_runner.solvers.anneal.moves import movers_links_change
from osa_runner.solvers.anneal.replicas import next_replica
from osa_runner.solvers.anneal.steps import BLOCK, propose
from osa_runner.solvers.anneal.targets import choose_move
from osa_runner.solvers.anneal.workspace import QUANTILES, REPACK, TWO_FOR_ONE, WORKSPACE, Workspace
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.record import record_cost
from osa_runner.solvers.core.rng import U64, bits
from osa_runner.solvers.core.state import INT, SEARCH, Search
from osa_runner.solvers.pareto.archive import ARCHIVE, Archive, insert, is_dominated
from osa_runner.solvers.pareto.tally import TALLY, Tally, changes, follow, recount


@inline
def offer(search: Search, tally: Tally, archive: Archive, iteration: int) -> None:
    """Archive the current allocation if it belongs on the front, and record it if it is best."""
    current, record, hard = tally.current[0], tally.plain.totals[0], search.totals[0].hard
    if hard == 0:
        if is_dominated(archive, current.first, current.second):
            return
        insert(archive, current.first, current.second, search.room)
    elif record.best_hard == 0:
        return
    record.hard, record.iteration = hard, iteration
    record_cost(tally.plain, current.first + archive.status[0].true_price * current.second)


@inline
def _run_block(
    search: Search, work: Workspace, tally: Tally, archive: Archive, wall: int, stop: int
) -> None:
    """Make proposals of one kind until iteration `stop` is done."""
    totals, current, temperature = search.totals[0], tally.current[0], work.control[0].temperature
    row = totals.iteration // BLOCK % len(work.proposals)
    shape, targeting, evaluations = work.proposals[row, 0], work.proposals[row, 1], 0
    needs_sharer = (shape == REPACK) | (shape == TWO_FOR_ONE)
    for iteration in range(totals.iteration, stop):
        random_bits = bits(search)
        limit = int(temperature * work.exponential_quantiles[random_bits & U64(QUANTILES - 1)])
        e, f, to = choose_move(search, work, shape, targeting, needs_sharer, random_bits)
        if to == search.room[e]:
            continue
        evaluations += 1
        count, delta = propose(search, work, shape, e, f, to, limit, random_bits)
        if count == 0:
            continue
        delta += movers_links_change(search, work, count)
        if delta > limit:
            continue
        first, second = changes(tally, work, count, search.room[e], to)
        if second > 0 and current.second + second >= wall:
            continue
        for i in range(np.uint32(count)):
            follow(tally, work.movers[i].entity, work.movers[i].to)
            move_entity(search, work, work.movers[i].entity, work.movers[i].to)
        totals.objective += delta
        current.first += first
        current.second += second
        offer(search, tally, archive, iteration + 1)
    totals.iteration = stop
    totals.evaluations += evaluations


@kernel(SEARCH, WORKSPACE, TALLY, ARCHIVE)
def load_replica(search: Search, work: Workspace, tally: Tally, archive: Archive) -> None:
    """Load the current replica, as the population now has it, and offer it to the archive."""
    allocation = work.population[work.control[0].replica]
    load_with_bounds(search, work, allocation)
    recount(tally, allocation)
    offer(search, tally, archive, search.totals[0].iteration)


@kernel(SEARCH, WORKSPACE, TALLY, ARCHIVE, INT, INT)
def sweep(
    search: Search, work: Workspace, tally: Tally, archive: Archive, wall: int, until: int
) -> None:
    """Go on until iteration `until` is done. No move raises the second objective to the wall."""
    totals, control = search.totals[0], work.control[0]
    while totals.iteration < until:
        if totals.iteration >= control.epoch_end:
            next_replica(search, work)
            if len(work.population) > 1:
                recount(tally, work.population[control.replica])
        block_end = (totals.iteration // BLOCK + 1) * BLOCK
        _run_block(search, work, tally, archive, wall, min(until, control.epoch_end, block_end))
