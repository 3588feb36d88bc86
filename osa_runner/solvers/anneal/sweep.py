"""The annealing loop.

Metropolis's rule accepts a move with probability exp(-delta / temperature). That is the same as
drawing u from 0 to 1 and accepting if delta <= -temperature * log(u). This *limit* is drawn first,
so that a lower bound on the delta is enough to refuse a move.
"""

from __future__ import annotations

from osa_runner.solvers.anneal import moves
from osa_runner.solvers.anneal.replicas import next_replica
from osa_runner.solvers.anneal.steps import BLOCK, accept, propose
from osa_runner.solvers.anneal.targets import choose_move
from osa_runner.solvers.anneal.workspace import QUANTILES, REPACK, TWO_FOR_ONE, WORKSPACE, Workspace
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.rng import U64, bits
from osa_runner.solvers.core.state import INT, SEARCH, Search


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
        e, f, to = choose_move(search, work, shape, targeting, needs_sharer, random_bits)
        if to == search.room[e]:
            continue
        evaluations += 1
        count, delta = propose(search, work, shape, e, f, to, limit, random_bits)
        if count == 0:
            continue
        delta += moves.movers_links_change(search, work, count)
        if delta <= limit:
            accept(search, work, count, delta, iteration)
    totals.iteration = stop
    totals.evaluations += evaluations


@kernel(SEARCH, WORKSPACE, INT)
def sweep(search: Search, work: Workspace, until: int) -> None:
    """Go on until iteration `until` is done, passing to the next replica after each epoch."""
    totals, control = search.totals[0], work.control[0]
    while totals.iteration < until:
        if totals.iteration >= control.epoch_end:
            next_replica(search, work)
        block_end = (totals.iteration // BLOCK + 1) * BLOCK
        _run_block(search, work, min(until, control.epoch_end, block_end))
