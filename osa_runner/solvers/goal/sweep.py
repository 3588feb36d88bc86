"""The loop of `goal`. It is that of `anneal`, with the ledger's surcharge added to each delta.

The surcharge is never negative, so a move can save no more of it than is being paid now. The delta
bounds therefore stay valid if the acceptance limit is raised by that much.
"""

from __future__ import annotations

from osa_runner.solvers.anneal.delta_bounds import move_entity
from osa_runner.solvers.anneal.moves import movers_links_change
from osa_runner.solvers.anneal.replicas import next_replica
from osa_runner.solvers.anneal.steps import BLOCK, propose
from osa_runner.solvers.anneal.targets import choose_move
from osa_runner.solvers.anneal.workspace import QUANTILES, REPACK, WORKSPACE, Workspace
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.rng import U64, bits
from osa_runner.solvers.core.state import INT, SEARCH, Search
from osa_runner.solvers.goal.ledger import LEDGER, Ledger
from osa_runner.solvers.goal.tally import enter_move, surcharge, tally


@inline
def _run_block(search: Search, work: Workspace, ledger: Ledger, stop: int) -> None:
    """Make proposals of one kind until iteration `stop` is done."""
    totals, temperature = search.totals[0], work.control[0].temperature
    row = totals.iteration // BLOCK % len(work.proposals)
    shape, targeting = work.proposals[row, 0], work.proposals[row, 1]
    paid = surcharge(ledger, ledger.values)
    for iteration in range(totals.iteration, stop):
        random_bits = bits(search)
        quantile = work.exponential_quantiles[random_bits & U64(QUANTILES - 1)]
        limit = int(temperature * quantile) + paid
        e, f, to = choose_move(search, work, shape, targeting, shape == REPACK, random_bits)
        if to == search.room[e]:
            continue
        totals.evaluations += 1
        count, delta = propose(search, work, shape, e, f, to, limit, random_bits)
        if count == 0:
            continue
        delta += movers_links_change(search, work, count)
        if delta > limit:
            continue
        tally(search, work, ledger, count)
        to_pay = surcharge(ledger, ledger.proposed)
        if delta + to_pay <= limit:
            for mover in work.movers[:count]:
                move_entity(search, work, mover.entity, mover.to)
            enter_move(search, ledger, iteration + 1)
            paid = to_pay
    totals.iteration = stop


@kernel(SEARCH, WORKSPACE, LEDGER, INT)
def sweep(search: Search, work: Workspace, ledger: Ledger, until: int) -> None:
    """Go on until iteration `until` is done, adapting the hard weights after each epoch."""
    totals, control = search.totals[0], work.control[0]
    while totals.iteration < until:
        if totals.iteration >= control.epoch_end:
            next_replica(search, work)
        block_end = (totals.iteration // BLOCK + 1) * BLOCK
        _run_block(search, work, ledger, min(until, control.epoch_end, block_end))
